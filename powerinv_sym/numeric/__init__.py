"""The solvers. Every formula in them is lambdified from the derivation."""
