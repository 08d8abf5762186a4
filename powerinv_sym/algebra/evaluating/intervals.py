"""The value of a formula at a point: a fraction, or an interval that certainly holds it.

Floats of any length can get a sign wrong. Interval arithmetic knows when it cannot tell (Moore,
*Interval Analysis*, 1966). The intervals are mpmath's, which round outward.

Order intervals only with `is_less` or `sign`. Between two that overlap, mpmath's own `<` gives None
in release 1.3, and raises `ValueError` from 1.4 on.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise
from operator import add, mul
from typing import Any

import sympy as sp
from mpmath import iv

from powerinv_sym.algebra.pieces import Switch
from powerinv_sym.algebra.real_roots import RealRoot

Value = Any  # A Fraction, or an interval of mpmath's.

_MOST_BITS = 50_000
_LARGEST_EXPONENT = 10**250  # An interval holds e to such a power with ease, but not a tower.
_MOST_TERMS = 300
_MOST_KEPT = 2_000  # Values of parts, for each point.
_STRIPS = 48


class NoValue(ArithmeticError):
    """The formula certainly has no real value at the point."""


class NotReal(NoValue):
    """The formula takes an even root or a logarithm of a negative number."""


class Unsure(ArithmeticError):
    """The precision is too low to tell whether the formula has a value."""


@contextmanager
def precision(digits: int) -> Iterator[None]:
    """Set the number of digits in the ends of intervals, for a block."""
    before, iv.dps = iv.prec, digits
    try:
        yield
    finally:
        iv.prec = before


def enclosure(expr: sp.Expr, point: Mapping[sp.Expr, Any], digits: int) -> Value:
    """Evaluate `expr` to a fraction, or an interval that holds it. Raises `NoValue` or `Unsure`.

    The `point` gives each symbol, or any larger part, an exact number or a `Value`.

    >>> sign(enclosure(sp.log(1 + sp.Rational(1, 10**20)), {}, digits=30))
    1
    """
    # The type is in the key because 2 and the interval [2, 2] are equal, but only one is exact.
    key: Any = tuple((part, type(value), value) for part, value in point.items())
    known = _cache_for_point(key, digits)
    with precision(digits):
        return _evaluate(expr, known if len(known) < _MOST_KEPT else dict(known))


@lru_cache(maxsize=256)
def _cache_for_point(point: tuple[Any, ...], digits: int) -> dict[sp.Expr, Value]:
    """Return the values known at a point. Each evaluation there adds those of its parts."""
    with precision(digits):
        return {
            part: _evaluate(number, {}) if isinstance(number, sp.Basic) else number
            for part, _, number in point
        }


def sign(value: Value) -> int | None:
    """Return the sign of a value, or None for an interval that holds zero and other numbers too."""
    low, high = _lower_and_upper_bounds(value)
    if low > 0:
        return 1
    if high < 0:
        return -1
    return 0 if low == high else None


def is_less(left: Value, right: Value) -> bool:
    """Whether every number in `left` is less than every number in `right`."""
    return iv.mpf(as_interval(left)).b < iv.mpf(as_interval(right)).a


def _lower_and_upper_bounds(value: Value) -> tuple[Value, Value]:
    return (value.a, value.b) if isinstance(value, iv.mpf) else (value, value)


def as_interval(value: Value) -> Value:
    """Convert a fraction to a narrow interval. An interval stays as it is."""
    return iv.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def _add_or_multiply(operation: Any, values: list[Value]) -> Value:
    """Add or multiply the values, exactly if all are fractions."""
    if all(isinstance(value, Fraction) for value in values):
        return reduce(operation, values)
    if operation is mul and any(isinstance(v, Fraction) and v == 0 for v in values):
        return Fraction(0)
    return reduce(operation, map(as_interval, values))


def _evaluate(expr: sp.Expr, known: dict[sp.Expr, Value]) -> Value:
    """Evaluate `expr` from the `known` values, and add those of its parts to them."""
    if expr not in known:
        is_leaf = not expr.args or isinstance(expr, sp.CRootOf)
        known[expr] = _evaluate_constant(expr) if is_leaf else _evaluate_operation(expr, known)
    return known[expr]


def _evaluate_constant(expr: sp.Expr) -> Value:
    """Evaluate a rational number, e, pi or a root of a polynomial."""
    if expr.is_Rational:
        return Fraction(expr.p, expr.q)
    if expr in (sp.E, sp.pi):
        return +iv.e if expr == sp.E else +iv.pi
    if isinstance(expr, sp.CRootOf):
        error = sp.Rational(1, 10**iv.dps)
        middle = as_interval(_evaluate_constant(expr.eval_rational(dx=error)))
        return middle + as_interval(_evaluate_constant(error)) * iv.mpf([-1, 1])
    if expr == sp.I:
        raise NotReal
    if expr in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise NoValue
    raise Unsure


def _evaluate_operation(expr: sp.Expr, known: dict[sp.Expr, Value]) -> Value:
    """Evaluate a sum, product, function, switch or integral, from its arguments."""
    if isinstance(expr, sp.Integral | sp.Sum):
        return _evaluate_sum_or_integral(expr, known)
    if isinstance(expr, Switch):
        if (picked := sign(_evaluate(expr.args[0], known))) is None:
            raise Unsure
        return _evaluate(expr.branch(picked), known)
    values = [_evaluate(argument, known) for argument in expr.args]
    if expr.is_Add or expr.is_Mul:
        return _add_or_multiply(add if expr.is_Add else mul, values)
    if type(expr) not in _FUNCTIONS:
        raise Unsure
    return _FUNCTIONS[type(expr)](*values)


def _exp(exponent: Value) -> Value:
    if not is_less(abs(exponent), _LARGEST_EXPONENT):
        raise Unsure
    return Fraction(1) if sign(exponent) == 0 else iv.exp(as_interval(exponent))


def _log(argument: Value) -> Value:
    """Take the natural logarithm. Raises unless the argument is certainly positive."""
    match sign(argument):
        case 1:
            return Fraction(0) if argument == 1 else iv.log(as_interval(argument))
        case 0:
            raise NoValue
        case -1:
            raise NotReal
    raise Unsure


def _power(base: Value, exponent: Value) -> Value:
    """Raise to a real power. The result is an exact fraction wherever one can be found."""
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return _integer_power(base, exponent.numerator)
    if sign(base) == 1:
        root = _exact_root(base, exponent)
        if root is not None:
            return _integer_power(root, exponent.numerator)
        if isinstance(exponent, Fraction) and exponent.denominator == 2:
            return _integer_power(iv.sqrt(as_interval(base)), exponent.numerator)
        return _exp(as_interval(exponent) * iv.log(as_interval(base)))
    if sign(base) == -1:
        # A reader's odd root is a `RealRoot`. sympy's own would be complex, so we cannot tell.
        is_even_root = isinstance(exponent, Fraction) and exponent.denominator % 2 == 0
        raise NotReal if is_even_root else Unsure
    lowest, highest = _lower_and_upper_bounds(base)
    if sign(exponent) == 1 and lowest == 0:
        return Fraction(0) if sign(base) == 0 else _power(highest, exponent) * iv.mpf([0, 1])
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
    return as_interval(base) ** exponent


def _exact_root(base: Value, exponent: Value) -> Fraction | None:
    """Take the root that the denominator of `exponent` asks for, or None if it is no fraction."""
    if not (isinstance(base, Fraction) and isinstance(exponent, Fraction)):
        return None
    if exponent.denominator > 100:
        return None
    top, is_top_exact = sp.integer_nthroot(base.numerator, exponent.denominator)
    bottom, is_bottom_exact = sp.integer_nthroot(base.denominator, exponent.denominator)
    return Fraction(int(top), int(bottom)) if is_top_exact and is_bottom_exact else None


def _real_root(base: Value, exponent: Value) -> Value:
    """Take an odd root, which has the sign of its base."""
    size = _power(abs(base), exponent)
    if (found := sign(base)) is None:
        return as_interval(size) * iv.mpf([-1, 1])
    return found * size


def _sign_function(value: Value) -> Value:
    """Evaluate sign(x) as the derivative of |x|, which has no value at 0."""
    if not (found := sign(value)):
        raise NoValue if found == 0 else Unsure
    return Fraction(found)


_FUNCTIONS: dict[type, Any] = {
    sp.Pow: _power,
    RealRoot: _real_root,
    sp.exp: _exp,
    sp.log: _log,
    sp.Abs: abs,
    sp.sign: _sign_function,
    sp.atan: lambda value: iv.atan2(as_interval(value), 1),
}


def _evaluate_sum_or_integral(expr: sp.Integral | sp.Sum, known: dict[sp.Expr, Value]) -> Value:
    """Add up a finite sum, or bound a single integral. A double one would take too long."""
    *inner, (variable, *ends) = expr.limits
    is_double = isinstance(expr, sp.Integral) and (inner or expr.function.has(sp.Integral))
    if len(ends) != 2 or is_double or any(end.is_infinite for end in ends):
        raise Unsure
    body = expr.func(expr.function, *inner) if inner else expr.function
    low, high = (_evaluate(end, known) for end in ends)
    outside = {part: value for part, value in known.items() if part.is_Symbol}

    def at(formula: sp.Expr, place: Value) -> Value:
        try:
            return _evaluate(formula, outside | {variable: place})
        except NoValue:  # An integral may have a value all the same.
            raise Unsure from None

    if isinstance(expr, sp.Integral):
        return _bound_integral(body, body.diff(variable, 2), at, low, high)
    are_integers = all(isinstance(end, Fraction) and end.denominator == 1 for end in (low, high))
    if not are_integers or not -1 <= high - low < _MOST_TERMS:
        raise Unsure
    terms = [at(body, Fraction(index)) for index in range(int(low), int(high) + 1)]
    return _add_or_multiply(add, [Fraction(0), *terms])


def _bound_integral(height: sp.Expr, curvature: sp.Expr, at: Any, low: Value, high: Value) -> Value:
    """Bound an integral by the midpoint rule with its error term, strip by strip.

    Where the error has no bound, use the range of the heights.
    """
    low, high = as_interval(low), as_interval(high)
    edges = [low + (high - low) * strip / _STRIPS for strip in range(_STRIPS)]
    total = iv.mpf(0)
    for left, right in pairwise([*edges, high]):
        width, strip = right - left, iv.mpf([min(left.a, right.a), max(left.b, right.b)])
        area = width * as_interval(at(height, strip))
        if not height.has(sp.Abs, RealRoot, Switch):
            with suppress(Unsure):
                error = width**3 / 24 * as_interval(at(curvature, strip))
                area = width * as_interval(at(height, (left + right) / 2)) + error
        total += area
    return total
