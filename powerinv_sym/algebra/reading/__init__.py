"""From typed text to a formula or a statement. Nothing here decides whether it is true."""
