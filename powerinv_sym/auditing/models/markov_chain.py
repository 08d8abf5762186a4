"""What the audit holds the solver against: a Markov chain of positions, with stepped periods.

It uses neither the derived integrals nor the cycle's visits. It suits a few small totals only.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from powerinv_sym.auditing.models.runge_kutta import State, follow_period
from powerinv_sym.auditing.models.stepping import Stepped, SteppedValue, Trial
from powerinv_sym.numeric.in_floats import float_function
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, X, i, n, t, tau, z

_SETTLED = 1e-10


class SteppedPeriod(NamedTuple):
    """The net stock as a period closes, and its mean stock and mean backlog."""

    closing: float
    stock: float
    backlog: float


@cache
def stepped_period(p: Parameters, opening: int, total: int) -> SteppedPeriod:
    """Follow equation (1) through one period."""
    slope = float_function(demand.slope(POWER), (t, i, D, tau, n))
    length, index = float(p.tau), float(p.n)

    def slopes(time: float, state: State) -> State:
        level = state[0]
        return [slope(time, 1, total, length, index), max(level, 0), max(-level, 0)]

    *_, (closing, stock, backlog) = follow_period(slopes, [opening, 0, 0], 0, length, index=index)
    return SteppedPeriod(closing, stock / length, backlog / length)


def _long_run_shares(totals: Mapping[int, float], s: int, S: int) -> Mapping[int, float]:
    """The share of the periods that have each position, once any order has been placed."""
    shares = dict.fromkeys(range(s + 1, S + 1), 1 / (S - s))
    while True:
        # Half of each share stays, so that a chain that goes round in a circle settles too.
        later = {position: share / 2 for position, share in shares.items()}
        for (position, share), (total, chance) in product(shares.items(), totals.items()):
            later[position - total if position - total > s else S] += share * chance / 2
        if all(abs(later[position] - shares[position]) < _SETTLED for position in shares):
            return later
        shares = later


def long_run(trial: Trial) -> dict[str, float]:
    """What the trial's rule gives, by the names of a policy's attributes."""
    p, s, S = trial.p, trial.decisions.s, trial.decisions.S
    totals = dict(trial.model.totals)
    sums: dict[str, float] = defaultdict(float)
    for position, share in _long_run_shares(totals, s, S).items():
        sums["orders"] += share * sum(totals[each] for each in totals if position - each <= s)
        for *before, total in product(totals, repeat=trial.model.lead_time + 1):
            chance = share * prod(totals[each] for each in (*before, total))
            opening = position - sum(before)
            period = stepped_period(p, opening, total)
            sums["stock"] += chance * period.stock
            sums["backlog"] += chance * period.backlog
            sums["demand"] += chance * total
            sums["served"] += chance * (max(opening, 0) - max(period.closing, 0))
    costs = {
        "holding": float(p.h) * sums["stock"],
        "backlogging": float(p.w) * sums["backlog"],
        "ordering": float(p.A / p.tau) * sums["orders"],
    }
    return costs | {
        "cost": sum(costs.values()),
        "fill_rate": sums["served"] / sums["demand"],
        "T": float(p.tau) / sums["orders"],
        "Q": sums["demand"] / sums["orders"],
    }


def step(trial: Trial) -> Stepped:
    """The rule's costs, and the level, the stock and the backlog in each of their three cases."""
    total, values = max(trial.model.totals), []
    for opening in (-1, 1, total + 1):
        period = stepped_period(trial.p, opening, total)
        at = {z: sp.Integer(opening), X: sp.Integer(total)}
        end = {i: sp.S.One, t: sp.Rational(trial.p.tau)}
        values.append(SteppedValue(4, period.closing, at | end))
        values += [SteppedValue(6, period.stock, at), SteppedValue(8, period.backlog, at)]
    return Stepped(long_run(trial), values)
