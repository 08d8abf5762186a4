"""The models that a user states by formulas: chapters 15 and 16."""
