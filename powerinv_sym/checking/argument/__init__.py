"""Following an argument line by line: what each line claims, and of which earlier one.

A line is a premise or it is checked, never neither. `lines` decides which kind a line is, and
hands it to `claims`, `definitions`, `solving` or `differential`. `run` goes through the lines.
"""
