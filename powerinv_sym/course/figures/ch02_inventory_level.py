"""The figures of chapter 2."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, cycle_sliders, sliders
from powerinv_sym.course.figures.stock import (
    LEVEL,
    TIME,
    draw_cycles,
    longest_cycle,
    one_cycle_panel,
)
from powerinv_sym.course.figures.style import BACKLOG, INK, ORDERING, STOCK, write_label
from powerinv_sym.numeric.policy import policy_at


def _draw_restart(axes: Axes) -> str:
    """Draw the true stock curve beside the wrong one that extends (2) through the whole cycle."""
    times = np.linspace(0, 3, 100)
    draw_cycles(axes, SHOP, 5, 2)
    wrong = curves.equation(2, SHOP, t=times, m=2)
    axes.plot(times, wrong, "--", color=ORDERING)
    write_label(
        axes, "one long curve:\nequation (2) throughout", (2.05, -120), (-8, 0), color=ORDERING
    )
    write_label(axes, "the pattern restarts\nevery week", (3.9, -70), (10, 12))
    return "The two agree for one week, and never again."


def _stock_curve_scene(shop: Parameters) -> Scene:
    def draw(axes: Axes, k: int, m: int, n: Fraction) -> str:
        p = shop.replace(n=n, tau=1)  # So that time is in periods.
        policy, ends = policy_at(p, k, m), np.arange(1, k + 1)
        draw_cycles(axes, p, k, m)
        levels = [policy.S, *curves.equation(4, p, t=ends, i=ends, m=m)]
        axes.plot([0, *ends], levels, "o", color=INK, markersize=min(6, 80 / k))
        write_label(axes, f"S = {policy.S:g}", (0, policy.S), (6, 5), color=STOCK)
        write_label(axes, f"s = {policy.s:g}", (k, policy.s), (6, -5), color=BACKLOG)
        return f"A delivery of Q = {policy.Q:g} ends week {k}. The dots mark the ends of the weeks."

    best = solve(shop)
    k, m = (5, 2) if shop == SHOP else (best.k, best.m)
    return Scene(
        "How do k, m and n shape the stock curve?",
        "Net stock through one cycle, with stock shaded above zero and backlog below.",
        [one_cycle_panel(shop)],
        draw,
        cycle_sliders(k, m, longest_cycle(shop)) | sliders(shop, "n"),
    )


FIGURES = {
    "restart": Scene(
        "Can the first week's formula serve for the whole cycle?",
        "The true stock curve falls by 40 each week. A dashed curve that extends the first "
        "week's formula plunges far below it.",
        [Panel(TIME, LEVEL, {"xlim": (0, 5.2), "ylim": (-170, 100)})],
        _draw_restart,
    ),
    "level": ForAnyShop(_stock_curve_scene),
}
