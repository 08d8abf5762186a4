"""Derived formulas as numpy functions, for drawing."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from powerinv_sym import Losses, Policy, Production, symbols
from powerinv_sym.models.losses import formulas as losses
from powerinv_sym.models.production import formulas as production
from powerinv_sym.numeric.batch import Policies, solve_many
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import free_level, level
from powerinv_sym.symbolic.demand import PERIOD_START, POWER, sold
from powerinv_sym.symbolic.derivation import derive


@cache
def _lambdified(expr: sp.Expr) -> tuple[list[str], Callable[..., Any]]:
    """Compile `expr` for numpy, and return the names of its arguments and the function."""
    arguments = sorted(expr.free_symbols, key=str)
    return [symbol.name for symbol in arguments], sp.lambdify(arguments, expr, "numpy")


def evaluate(expr: sp.Expr, p: Parameters, /, **variables: Any) -> Any:
    """Evaluate `expr` in floats for a shop. `variables` may be arrays, and override parameters."""
    names, function = _lambdified(expr)
    values = asdict(p) | variables
    return function(*(np.asarray(values[name], dtype=float) for name in names))


def equation(number: int, p: Parameters, **variables: Any) -> Any:
    """Evaluate the right side of the paper's equation `number` in floats, for a shop."""
    return evaluate(derive().equation(number).rhs, p, **variables)


def share_sold(p: Parameters, fractions: Any) -> Any:
    """The share of D that is sold by these fractions of the period."""
    return evaluate(sold(POWER), p, u=fractions, D=1, tau=1)


def stock_curve(p: Parameters, k: int, m: int) -> tuple[Any, Any]:
    """Times through one cycle, counted in periods, and the level (4) at each."""
    # Crowded toward both ends of a period, where the curve may be steep.
    within = (1 - np.cos(np.linspace(0, np.pi, 40))) / 2 * float(p.tau)
    periods = np.arange(1, k + 1)[:, None]
    in_period = level.level(POWER).subs(symbols.t, PERIOD_START + symbols.u)
    levels = evaluate(in_period, p, i=periods, u=within, m=m)
    return (periods - 1 + within / float(p.tau)).ravel(), levels.ravel()


def free_level_cost(p: Parameters, demands: Any, longest: int) -> Any:
    """The least cost with a free order level at each demand, over cycles up to `longest`."""
    k = np.arange(1, longest + 1)[:, None]
    m, x = np.divmod(evaluate(free_level.best_stockout(), p, k=k), 1)
    return evaluate(free_level.cost(), p, D=demands, k=k, m=m, x=x).min(axis=0)


def optima(p: Parameters, allow_zero_stock: bool = False, **arrays: Any) -> Policies:
    """The best policies when some parameters of `p` are replaced by arrays."""
    values = {name: float(value) for name, value in asdict(p).items()} | arrays
    return solve_many(**values, allow_zero_stock=allow_zero_stock)


@cache
def _deterioration_series() -> sp.Expr:
    """The first 16 terms of the series for M, which is enough for any rate that a slider offers."""
    return sum(losses.series_term().subs(losses.TERM_INDEX, order) for order in range(16))


def _periods_and_fractions(times: Any, policy: Policy) -> dict[str, Any]:
    """Give the period i and the fraction x of it for each time of `stock_curve`, with k and m."""
    periods = np.repeat(np.arange(1, policy.k + 1), times.size // policy.k)
    return {"i": periods, "x": (times - periods + 1).clip(0, 1), "k": policy.k, "m": policy.m}


def production_curve(p: Parameters, policy: Policy, model: Production) -> tuple[Any, Any]:
    """Times through one cycle and the net stock at each, when the lot is made at a finite rate."""
    times, falling = stock_curve(p, policy.k, policy.m)
    at = _periods_and_fractions(times, policy)
    making = evaluate(production.level_during_production(), p, P=model.rate, **at)
    return times, np.minimum(falling, making)


def losses_curve(p: Parameters, policy: Policy, model: Losses) -> tuple[Any, Any]:
    """Times through one cycle and the net stock at each, when goods spoil or customers leave."""
    times, stocked = stock_curve(p, policy.k, policy.m)
    at = _periods_and_fractions(times, policy)
    if decay := float(model.decay):
        at |= {"theta": decay, "g": np.expm1(decay * float(p.tau))}
        series = _deterioration_series()
        at |= {"q": evaluate(series, p, **at), "M": evaluate(series, p, **at | {"x": 1})}
        stocked = evaluate(losses.stocked_level(symbols.q), p, **at)
    stockout = evaluate(losses.stockout_level(), p, beta=model.waiting_share, **at)
    return times, np.where(at["i"] <= policy.m, stocked, stockout)
