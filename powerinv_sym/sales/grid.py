"""The (s, S) rule for a log's daily totals, which go on a grid if they are fractional or large."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from powerinv_sym.models.random_demand.model import RandomDemand
from powerinv_sym.numeric.exact import optimal_policy
from powerinv_sym.numeric.parameters import Parameters

# Up to this size whole units are counted singly, in about a second at most.
_MOST_UNITS = 20_000
_MOST_STEPS = 2_000
_FAR = 5  # Standard deviations.


class GridRule(NamedTuple):
    """The best rule in the log's own units, and the `grid` on which it was found, if any."""

    s: float
    S: float
    mean_order: float
    cost: float
    fill_rate: float
    grid: float | None


def best_rule(p: Parameters, totals: NDArray[np.float64], lead_time: int) -> GridRule:
    """The rule for days that are drawn at random from these, whose mean is D."""
    busy_lead_time = lead_time * totals.mean() + _FAR * totals.std() * math.sqrt(lead_time)
    size = max(totals.max(), optimal_policy(p, least_m=0).Q, busy_lead_time)
    is_whole = np.allclose(totals, totals.round(), rtol=1e-12, atol=0)
    is_plain = is_whole and size <= _MOST_UNITS
    step = 1 if is_plain else _round_step(size / _MOST_STEPS)
    in_steps = p.replace(D=p.D / step, h=p.h * step, w=p.w * step)
    model = RandomDemand(_on_the_grid(totals / float(step)), lead_time=lead_time)
    best = model.solver(in_steps).optimum()
    s, S = (best.s, best.S) if is_plain else (float(best.s * step), float(best.S * step))
    grid = None if is_plain else float(step)
    return GridRule(s, S, best.Q * float(step), best.cost, best.fill_rate, grid)


def _round_step(least: float) -> Fraction:
    """1, 2 or 5 times a power of ten.

    >>> _round_step(0.013)
    Fraction(1, 50)
    """
    power = Fraction(10) ** math.floor(math.log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least)


def _on_the_grid(totals: NDArray[np.float64]) -> dict[int, float]:
    """Each total is shared between the whole numbers on either side, so as to keep the mean."""
    chances: dict[int, float] = defaultdict(float)
    for total in totals.round(9).tolist():
        below = math.floor(total)
        chances[below] += (below + 1 - total) / len(totals)
        chances[below + 1] += (total - below) / len(totals)
    return chances
