"""Deciding one step: between two formulas, two conditions, or a series and its formula."""
