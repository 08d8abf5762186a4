"""The sign that a reader expects a bracket to have: k - m is positive, and so is 1 - rho.

The sign is guessed from sample values. That is enough, because it only chooses between two ways of
writing one formula.
"""

import math
from contextlib import suppress
from functools import lru_cache
from random import Random

import sympy as sp
from sympy.core.function import AppliedUndef

_SAMPLES = 100
# The letters that lie between 0 and 1, with any subscript.
_SHARES = {"beta", "q", "rho", "ubar", "x"}
# A letter here exceeds the sum of those that it is listed with. So 1 < i < m < k.
_EXCEEDS = {"i": ["1"], "j": ["1"], "m": ["i"], "k": ["m"], "T": ["t", "t_1"]}


@lru_cache(maxsize=1024)
def usual_sign(formula: sp.Expr) -> int:
    """Return 1 or -1 if the formula has that sign at every sample, and otherwise 0."""
    with suppress(ArithmeticError, ValueError):
        for sign in (1, -1):
            if all(sign * _value(formula, sample) > 0 for sample in range(_SAMPLES)):
                return sign
    return 0


def _value(formula: sp.Expr, sample: int) -> float:
    """Evaluate arithmetic, powers and exp in floats. Raise `ValueError` for anything else."""
    if formula.is_Number:
        return float(formula)
    if isinstance(formula, AppliedUndef) or (formula.is_Symbol and formula.is_nonnegative):
        return _positive_value(formula.name, sample)
    if formula.is_Add or formula.is_Mul:
        parts = [_value(part, sample) for part in formula.args]
        return sum(parts) if formula.is_Add else math.prod(parts)
    if formula.is_Pow:
        return math.pow(_value(formula.base, sample), _value(formula.exp, sample))
    if isinstance(formula, sp.exp):
        return math.exp(min(_value(formula.exp, sample), 100))  # Or a product could overflow.
    raise ValueError("its sign is unknown")


@lru_cache(maxsize=8192)
def _positive_value(name: str, sample: int) -> float:
    """Draw the value of a positive letter in one sample. It is the same at every call."""
    if name == "1":
        return 1.0
    value = math.exp(Random(f"{name} {sample}").uniform(-3, 3))
    if name.partition("_")[0] in _SHARES:
        return value / (1 + value)
    return value + sum(_positive_value(smaller, sample) for smaller in _EXCEEDS.get(name, ()))
