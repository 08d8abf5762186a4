"""The prover, which decides whether a goal follows from some conditions."""
