"""The paper as our copy prints it: its formulas and examples, only ever compared with."""
