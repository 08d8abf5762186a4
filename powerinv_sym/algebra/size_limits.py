"""Bounds on a reader's formula, so that none can keep sympy busy for long."""

from itertools import accumulate
from math import comb, prod

import sympy as sp

from powerinv_sym.errors import InputError

MOST_CHARACTERS = 5_000
_DEEPEST = 40
_LARGEST_EXPONENT = 200
_MOST_BITS = 2_000
_TOO_DEEP = f"the formula is nested too deeply; the limit is {_DEEPEST} levels"


def require_short(text: str) -> None:
    """Refuse text that is too long, or whose brackets nest too deeply."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the formula has {len(text):,} characters; the limit is 5,000")
    if max(accumulate((c in "([{") - (c in ")]}") for c in text), default=0) > _DEEPEST:
        raise InputError(_TOO_DEEP)


def require_shallow(expr: sp.Basic, room: int = _DEEPEST) -> None:
    """Refuse an expression that nests too deeply, such as a tower of powers."""
    if room < 0:
        raise InputError(_TOO_DEEP)
    for argument in expr.args:
        require_shallow(argument, room - 1)


def require_modest_power(base: sp.Expr, exponent: sp.Expr) -> None:
    """Refuse a power that would be enormous, before sympy works it out."""
    sizes = [max(abs(number.p), number.q) for number in exponent.atoms(sp.Rational)]
    if max(sizes, default=0) > _LARGEST_EXPONENT:
        raise InputError(
            "an exponent is too large: the limit is 200, for the numerator and the denominator "
            "alike (write 1/3 rather than 0.333)"
        )
    if exponent.is_Rational and _bits(base) * abs(exponent) > _MOST_BITS:
        raise InputError("a number in the formula is too large: the limit is about 600 digits")


def require_modest(expr: sp.Expr) -> None:
    """Refuse a finished expression that is too deep, or has an enormous power or number."""
    require_shallow(expr)
    for power in expr.atoms(sp.Pow):
        require_modest_power(*power.args)
    require_modest_power(expr, sp.S.One)


def expanded_terms(polynomial: sp.Expr) -> int:
    """An upper bound on the number of terms that `polynomial` has when it is multiplied out."""
    if polynomial.is_Add:
        return sum(map(expanded_terms, polynomial.args))
    if polynomial.is_Mul:
        return prod(map(expanded_terms, polynomial.args))
    if polynomial.is_Pow and polynomial.exp.is_Rational:
        power = int(sp.ceiling(abs(polynomial.exp)))
        return comb(expanded_terms(polynomial.base) + power - 1, power)
    return max(map(expanded_terms, polynomial.args), default=1)


def _bits(expr: sp.Expr) -> int:
    return max((max(abs(r.p), r.q).bit_length() for r in expr.atoms(sp.Rational)), default=0)
