"""The derivation from equation (1), and the tools that prove, refute and read formulas."""
