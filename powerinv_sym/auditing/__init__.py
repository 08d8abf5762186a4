"""The audit: claims about the paper and the models, their evidence, and their reports."""
