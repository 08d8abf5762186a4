"""The best time for the stock to run out, in a cycle of a given length.

The cost changes with t1 as phi(t1) - psi(T - t1) does, so the best t1 is an end or a zero of that.
The search runs over `depth` = log(T / t1), which keeps the digits of both t1 and T - t1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import exp, expm1, floor, frexp, inf, ldexp, log
from typing import NamedTuple

from powerinv_sym.models.by_formula.cycle.curves import branch_end_values
from powerinv_sym.models.by_formula.one_customer.means import (
    PatternSpan,
    mean_over_sales,
    mean_over_stockout,
)
from powerinv_sym.models.by_formula.one_customer.piece_functions import TOO_LARGE, PieceFunction
from powerinv_sym.numeric.one_dimension import find_root, split_point

# Where psi falls, two zeros can be overlooked if they enclose no more than this share of the cost.
NEGLIGIBLE_SHARE = 1e-7
_DEEPEST = 460  # There t1 is 1e-200 of T.
_ROUND_BITS = (5, 1)  # The binary digits of a round time, and of a rounder one.


class StockMeans:
    """The mean of a `function` of the age over the sales up to t1, for any t1.

    The means up to round times are cached. So each new t1 needs only a short integral.
    """

    def __init__(self, function: PieceFunction, n: float) -> None:
        self.function, self.n = function, n
        self._cached_mean = cache(self.__call__)

    def __call__(self, t1: float) -> float:
        if self.function(t1) >= TOO_LARGE:
            return TOO_LARGE
        mantissa, exponent = frexp(t1)
        rounder = (ldexp(floor(ldexp(mantissa, bits)), exponent - bits) for bits in _ROUND_BITS)
        earlier = next((time for time in rounder if time < t1), 0)
        mean = mean_over_sales(self.function, PatternSpan(self.n, t1), since=earlier)
        if earlier:
            mean += self._cached_mean(earlier) * (earlier / t1) ** (1 / self.n)
        return mean


class StockoutChoice(NamedTuple):
    """The `mean_cost` of a customer, if the stock of a cycle runs out at `t1`."""

    mean_cost: float
    t1: float


@dataclass(frozen=True)
class CustomerCosts:
    """The costs of one customer in floats, from which the best t1 for any T is found.

    `stock` gives the means of phi. `stockout` is psi, in branches that only rise or only fall, or
    None if stock must not run out. Stock may last until the age `max_age`.
    """

    stock: StockMeans
    stockout: PieceFunction | None
    psi_falls: bool
    max_age: float

    def best_stockout(self, T: float) -> StockoutChoice:
        """Return the best t1 for this T, and its mean cost. Of two that tie, take the earlier."""
        if self.stockout is None:
            return StockoutChoice(self.stock(T), T)
        cycle = _StockoutSearch(self.stock, self.stockout, T)
        least = log(T / self.max_age) if self.max_age < T else 0.0
        depths = [least, *(cycle.separating_depths(least, _DEEPEST) if self.psi_falls else []), inf]
        best = min(map(cycle.choice_at, cycle.local_minima(depths)))
        # The logarithm has rounded the last feasible time.
        return best._replace(t1=min(T, self.max_age)) if best.t1 >= cycle.time(least) else best


@dataclass(frozen=True)
class _StockoutSearch:
    """The search for the best t1 in a cycle of the length T, over the depth log(T / t1)."""

    stock: StockMeans
    psi: PieceFunction
    T: float

    def time(self, depth: float) -> float:
        """Return the time t1 at a depth."""
        return self.T * exp(-depth)

    def wait(self, depth: float) -> float:
        """Return the wait T - t1 at a depth."""
        return -self.T * expm1(-depth)

    def excess(self, depth: float) -> float:
        """Return how much more the customer at a depth costs from stock than in a stockout."""
        return self.stock.function(self.time(depth)) - self.psi(self.wait(depth))

    def choice_at(self, depth: float) -> StockoutChoice:
        """Return the t1 at a depth, and the mean cost of a customer if stock runs out then."""
        t1, z = self.time(depth), depth / self.stock.n
        with_stock = exp(-z) * self.stock(t1)
        in_stockout = mean_over_stockout(self.psi, PatternSpan(self.stock.n, self.T), last_z=z)
        return StockoutChoice(with_stock + in_stockout, t1)

    def local_minima(self, depths: list[float]) -> Iterator[float]:
        """Yield the depths of the cost's local minima, given depths that separate them."""
        excess = cache(self.excess)
        if excess(depths[0]) <= 0:
            yield depths[0]
        for low, high in pairwise(depths):
            if excess(low) > 0 >= excess(high):
                yield find_root(excess, low, high)
        if excess(depths[-1]) >= 0:
            yield depths[-1]

    def separating_depths(self, low: float, high: float) -> list[float]:
        """Return depths inside a range, between which the excess changes sign at most once."""
        psi = branch_end_values(self.psi, self.wait(low), self.wait(high))
        if psi == sorted(psi):  # The excess only falls.
            return []
        late, early = self.time(low), self.time(high)
        most, least = self.stock.function(late) - min(psi), self.stock.function(early) - max(psi)
        is_negligible = (most - least) * (late - early) <= NEGLIGIBLE_SHARE * max(psi) * late
        split = split_point(low, high)
        if least >= 0 or most <= 0 or is_negligible or not low < split < high:
            return []
        return [*self.separating_depths(low, split), split, *self.separating_depths(split, high)]
