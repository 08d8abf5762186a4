"""Which rows are sales, and why each of the others is left out."""
