"""The (s, S) rule for a log, and how it does beside the paper's policy on the log's days."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.models.random_demand.model import RandomDemand
from powerinv_sym.numeric.exact import optimal_policy
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import Table, Tabular, format_value
from powerinv_sym.sales import estimate
from powerinv_sym.sales.replaying import Days, Replayer, order_level

_FEW_CYCLES = 10
# Up to this size whole units are counted singly, in about a second at most.
_MOST_UNITS = 20_000
_MOST_STEPS = 2_000
_BUSY_DEVIATIONS = 5  # A busy lead time is so many standard deviations above the mean.


@dataclass(frozen=True)
class Backtest:
    """The paper's policy and the (s, S) rule, fitted on some days and replayed sale by sale.

    Attributes
    ----------
    fitted_days, replayed_days : int
        How many trading days were fitted, from the log's start, and replayed, up to its end.
    k : int
        The paper's policy for the fitted days orders every k days.
    order_level : float
        The position up to which it orders: its S, and the mean demand of the lead time.
    s, S : float
        The rule for the fitted days, in items.
    policy_cost, rule_cost : float
        What each would have cost on the replayed days, in money per day.
    """

    fitted_days: int
    replayed_days: int
    k: int
    order_level: float
    s: float
    S: float
    policy_cost: float
    rule_cost: float


@dataclass(frozen=True)
class FittedRule(Tabular):
    """The best (s, S) rule if each day's total is drawn at random from the log's own days.

    Attributes
    ----------
    s, S : float
        If a day opens with net stock plus what is on order at `s` or less, order up to `S`.
    lead_time : int
        The trading days from an order to its delivery.
    cost : float
        The cost that the model promises, in money per day.
    fill_rate : float
        The share of the demand that it promises to meet from stock at once.
    grid : float or None
        The step, in items, of the grid on which fractional or very large totals were put.
    in_sample : Backtest or None
        Both policies on the days that they were fitted on. None if the log is too short.
    held_out : Backtest or None
        Both, fitted on the first half of the days and replayed on the second. None if the first
        half has no sale, or the second is shorter than a cycle and a lead time.
    """

    s: float
    S: float
    lead_time: int
    cost: float
    fill_rate: float
    grid: float | None
    in_sample: Backtest | None
    held_out: Backtest | None

    def _table(self) -> Table:
        rows: list[tuple[str, object, str]] = [
            ("s", self.s, "order when a day opens at this position or below"),
            ("S", self.S, "the position (net stock plus what is on order) after an order"),
            ("lead_time", self.lead_time, "trading days from an order to its delivery"),
            ("promised", self.cost, "a day, if days are independent and alike"),
            ("fill_rate", self.fill_rate, "share of the demand that is met from stock at once"),
        ]
        if self.grid is not None:
            rows.append(("grid", self.grid, "the totals were put on a grid with this step"))
        return Table("The (s, S) rule, for days that differ", (), rows + self._backtest_rows())

    def _backtest_rows(self) -> list[tuple[str, object, str]]:
        if self.in_sample is None:
            return [("replayed", "none", "the log is too short")]
        rows: list[tuple[str, object, str]] = [
            (
                "replayed",
                self.in_sample.rule_cost,
                f"on the fitted days{_compare_costs(self.in_sample)}",
            )
        ]
        test = self.held_out
        if test is None:
            return [*rows, ("held out", "none", "half of the log is too short, or has no sale")]
        days = test.fitted_days + test.replayed_days
        fitted = (
            f"fitted on the days before: the rule ({format_value(test.s)}, "
            f"{format_value(test.S)}), and k = {test.k} up to {format_value(test.order_level)}"
        )
        replayed = f"on the last {test.replayed_days} of {days} days{_compare_costs(test)}"
        rows.append(("held out", test.rule_cost, replayed))
        rows.append(("", "", fitted))
        if (cycles := test.replayed_days // test.k) < _FEW_CYCLES:
            warning = f"those days hold only {cycles} of the paper's cycles, so chance may decide"
            rows.append(("caution", "few days", warning))
        return rows


class _GridRule(NamedTuple):
    """The best rule in the log's own units, and the `grid` on which it was found, if any."""

    s: float
    S: float
    mean_order: float
    cost: float
    fill_rate: float
    grid: float | None


def _compare_costs(test: Backtest) -> str:
    """Word the comparison of the rule's replayed cost with that of the paper's policy."""
    papers = f"the paper's policy ({format_value(test.policy_cost)})"
    if not test.policy_cost:
        return f", against {papers}"
    excess = test.rule_cost / test.policy_cost - 1
    return f": {abs(excess):.1%} {'more' if excess > 0 else 'less'} than {papers}"


def fit_rule(p: Parameters, days: Days, lead_time: int) -> FittedRule:
    """Find the best (s, S) rule for these days, and backtest it in sample and on held-out days."""
    rule = _optimise_rule(p, _daily_totals(days), lead_time)
    in_sample = _backtest(p, rule, len(days), days, lead_time)
    held_out = _backtest_on_second_half(p, days, lead_time)
    return FittedRule(
        rule.s, rule.S, lead_time, rule.cost, rule.fill_rate, rule.grid, in_sample, held_out
    )


def _daily_totals(days: Days) -> NDArray[np.float64]:
    return np.array([sales[:, 1].sum() for sales in days])


def _backtest_on_second_half(p: Parameters, days: Days, lead_time: int) -> Backtest | None:
    """Fit D, n and both policies on the first half of the days, and replay the second half."""
    half = len(days) // 2
    totals = _daily_totals(days[:half])
    if not totals.any():
        return None
    times, quantities = np.concatenate(days[:half]).T
    early = p.replace(
        D=totals.mean(), n=estimate.index_for_mean_time(np.average(times, weights=quantities))
    )
    return _backtest(early, _optimise_rule(early, totals, lead_time), half, days[half:], lead_time)


def _backtest(
    p: Parameters, rule: _GridRule, fitted_days: int, days: Days, lead_time: int
) -> Backtest | None:
    """Replay the rule, and the paper's policy for `p`, on these days."""
    policy, replayer = optimal_policy(p), Replayer(p, days, lead_time)
    policy_cost = replayer.cost_of_policy(policy)
    if policy_cost is None:
        return None
    return Backtest(
        fitted_days=fitted_days,
        replayed_days=len(days),
        k=policy.k,
        order_level=order_level(p, policy, lead_time),
        s=rule.s,
        S=rule.S,
        policy_cost=policy_cost,
        rule_cost=replayer.cost_of_rule(rule.s, rule.S, rule.mean_order, policy.k),
    )


def _optimise_rule(p: Parameters, totals: NDArray[np.float64], lead_time: int) -> _GridRule:
    """Find the best (s, S) rule for days drawn at random from these totals, whose mean is D.

    Totals that are fractional or very large are first put on a grid.
    """
    busy_lead_time = lead_time * totals.mean() + _BUSY_DEVIATIONS * totals.std() * math.sqrt(
        lead_time
    )
    size = max(totals.max(), optimal_policy(p, least_m=0).Q, busy_lead_time)
    is_whole = np.allclose(totals, totals.round(), rtol=1e-12, atol=0)
    is_plain = is_whole and size <= _MOST_UNITS
    step = 1 if is_plain else _round_step(size / _MOST_STEPS)
    in_steps = p.replace(D=p.D / step, h=p.h * step, w=p.w * step)
    model = RandomDemand(_integer_distribution(totals / float(step)), lead_time=lead_time)
    best = model.solver(in_steps).optimum()
    s, S = (best.s, best.S) if is_plain else (float(best.s * step), float(best.S * step))
    grid = None if is_plain else float(step)
    return _GridRule(s, S, best.Q * float(step), best.cost, best.fill_rate, grid)


def _round_step(least: float) -> Fraction:
    """Return the smallest step of 1, 2 or 5 times a power of ten that is `least` or more.

    >>> _round_step(0.013)
    Fraction(1, 50)
    """
    power = Fraction(10) ** math.floor(math.log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least)


def _integer_distribution(totals: NDArray[np.float64]) -> dict[int, float]:
    """Return a distribution on the integers with the same mean as these totals.

    Each total is shared between the integers on either side of it.
    """
    probabilities: dict[int, float] = defaultdict(float)
    for total in totals.round(9).tolist():
        below = math.floor(total)
        probabilities[below] += (below + 1 - total) / len(totals)
        probabilities[below + 1] += (total - below) / len(totals)
    return probabilities
