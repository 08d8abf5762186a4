"""The bicycle shop under random demand, which chapters 17 and 18 both draw."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters, RandomDemand
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.stock import draw_net_stock
from powerinv_sym.course.figures.style import INK, RELAXED, write_label
from powerinv_sym.models.random_demand import formulas
from powerinv_sym.models.random_demand.policy import RandomPolicy
from powerinv_sym.models.random_demand.simulation import (
    SimulatedPeriod,
    draw_demands,
    simulate_rule,
)

IMPATIENT = SHOP.replace(w=20)


def simulated_weeks(
    p: Parameters, model: RandomDemand, rule: RandomPolicy, count: int
) -> list[SimulatedPeriod]:
    """Simulate `count` weeks under a rule. Their demands depend on neither rule nor lead time."""
    solver = model.solver(p)
    return [
        *simulate_rule(rule.s, rule.S, solver.lead_time, draw_demands(solver.period_demand, count))
    ]


def draw_weeks(axes: Axes, p: Parameters, weeks: Sequence[SimulatedPeriod]) -> None:
    """Draw the simulated net stock, shaded, with the inventory position as a dashed line."""
    fractions = np.linspace(0, 1, 25)
    times = (np.arange(len(weeks))[:, None] + fractions).ravel()
    positions, openings, totals, _ = np.array(weeks).T[:, :, None]
    net, position = (
        curves.evaluate(formulas.level(), p, z=start, X=totals, x=fractions).ravel()
        for start in (openings, positions)
    )
    draw_net_stock(axes, times, net)
    axes.plot(times, position, "--", color=RELAXED, linewidth=1.2)
    corner = (0, axes.get_ylim()[1])
    write_label(axes, "— net stock", corner, (6, -1), color=INK)
    write_label(axes, "- - inventory position", corner, (90, -1), color=RELAXED)
