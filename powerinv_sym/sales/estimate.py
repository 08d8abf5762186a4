"""From sales to the index n, its confidence interval and the observed curve."""

from collections.abc import Callable
from functools import cache

import numpy as np
import sympy as sp

from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.numeric.arguments import LARGEST, SMALLEST
from powerinv_sym.sales.reading.log import Log
from powerinv_sym.symbolic.derivation import derive
from powerinv_sym.symbols import n, ubar

EVERY_N = (float(SMALLEST), float(LARGEST))
_RESAMPLES = 2000
_TAILS = (0.025, 0.975)
_CURVE_STEPS = 200


@cache
def _compile_index_formula() -> Callable[[float], float]:
    """Solve the mean time of a sale for n, and compile the result as a function."""
    return sp.lambdify(ubar, linear_root(derive().mean_time - ubar, n), modules="math")


def index_for_mean_time(mean_time: float) -> float:
    """Return the n whose power pattern has this mean time of a sale, kept within n's range.

    >>> index_for_mean_time(0.25)
    3.0
    """
    low, high = EVERY_N
    return (
        min(max(float(_compile_index_formula()(mean_time)), low), high) if mean_time > 0 else high
    )


def bootstrap_interval(log: Log, seed: int) -> tuple[float, float]:
    """Return the 95% percentile interval for n, by resampling whole days."""
    units = np.bincount(log.day, log.quantity, log.periods)
    moments = np.bincount(log.day, log.quantity * log.time, log.periods)
    if np.count_nonzero(units) < 2:  # One day says nothing of how days differ.
        return EVERY_N
    # In an order of their own, so that a date order left open cannot move the interval.
    order = np.lexsort((moments.round(9), units.round(9)))
    units, moments = units[order], moments[order]
    random = np.random.default_rng(seed)
    means = []
    for _ in range(_RESAMPLES):
        days = random.integers(log.periods, size=log.periods)
        if total := units[days].sum():
            means.append(moments[days].sum() / total)
    early, late = np.quantile(means, _TAILS)
    return index_for_mean_time(late), index_for_mean_time(early)


def cumulative_shares(log: Log) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return evenly spaced fractions of the trading day, and the share sold by each."""
    # Rounded first, so that a sale on a step is not pushed to the next by a rounding error.
    steps = np.ceil((log.time * _CURVE_STEPS).round(9)).astype(int)
    sold = np.bincount(steps, log.quantity, _CURVE_STEPS + 1).cumsum()
    fractions = np.arange(_CURVE_STEPS + 1) / _CURVE_STEPS
    return tuple(fractions.tolist()), tuple((sold / sold[-1]).tolist())


def daily_sales(log: Log) -> tuple[np.ndarray, ...]:
    """Return a read-only array for each trading day, with a row (time, quantity) for each sale."""
    sales = np.column_stack([log.time, log.quantity])
    sales.flags.writeable = False
    return tuple(np.split(sales, np.searchsorted(log.day, np.arange(1, log.periods))))
