"""From the files that a class handed in to marks, feedback and grades."""
