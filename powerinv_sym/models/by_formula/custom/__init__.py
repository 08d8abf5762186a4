"""A model that a reader states by formulas: chapter 15."""
