"""Proving, refuting, dimensions and reading a typed formula, in whatever symbols it is handed."""
