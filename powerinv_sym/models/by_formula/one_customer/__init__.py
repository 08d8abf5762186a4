"""The cost of one customer, for the models that are stated by formulas: chapters 15 and 16."""
