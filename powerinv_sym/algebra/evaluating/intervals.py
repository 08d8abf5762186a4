"""The value of a formula at a point: a fraction, or an interval that certainly holds it.

Floats of any length can get a sign wrong. Interval arithmetic knows when it cannot tell.
"""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from operator import add, mul
from typing import Any

import sympy as sp
from mpmath import iv

Value = Any  # A Fraction, or an interval of mpmath's.

_MOST_BITS = 50_000
_LARGEST_EXPONENT = 10**7
_MOST_TERMS = 300
_STRIPS = 48


class NoValue(ArithmeticError):
    """The formula certainly has no real value there."""


class NotReal(NoValue):
    """It takes a root or a logarithm of a negative number."""


class Unsure(ArithmeticError):
    """This precision cannot tell whether it has a value."""


def enclosure(expr: sp.Expr, point: Mapping[sp.Symbol, sp.Expr], digits: int) -> Value:
    """The value of `expr`. Raises `NoValue` or `Unsure`.

    >>> sign(enclosure(sp.log(1 + sp.Rational(1, 10**20)), {}, digits=30))
    1
    """
    before, iv.dps = iv.prec, digits
    try:
        values = {symbol: _value(number, {}) for symbol, number in point.items()}
        return _value(expr, values)
    finally:
        iv.prec = before


def sign(value: Value) -> int | None:
    """-1, 0 or 1. None if the interval holds zero and other numbers too."""
    if value > 0:  # Between intervals, a comparison that is in doubt is not true.
        return 1
    if value < 0:
        return -1
    return 0 if value == 0 else None


def _interval(value: Value) -> Value:
    return iv.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def _combined(operation: Any, values: list[Value]) -> Value:
    if all(isinstance(value, Fraction) for value in values):
        return reduce(operation, values)
    if operation is mul and any(isinstance(v, Fraction) and v == 0 for v in values):
        return Fraction(0)
    return reduce(operation, map(_interval, values))


def _value(expr: sp.Expr, known: dict[sp.Expr, Value]) -> Value:
    """`known` holds the symbols' values, and gains that of each part, which may come again."""
    if expr not in known:
        is_leaf = not expr.args or isinstance(expr, sp.CRootOf)
        known[expr] = _leaf(expr) if is_leaf else _branch(expr, known)
    return known[expr]


def _leaf(expr: sp.Expr) -> Value:
    if expr.is_Rational:
        return Fraction(expr.p, expr.q)
    if expr in (sp.E, sp.pi):
        return +iv.e if expr == sp.E else +iv.pi
    if isinstance(expr, sp.CRootOf):
        error = sp.Rational(1, 10**iv.dps)
        middle = _interval(_leaf(expr.eval_rational(dx=error)))
        return middle + _interval(_leaf(error)) * iv.mpf([-1, 1])
    if expr == sp.I:
        raise NotReal
    if expr in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise NoValue
    raise Unsure


def _branch(expr: sp.Expr, known: dict[sp.Expr, Value]) -> Value:
    if isinstance(expr, sp.Integral | sp.Sum):
        return _over_a_range(expr, known)
    values = [_value(argument, known) for argument in expr.args]
    if expr.is_Add or expr.is_Mul:
        return _combined(add if expr.is_Add else mul, values)
    if type(expr) not in _FUNCTIONS:
        raise Unsure
    return _FUNCTIONS[type(expr)](*values)


def _exp(exponent: Value) -> Value:
    if not abs(_interval(exponent)) < _LARGEST_EXPONENT:
        raise Unsure
    return Fraction(1) if sign(exponent) == 0 else iv.exp(_interval(exponent))


def _log(argument: Value) -> Value:
    match sign(argument):
        case 1:
            return Fraction(0) if argument == 1 else iv.log(_interval(argument))
        case 0:
            raise NoValue
        case -1:
            raise NotReal
    raise Unsure


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return _integer_power(base, exponent.numerator)
    if sign(base) == 1:
        root = _exact_root(base, exponent)
        if root is not None:
            return _integer_power(root, exponent.numerator)
        return _exp(_interval(exponent) * iv.log(_interval(base)))
    if sign(base) == -1:
        # Books differ on whether a negative number has a cube root, so only an even root is sure.
        raise (
            NotReal if isinstance(exponent, Fraction) and exponent.denominator % 2 == 0 else Unsure
        )
    if sign(exponent) == 1 and base >= 0:
        return Fraction(0) if sign(base) == 0 else _power(base.b, exponent) * iv.mpf([0, 1])
    raise NoValue if sign(base) == 0 and sign(exponent) == -1 else Unsure


def _bits(number: Fraction) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


def _integer_power(base: Value, exponent: int) -> Value:
    if exponent < 0 and sign(base) in (0, None):
        raise NoValue if sign(base) == 0 else Unsure
    if isinstance(base, Fraction) and _bits(base) * abs(exponent) < _MOST_BITS:
        return base**exponent
    if abs(exponent) > _LARGEST_EXPONENT:
        raise Unsure
    return _interval(base) ** exponent


def _exact_root(base: Value, exponent: Value) -> Fraction | None:
    if not (isinstance(base, Fraction) and isinstance(exponent, Fraction)):
        return None
    if exponent.denominator > 100:
        return None
    top, is_top_exact = sp.integer_nthroot(base.numerator, exponent.denominator)
    bottom, is_bottom_exact = sp.integer_nthroot(base.denominator, exponent.denominator)
    return Fraction(int(top), int(bottom)) if is_top_exact and is_bottom_exact else None


_FUNCTIONS: dict[type, Any] = {sp.Pow: _power, sp.exp: _exp, sp.log: _log, sp.Abs: abs}


def _over_a_range(expr: sp.Integral | sp.Sum, known: dict[sp.Expr, Value]) -> Value:
    *inner, (variable, *ends) = expr.limits
    if len(ends) != 2:
        raise Unsure
    body = expr.func(expr.function, *inner) if inner else expr.function
    low, high = (_value(end, known) for end in ends)
    outside = {part: value for part, value in known.items() if part.is_Symbol}

    def at(formula: sp.Expr, place: Value) -> Value:
        try:
            return _value(formula, outside | {variable: place})
        except NoValue:  # An integral may have a value all the same.
            raise Unsure from None

    if isinstance(expr, sp.Integral):
        return _area(body, body.diff(variable, 2), at, low, high)
    are_integers = all(isinstance(end, Fraction) and end.denominator == 1 for end in (low, high))
    if not are_integers or not -1 <= high - low < _MOST_TERMS:
        raise Unsure
    terms = [at(body, Fraction(index)) for index in range(int(low), int(high) + 1)]
    return _combined(add, [Fraction(0), *terms])


def _area(height: sp.Expr, curvature: sp.Expr, at: Any, low: Value, high: Value) -> Value:
    """The midpoint rule with its error term. Where that has no bound, the range of the heights."""
    low, high = _interval(low), _interval(high)
    edges = [low + (high - low) * strip / _STRIPS for strip in range(_STRIPS)]
    total = iv.mpf(0)
    for left, right in pairwise([*edges, high]):
        width, strip = right - left, iv.mpf([min(left.a, right.a), max(left.b, right.b)])
        area = width * _interval(at(height, strip))
        if not height.has(sp.Abs):
            with suppress(Unsure):
                error = width**3 / 24 * _interval(at(curvature, strip))
                area = width * _interval(at(height, (left + right) / 2)) + error
        total += area
    return total
