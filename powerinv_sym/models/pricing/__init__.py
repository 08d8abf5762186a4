"""Price and profit: a layer over any model whose cost is linear in the demand."""
