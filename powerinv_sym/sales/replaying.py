"""What a policy would have cost on a log's own days, sale by sale.

A run starts with an order, and pays from the day on which that order arrives. Its cost depends on
the day that it starts on. So there is a run from each day of the first cycle, and they are pooled.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy

Days = Sequence[NDArray[np.float64]]
_DayNumbers = NDArray[np.int_]
_ROUNDING = 1e-12  # A share of all that was sold, for sums of fractional quantities.


class Replayer:
    """Costs a policy on the sales of some trading days, given the shop's costs and lead time."""

    def __init__(self, p: Parameters, days: Days, lead_time: int) -> None:
        self._p, self._lead_time = p, lead_time
        # What is ordered on this day would arrive as the log ends.
        self._end = len(days) - lead_time
        # The demand so far is `sold[i]` from `times[i]` on, and `areas[i]` is its integral by then.
        self._times = np.concatenate([[0], *(day + sales[:, 0] for day, sales in enumerate(days))])
        self._sold = np.concatenate([[0], *(sales[:, 1] for sales in days)]).cumsum()
        self._areas = np.append(0, (self._sold[:-1] * np.diff(self._times)).cumsum())
        self._sold_before = self._sold[np.cumsum([0, *map(len, days)])]

    def cost_of_policy(self, policy: Policy) -> float | None:
        """Return the daily cost of the paper's policy, or None if the days hold no whole cycle."""
        if self._end < policy.k:
            return None
        orders = np.arange(self._end - policy.k + 1)
        level = order_level(self._p, policy, self._lead_time)
        paid = self._holding_and_backlog_cost(orders, orders + policy.k, level) / len(orders)
        return (paid + float(self._p.A)) / policy.k

    def cost_of_rule(self, s: float, S: float, mean_order: float, k: int) -> float:
        """Return the daily cost of an (s, S) rule, on the days that the policy with k runs.

        So a day counts as often for the one as for the other. A run may stop in the middle of the
        rule's cycle. Its last order then costs the share of A that has been used.
        """
        orders = np.arange(min(k, self._end - k + 1))
        stops = self._end - (self._end - orders) % k
        paid, days = 0.0, (stops - orders).sum()
        lot = S - s - _ROUNDING * self._sold[-1]
        while len(orders):
            due = np.searchsorted(self._sold_before, self._sold_before[orders] + lot)
            following = due.clip(orders + 1, stops)
            used = (self._sold_before[following] - self._sold_before[orders]) / mean_order
            shares = np.where(due <= stops, 1, used.clip(max=1))
            paid += (
                self._holding_and_backlog_cost(orders, following, S)
                + float(self._p.A) * shares.sum()
            )
            goes_on = following < stops
            orders, stops = following[goes_on], stops[goes_on]
        return float(paid / days)

    def _holding_and_backlog_cost(
        self, orders: _DayNumbers, following: _DayNumbers, level: float
    ) -> float:
        """Add up both costs from the delivery of each order to that of the following one."""
        starts, ends = orders + self._lead_time, following + self._lead_time
        supplied = self._sold_before[orders] + level
        first_short = np.searchsorted(self._sold, supplied)
        runs_out = np.append(self._times, np.inf)[first_short].clip(starts, ends)
        stock = supplied * (runs_out - starts) - (
            self._demand_integral(runs_out) - self._demand_integral(starts)
        )
        backlog = (
            self._demand_integral(ends)
            - self._demand_integral(runs_out)
            - supplied * (ends - runs_out)
        )
        return float(float(self._p.h) * stock.sum() + float(self._p.w) * backlog.sum())

    def _demand_integral(self, time: NDArray[np.float64] | _DayNumbers) -> NDArray[np.float64]:
        """Integrate the cumulative demand from the log's start up to each time."""
        last = np.searchsorted(self._times, time, side="right") - 1
        return np.asarray(self._areas[last] + self._sold[last] * (time - self._times[last]))


def order_level(p: Parameters, policy: Policy, lead_time: int) -> float:
    """Return the position that the paper's policy orders up to: S plus the lead time's demand."""
    return policy.S + lead_time * float(p.D)
