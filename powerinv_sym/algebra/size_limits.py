"""Limits on the size of a typed formula, so that none can keep sympy busy for long."""

import re
from collections.abc import Sequence
from math import comb, prod

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.brackets import bracket_depths
from powerinv_sym.algebra.real_roots import real_power
from powerinv_sym.errors import InputError

MOST_CHARACTERS = 5_000
_DEEPEST = 40
_LARGEST_EXPONENT = 200
_MOST_BITS = 2_000
_TOO_LARGE = "a number in the formula is too large: the limit is about 600 digits"
_TOO_DEEP = f"the formula is nested too deeply; the limit is {_DEEPEST} levels"


def require_short(text: str) -> None:
    """Refuse text that is too long, or whose brackets nest too deeply."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the formula has {len(text):,} characters; the limit is 5,000")
    if max(bracket_depths(text), default=0) > _DEEPEST:
        raise InputError(_TOO_DEEP)
    if re.search(rf"(?:\\[A-Za-z]+\s*){{{_DEEPEST}}}", text) or text.count("\\over") > _DEEPEST:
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
    if exponent.is_Rational and _bits_of_largest_number(base) * abs(exponent) > _MOST_BITS:
        raise InputError(_TOO_LARGE)


def require_modest(expr: sp.Expr) -> None:
    """Refuse a finished expression that is too deep, or has an enormous power or number."""
    require_shallow(expr)
    for power in expr.atoms(sp.Pow):
        require_modest_power(*power.args)
    for power in expr.atoms(sp.exp):
        require_modest_exp(*power.args)
    require_modest_power(expr, sp.S.One)
    if _operator_nesting_depth(expr) > 4:
        raise InputError(
            "integrals, derivatives and functions such as C(k, m) nest at most four deep"
        )


def require_modest_exp(exponent: sp.Expr) -> None:
    """Refuse an enormous exp(exponent). sympy works out exp(x log 2) as soon as it is written."""
    require_shallow(exponent)
    if any(abs(number) > _LARGEST_EXPONENT for number in exponent.atoms(sp.Rational)):
        raise InputError(f"an exponent is too large: the limit is {_LARGEST_EXPONENT}")
    if exponent.is_number and exponent.is_finite and abs(sp.N(exponent)) > _MOST_BITS / 2:
        raise InputError(_TOO_LARGE)


def rebuild_within_limits(expr: sp.Expr, arguments: Sequence[sp.Basic]) -> sp.Expr:
    """Rebuild `expr` with other arguments. Raises `InputError` before a power becomes enormous."""
    if expr.is_Pow:
        require_modest_power(*arguments)
        return real_power(*arguments) if not expr.exp.is_number else expr.func(*arguments)
    if isinstance(expr, sp.exp):
        require_modest_exp(*arguments)
    return expr.func(*arguments)


def _operator_nesting_depth(expr: sp.Basic) -> int:
    """Count how deeply integrals, sums, derivatives, limits and unknown functions nest."""
    inner = max(map(_operator_nesting_depth, expr.args), default=0)
    if isinstance(expr, sp.Derivative):
        return inner + expr.derivative_count
    if isinstance(expr, sp.Integral | sp.Sum):
        return inner + len(expr.limits)
    return inner + 1 if isinstance(expr, AppliedUndef | sp.Limit) else inner


def expanded_terms(polynomial: sp.Expr) -> int:
    """Bound from above the number of terms that `polynomial` has when it is multiplied out."""
    if polynomial.is_Add:
        return sum(map(expanded_terms, polynomial.args))
    if polynomial.is_Mul:
        return prod(map(expanded_terms, polynomial.args))
    if polynomial.is_Pow and polynomial.exp.is_Rational:
        power = int(sp.ceiling(abs(polynomial.exp)))
        return comb(expanded_terms(polynomial.base) + power - 1, power)
    return max(map(expanded_terms, polynomial.args), default=1)


def expanded_degree(expr: sp.Expr) -> int:
    """Estimate the total degree of `expr` as a polynomial, taking each root for a symbol."""
    if expr.is_Add or expr.is_Mul:
        degrees = map(expanded_degree, expr.args)
        return max(degrees) if expr.is_Add else sum(degrees)
    if expr.is_Pow and expr.exp.is_Rational:
        return abs(expr.exp.p) * max(expanded_degree(expr.base), 1)
    return 0 if expr.is_Rational else 1


def _bits_of_largest_number(expr: sp.Expr) -> int:
    return max((max(abs(r.p), r.q).bit_length() for r in expr.atoms(sp.Rational)), default=0)
