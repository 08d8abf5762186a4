"""The cost of one customer in floats, cut into branches that only rise or only fall.

On such a branch the values at its ends bound all the others. Every lower bound rests on that.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from math import inf

from powerinv_sym.models.by_formula.one_customer.piece_functions import (
    TOO_LARGE,
    Branch,
    PieceFunction,
)
from powerinv_sym.numeric.one_dimension import find_root, golden_section_minimum

_FARTHEST = 1e22
_SAMPLED = [10 ** (step / 25) for step in range(-25 * 16, 25 * 22 + 1)]
_EVEN_STEPS = 64
_NOISE = 1e-11


def cap_overflow(function: PieceFunction, never_falls: bool) -> PieceFunction:
    """Return the function with the value `TOO_LARGE` wherever it would overflow.

    An overflow is slow to find. If the function `never_falls`, the first settles all later places.
    """
    too_large_after = inf

    def value(branch: Branch, place: float) -> float:
        nonlocal too_large_after
        if place > too_large_after:
            return TOO_LARGE
        try:
            return min(branch.value(place), TOO_LARGE)
        except OverflowError:
            if never_falls:
                too_large_after = place
            return TOO_LARGE

    return PieceFunction([each._replace(value=partial(value, each)) for each in function.branches])


def cut_at_turns(function: PieceFunction, limit: float | None) -> PieceFunction:
    """Cut a function's branches at each peak and trough, and give it a value at infinity."""
    branches = [
        Branch(start, stop, branch.value)
        for branch in function.branches
        for start, stop in pairwise([branch.start, *_turning_points(branch), branch.stop])
    ]
    last = branches[-1]

    def to_the_limit(place: float) -> float:
        if place < inf:
            return last.value(place)
        return last.value(last.start + _FARTHEST) if limit is None else limit

    return PieceFunction([*branches[:-1], last._replace(value=to_the_limit)])


def _turning_points(branch: Branch) -> Iterator[float]:
    """Yield a branch's peaks and troughs, each found near a sample that beats its neighbours."""
    places = _sample_places(branch)
    values = [branch.value(place) for place in places]
    direction, extreme = 0, 0  # The way that it has been going, and the sample that got furthest.
    for index, value in enumerate(values):
        change = value - values[extreme]
        if direction * change > 0:
            extreme = index
        elif abs(change) > _NOISE * max(value, values[extreme]):
            if direction:
                around = places[extreme - 1 : extreme + 2]
                yield golden_section_minimum(_linear_in(branch.value, -direction), *around)
            direction, extreme = (1 if change > 0 else -1), index


def _linear_in(
    function: Callable[[float], float], factor: float, constant: float = 0
) -> Callable[[float], float]:
    """Return the function `constant + factor * function`."""
    return lambda place: constant + factor * function(place)


def _constant(level: float) -> Callable[[float], float]:
    """Return a function that has this value everywhere."""
    return lambda place: level


def _sample_places(branch: Branch) -> list[float]:
    """Return sample places along a branch, crowded toward its ends."""
    start, stop, _ = branch
    places = {start, *(start + offset for offset in _SAMPLED)}
    if stop < inf:
        places |= {stop, *(stop - offset for offset in _SAMPLED)}
        places |= {start + (stop - start) * step / _EVEN_STEPS for step in range(_EVEN_STEPS)}
    return sorted(place for place in places if start <= place <= stop)


def branch_end_values(curve: PieceFunction, low: float, high: float) -> list[float]:
    """Return a curve's values at its branches' ends in a range, which enclose all its others."""
    ends = [value(end) for start, stop, value in curve.between(low, high) for end in (start, stop)]
    return ends or [curve(low)]


def minimum_from_here_on(curve: PieceFunction) -> PieceFunction:
    """Return the function whose value at a place is the curve's least there or later."""
    least, branches = inf, []
    for start, stop, value in reversed(curve.branches):
        least, first = min(least, value(stop)), value(start)
        rises_to = start
        if first < least:
            above_least = _linear_in(value, 1, -least)
            rises_to = stop if value(stop) == least else find_root(above_least, start, stop)
        branches += [Branch(rises_to, stop, _constant(least)), Branch(start, rises_to, value)]
        least = min(least, first)
    return PieceFunction([each for each in reversed(branches) if each.start < each.stop])


def cumulative_fall(curve: PieceFunction) -> PieceFunction:
    """Return the function that adds up a curve's falls so far, plus a constant against rounding."""
    branches, fallen, before = [], 0.0, 0.0
    for start, stop, value in curve.branches:
        first, last = value(start), value(stop)
        fallen += max(before - first, 0)
        if last < first:
            branches.append(Branch(start, stop, _linear_in(value, -1, fallen + first)))
            fallen += first - last
        else:
            branches.append(Branch(start, stop, _constant(fallen)))
        before = last
    raised = [each._replace(value=_linear_in(each.value, 1, fallen)) for each in branches]
    return PieceFunction(raised)
