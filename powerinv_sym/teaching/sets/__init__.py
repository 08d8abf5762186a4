"""Drawing problems, and writing the sets and their key."""
