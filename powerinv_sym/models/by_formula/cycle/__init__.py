"""A cycle of any length, which the demand pattern spans: chapter 16."""
