"""The best length of a cycle, and a lower bound on the cost of every other: branch and bound.

With the best t1, a cycle costs C(T) = A/T + r g(T), where g is the mean cost of a customer. If
phi and psi never fall, neither does g. So on [a, b], C is at least A/b + r g(a). If psi falls,
there are two bounds on g: its value at a for the least psi from each wait on, and g(a) less the
mean of psi's fall from a to b.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from powerinv_sym.models.by_formula.cycle.curves import fall_so_far, least_from_here
from powerinv_sym.models.by_formula.cycle.stockout_time import OVERLOOKED, CustomerCosts
from powerinv_sym.models.by_formula.one_customer.means import PatternSpan, mean_over_stockout
from powerinv_sym.numeric.one_dimension import lowest_place

GAP = 1e-4  # The share of the cost by which a proved lower bound may lie below it.
_INTEGRATION_ERROR = 1e-10  # A generous bound, as a share of a mean.
RESOLUTION = 10 * _INTEGRATION_ERROR  # Costs that differ by a smaller share cannot be told apart.
SHORTEST, LONGEST = 1e-100, 1e100
_AIMED_GAP = 0.98 * GAP
_MOST_LENGTHS, _MOST_POLISHED = 4_000, 3
_STRIDE = 4


class Found(NamedTuple):
    """The best `T`, or None if the cost still falls at the `longest` that was tried."""

    T: float | None
    lower_bound: float
    shortest: float
    longest: float


@dataclass
class LengthSearch:
    """A search over T up to `longest`. Ever longer cycles come to the cost `limit`."""

    A: float
    r: float
    customers: CustomerCosts
    longest: float
    limit: float
    costs: dict[float, float] = field(default_factory=dict)  # C(T), for each T that was tried.

    def __post_init__(self) -> None:
        self._least = inf
        self._split = self._rising_split = cache(self.customers.best_split)
        if self.customers.psi_falls and (psi := self.customers.stockout):
            rising = replace(self.customers, stockout=least_from_here(psi), psi_falls=False)
            fall, n = fall_so_far(psi), self.customers.stock.n
            self._rising_split = cache(rising.best_split)
            self._mean_fall = cache(lambda T: mean_over_stockout(fall, PatternSpan(n, T)))

    def run(self, first: float) -> Found:
        """Start from a guess. Any would do."""
        lower_bound = self._bisect(min(first, self.longest))
        self._look_beyond()
        tried = sorted(self.costs)
        dips = sorted(self._dips(tried), key=lambda around: self.costs[around[1]])
        polished = [self._polished(*around) for around in dips[:_MOST_POLISHED]]
        best = min(polished, key=self.cost, default=None)
        if best is None or self.cost(best) >= self._ceiling or self._still_falls():
            best = None
        return Found(best, lower_bound * (1 - 10 * OVERLOOKED), tried[0], tried[-1])

    def cost(self, T: float) -> float:
        """C(T)."""
        if T not in self.costs:
            self.costs[T] = self.A / T + self.r * self._split(T).mean_cost
            self._least = min(self._least, self.costs[T])
        return self.costs[T]

    @property
    def _ceiling(self) -> float:
        """A best cycle must cost less than this."""
        return self.limit * (1 - RESOLUTION)

    def _bound(self, a: float, b: float) -> float:
        """No cycle with a length from a to b costs less."""
        if a == 0:
            return self.A / b
        mean_cost = self._rising_split(a).mean_cost
        if b < inf and mean_cost < self._split(a).mean_cost * (1 - OVERLOOKED):
            fall = self._mean_fall(b) * (1 + _INTEGRATION_ERROR) - self._mean_fall(a)
            mean_cost = max(mean_cost, self._split(a).mean_cost - fall)
        return self.A / b + self.r * mean_cost

    def _bisect(self, first: float) -> float:
        """Split the range with the lowest bound, until that is near the least cost. Return it."""
        if self.longest < inf:
            self.cost(self.longest)
        ranges: list[tuple[float, float, float]] = []
        low, split, high = 0.0, first, self.longest
        while True:
            self.cost(split)
            for a, b in ((low, split), (split, high)):
                heappush(ranges, (self._bound(a, b), a, b))
            bound, low, high = heappop(ranges)
            split = _between(low, high)
            is_at_an_end = not (low < split < high and SHORTEST < split < LONGEST)
            is_close = bound >= min(self._least, self.limit) * (1 - _AIMED_GAP)
            if is_close or is_at_an_end or len(self.costs) >= _MOST_LENGTHS:
                return bound

    def _look_beyond(self) -> None:
        """Try longer and shorter cycles, until the cost has risen on both sides of the best."""
        T = max(self.costs)
        while self.longest == inf and _STRIDE * T < LONGEST and self._may_gain_beyond(T):
            T *= _STRIDE
            self.cost(T)
        T = min(self.costs)
        while T / _STRIDE > SHORTEST and self.costs[T] <= self._least * (1 + RESOLUTION):
            T /= _STRIDE
            self.cost(T)

    def _may_gain_beyond(self, T: float) -> bool:
        """Whether a longer cycle may cost less, by more than can be resolved."""
        if self._bound(T, inf) < min(self._least, self._ceiling) * (1 - RESOLUTION):
            return True
        return self._least < self._ceiling and self._still_falls()

    def _still_falls(self) -> bool:
        """Whether the longest cycle so far is as good as any, and a longer one is feasible."""
        last = self.costs[max(self.costs)]
        return self.longest == inf and last <= self._least * (1 + RESOLUTION / 10)

    def _dips(self, tried: list[float]) -> list[tuple[float, float, float]]:
        """Each length that beats its two neighbours, with them, if it may hide the best of all."""
        dips = []
        for around in zip([tried[0], *tried], tried, [*tried[1:], tried[-1]], strict=False):
            before, here, after = map(self.cost, around)
            if here <= min(before, after, self._least * (1 + 2 * GAP)):
                dips.append(around)
        return dips

    def _polished(self, low: float, inside: float, high: float) -> float:
        """The local minimum. Comparing costs finds half its digits, and a parabola some more."""
        T = lowest_place(self.cost, low, inside, high)
        step = 1e-5 * T
        if not low < T - step < T + step < high:
            return T
        before, here, after = map(self.cost, (T - step, T, T + step))
        if min(before, after) <= here:
            return T
        vertex = T + step * (before - after) / (2 * (before - 2 * here + after))
        return vertex if self.cost(vertex) <= here * (1 + 1e-13) else T


def _between(low: float, high: float) -> float:
    """Half way on a logarithmic scale, or one stride into a range that is open."""
    if low == 0:
        return high / _STRIDE
    return _STRIDE * low if high == inf else low**0.5 * high**0.5
