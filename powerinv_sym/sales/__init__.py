"""From a shop's sales log to D and n. Only `fit_sales` and what it returns are public."""
