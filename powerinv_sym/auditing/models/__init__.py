"""The claims about each model beyond the paper, and the numerical tests of its code."""
