"""The cost of an (s, S) rule, by the renewal-reward theorem. Chapter 18 derives it.

A cycle runs from one order to the next. G(y) is the expected cost of the period that a position y
is responsible for, one lead time later. mu(j) is the expected number of periods of a cycle that
open at the position S - j. Over j < S - s,

    C(s, S) = (A/tau + sum of mu(j) G(S - j)) / (sum of mu(j)).

These sums and the recursion for mu are typed here. The audit tests them against a Markov chain.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from powerinv_sym.models.random_demand.distribution import Distribution
from powerinv_sym.models.random_demand.period import PeriodExpectations
from powerinv_sym.models.random_demand.sequences import (
    Floats,
    ValueTable,
    convolve,
    dot,
    float_array,
)
from powerinv_sym.numeric.parameters import Parameters

# Costs that differ by less than this share are equal, but for rounding.
TIE = 1e-12


class RuleCycle(NamedTuple):
    """The cycle of an (s, S) rule: its expected cost / tau (`total`), and its expected length."""

    s: int
    S: int
    total: float
    periods: float

    @property
    def cost(self) -> float:
        """The cost per unit time."""
        return self.total / self.periods


class LongRunAverages(NamedTuple):
    """The long-run mean stock and mean backlog of a rule, in items, and its fill rate."""

    stock: float
    backlog: float
    fill_rate: float


class RenewalDensity:
    """The renewal density mu(j): the expected visits of a cycle to the position S - j.

    A period opens j below S if the one before it opened j - x below S and had the demand x. The
    values are computed by that recursion, as far as they are asked for.
    """

    def __init__(self, demand: Distribution) -> None:
        self._smallest_sale = max(demand.minimum, 1)
        moving = demand.probabilities[self._smallest_sale - demand.minimum :]
        # A demand of 0 repeats a position, so solving for mu(j) divides by P(X > 0).
        self._repeats = 1 / math.fsum(moving)
        self._largest_first = moving[::-1]
        self._values = float_array([self._repeats])
        self._running_sums = float_array([self._repeats])

    def __getitem__(self, below: int) -> float:
        self._extend_to(below + 1)
        return self._values[below]

    def first(self, count: int) -> Floats:
        """Return mu(0) to mu(count - 1)."""
        self._extend_to(count)
        return self._values[:count]

    def cycle_length(self, count: int) -> float:
        """Return the expected number of periods in a cycle if S - s is `count`."""
        self._extend_to(count)
        return self._running_sums[count - 1]

    def _extend_to(self, count: int) -> None:
        """Compute mu and its running sums until `count` values are known."""
        width = len(self._largest_first)
        for below in range(len(self._values), count):
            stop = max(below - self._smallest_sale + 1, 0)
            earlier = self._values[max(stop - width, 0) : stop]
            visits = self._repeats * dot(earlier, self._largest_first[width - len(earlier) :])
            self._values.append(visits)
            self._running_sums.append(self._running_sums[-1] + visits)


class RuleCosts:
    """The costs of the (s, S) rules in one shop. `lead` is the demand of a lead time."""

    def __init__(self, p: Parameters, demand: Distribution, lead: Distribution) -> None:
        self.ordering = float(p.A / p.tau)
        self._demand, self._lead = demand, lead
        self._period = period = PeriodExpectations(demand, float(p.n))
        h, w = float(p.h), float(p.w)
        self._cost_by_net_stock = ValueTable(lambda z: h * period.stock(z) + w * period.backlog(z))
        self._visits = RenewalDensity(demand)
        self.G = ValueTable(self._expected_cost)

    def best_base_stock(self) -> int:
        """Find the lowest position at which the convex cost G is least, by bisection."""

        def stops_falling(position: int) -> bool:
            return self._expected_cost(position + 1) >= self._expected_cost(position) * (1 - TIE)

        positions = range(self._lead.minimum, self._lead.maximum + self._demand.maximum)
        return positions.start + bisect_left(positions, True, key=stops_falling)

    def cycle(self, s: int, S: int) -> RuleCycle:
        """Compute the expected cost and length of a cycle under the rule (s, S)."""
        paid = dot(self._visits.first(S - s), self.G.descending(S, S - s))
        return RuleCycle(s, S, self.ordering + paid, self._visits.cycle_length(S - s))

    def with_lower_s(self, cycle: RuleCycle) -> RuleCycle:
        """Return the cycle of the rule (s - 1, S), by adding one term to that of (s, S)."""
        s, S, total, periods = cycle
        visits = self._visits[S - s]
        return RuleCycle(s - 1, S, total + visits * self.G(s), periods + visits)

    def is_visited(self, position: int, S: int) -> bool:
        """Whether a cycle from S can ever open a period at this position."""
        return self._visits[S - position] > 0

    def highest_equal_s(self, s: int, S: int) -> int:
        """Raise s past the positions that a cycle never visits, which leaves its cost as it is."""
        return next(y for y in range(s + 1, S + 1) if self.is_visited(y, S)) - 1

    def long_run_averages(self, s: int, S: int) -> LongRunAverages:
        """Return the mean stock, the mean backlog and the fill rate under the rule (s, S)."""
        visits = convolve(self._visits.first(S - s), self._lead.probabilities)
        highest, period = S - self._lead.minimum, self._period
        openings = range(highest, highest - len(visits), -1)
        stock, backlog, served = (
            dot(visits, float_array(map(expected, openings))) / self._visits.cycle_length(S - s)
            for expected in (period.stock, period.backlog, period.served)
        )
        return LongRunAverages(stock, backlog, min(served / self._demand.mean, 1.0))

    def _expected_cost(self, position: int) -> float:
        """Compute G: the expected cost of the period that opens one lead time after `position`."""
        lead = self._lead
        costs = self._cost_by_net_stock.descending(position - lead.minimum, len(lead.probabilities))
        return dot(lead.probabilities, costs)
