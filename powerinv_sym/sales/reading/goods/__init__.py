"""What each row sold, and how much of it."""
