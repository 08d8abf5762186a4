"""The value of a formula at a point. It uses neither the calculus nor the prover."""
