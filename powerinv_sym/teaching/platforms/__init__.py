"""Moodle's and Canvas's files: rosters, gradebooks, and the names in their zips."""
