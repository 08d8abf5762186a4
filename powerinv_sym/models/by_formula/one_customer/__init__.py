"""What both models share: reading formulas, and deriving the cost of one customer."""
