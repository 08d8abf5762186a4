"""Exact values at a point, and signs that are certain."""

from collections.abc import Mapping
from fractions import Fraction

import mpmath
import sympy as sp

from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.evaluating import intervals
from powerinv_sym.algebra.evaluating.intervals import NoValue, Unsure, enclosure
from powerinv_sym.algebra.radicals import vanishes

Values = Mapping[sp.Symbol, sp.Expr]

SIGNS = {"==": {0}, "!=": {-1, 1}, ">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}}
_MOST_BITS = 50_000
_DIGITS = (30, 300)
_EFFORT_FOR_A_ZERO = 200_000


def value_at(expr: sp.Expr, point: Values) -> sp.Expr:
    """The exact value of `expr`, or nan if any part of it has none.

    Raises `OverflowError` before it builds an enormous power.
    """
    if expr.is_Atom or isinstance(expr, sp.CRootOf):
        return point.get(expr, expr)
    if isinstance(expr, sp.Integral | sp.Sum):
        return expr.xreplace({s: value for s, value in point.items() if s in expr.free_symbols})
    arguments = [value_at(argument, point) for argument in expr.args]
    if sp.nan in arguments:
        return sp.nan
    if expr.is_Pow:
        _require_small(*arguments)
    elif isinstance(expr, sp.exp):  # sympy works out exp(x log 2) as a power of 2.
        _require_small(sp.S(3), *arguments)
    value = expr.func(*arguments)
    return sp.nan if value is sp.zoo or value.is_infinite else value


def _require_small(base: sp.Expr, exponent: sp.Expr) -> None:
    if not exponent.is_number:
        return
    bits = sum(abs(r.p).bit_length() + r.q.bit_length() for r in base.atoms(sp.Rational))
    degree = exponent.q if exponent.is_Rational else 1
    if max(bits, 2) * max(abs(sp.N(exponent)), degree) > _MOST_BITS:
        raise OverflowError


def sign_at(expr: sp.Expr, point: Values, prove_zero: bool = True) -> int | None:
    """The sign of `expr`, or None if that is not certain. Raises `NoValue` if it has none.

    An interval cannot show that an irrational expression is exactly zero. That takes a proof,
    which a caller who has no use for a zero can spare.

    >>> sign_at(sp.sqrt(8) / (1 + sp.sqrt(2)) + sp.sqrt(8) - 4, {})
    0
    """
    found = _sign_by_intervals(expr, point)
    if found is not None or not prove_zero:
        return found
    return within(_EFFORT_FOR_A_ZERO, lambda: _exact_sign(expr, point), otherwise=None)


def _sign_by_intervals(expr: sp.Expr, point: Values) -> int | None:
    for digits in _DIGITS:
        try:
            found = intervals.sign(enclosure(expr, point, digits))
        except Unsure:
            found = None
        if found is not None or expr.has(sp.Integral):  # Digits do not sharpen an integral.
            return found
    return None


def _exact_sign(expr: sp.Expr, point: Values) -> int | None:
    try:
        number = value_at(expr, point)
    except OverflowError:
        return None
    if number is sp.nan:
        raise NoValue
    if not is_real_number(number):
        return None
    if vanishes(number) or _is_algebraic_zero(number):
        return 0
    return _sign_by_intervals(number, {})


def _is_algebraic_zero(number: sp.Expr) -> bool:
    try:
        return bool(sp.minimal_polynomial(number).is_Symbol)
    except (sp.polys.polyerrors.BasePolynomialError, NotImplementedError):
        return False


def is_real_number(number: sp.Expr) -> bool:
    """Whether an expression is certainly a real number."""
    try:
        enclosure(number, {}, _DIGITS[0])
    except (NoValue, Unsure):
        return False
    return True


def approximately(number: sp.Expr, digits: int, point: Values | None = None) -> sp.Float:
    """A real number to so many digits. sympy's own `evalf` takes log(1 + 1e-20) for 0."""
    working = digits + _DIGITS[-1]
    value = enclosure(number, point or {}, _DIGITS[0] if number.has(sp.Integral) else working)
    if isinstance(value, Fraction):
        return sp.Float(sp.Rational(value), digits)
    if intervals.sign(value) is None:
        return sp.Float(0)
    with mpmath.workdps(working):
        return sp.Float((mpmath.mpf(value.a) + mpmath.mpf(value.b)) / 2, digits)
