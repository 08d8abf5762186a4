"""The solvers for the paper's model, and the parts that the other models' solvers share.

Start at `exact.py`. The costs are compiled from the derivation by `compiling.py`. The formulas that
are typed by hand are listed in docs/solvers.md.
"""
