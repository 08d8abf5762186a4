"""Estimating a formula at a point, without working out its integrals, sums or limits.

Nothing here knows an antiderivative or a closed form. An integral is found by quadrature, a sum
by adding its terms, and a limit by going very near. A derivative is sympy's own. The result is an
interval, but one with an integral or a limit in it is an estimate and no certain bound.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp
from mpmath import iv

from powerinv_sym.algebra.binding import (
    OPERATORS,
    Evaluated,
    Operation,
    differentiate,
    outermost_operation,
    unevaluated_parts,
)
from powerinv_sym.algebra.evaluating import quadrature
from powerinv_sym.algebra.evaluating.floats import FloatFunction
from powerinv_sym.algebra.evaluating.intervals import (
    NoValue,
    Unsure,
    Value,
    as_interval,
    enclosure,
    is_less,
    precision,
    sign,
)
from powerinv_sym.algebra.pieces import branch_for_sign, corner_gaps

Point = Mapping[sp.Expr, Any]

_DIGITS = 60
_MOST_TERMS = 2_000
_MARGIN = 1e-9  # A thousand times the tolerance of the quadrature.
_NEAR_END = 1e-100  # The quadrature has no node nearer than this to the end of a range.
_MOST_PIECES = 120
_LIMIT_DIGITS = 700
# Two distances from a limit's point. If the formula overflows there, the next two are tried.
_APPROACHES = [(10**40, 10**80), (10**3, 10**6), (20, 40)]
_WIDEST = 0.05  # An interval about 0 says nothing if it is wider than this share of its terms.


def estimate(expr: sp.Expr, point: Point, digits: int = _DIGITS) -> Value:
    """Estimate `expr` at the point, as a fraction or an interval. Raises `NoValue` or `Unsure`.

    >>> y = sp.Symbol("y", real=True)
    >>> 2 in estimate(sp.Integral(1 / sp.sqrt(1 - y), (y, 0, 1)), {})
    True
    """
    known = dict(point)
    with precision(digits):
        for part in _outermost_operators(expr):
            found = outermost_operation(part)
            if found is not None and part not in known:
                known[part] = _METHODS[type(part)](part, found, point, digits)
    return enclosure(expr, known, digits)


@lru_cache(maxsize=4096)
def _outermost_operators(expr: sp.Expr) -> list[sp.Expr]:
    return unevaluated_parts(expr, OPERATORS)


def estimated_sign(expr: sp.Expr, point: Point) -> int | None:
    """Estimate the sign of `expr`: 0 for a narrow interval around 0, and None for a wide one.

    So a 0 from here is the result of a test, and no proof.
    """
    try:
        value = estimate(expr, point)
        if (found := sign(value)) is not None:
            return found
        if is_less(value.delta, _WIDEST):
            return 0
        sizes = (abs(as_interval(estimate(term, point))).a for term in sp.Add.make_args(expr))
        return 0 if any(is_less(value.delta, _WIDEST * size) for size in sizes) else None
    except Unsure:
        return None


def _estimate_derivative(part: sp.Expr, found: Operation, point: Point, digits: int) -> Value:
    """Differentiate symbolically and estimate the result, where the formula itself has a value."""
    if all(len(limits) == 3 for each in found.body.atoms(sp.Integral) for limits in each.limits):
        estimate(found.body, point, digits)
    slope = take_derivatives(part)
    if isinstance(slope, sp.Derivative) and slope not in point:
        raise Unsure
    return estimate(slope, point, digits)


@lru_cache(maxsize=1024)
def take_derivatives(expr: sp.Expr) -> sp.Expr:
    """Replace each unevaluated derivative in `expr` by its result."""
    return expr.replace(sp.Derivative, differentiate)


def _estimate_sum(part: sp.Expr, found: Operation, point: Point, digits: int) -> Value:
    """Add the terms of a sum one by one. A sum may be empty, but it may not run backward."""
    first, last = (estimate(end, point, digits) for end in found.ends)
    if not all(isinstance(end, Fraction) for end in (first, last)) or last - first > _MOST_TERMS:
        raise Unsure
    if first.denominator != 1 or last.denominator != 1 or last < first - 1:
        raise NoValue
    indices = map(Fraction, range(int(first), int(last) + 1))
    terms = [estimate(found.body, {**point, found.variable: index}, digits) for index in indices]
    if all(isinstance(term, Fraction) for term in terms):
        return sum(terms, Fraction(0))
    return sum(map(as_interval, terms))


def _estimate_evaluated(part: sp.Expr, found: Operation, point: Point, digits: int) -> Value:
    """Estimate [F] at a point, or between two ends. Where F has no value, take its limit."""

    def at(end: sp.Expr) -> Value:
        return estimate(found.body, {**point, found.variable: estimate(end, point, digits)}, digits)

    if len(found.ends) == 1:
        return at(found.ends[0])
    values = []
    for end, other in (found.ends, found.ends[::-1]):
        try:
            values.append(as_interval(at(end)))
        except NoValue:
            side = _direction(end, other, point)
            values.append(_estimate_one_sided_limit(found, end, side, point))
    return values[0] - values[1]


def _direction(start: sp.Expr, stop: sp.Expr, point: Point) -> int:
    """Return 1 if `stop` lies above `start`, -1 if below, and 0 if they are the same."""
    if start.is_infinite or stop.is_infinite:
        return int(sp.sign(stop if stop.is_infinite else -start))
    return sign(estimate(stop - start, point)) or 0


def _estimate_limit(part: sp.Expr, found: Operation, point: Point, digits: int) -> Value:
    """Estimate an interval that holds the limit from each side on which the formula has values."""
    (end,) = found.ends
    values = []
    for side in "+" if end.is_infinite else str(part.args[-1]):
        with suppress(NoValue):
            values.append(_estimate_one_sided_limit(found, end, 1 if side == "+" else -1, point))
    if not values:
        raise NoValue
    return iv.mpf([min(value.a for value in values), max(value.b for value in values)])


def _estimate_one_sided_limit(found: Operation, end: sp.Expr, side: int, point: Point) -> Value:
    """Estimate the limit of the body at `end`, from how it changes between two near places."""

    def near(scale: int) -> Value:
        place = sp.sign(end) * scale if end.is_infinite else end + sp.Rational(side, scale)
        at = {**point, found.variable: estimate(place, point, _LIMIT_DIGITS)}
        return as_interval(estimate(found.body, at, _LIMIT_DIGITS))

    for scales in _APPROACHES:
        with suppress(Unsure):
            before, last = map(near, scales)
            if is_less(10, abs(last)) and is_less(1.3 * abs(before), abs(last)):
                return iv.mpf([last.a, "inf"] if sign(last) == 1 else ["-inf", last.b])
            return last + 3 * abs(last - before) * iv.mpf([-1, 1])
    raise Unsure


def _estimate_integral(part: sp.Expr, found: Operation, point: Point, digits: int) -> Value:
    """Estimate a definite integral by quadrature, in two halves that each start from an end."""
    if not found.ends:
        raise Unsure
    symbols = tuple(sorted(part.free_symbols, key=str))
    values = tuple(float(as_interval(estimate(symbol, point)).mid) for symbol in symbols)
    direction = _direction(found.ends[0], found.ends[1], point)
    if direction == 0:
        return Fraction(0)
    if pieces := _cut_at_corner(found, direction, point):
        return sum((as_interval(estimate(piece, point, digits)) for piece in pieces), iv.mpf(0))
    halves = _half_integrands(part, symbols, direction)
    return sum((_integrate_unit_interval(half, values) for half in halves), iv.mpf(0))


def _cut_at_corner(found: Operation, direction: int, point: Point) -> list[sp.Expr]:
    """Cut an integral at a corner of max, min or |...|. Return no pieces if it has no corner."""
    variable, (low, high) = found.variable, found.ends
    for gap in corner_gaps(found.body):
        slope = gap.diff(variable)
        if slope.has(variable) or not (rise := sign(estimate(slope, point))):
            continue
        corner = -gap.subs(variable, 0) / slope
        before = branch_for_sign(found.body, gap, -rise * direction)
        after = branch_for_sign(found.body, gap, rise * direction)
        if _direction(low, corner, point) != direction:
            return [sp.Integral(after, (variable, low, high))]
        if _direction(corner, high, point) != direction:
            return [sp.Integral(before, (variable, low, high))]
        return [
            sp.Integral(before, (variable, low, corner)),
            sp.Integral(after, (variable, corner, high)),
        ]
    return []


@lru_cache(maxsize=256)
def _half_integrands(
    part: sp.Integral, symbols: tuple[sp.Symbol, ...], direction: int
) -> list[Any]:
    """Build two integrands on (0, 1) whose integrals add up to `part`.

    Each has an end of the range at 0, where the quadrature can cope with a singularity.
    """
    found = outermost_operation(part)
    assert found is not None
    body = take_derivatives(found.body).replace(Evaluated, substitute_ends)
    if body.has(sp.Limit, sp.Derivative):
        raise Unsure
    low, high = (take_derivatives(end) for end in found.ends)
    finite = [end for end in (low + direction, high - direction) if not end.is_infinite]
    middle = (low + high) / 2 if len(finite) == 2 else next(iter(finite), sp.S.Zero)
    share, halves = sp.Dummy(positive=True), []
    for end, orientation in ((low, 1), (high, -1)):
        if end.is_infinite:
            place = middle + sp.sign(end) * (1 / share - 1)
        else:
            place = end + (middle - end) * share
        integrand = orientation * body.subs(found.variable, place) * place.diff(share)
        halves.append(FloatFunction(integrand, [share, *symbols]))
    return halves


def substitute_ends(body: sp.Expr, variable: sp.Symbol, *ends: sp.Expr) -> sp.Expr:
    """Work out [body] between its ends by plain substitution."""
    signs = zip((1, -1), ends, strict=False)
    return sp.Add(*(each * body.subs(variable, end) for each, end in signs))


@lru_cache(maxsize=1024)
def _integrate_unit_interval(half: Callable[..., float], values: tuple[float, ...]) -> Value:
    """Integrate from 0 to 1, to an interval. Raises `Unsure` if the integral may be infinite."""

    def height(share: float) -> float:
        return half(share, *values)

    try:
        size = max(abs(height(share)) for share in (0.013, 0.29, 0.57, 0.93))
        beyond_reach = abs(height(_NEAR_END)) * _NEAR_END
        if beyond_reach > 1e-5 * size:
            raise Unsure
        area = quadrature.integrate_numerically(height, 0, 1, _MARGIN * size / 100, _MOST_PIECES)
    except (quadrature.NoConvergence, OverflowError):
        raise Unsure from None
    error = _MARGIN * (abs(area) + size) + 1000 * beyond_reach
    return iv.mpf([area - error, area + error])


_METHODS: dict[type, Callable[[sp.Expr, Operation, Point, int], Value]] = {
    sp.Derivative: _estimate_derivative,
    sp.Sum: _estimate_sum,
    Evaluated: _estimate_evaluated,
    sp.Limit: _estimate_limit,
    sp.Integral: _estimate_integral,
}
