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

from powerinv_sym.models.by_formula.cycle.curves import cumulative_fall, minimum_from_here_on
from powerinv_sym.models.by_formula.cycle.stockout_time import NEGLIGIBLE_SHARE, CustomerCosts
from powerinv_sym.models.by_formula.one_customer.means import PatternSpan, mean_over_stockout
from powerinv_sym.numeric.one_dimension import golden_section_minimum

OPTIMALITY_GAP = 1e-4  # The share of the cost by which a proved lower bound may lie below it.
_INTEGRATION_ERROR = 1e-10  # A generous bound, as a share of a mean.
RESOLUTION = 10 * _INTEGRATION_ERROR  # Costs that differ by a smaller share cannot be told apart.
SHORTEST, LONGEST = 1e-100, 1e100
_AIMED_GAP = 0.98 * OPTIMALITY_GAP
_MOST_LENGTHS, _MOST_POLISHED = 4_000, 3
_STRIDE = 4


class SearchResult(NamedTuple):
    """The best `T`, a bound on every cost, and the range of T that was tried.

    `T` is None if the cost still falls at the `longest` length.
    """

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
        self._least_cost = inf
        self._best_stockout = self._best_stockout_for_rising_psi = cache(
            self.customers.best_stockout
        )
        if self.customers.psi_falls and (psi := self.customers.stockout):
            rising = replace(self.customers, stockout=minimum_from_here_on(psi), psi_falls=False)
            fall, n = cumulative_fall(psi), self.customers.stock.n
            self._best_stockout_for_rising_psi = cache(rising.best_stockout)
            self._mean_fall = cache(lambda T: mean_over_stockout(fall, PatternSpan(n, T)))

    def run(self, first: float) -> SearchResult:
        """Search for the best T, starting from the guess `first`. Any guess would do."""
        lower_bound = self._branch_and_bound(min(first, self.longest))
        self._widen_search()
        tried = sorted(self.costs)
        dips = sorted(self._local_minima(tried), key=lambda around: self.costs[around[1]])
        refined = [self._refine_minimum(*around) for around in dips[:_MOST_POLISHED]]
        best = min(refined, key=self.cost, default=None)
        if best is None or self.cost(best) >= self._ceiling or self._still_falls():
            best = None
        return SearchResult(best, lower_bound * (1 - 10 * NEGLIGIBLE_SHARE), tried[0], tried[-1])

    def cost(self, T: float) -> float:
        """Return the cost per unit time of a cycle of the length T, at its best t1."""
        if T not in self.costs:
            self.costs[T] = self.A / T + self.r * self._best_stockout(T).mean_cost
            self._least_cost = min(self._least_cost, self.costs[T])
        return self.costs[T]

    @property
    def _ceiling(self) -> float:
        """The cost that a best cycle must stay below: just under that of an endless one."""
        return self.limit * (1 - RESOLUTION)

    def _lower_bound(self, a: float, b: float) -> float:
        """Return a lower bound on the cost of every cycle with a length from a to b."""
        if a == 0:
            return self.A / b
        mean_cost = self._best_stockout_for_rising_psi(a).mean_cost
        if b < inf and mean_cost < self._best_stockout(a).mean_cost * (1 - NEGLIGIBLE_SHARE):
            fall = self._mean_fall(b) * (1 + _INTEGRATION_ERROR) - self._mean_fall(a)
            mean_cost = max(mean_cost, self._best_stockout(a).mean_cost - fall)
        return self.A / b + self.r * mean_cost

    def _branch_and_bound(self, first: float) -> float:
        """Split the range of T with the lowest bound until that is near the least cost.

        Return that bound.
        """
        if self.longest < inf:
            self.cost(self.longest)
        ranges: list[tuple[float, float, float]] = []
        low, split, high = 0.0, first, self.longest
        while True:
            self.cost(split)
            for a, b in ((low, split), (split, high)):
                heappush(ranges, (self._lower_bound(a, b), a, b))
            bound, low, high = heappop(ranges)
            split = _split_point(low, high)
            is_at_an_end = not (low < split < high and SHORTEST < split < LONGEST)
            is_close = bound >= min(self._least_cost, self.limit) * (1 - _AIMED_GAP)
            if is_close or is_at_an_end or len(self.costs) >= _MOST_LENGTHS:
                return bound

    def _widen_search(self) -> None:
        """Try longer and shorter cycles, until the cost has risen on both sides of the best."""
        T = max(self.costs)
        while self.longest == inf and _STRIDE * T < LONGEST and self._may_gain_beyond(T):
            T *= _STRIDE
            self.cost(T)
        T = min(self.costs)
        while T / _STRIDE > SHORTEST and self.costs[T] <= self._least_cost * (1 + RESOLUTION):
            T /= _STRIDE
            self.cost(T)

    def _may_gain_beyond(self, T: float) -> bool:
        """Return whether a cycle longer than T may cost less, by more than can be resolved."""
        if self._lower_bound(T, inf) < min(self._least_cost, self._ceiling) * (1 - RESOLUTION):
            return True
        return self._least_cost < self._ceiling and self._still_falls()

    def _still_falls(self) -> bool:
        """Return whether the longest cycle tried is as good as any, and a longer is feasible."""
        last = self.costs[max(self.costs)]
        return self.longest == inf and last <= self._least_cost * (1 + RESOLUTION / 10)

    def _local_minima(self, tried: list[float]) -> list[tuple[float, float, float]]:
        """Return each nearly best length that beats its neighbours, between those neighbours."""
        dips = []
        for around in zip([tried[0], *tried], tried, [*tried[1:], tried[-1]], strict=False):
            before, here, after = map(self.cost, around)
            if here <= min(before, after, self._least_cost * (1 + 2 * OPTIMALITY_GAP)):
                dips.append(around)
        return dips

    def _refine_minimum(self, low: float, inside: float, high: float) -> float:
        """Find the local minimum in a bracket: by golden sections, and then by a parabola."""
        T = golden_section_minimum(self.cost, low, inside, high)
        step = 1e-5 * T
        if not low < T - step < T + step < high:
            return T
        before, here, after = map(self.cost, (T - step, T, T + step))
        if min(before, after) <= here:
            return T
        vertex = T + step * (before - after) / (2 * (before - 2 * here + after))
        return vertex if self.cost(vertex) <= here * (1 + 1e-13) else T


def _split_point(low: float, high: float) -> float:
    """Return the geometric mean of two lengths, or one stride into a range with an open end."""
    if low == 0:
        return high / _STRIDE
    return _STRIDE * low if high == inf else low**0.5 * high**0.5
