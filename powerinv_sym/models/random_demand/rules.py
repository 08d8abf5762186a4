"""The cost of an (s, S) rule. Chapter 18 derives it.

A cycle runs from one order to the next. G(y) is the expected cost of the period that a position y
is responsible for, one lead time later. mu(j) is the expected number of periods of a cycle that
open at the position S - j. Over j < S - s,

    C(s, S) = (A/tau + sum of mu(j) G(S - j)) / (sum of mu(j)).
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from powerinv_sym.models.random_demand.distribution import Distribution
from powerinv_sym.models.random_demand.period import Period
from powerinv_sym.models.random_demand.sequences import Floats, Tabulated, convolved, dot, floats
from powerinv_sym.numeric.parameters import Parameters

# Costs that differ by less than this share are equal, but for rounding.
TIE = 1e-12


class RuleCycle(NamedTuple):
    """A rule, with the numerator and the denominator of its cost."""

    s: int
    S: int
    total: float
    periods: float

    @property
    def cost(self) -> float:
        """The cost per unit time."""
        return self.total / self.periods


class Averages(NamedTuple):
    """What a rule gives in the long run: two levels in items, and a share of the demand."""

    stock: float
    backlog: float
    fill_rate: float


class Visits:
    """mu, as far as it has been asked for.

    A period opens j below S if the one before it opened j - x below, and had the total x.
    """

    def __init__(self, total: Distribution) -> None:
        self._least = max(total.least, 1)
        moving = total.chances[self._least - total.least :]
        # A total of 0 repeats a position. Solving for mu(j) divides by the chance of any other.
        self._repeats = 1 / math.fsum(moving)
        self._largest_first = moving[::-1]
        self._each, self._running_sums = floats([self._repeats]), floats([self._repeats])

    def __getitem__(self, below: int) -> float:
        self._reach(below + 1)
        return self._each[below]

    def first(self, count: int) -> Floats:
        """mu(0) to mu(count - 1)."""
        self._reach(count)
        return self._each[:count]

    def periods(self, count: int) -> float:
        """Their sum: the expected length of a cycle, if S - s is `count`."""
        self._reach(count)
        return self._running_sums[count - 1]

    def _reach(self, count: int) -> None:
        width = len(self._largest_first)
        for below in range(len(self._each), count):
            stop = max(below - self._least + 1, 0)
            earlier = self._each[max(stop - width, 0) : stop]
            visits = self._repeats * dot(earlier, self._largest_first[width - len(earlier) :])
            self._each.append(visits)
            self._running_sums.append(self._running_sums[-1] + visits)


class RuleCosts:
    """The costs of the rules in one shop. `lead` is the demand of a lead time."""

    def __init__(self, p: Parameters, total: Distribution, lead: Distribution) -> None:
        self.ordering = float(p.A / p.tau)
        self._total, self._lead = total, lead
        self._period = period = Period(total, float(p.n))
        h, w = float(p.h), float(p.w)
        self._by_net_stock = Tabulated(lambda z: h * period.stock(z) + w * period.backlog(z))
        self._visits = Visits(total)
        self.G = Tabulated(self._by_position)

    def cheapest_position(self) -> int:
        """The lowest position at which G is least. G is convex, so bisection finds it."""

        def stops_falling(position: int) -> bool:
            return self._by_position(position + 1) >= self._by_position(position) * (1 - TIE)

        positions = range(self._lead.least, self._lead.most + self._total.most)
        return positions.start + bisect_left(positions, True, key=stops_falling)

    def cycle(self, s: int, S: int) -> RuleCycle:
        """The cycle of a rule."""
        paid = dot(self._visits.first(S - s), self.G.downward(S, S - s))
        return RuleCycle(s, S, self.ordering + paid, self._visits.periods(S - s))

    def with_lower_s(self, cycle: RuleCycle) -> RuleCycle:
        """The cycle that has one more position. Only one term is new."""
        s, S, total, periods = cycle
        visits = self._visits[S - s]
        return RuleCycle(s - 1, S, total + visits * self.G(s), periods + visits)

    def averages(self, s: int, S: int) -> Averages:
        """Each is a mean over the net stocks with which the periods of a cycle open."""
        visits = convolved(self._visits.first(S - s), self._lead.chances)
        highest, period = S - self._lead.least, self._period
        openings = range(highest, highest - len(visits), -1)
        stock, backlog, served = (
            dot(visits, floats(map(expected, openings))) / self._visits.periods(S - s)
            for expected in (period.stock, period.backlog, period.served)
        )
        return Averages(stock, backlog, min(served / self._total.mean, 1.0))

    def _by_position(self, position: int) -> float:
        """G. The period opens with the position, less the demand of the lead time."""
        lead = self._lead
        costs = self._by_net_stock.downward(position - lead.least, len(lead.chances))
        return dot(lead.chances, costs)
