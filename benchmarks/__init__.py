"""Performance targets, each a ratio of two measurements from one run."""
