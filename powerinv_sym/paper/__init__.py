"""The paper as our copy prints it, and the audit that compares it with the derivation."""
