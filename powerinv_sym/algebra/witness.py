"""The search for a witness: a point at which a proved statement is seen to hold.

A proof can be empty, as when the conditions leave no point, and a prover can have a fault. So the
statement is also evaluated as it was read, without working out its calculus. This module may import
neither `calculus` nor `proving`. It is handed points, and checks all that it relies on.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto
from fractions import Fraction
from itertools import islice, pairwise

import sympy as sp
from mpmath import iv

from powerinv_sym.algebra.evaluating.estimates import estimated_sign
from powerinv_sym.algebra.evaluating.intervals import NoValue, as_interval, precision
from powerinv_sym.algebra.evaluating.values import Values
from powerinv_sym.algebra.facts import Fact, all_hold_at, declared_sign
from powerinv_sym.algebra.goals import Condition, Goal, Relation, Truth

_ENOUGH, _MOST_TRIED = 3, 120
_MAGNITUDES = [Fraction(10) ** power * digit for power in range(-3, 7) for digit in (1, 3)]
_HALVINGS = 40


class WitnessResult(Enum):
    """The result of evaluating a goal at several points."""

    AGREES = auto()  # It holds at one point or more, and fails at none.
    DISAGREES = auto()
    SILENT = auto()  # No point was found at which it has a value.


def look_for_witness(goal: Goal, facts: Sequence[Fact], points: Iterable[Values]) -> WitnessResult:
    """Evaluate the goal at a few of the points that meet all the `facts`, and say if it held.

    >>> y = sp.Symbol("y", real=True)
    >>> area = Relation(sp.Integral(y, (y, 0, 2)), "==", 3)
    >>> look_for_witness(area, [], [{}]).name
    'DISAGREES'
    """
    facts = [*facts, *filter(None, map(declared_sign, goal.symbols))]
    agreeing: list[Values] = []
    inside = (p for p in islice(points, _MOST_TRIED) if all_hold_at(facts, p, estimated_sign))
    for point in _solutions_then_points(goal, facts, inside):
        truth = goal.truth_at(point, estimated_sign)
        if truth is Truth.FALSE:
            return WitnessResult.DISAGREES
        if truth is Truth.TRUE:
            agreeing.append(point)
        if len(agreeing) == _witnesses_wanted(goal):
            break
    return WitnessResult.AGREES if agreeing else WitnessResult.SILENT


def _witnesses_wanted(goal: Goal) -> int:
    """Count the witnesses to look for. A goal about conditions needs more, for their boundaries."""
    return _ENOUGH if isinstance(goal, Relation) else 3 * _ENOUGH


def _solutions_then_points(
    goal: Goal, facts: Sequence[Fact], points: Iterator[Values]
) -> Iterator[Values]:
    """Yield some solutions of the goal's equations, and then the given points.

    Any two equations agree at most points, by both being false. So each is solved here, by
    bisection, unless one of the first points solves it already.
    """
    if not isinstance(goal, Relation):
        first = list(islice(points, _witnesses_wanted(goal)))
        for premise in (each.premise for each in goal.implications):
            if first and not any(_holds_at(premise, point) for point in first):
                found = _solve_by_bisection(premise, first[-1])
                yield from islice((p for p in found if all_hold_at(facts, p, estimated_sign)), 2)
        yield from first
    yield from points


def _holds_at(condition: Condition, point: Values) -> bool:
    return condition.truth_at(point, estimated_sign) is Truth.TRUE


def _solve_by_bisection(condition: Condition, start: Values) -> Iterator[Values]:
    """Yield solutions of the condition: `start`, with one symbol changed to a narrow interval."""
    equations = [fact.gap for fact in condition.facts if fact.is_equation]
    for gap in equations[:2]:
        if gap.has(sp.Integral):  # Bisection would take too long.
            continue
        for symbol in sorted(gap.free_symbols, key=str)[:3]:
            for zero in _bracket_zeros(gap, symbol, start):
                if _holds_at(condition, point := {**start, symbol: zero}):
                    yield point


def _bracket_zeros(gap: sp.Expr, symbol: sp.Symbol, start: Values) -> Iterator[object]:
    """Yield a narrow interval around each sign change of `gap` that a coarse grid shows."""

    def sign(place: Fraction) -> int | None:
        with suppress(NoValue):
            return estimated_sign(gap, {**start, symbol: place})
        return None

    negatives = [] if symbol.is_nonnegative else [-size for size in reversed(_MAGNITUDES)]
    grid = [*negatives, *_MAGNITUDES]
    signs = zip(grid, map(sign, grid), strict=True)
    for (low, at_low), (high, at_high) in pairwise(signs):
        if at_low is None or at_high is None or at_low == 0 or at_low == at_high:
            continue
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if sign(middle) == at_low else (low, middle)
        with precision(30):
            zero = iv.mpf([as_interval(low).a, as_interval(high).b])
        yield zero
