"""The best price, by branch and bound.

Each policy's cost is linear in the rate of demand r, so the least cost is concave in r, and lies
above its chords. Between two prices that have been solved, the chord therefore bounds the objective
from above. The search solves the price with the highest bound, until none beats the best so far.

With lost sales the least cost depends on the price too. The chords then only guide the search.
"""

import heapq
from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from powerinv_sym.errors import InputError
from powerinv_sym.models.pricing.demand import LARGEST, SMALLEST, DemandCurve
from powerinv_sym.numeric.one_dimension import golden_section_minimum, split_point

MOST_SOLVES = 50
_PRECISION = 1e-13
_SPLITS = 400  # Of a range, in bounding the objective along one chord.
_LONGEST_STRIDE = 16  # A very small demand has a long cycle, which may be slow or be refused.

# The objective at a price, a period's demand, and a cost per unit time. It never falls with the
# price, and is monotonic along a line in the other two.
Objective = Callable[[float, float, float], float]


class PricePoint(NamedTuple):
    """A price, with the inner model's least `cost` there and a proved `lower_bound` on that cost.

    Until it is solved, it has no `optimum`, and 0 stands for both.
    """

    price: float
    demand: float
    cost: float = 0.0
    lower_bound: float = 0.0
    optimum: Any = None


class Peak(NamedTuple):
    """The `price` at which a function is highest, its `value` there, and a `bound` on that."""

    value: float
    price: float
    bound: float


class PriceSearch:
    """The search for the best price from `lowest` up. Its `points` are in order of price."""

    def __init__(
        self,
        demand: DemandCurve,
        objective: Objective,
        solve_at: Callable[[float], PricePoint],
        lowest: float,
    ) -> None:
        self._demand, self._objective, self._solve_at = demand, objective, solve_at
        self.peak_between = cache(self._peak_between)
        low = max(lowest, demand.highest_price_selling(LARGEST / 2))
        ends = sorted({low, max(low, demand.highest_price_selling(SMALLEST))})
        self.points = [PricePoint(price, demand(price)) for price in ends]
        self.refusal: InputError | None = None  # The last price that the inner model refused.

    def value(self, point: PricePoint) -> float:
        """Return the objective at a point."""
        return self._objective(point.price, point.demand, point.cost)

    @property
    def best(self) -> PricePoint | None:
        """The best point that has been solved, if any gives a profit."""
        solved = (point for point in self.points if point.optimum and self.value(point) > 0)
        return max(solved, key=self.value, default=None)

    def run(self, first_price: float) -> None:
        """Solve the first price, and then the most promising, until none can be better."""
        self._add(self._solve_at(first_price))
        closed: set[tuple[PricePoint, PricePoint]] = set()
        for count in range(2 * MOST_SOLVES):
            best, ranges = self.best, [x for x in pairwise(self.points) if x not in closed]
            if count >= MOST_SOLVES:  # The bounds are too loose to finish, so refine the best.
                ranges = [ends for ends in ranges if best in ends]
            to_beat = self.value(best) * (1 + _PRECISION) if best else 0
            ranges = [ends for ends in ranges if self.peak_between(*ends).value > to_beat]
            if not ranges:
                return
            ends = max(ranges, key=lambda each: self.peak_between(*each))
            closed.add(ends)
            price = self._next_price(*ends)
            if not any(end.optimum and end.price == price for end in ends):
                try:
                    self._add(self._solve_at(price))
                except InputError as error:
                    self.refusal = error

    def _next_price(self, left: PricePoint, right: PricePoint) -> float:
        """Choose the price with the highest bound, unless its demand is a long stride lower."""
        price, least = self.peak_between(left, right).price, left.demand / _LONGEST_STRIDE
        if not left.optimum or self._demand(price) >= least:
            return price
        nearer = self._demand.highest_price_selling(least)
        return nearer if nearer > left.price else price

    def _add(self, point: PricePoint) -> None:
        others = (each for each in self.points if each.price != point.price)
        self.points = sorted([*others, point], key=lambda each: each.price)

    def upper_bound(self) -> float:
        """Bound the objective at every price, from the proved lower bounds on the costs."""
        proved = [point._replace(cost=point.lower_bound) for point in self.points]
        between = (self.peak_between(*ends).bound for ends in pairwise(proved))
        return max([*between, *map(self.value, proved)])

    def _peak_between(self, left: PricePoint, right: PricePoint) -> Peak:
        """Maximise the objective between two points, with the chord in place of the least cost."""

        def along_chord(price: float, demand: float) -> float:
            share = (demand - right.demand) / (left.demand - right.demand or 1)
            return self._objective(price, demand, right.cost + share * (left.cost - right.cost))

        return find_peak(along_chord, self._demand, left.price, right.price)


def find_peak(
    value_at: Callable[[float, float], float], demand: DemandCurve, low: float, high: float
) -> Peak:
    """Maximise a function of a price and its demand, over a range of prices.

    On any part of the range it is at most its value at the highest price, with the demand of one
    end or the other. The part with the highest such bound is split, again and again.
    """
    demands = {price: demand(price) for price in (low, high)}

    def bounded(start: float, stop: float) -> tuple[float, float, float]:
        return -max(value_at(stop, demands[end]) for end in (start, stop)), start, stop

    def value(price: float) -> float:
        return value_at(price, demands[price] if price in demands else demand(price))

    parts = [bounded(low, high)]
    for _ in range(_SPLITS):
        _, start, stop = heapq.heappop(parts)
        middle = split_point(start, stop)
        demands[middle] = demand(middle)
        heapq.heappush(parts, bounded(start, middle))
        heapq.heappush(parts, bounded(middle, stop))
    prices = sorted(demands)
    place = bisect_left(prices, max(prices, key=value))
    around = prices[max(place - 1, 0)], prices[place], prices[min(place + 1, len(prices) - 1)]
    price = golden_section_minimum(lambda each: -value(each), *around)
    rounded = float(f"{price:.8g}")  # So that a best price of 32 is not given as 32.0000001.
    if low <= rounded <= high and value(rounded) >= value(price) - _PRECISION * abs(value(price)):
        price = rounded
    return Peak(value(price), price, -parts[0][0])
