"""Stepping a cycle of k basic periods, from a model's equation (1) and its boundary condition."""

from collections.abc import Mapping
from functools import partial
from math import inf
from typing import NamedTuple

import sympy as sp

from powerinv_sym.auditing.models.runge_kutta import State, solve_ode_in_period
from powerinv_sym.auditing.models.stepping import SteppedValue, SteppingResult, Trial
from powerinv_sym.numeric.in_floats import as_number, compile_in_floats
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import h, i, m, t, u, w

DEMAND_RATE = -demand.slope(POWER)
ON_HAND, BACKLOG = sp.symbols("on_hand backlog", nonnegative=True)  # The level above 0, and below.
PAPER_COSTS = {"holding": h * ON_HAND, "backlogging": w * BACKLOG}
_SAMPLED = sp.Rational(3, 8)  # The fraction of each period at which the level is compared.


class CycleRules(NamedTuple):
    """What a model says of a cycle besides equation (1). The defaults are the paper's.

    `costs` and `losses` are rates per unit time, as formulas in t, i, `ON_HAND` and `BACKLOG`.
    Each has the name of the policy's attribute that adds it up. The level is `known_level` as the
    period `known_after` ends. A policy whose m exceeds the `shelf_life` has an infinite cost. If
    customers may leave, the `lost_sale_cost` gives the cost of closing the shop.
    """

    costs: Mapping[str, sp.Expr] = PAPER_COSTS
    losses: Mapping[str, sp.Expr] = {}
    known_after: sp.Expr = m
    known_level: sp.Expr = sp.S.Zero
    shelf_life: int | None = None
    lost_sale_cost: float | None = None


class _SteppedCycle:
    """The level through one cycle, and the integral of each of the `rates` over it."""

    def __init__(self, trial: Trial, rates: Mapping[str, sp.Expr]) -> None:
        slopes = sp.Tuple(trial.model.derivation().equation(1).rhs, *rates.values())
        # In u, the time since the period began, no digits cancel where demand is steepest.
        slopes = slopes.xreplace({LEVEL(t): ON_HAND - BACKLOG, t: PERIOD_START + u})
        numbers = {**trial.model.substitutions(), **trial.substitutions()}
        function = compile_in_floats(slopes, (*numbers, i, u, ON_HAND, BACKLOG))
        self._slopes = partial(function, *map(as_number, numbers.values()))
        self._p = trial.p
        self.totals = dict.fromkeys(rates, 0.0)
        self.levels: dict[sp.Expr, float] = {}  # By the time in periods.
        self.highest = -inf

    def follow(self, period: int, start: sp.Expr, stop: sp.Expr) -> None:
        """Step from one fraction of a period, at which the level is known, to another."""

        def slopes(time: float, state: State) -> State:
            level = state[0]
            found = self._slopes(period, time, max(level, 0), max(-level, 0))
            # The last has a corner where the level turns, so a step ends very near each peak.
            return (*found, abs(found[0]))

        known = [self.levels[period - 1 + start], *(0.0 for _ in self.totals), 0.0]
        times = (float(fraction * self._p.tau) for fraction in (start, stop))
        states = [known, *solve_ode_in_period(slopes, known, *times, index=float(self._p.n))]
        self.highest = max(self.highest, *(state[0] for state in states))
        self.levels[period - 1 + stop], *integrals, _ = states[-1]
        for name, integral in zip(self.totals, integrals, strict=True):
            self.totals[name] += integral if stop > start else -integral


def _follow_cycle(trial: Trial, rules: CycleRules) -> _SteppedCycle:
    """Step back from the known level to the start of the cycle, and on from it to the end."""
    areas = {"stock": ON_HAND, "shortage": BACKLOG, "demand": DEMAND_RATE}
    cycle = _SteppedCycle(trial, {**areas, **rules.costs, **rules.losses})
    known_after = rules.known_after.xreplace(trial.substitutions())
    cycle.levels[known_after] = float(rules.known_level.xreplace(trial.substitutions()))
    for period in range(known_after, 0, -1):
        cycle.follow(period, sp.S.One, _SAMPLED)
        cycle.follow(period, _SAMPLED, sp.S.Zero)
    for period in range(known_after + 1, int(trial.decisions.k) + 1):
        cycle.follow(period, sp.S.Zero, _SAMPLED)
        cycle.follow(period, _SAMPLED, sp.S.One)
    return cycle


def step_cycle(trial: Trial, rules: CycleRules) -> SteppingResult:
    """Step a cycle, to give its policy's attributes and the values of equations (4) to (13)."""
    cycle, periods = _follow_cycle(trial, rules), int(trial.decisions.k)
    totals, length = cycle.totals, float(periods * trial.p.tau)
    costs = {name: totals[name] / length for name in rules.costs}
    costs["ordering"] = float(trial.p.A) / length
    total = sum(costs.values())
    attributes = {
        "cost": total,
        **costs,
        **{name: totals[name] for name in rules.losses},
        "T": length,
        "Q": totals["demand"] + totals.get("spoiled", 0) - totals.get("lost", 0),
        "S": cycle.highest,
        "s": cycle.levels[periods],
    }
    if rules.shelf_life is not None and trial.decisions.m > rules.shelf_life:
        attributes["cost"] = inf
    if rules.lost_sale_cost is not None:
        attributes["closing_cost"] = rules.lost_sale_cost * totals["demand"] / length
    by_equation = {
        5: totals["stock"],
        6: totals["stock"] / length,
        7: totals["shortage"],
        8: totals["shortage"] / length,
        9: costs["holding"],
        10: costs["backlogging"],
        11: costs["ordering"],
        12: total,
        13: total,
    }
    values = [_level_in_period(period, cycle, trial) for period in range(1, periods + 1)]
    values += [SteppedValue(number, value) for number, value in by_equation.items()]
    return SteppingResult(attributes, values)


def _level_in_period(period: int, cycle: _SteppedCycle, trial: Trial) -> SteppedValue:
    """Return the stepped value of (4) inside a period, with the opening level that (3) needs."""
    time, opening = period - 1 + _SAMPLED, sp.Float(cycle.levels[period - 1])
    at = {i: sp.Integer(period), t: time * trial.p.tau, LEVEL(PERIOD_START): opening}
    return SteppedValue(4, cycle.levels[time], at)
