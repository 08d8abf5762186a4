"""The net stock through one cycle of any model, in plain floats."""

import math
from collections.abc import Callable
from math import inf, log
from typing import Any

import mpmath
import sympy as sp

from powerinv_sym import CustomModel, InputError, derive
from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.models.by_formula.custom.customers import STOCKED, STOCKOUT
from powerinv_sym.models.by_formula.custom.period_means import period_means
from powerinv_sym.models.by_formula.one_customer.formulas import (
    Sale,
    StockoutCustomer,
    integrate_simple_terms,
)
from powerinv_sym.models.by_formula.one_customer.means import (
    PatternSpan,
    mean_over_sales,
    mean_over_stockout,
)
from powerinv_sym.models.by_formula.one_customer.numbers import with_parameters
from powerinv_sym.models.by_formula.one_customer.piece_functions import PieceFunction
from powerinv_sym.models.interface import Model, StockCurve
from powerinv_sym.models.pricing.policy import PricedPolicy
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy, Solution
from powerinv_sym.symbolic.demand import PERIOD_START
from powerinv_sym.symbols import i, k, m, t, tau, v, x

# The level in a period, of which this fraction has passed.
Level = Callable[[int, float], float]

_POINTS, _MOST_IN_A_PERIOD = 240, 32
_DIGITS = 80  # With slow deterioration or a long cycle, many digits cancel.
_SHORTEST_TIME = 1e-100  # In periods. At 0 itself, a valid formula may have no value.


def stock_curve(p: Parameters, model: Model[Any], best: Solution) -> StockCurve | None:
    """Compute a policy's net stock over time: from (4) for whole periods, or by the solver."""
    if isinstance(best, PricedPolicy):
        return stock_curve(p.replace(D=best.demand), best._model, best.policy)
    if isinstance(best, Policy):
        return StockCurve(_level_curve(p, best, model))
    return model.solver(p).stock_curve(model.decisions.from_values(model.decisions.values_in(best)))


def _level_curve(p: Parameters, policy: Policy, model: Model[Any]) -> list[tuple[float, float]]:
    """Pairs of a time and the net stock then, from the start of a cycle to its end."""
    try:
        if isinstance(model, CustomModel):
            level: Level = _CustomLevel(p, policy, model)
        else:
            level = _derived_level(p, policy, model)
        return [
            ((period - 1 + fraction) * float(p.tau), level(period, fraction))
            for period, fraction in _sample_times(policy)
        ]
    except (ArithmeticError, NoValue, mpmath.libmp.NoConvergence):
        raise InputError("the stock curve cannot be computed for these values") from None


def _sample_times(policy: Policy) -> list[tuple[int, float]]:
    """Choose the times to plot, as (period, fraction). A long cycle gets only some period ends."""
    steps = min(_POINTS // policy.k, _MOST_IN_A_PERIOD)
    if steps == 0:
        spread = {policy.k * number // _POINTS for number in range(1, _POINTS + 1)}
        return [(1, 0.0), *((period, 1.0) for period in sorted(spread | {max(policy.m, 1)}))]
    # Crowded toward both ends of a period, where the curve may be steep.
    fractions = [(1 - math.cos(math.pi * step / steps)) / 2 for step in range(1, steps + 1)]
    return [(1, 0.0), *((period, each) for period in range(1, policy.k + 1) for each in fractions)]


def _derived_level(p: Parameters, policy: Policy, model: Model[Any]) -> Level:
    """Compile the model's equation (4) into a function of the period and the fraction of it."""
    formula = derive(model=model).equation(4).rhs.subs(t, PERIOD_START + x * tau)
    known = p.substitutions() | {k: policy.k, m: policy.m}
    function = sp.lambdify([i, x, *known], formula, "mpmath", docstring_limit=0)

    def level(period: int, fraction: float) -> float:
        with mpmath.workdps(_DIGITS):
            return float(function(*map(mpmath.mpmathify, (period, fraction, *known.values()))))

    return level


class _CustomLevel:
    """The net stock of a `CustomModel`, as a function of the period and the fraction of it.

    It uses the solver's sums, because the derived (4) has an integral for every period.
    """

    def __init__(self, p: Parameters, policy: Policy, model: CustomModel) -> None:
        """Turn the model's formulas into functions of floats, for this shop."""
        formulas = with_parameters(model._formulas_with_constants(), p)
        sale, arrival = Sale(formulas, integrate_simple_terms), StockoutCustomer(formulas)
        oldest = sp.Rational(model.shelf_life * p.tau) if model.shelf_life else sp.oo  # type: ignore[operator]
        self.k, self.m = policy.k, policy.m
        self.D, self.tau, self.n = float(p.D), float(p.tau), float(p.n)
        self.bought = PieceFunction.from_formula(sale.bought, t, self.tau, oldest)
        self.waits = PieceFunction.from_formula(arrival.waits, v, self.tau)
        self.spoiled = period_means(sale.spoiled, STOCKED, p.tau, p.n, oldest)
        self.waiting = period_means(arrival.waits, STOCKOUT, p.tau, p.n, sp.oo)

    def __call__(self, period: int, fraction: float) -> float:
        if period <= self.m:
            return self.D * self._stock(period, fraction)
        return -self.D * self._backlog(period, fraction)

    def _stock(self, period: int, fraction: float) -> float:
        """The stock on hand over D: what is left of the items bought for later customers."""
        span = PatternSpan(self.n, self.tau, (period - 1) * self.tau)
        now = (period - 1 + fraction) * self.tau
        this_period = mean_over_sales(self.bought, span, since=now)
        later = self.m - period + self.spoiled.total(self.m) - self.spoiled.total(period)
        return (this_period + float(later)) / self.bought(max(now, _SHORTEST_TIME * self.tau))

    def _backlog(self, period: int, fraction: float) -> float:
        """The backlog over D: the customers who have come and are waiting."""
        left = self.k - period + 1
        span = PatternSpan(self.n, self.tau, (left - 1) * self.tau)
        z_now = -log(fraction) / self.n if fraction else inf
        this_period = mean_over_stockout(self.waits, span, first_z=z_now)
        earlier = self.waiting.total(self.k - self.m) - self.waiting.total(left)
        return this_period + float(earlier)
