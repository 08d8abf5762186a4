"""Points at which a statement is most likely to fail: extreme ones, and zeros of its parts."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy as sp

from powerinv_sym.algebra.evaluating.values import value_at
from powerinv_sym.algebra.proving.domain import Domain, Point
from powerinv_sym.algebra.size_limits import expanded_terms

_FAR = [sp.S(value) for value in ["0", "1", "1/50", "45", "1/1000", "1000", "1/1000000", "1000000"]]
_NUDGES = [sp.Rational(1, 10**digits) for digits in (1, 3, 8, 20, 100)]
_MOST_WORK = 60_000  # Points, times the operations that each takes.


def telling_points(expressions: Sequence[sp.Expr], domain: Domain) -> Iterator[Point]:
    """Points of `domain` on and beside the zeros of the expressions' parts, then extreme ones."""
    symbols = set().union(*(expr.free_symbols for expr in expressions))
    edges = [condition.gts - condition.lts for condition, _ in domain.conditions]
    parts = list(dict.fromkeys(part for e in (*expressions, *edges) for part in _parts(e)))[:30]
    starts = list(domain.points(symbols, 3))
    size = sum(1 for expr in expressions for _ in sp.preorder_traversal(expr))
    points = filter(None, (domain.nearest(point) for point in _candidates(parts, starts)))
    return islice(_distinct(points), max(_MOST_WORK // size, 20))


def _candidates(parts: list[sp.Expr], starts: list[Point]) -> Iterator[Point]:
    chance = random.Random(0)
    for start in starts:
        found = [(s, zero) for part in parts for s in start for zero in zeros(part, s, start)]
        yield from (start | {symbol: zero} for symbol, zero in found)
        yield from (start | {s: zero + step} for s, zero in found for step in (1, -1))
        yield from (start | {symbol: value} for value in _FAR for symbol in start)
        for nudge in _NUDGES:
            yield from (start | {s: z * (1 + side * nudge)} for s, z in found for side in (1, -1))
        for _ in range(20):
            yield {s: chance.choice([start[s], *_FAR[1:6]]) for s in start}


def _distinct(points: Iterable[Point]) -> Iterator[Point]:
    seen = set()
    for point in points:
        if (values := tuple(point.values())) not in seen:
            seen.add(values)
            yield point


def _parts(expr: sp.Expr) -> list[sp.Expr]:
    """The sums in `expr` that can vanish. Where one does, a sign or a branch may change."""
    sums = (part for part in sp.preorder_traversal(expr) if part.is_Add)
    return [part for part in sums if not (part.is_positive or part.is_negative)]


def zeros(expr: sp.Expr, symbol: sp.Symbol, point: Point) -> list[sp.Rational]:
    """Values of `symbol` at which `expr` vanishes, the rest as at `point`. Near, if irrational."""
    if not expr.has(symbol):
        return []
    with suppress(OverflowError, sp.polys.polyerrors.BasePolynomialError):
        line = value_at(expr, {s: value for s, value in point.items() if s != symbol})
        if len(bars := line.atoms(sp.Abs)) == 1:  # One of the two signs is right.
            (bar,) = bars
            lines = [line.xreplace({bar: sign * bar.args[0]}) for sign in (1, -1)]
            return [zero for each in lines for zero in zeros(each, symbol, {})]
        if expanded_terms(line) > 200 or not line.is_rational_function(symbol):
            return []
        polynomial = sp.Poly(sp.numer(sp.together(line)), symbol, domain=sp.QQ)
        if 0 < polynomial.degree() <= 12:
            exact = list(polynomial.ground_roots())
            ranges = [ends for ends, _ in polynomial.intervals(eps=sp.Rational(1, 10**6))]
            return exact + [a for a, b in ranges if not any(a <= root <= b for root in exact)]
    return []
