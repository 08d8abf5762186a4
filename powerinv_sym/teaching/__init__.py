"""The instructor's side: problem sets, their keys, and marking."""
