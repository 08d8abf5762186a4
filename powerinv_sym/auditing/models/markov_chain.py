"""The audit's test of `RandomDemand`: a Markov chain of positions, with stepped periods.

It uses neither the derived integrals nor the cycle's visits. It suits a few small totals only.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import pairwise, product
from math import ceil, prod
from statistics import NormalDist
from typing import NamedTuple

import sympy as sp

from powerinv_sym.auditing.models.runge_kutta import State, solve_ode_in_period
from powerinv_sym.auditing.models.stepping import SteppedValue, SteppingResult, Trial
from powerinv_sym.numeric.in_floats import compile_in_floats
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, X, i, n, t, tau, z

_SETTLED = 1e-10
_NEGLIGIBLE = 1e-8  # A total with a lower probability is left out.


class SteppedPeriod(NamedTuple):
    """The net stock as a period closes, and its mean stock and mean backlog."""

    closing: float
    stock: float
    backlog: float


@cache
def stepped_period(p: Parameters, opening: int, total: int) -> SteppedPeriod:
    """Step equation (1) through one period that has this opening level and total demand."""
    slope = compile_in_floats(demand.slope(POWER), (t, i, D, tau, n))
    length, index = float(p.tau), float(p.n)

    def slopes(time: float, state: State) -> State:
        level = state[0]
        return [slope(time, 1, total, length, index), max(level, 0), max(-level, 0)]

    *_, (closing, stock, backlog) = solve_ode_in_period(
        slopes, [opening, 0, 0], 0, length, index=index
    )
    return SteppedPeriod(closing, stock / length, backlog / length)


def _charged_period(trial: Trial, opening: int, total: int) -> SteppedPeriod:
    """Step one period, and give the stock and the backlog that the trial's model pays for."""
    period = stepped_period(trial.p, opening, total)
    if trial.model.end_of_period:
        return SteppedPeriod(period.closing, max(period.closing, 0), max(-period.closing, 0))
    return period


def _probabilities(trial: Trial) -> dict[int, float]:
    """Return the probability of each total: as the model lists them, or from a rounded normal."""
    if trial.model.totals is not None:
        return dict(trial.model.totals)
    normal = NormalDist(float(trial.p.D), float(trial.model.sd))
    up_to = [normal.cdf(total + 0.5) for total in range(ceil(normal.mean + 8 * normal.stdev))]
    rounded = dict(enumerate(high - low for low, high in pairwise([0, *up_to])))
    kept = {total: rounded[total] for total in rounded if rounded[total] > _NEGLIGIBLE}
    return {total: probability / sum(kept.values()) for total, probability in kept.items()}


def _long_run_shares(totals: Mapping[int, float], s: int, S: int) -> Mapping[int, float]:
    """Return the long-run share of periods at each position, once any order has been placed."""
    shares = dict.fromkeys(range(s + 1, S + 1), 1 / (S - s))
    while True:
        # Half of each share stays, so that a chain that goes round in a circle settles too.
        later = {position: share / 2 for position, share in shares.items()}
        for (position, share), (total, probability) in product(shares.items(), totals.items()):
            later[position - total if position - total > s else S] += share * probability / 2
        if all(abs(later[position] - shares[position]) < _SETTLED for position in shares):
            return later
        shares = later


def long_run_averages(trial: Trial) -> dict[str, float]:
    """Return the costs, fill rate, T and Q of the trial's (s, S) rule, by attribute name."""
    p, s, S = trial.p, trial.decisions.s, trial.decisions.S
    totals = _probabilities(trial)
    sums: dict[str, float] = defaultdict(float)
    for position, share in _long_run_shares(totals, s, S).items():
        sums["orders"] += share * sum(totals[each] for each in totals if position - each <= s)
        for *before, total in product(totals, repeat=trial.model.lead_time + 1):
            probability = share * prod(totals[each] for each in (*before, total))
            opening = position - sum(before)
            period = _charged_period(trial, opening, total)
            sums["stock"] += probability * period.stock
            sums["backlog"] += probability * period.backlog
            sums["demand"] += probability * total
            sums["served"] += probability * (max(opening, 0) - max(period.closing, 0))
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


def step_rule(trial: Trial) -> SteppingResult:
    """Return the rule's costs, and the level, stock and backlog in each of their three cases."""
    total, values = max(_probabilities(trial)), []
    for opening in (-1, 1, total + 1):
        period = _charged_period(trial, opening, total)
        at = {z: sp.Integer(opening), X: sp.Integer(total)}
        end = {i: sp.S.One, t: sp.Rational(trial.p.tau)}
        values.append(SteppedValue(4, period.closing, at | end))
        values += [SteppedValue(6, period.stock, at), SteppedValue(8, period.backlog, at)]
    return SteppingResult(long_run_averages(trial), values)
