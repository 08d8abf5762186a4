"""The one source of test points. They are the same on every run, and passing them proves nothing.

Small points come first, since a reader can check them by hand. Then come those at which a statement
is likeliest to fail: on and beside the zeros of its parts, and at extreme values.
"""

import itertools
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, pairwise

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue, Unsure, enclosure
from powerinv_sym.algebra.evaluating.values import value_at
from powerinv_sym.algebra.facts import all_hold_at
from powerinv_sym.algebra.proving.domain import Domain, Point, Sample
from powerinv_sym.algebra.rearranging import linear_root, nonrational_parts
from powerinv_sym.algebra.size_limits import expanded_terms

_EXTREMES = [*map(sp.S, ["0", "1", "1/50", "45", "1/1000", "1000", "1/1000000", "1000000"])]
_NUDGES = [sp.Rational(1, 10**digits) for digits in (1, 3, 8, 20, 100)]
_STRETCHES = (1000, sp.Rational(1, 1000))
# The plainest first, so that a message names a point that is easy to check.
_PLACES = [
    *map(sp.Integer, range(1, 101)),
    *(sp.Rational(tenths, 10) for tenths in range(1, 200) if tenths % 10),
    *(digit * sp.S(10) ** power for power in range(2, 22) for digit in range(1, 10)),
    *(digit * sp.S(10) ** -power for power in range(2, 19) for digit in range(1, 10)),
]
_DRAWS = 60
_MOST_WORK = 60_000  # Points, times the operations that each takes.


def small_points(domain: Domain, symbols: Iterable[sp.Symbol], count: int) -> Iterator[Point]:
    """Yield up to `count` points of the domain, with small values for these symbols and its own."""
    needed = set(symbols) | domain.symbols
    ordered = [sample for sample in domain.samples if sample.symbol in needed]
    ordered += map(Sample, sorted(needed - {sample.symbol for sample in ordered}, key=str))
    # The package's own bounds can be met. A user's facts may leave no room, so give up sooner.
    draws = 200 * count if domain.bounds else _DRAWS + count
    drawn = islice(_draw_points(ordered), draws if needed else 1)
    return islice(filter(domain.contains, drawn), count)


def _draw_points(samples: list[Sample]) -> Iterator[Point]:
    """Yield endless random points of small values with their symbols' signs.

    The first point has each sample's `first` value.
    """
    generator = random.Random(0)

    def draw(sample: Sample, reach: int) -> sp.Rational:
        whole = sp.Integer(generator.randint(1, reach))
        if sample.kind == "share":
            return whole / (whole + generator.randint(1, reach))
        if sample.kind == "large":
            return whole * generator.randint(1, reach)
        is_whole = sample.kind == "whole" or sample.symbol.is_integer
        return whole if is_whole or generator.random() < 0.7 else 1 / whole

    def signed(sample: Sample, size: sp.Rational, may_flip: bool) -> sp.Rational:
        if sample.symbol.is_nonpositive:
            return -size
        is_unsigned = not sample.symbol.is_nonnegative
        return -size if may_flip and is_unsigned and generator.random() < 0.4 else size

    yield {s.symbol: signed(s, sp.S(s.first or draw(s, 3)), may_flip=False) for s in samples}
    for drawn in itertools.count():
        reach = min(4 + drawn // 8, 12)
        yield {s.symbol: signed(s, draw(s, reach), may_flip=True) for s in samples}


def move_onto_zero(gap: sp.Expr, point: Point, domain: Domain) -> list[Point]:
    """List the points of the domain that differ from `point` in one symbol and make `gap` zero.

    An irrational zero is approximated.
    """
    for symbol in sorted(gap.free_symbols, key=str):
        zeros = _rational_zeros(gap, symbol, point)
        moved = [point | {symbol: zero} for zero in zeros if sp.check_assumptions(zero, symbol)]
        if inside := [each for each in moved if domain.contains(each)]:
            return inside
    return []


def stretched_points(symbols: set[sp.Symbol]) -> Iterator[Point]:
    """Yield points at which one symbol is very large or very small, and the others are 1 or -1."""
    start = {symbol: sp.S(-1 if symbol.is_nonpositive else 1) for symbol in symbols}
    for symbol, value in start.items():
        is_signed = symbol.is_nonnegative or symbol.is_nonpositive
        for scale in _STRETCHES if is_signed else (*_STRETCHES, -1000):
            yield start | {symbol: value * scale}


def trial_values(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """List test values of one variable: round numbers, zeros of parts of `expr`, and midpoints."""
    found = sorted(
        {
            zero
            for part in _sums_that_can_vanish(expr)[:20]
            for zero in _rational_zeros(part, variable, {})
        }
    )
    return [*_PLACES, *found, *((left + right) / 2 for left, right in pairwise([0, *found]))]


def critical_points(
    expressions: Sequence[sp.Expr], domain: Domain, symbols: set[sp.Symbol]
) -> Iterator[Point]:
    """Yield points of `domain` at and near zeros of the expressions' parts, then extreme ones."""
    edges = [fact.gap for fact in domain.facts]
    sums = (part for expr in (*expressions, *edges) for part in _sums_that_can_vanish(expr))
    parts = list(dict.fromkeys(sums))[:30]
    starts = list(small_points(domain, symbols, 3))
    size = sum(1 for expr in expressions for _ in sp.preorder_traversal(expr))
    inside = (_move_into_domain(point, domain) for point in _vary_points(parts, starts))
    return islice(without_repeats(filter(None, inside)), max(_MOST_WORK // max(size, 1), 20))


def _move_into_domain(point: Point, domain: Domain) -> Point | None:
    """Move the point just inside any bound that it breaks. Return None if it stays outside."""
    for bound in domain.bounds:
        if not all_hold_at([bound.fact], point):
            edge = linear_root(bound.fact.gap, bound.symbol).xreplace(point)
            values = (sp.floor(edge) + 1, edge * 9 / 10) if edge.is_Rational else ()
            nearby = (point | {bound.symbol: value} for value in values)
            point = next((near for near in nearby if all_hold_at([bound.fact], near)), point)
    kinds = {sample.symbol: sample.kind for sample in domain.samples}
    for symbol, value in point.items():
        is_count = kinds.get(symbol) == "whole" and symbol in domain.symbols
        if not sp.check_assumptions(value, symbol) or (is_count and not value.is_Integer):
            return None
        if kinds.get(symbol) == "share" and not 0 < value < 1:
            return None
    return point if domain.contains(point) else None


def _vary_points(parts: list[sp.Expr], starts: list[Point]) -> Iterator[Point]:
    """Yield each start with one symbol moved to a zero, near one or far off, then all moved."""
    generator = random.Random(0)
    for start in starts:
        found = [(s, z) for part in parts for s in start for z in _rational_zeros(part, s, start)]
        yield from (start | {symbol: zero} for symbol, zero in found)
        yield from (start | {s: zero + step} for s, zero in found for step in (1, -1))
        yield from (start | {symbol: value} for value in _EXTREMES for symbol in start)
        for nudge in _NUDGES:
            yield from (start | {s: z * (1 + side * nudge)} for s, z in found for side in (1, -1))
        for _ in range(20):
            yield {s: generator.choice([start[s], *_EXTREMES[1:6]]) for s in start}


def without_repeats(points: Iterable[Point]) -> Iterator[Point]:
    seen = set()
    for point in points:
        if (values := frozenset(point.items())) not in seen:
            seen.add(values)
            yield point


def _sums_that_can_vanish(expr: sp.Expr) -> list[sp.Expr]:
    """List the sums in `expr` that may be 0. Where one is, a sign or a branch may change."""
    sums = (part for part in sp.preorder_traversal(expr) if part.is_Add)
    return [part for part in sums if not (part.is_positive or part.is_negative)]


def _rational_zeros(expr: sp.Expr, symbol: sp.Symbol, point: Point) -> list[sp.Rational]:
    """Solve expr = 0 for `symbol`, with the others as at `point`.

    Irrational zeros are approximated.
    """
    if not expr.has(symbol) or not _has_rational_coefficients(expr, symbol, point):
        return []
    with suppress(OverflowError, sp.polys.polyerrors.BasePolynomialError):
        line = value_at(expr, {s: value for s, value in point.items() if s != symbol})
        if len(bars := line.atoms(sp.Abs)) == 1:  # One of the two signs is right.
            (bar,) = bars
            lines = [line.xreplace({bar: sign * bar.args[0]}) for sign in (1, -1)]
            return [zero for each in lines for zero in _rational_zeros(each, symbol, {})]
        if expanded_terms(line) > 200 or not line.is_rational_function(symbol):
            return []
        polynomial = sp.Poly(sp.numer(sp.together(line)), symbol, domain=sp.QQ)
        if 0 < polynomial.degree() <= 12:
            exact = list(polynomial.ground_roots())
            ranges = [ends for ends, _ in polynomial.intervals(eps=sp.Rational(1, 10**6))]
            return exact + [a for a, b in ranges if not any(a <= root <= b for root in exact)]
    return []


def _has_rational_coefficients(expr: sp.Expr, symbol: sp.Symbol, point: Point) -> bool:
    """Whether each root and logarithm in `expr` lacks `symbol`, and is rational at the point.

    Intervals see at once that a root is irrational, where sympy would factor its radicand.
    """
    parts = [part for part in nonrational_parts(expr) if not isinstance(part, sp.Abs)]
    if any(part.has(symbol) for part in parts):
        return False
    try:
        return all(isinstance(enclosure(part, point, 15), Fraction) for part in parts)
    except (NoValue, Unsure):
        return False
