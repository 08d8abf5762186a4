"""Exact values at a point, and signs that are certain."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import mpmath
import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.evaluating import intervals
from powerinv_sym.algebra.evaluating.estimates import estimate
from powerinv_sym.algebra.evaluating.intervals import NotReal, NoValue, Unsure, enclosure
from powerinv_sym.algebra.pieces import Switch
from powerinv_sym.algebra.radicals import is_identically_zero

Values = Mapping[sp.Expr, Any]
SignAt = Callable[[sp.Expr, Values], int | None]

_MOST_BITS = 50_000
_DIGITS = (30, 300)
_EFFORT_FOR_A_ZERO = 200_000


def value_at(expr: sp.Expr, point: Values) -> sp.Expr:
    """Evaluate `expr` exactly at the point. Return nan if any part of it has no value.

    Raises `OverflowError` before it builds an enormous power.
    """
    if expr.is_Atom or isinstance(expr, sp.CRootOf):
        return point.get(expr, expr)
    if isinstance(expr, sp.Integral | sp.Sum):
        return expr.xreplace({s: value for s, value in point.items() if s in expr.free_symbols})
    arguments = [value_at(argument, point) for argument in expr.args]
    if sp.nan in (arguments[:1] if isinstance(expr, Switch) else arguments):
        return sp.nan
    if expr.is_Pow:
        _require_small_power(*arguments)
    elif isinstance(expr, sp.exp):  # sympy works out exp(x log 2) as a power of 2.
        _require_small_power(sp.S(3), *arguments)
    value = expr.func(*arguments)
    return sp.nan if value is sp.zoo or value.is_infinite else value


def _require_small_power(base: sp.Expr, exponent: sp.Expr) -> None:
    """Raise `OverflowError` if base ** exponent would have too many digits."""
    if not exponent.is_number:
        return
    bits = sum(abs(r.p).bit_length() + r.q.bit_length() for r in base.atoms(sp.Rational))
    degree = exponent.q if exponent.is_Rational else 1
    if max(bits, 2) * max(abs(sp.N(exponent, 3)), degree) > _MOST_BITS:
        raise OverflowError


def sign_at(expr: sp.Expr, point: Values) -> int | None:
    """Find the sign of `expr` at the point, or None if unsure. Raises `NoValue` if it has no value.

    An interval cannot show that an irrational expression is exactly zero. That takes a proof.
    A caller who does not need zeros avoids that cost with `sign_by_intervals`.

    >>> sign_at(sp.sqrt(8) / (1 + sp.sqrt(2)) + sp.sqrt(8) - 4, {})
    0
    """
    found = sign_by_intervals(expr, point)
    if found is not None:
        return found
    return run_with_call_limit(_EFFORT_FOR_A_ZERO, lambda: _exact_sign(expr, point), otherwise=None)


def sign_by_intervals(expr: sp.Expr, point: Values) -> int | None:
    """Find the sign of `expr` by interval arithmetic alone, or None if that cannot tell."""
    for digits in _DIGITS:
        try:
            found = intervals.sign(enclosure(expr, point, digits))
        except Unsure:
            found = None
        if found is not None or expr.has(sp.Integral):  # Digits do not sharpen an integral.
            return found
    return None


def _exact_sign(expr: sp.Expr, point: Values) -> int | None:
    """Find the sign from the exact value at the point. It is 0 only if that is proved."""
    try:
        number = value_at(expr, point)
    except OverflowError:
        return None
    if number is sp.nan:
        raise NoValue
    if not has_value(number):
        return None
    if is_identically_zero(number) or _is_algebraic_zero(number):
        return 0
    return sign_by_intervals(number, {})


def _is_algebraic_zero(number: sp.Expr) -> bool:
    try:
        return bool(sp.minimal_polynomial(number).is_Symbol)
    except (sp.polys.polyerrors.BasePolynomialError, NotImplementedError):
        return False


def has_value(expr: sp.Expr, point: Values | None = None) -> bool:
    """Whether `expr` is certainly a real number, at the point if it has symbols."""
    try:
        enclosure(expr, point or {}, _DIGITS[0])
    except (NoValue, Unsure):
        return False
    return True


def is_not_real(expr: sp.Expr, point: Values) -> bool:
    """Whether `expr` certainly takes a root or a logarithm of a negative number there."""
    try:
        enclosure(expr, point, _DIGITS[0])
    except NotReal:
        return True
    except (NoValue, Unsure):
        pass
    return False


def approximately(number: sp.Expr, digits: int, point: Values | None = None) -> sp.Float:
    """Evaluate a real number to so many digits. sympy's `evalf` takes log(1 + 1e-20) for 0."""
    working = digits + _DIGITS[-1]
    value = estimate(number, point or {}, working)
    if isinstance(value, Fraction):
        return sp.Float(sp.Rational(value), digits)
    if intervals.sign(value) is None:
        return sp.Float(0)
    with mpmath.workdps(working):
        return sp.Float((mpmath.mpf(value.a) + mpmath.mpf(value.b)) / 2, digits)
