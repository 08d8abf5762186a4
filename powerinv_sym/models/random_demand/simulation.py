"""Simulates a shop that follows an (s, S) rule, for the figures."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from random import Random
from typing import NamedTuple

from powerinv_sym.models.interface import StockCurve
from powerinv_sym.models.random_demand import formulas
from powerinv_sym.models.random_demand.decisions import Rule
from powerinv_sym.models.random_demand.distribution import Distribution
from powerinv_sym.numeric.in_floats import compile_in_floats
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbols import X, n, x, z

_CYCLES, _FEWEST_PERIODS, _MOST_PERIODS = 4, 12, 5000
_POINTS = 400


class SimulatedPeriod(NamedTuple):
    """One simulated period. `position` and `opening` are after its order and its delivery."""

    position: float
    opening: float
    demand: float
    has_order: bool


def draw_demands(total: Distribution, count: int) -> list[int]:
    """Draw the demands of `count` periods. The seed is fixed, so they are always the same."""
    return Random(0).choices(range(total.minimum, total.maximum + 1), total.probabilities, k=count)


def simulate_rule(
    s: float, S: float, lead_time: int, totals: Iterable[float]
) -> Iterator[SimulatedPeriod]:
    """Simulate the rule (s, S) on these demands, from a net stock of S and nothing on order."""
    net, position, on_order = S, S, deque([0.0] * lead_time)
    for total in totals:
        order = S - position if position <= s else 0
        on_order.append(order)
        net, position = net + on_order.popleft(), position + order
        yield SimulatedPeriod(position, net, total, order > 0)
        net, position = net - total, position - total


def simulated_curve(p: Parameters, total: Distribution, lead_time: int, rule: Rule) -> StockCurve:
    """Simulate the net stock through a few cycles, leaving out the first lead time."""
    wanted = _CYCLES * math.ceil((rule.S - rule.s) / total.mean)
    count = min(max(wanted, _FEWEST_PERIODS), _MOST_PERIODS)
    periods = simulate_rule(rule.s, rule.S, lead_time, draw_demands(total, lead_time + count))
    level = compile_in_floats(formulas.level(), (z, X, n, x))
    steps = max(_POINTS // count, 1)
    # Crowded toward both ends of a period, where the curve may be steep.
    fractions = [(1 - math.cos(math.pi * step / steps)) / 2 for step in range(steps + 1)]
    points = [
        ((passed + fraction) * float(p.tau), level(each.opening, each.demand, float(p.n), fraction))
        for passed, each in enumerate(islice(periods, lead_time, None))
        for fraction in fractions
    ]
    return StockCurve(points, f"{count:,} simulated periods")
