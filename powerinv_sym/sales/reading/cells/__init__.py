"""What one cell says: a date or a time, a quantity, or a status."""
