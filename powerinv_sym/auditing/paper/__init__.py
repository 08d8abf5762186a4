"""The claims on the paper. Each module lists in `CLAIMS` the function that decides each id."""
