"""Claims, their verdicts and their reports, on any subject."""
