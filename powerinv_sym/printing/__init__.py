"""Formulas and tables as text, Markdown and LaTeX."""
