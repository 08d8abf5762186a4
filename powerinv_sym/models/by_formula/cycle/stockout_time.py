"""The best time for the stock to run out, in a cycle of a given length.

The cost changes with t1 as phi(t1) - psi(T - t1) does, so the best t1 is an end or a zero of that.
The search runs over `depth` = log(T / t1), which keeps the digits of both t1 and T - t1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import exp, expm1, inf, log
from typing import NamedTuple

from powerinv_sym.models.by_formula.cycle.curves import end_values
from powerinv_sym.models.by_formula.cycle.shares import StockMeans, in_stockout, quick
from powerinv_sym.models.by_formula.one_customer.piece_functions import PieceFunction
from powerinv_sym.numeric.one_dimension import crossing, middle

# Where psi falls, two zeros can be overlooked if they enclose no more than this share of the cost.
OVERLOOKED = 1e-7
_DEEPEST = 460  # There t1 is 1e-200 of T.


class Split(NamedTuple):
    """The `mean_cost` of a customer, if the stock of a cycle runs out at `t1`."""

    mean_cost: float
    t1: float


@dataclass(frozen=True)
class CustomerCosts:
    """The means of phi, and psi in branches that only rise or fall. Stock lasts until `oldest`.

    `stockout` is None if stock must not run out.
    """

    stock: StockMeans
    stockout: PieceFunction | None
    psi_falls: bool
    oldest: float

    def best_split(self, T: float) -> Split:
        """The best t1 for this T. Of two that tie, the earlier."""
        if self.stockout is None:
            return Split(self.stock(T), T)
        cycle = _OneLength(self.stock, self.stockout, T)
        least = log(T / self.oldest) if self.oldest < T else 0.0
        depths = [least, *(cycle.separating(least, _DEEPEST) if self.psi_falls else []), inf]
        best = min(map(cycle.split_at, cycle.local_minima(depths)))
        # The logarithm has rounded the last feasible time.
        return best._replace(t1=min(T, self.oldest)) if best.t1 >= cycle.time(least) else best


@dataclass(frozen=True)
class _OneLength:
    """The customers of a cycle of the length T."""

    stock: StockMeans
    psi: PieceFunction
    T: float

    def time(self, depth: float) -> float:
        return self.T * exp(-depth)

    def wait(self, depth: float) -> float:
        return -self.T * expm1(-depth)

    def excess(self, depth: float) -> float:
        """How much more the customer at this depth costs from stock than in a stockout."""
        return self.stock.each(self.time(depth)) - self.psi(self.wait(depth))

    def split_at(self, depth: float) -> Split:
        t1, z = self.time(depth), depth / self.stock.n
        with_stock = exp(-z) * self.stock(t1)
        return Split(with_stock + in_stockout(self.psi, self.stock.n, self.T, (0, z), quick), t1)

    def local_minima(self, depths: list[float]) -> Iterator[float]:
        """Among depths between which the excess changes its sign at most once."""
        excess = {depth: self.excess(depth) for depth in depths}
        if excess[depths[0]] <= 0:
            yield depths[0]
        for low, high in pairwise(depths):
            if excess[low] > 0 >= excess[high]:
                yield crossing(partial(self._known_or_excess, excess), low, high)
        if excess[depths[-1]] >= 0:
            yield depths[-1]

    def _known_or_excess(self, known: dict[float, float], depth: float) -> float:
        return known[depth] if depth in known else self.excess(depth)

    def separating(self, low: float, high: float) -> list[float]:
        """Depths inside a range, between which the excess changes its sign at most once."""
        psi = end_values(self.psi, self.wait(low), self.wait(high))
        if psi == sorted(psi):  # The excess only falls.
            return []
        late, early = self.time(low), self.time(high)
        most, least = self.stock.each(late) - min(psi), self.stock.each(early) - max(psi)
        is_negligible = (most - least) * (late - early) <= OVERLOOKED * max(psi) * late
        split = middle(low, high)
        if least >= 0 or most <= 0 or is_negligible or not low < split < high:
            return []
        return [*self.separating(low, split), split, *self.separating(split, high)]
