"""The mean of a quantity over the customers of one demand pattern, in floats.

The pattern spans a basic period in `CustomModel`, and the whole cycle in `ContinuousCycle`. Once
the share q of its demand has come, the fraction q**n of its length has passed. The integrals run
over z = -log(q), in which an early customer and a late one both keep their digits, whatever n is.

That change of variable is typed here, and not lambdified: it needs `expm1` and `log1p` in the right
places. The audit tests it against a numerical solution of the differential equation.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from math import exp, expm1, inf, log, log1p
from typing import NamedTuple

from powerinv_sym.algebra.evaluating.quadrature import NoConvergence, integrate_numerically
from powerinv_sym.models.by_formula.one_customer.piece_functions import (
    NEAR_START,
    Branch,
    PieceFunction,
)

ROUNDING = 1e-15  # Two times that differ by a smaller share are taken to be the same.
_LAST_Z = 740  # Fewer customers come before it than a float can count.
_LAST_Z_WITH_STOCK = 40  # Earlier sales are too few to matter, and cost no more than later ones.


class PatternSpan(NamedTuple):
    """The range of ages t, or of waits v, that one demand pattern with the index `n` covers."""

    n: float
    length: float
    start: float = 0.0

    def offset_of(self, time: float) -> float:
        """Return how far into the span a time lies, from 0 to `length`.

        A time that misses an end only by rounding is put at that end. With a large n, many
        customers would come within the rounding.
        """
        if time <= self.start * (1 + ROUNDING):
            return 0.0
        if time >= (self.start + self.length) * (1 - ROUNDING):
            return self.length
        return time - self.start


def mean_over_sales(function: PieceFunction, span: PatternSpan, since: float = 0) -> float:
    """Return the mean over a span's sales of a function of the age, which must never fall.

    Sales before the age `since` count as 0.
    """
    n, length, start = span
    if length == 0:
        return 0.0

    def age_at(z: float) -> float:
        return start + length * exp(-n * z)

    def z_at(age: float) -> float:
        offset = span.offset_of(age)
        return log(length / offset) / n if offset else inf

    mean = _integrate_over_z(function, age_at, z_at, (0, min(z_at(since), _LAST_Z_WITH_STOCK)), n)
    if start == since == 0:
        # With a large n, many customers come before a float can tell. They must all cost the same.
        share = min(NEAR_START / length, 1) ** (1 / n)
        if share * abs(function(NEAR_START**0.9) - function(0)) > 1e-10 * mean + NEAR_START**0.5:
            raise NoConvergence
    return mean


def mean_over_stockout(
    function: PieceFunction, span: PatternSpan, last_z: float = inf, first_z: float = 0
) -> float:
    """Return the mean of a function of the wait over a span's customers, who all find no stock.

    Customers whose z is not from `first_z` to `last_z` count as 0.
    """
    n, length, start = span

    def wait_at(z: float) -> float:
        return start - length * expm1(-n * z)

    def z_at(wait: float) -> float:
        offset = span.offset_of(wait)
        return -log1p(-offset / length) / n if offset < length else inf

    return _integrate_over_z(function, wait_at, z_at, (first_z, min(last_z, _LAST_Z)), n)


def _integrate_over_z(
    function: PieceFunction,
    time_at: Callable[[float], float],
    z_at: Callable[[float], float],
    z_range: tuple[float, float],
    n: float,
) -> float:
    """Integrate function(time_at(z)) exp(-z) over a range of z, one smooth branch at a time."""

    def integrand(branch: Branch, low: float, step: float) -> float:
        # z is counted from `low`, so that no node rounds to an end of a very narrow range.
        return branch.value(time_at(low + step)) * exp(-low - step)

    first, last = z_range
    parts = []
    for branch in function.between(0, inf):
        low, high = sorted((z_at(branch.start), z_at(branch.stop)))
        parts += [(ends, branch) for ends in _growing_ranges(max(low, first), min(high, last), n)]
    total = 0.0
    for (low, high), branch in sorted(parts, key=lambda part: part[0]):
        allowed = max(1e-13 * total, 1e-290)
        total += integrate_numerically(partial(integrand, branch, low), 0, high - low, allowed)
    return total


def _growing_ranges(low: float, high: float, n: float) -> Iterator[tuple[float, float]]:
    """Cut a range of z into ever wider parts: the share changes over 1, and the time over 1/n."""
    edges, edge = [low], 2 * min(1, 1 / n)
    while edge < high:
        if edge > low:
            edges.append(edge)
        edge *= 4
    return pairwise([*edges, high]) if low < high else iter(())
