"""The claims, a module for each kind. Each lists its own in `CLAIMS`, as functions by id."""
