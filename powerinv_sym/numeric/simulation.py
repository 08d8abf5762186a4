"""Replays a policy against the sales of a log, one by one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.exact_numbers import Number, exact_number
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy
from powerinv_sym.printing.tables import Table, Tabular


@dataclass(frozen=True, eq=False, repr=False)
class Replay(Tabular):
    """The costs that a policy would have had on the days of a sales log.

    Attributes
    ----------
    holding : float
        The cost of holding stock, in money per day.
    backlogging : float
        The cost of keeping customers waiting, in money per day.
    ordering : float
        The cost of the orders, in money per day.
    spoiled : float
        The items thrown away, per day.
    """

    holding: float
    backlogging: float
    ordering: float
    spoiled: float
    _policy: Policy
    _times: NDArray[np.float64]  # The level is `_levels[i]` from `_times[i]` to the next.
    _levels: NDArray[np.float64]

    @property
    def cost(self) -> float:
        """The sum of the holding, backlogging and ordering costs. Spoiled items are not priced."""
        return self.holding + self.backlogging + self.ordering

    def _table(self) -> Table:
        names = ("holding", "backlogging", "ordering", "cost")
        rows = [(name, getattr(self._policy, name), getattr(self, name)) for name in names]
        header = ("per unit time", "promised", "replayed")
        return Table("The policy, replayed", header, [*rows, ("units spoiled", 0, self.spoiled)])

    def __repr__(self) -> str:
        return str(self)


def replay_sales(
    p: Parameters, policy: Policy, periods: Sequence[NDArray[np.float64]], spoilage: Number = 0
) -> Replay:
    """Simulate a policy on recorded sales, over as many full cycles as `periods` holds.

    Each period is an array of rows (fraction of the period, quantity), in order of time. The
    share `spoilage` of the stock on hand is thrown away as each period ends.
    """
    share = exact_number(spoilage)
    if share is None or not 0 <= share <= 1:
        raise InputError(f"spoilage must be a share from 0 to 1, not {quoted(spoilage)}")
    cycles = len(periods) // policy.k
    if not cycles:
        raise InputError(f"the log has {len(periods)} periods, and one cycle takes {policy.k}")
    times, levels, level, spoiled = [], [], 0.0, 0.0
    for number, sales in enumerate(periods[: cycles * policy.k]):
        opening = policy.S if number % policy.k == 0 else level
        times.append(number + np.append(0, sales[:, 0]))
        levels.append(opening - np.append(0, sales[:, 1].cumsum()))
        waste = float(share) * max(levels[-1][-1], 0)
        level, spoiled = levels[-1][-1] - waste, spoiled + waste
    span = cycles * policy.T
    starts, steps = np.concatenate(times) * float(p.tau), np.concatenate(levels)
    areas = steps * np.diff(starts, append=span)
    stock, backlog = float(areas.clip(min=0).sum()), float((-areas).clip(min=0).sum())
    holding, backlogging = float(p.h) * stock / span, float(p.w) * backlog / span
    ordering = float(p.A) * cycles / span
    return Replay(holding, backlogging, ordering, float(spoiled) / span, policy, starts, steps)
