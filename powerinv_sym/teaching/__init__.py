"""The instructor's side: problem sets and their keys."""
