"""Proving, refuting, calculus, dimensions and reading a typed formula, for any set of symbols."""
