"""Random demand in each period, a lead time, and the (s, S) rule: chapters 17 and 18."""
