"""The figures of chapter 3."""

from fractions import Fraction
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters, cost, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, cycle_sliders, sliders
from powerinv_sym.course.figures.stock import (
    TIME,
    bar_panel,
    cost_parts,
    draw_bars,
    draw_cycles,
    longest_cycle,
    one_cycle_panel,
)
from powerinv_sym.course.figures.style import BACKLOG, INK, STOCK, integer_ticks, write_label
from powerinv_sym.numeric.policy import policy_at


def _areas_and_costs_scene(shop: Parameters) -> Scene:
    def draw(left: Axes, right: Axes, k: int, m: int, n: Fraction) -> str:
        p = shop.replace(n=n)
        policy = policy_at(p, k, m)
        draw_cycles(left, p, k, m)
        draw_bars(right, cost_parts(policy), "{:.2f}".format)
        stock, backlog = (abs(curves.equation(number, p, k=k, m=m)) for number in (5, 7))
        write_label(left, f"stock: {stock:.4g}", (0, policy.S), (6, 4), color=STOCK)
        write_label(
            left, f"backlog: {backlog:.4g}", (max(k, most / 3), policy.s), (0, -5), color=BACKLOG
        )
        return "The areas are in bicycle-weeks. Each is paid for once a cycle, as is the order."

    best, most = solve(shop), longest_cycle(shop)
    k, m = (4, 2) if shop == SHOP else (best.k, best.m)
    corners = product((0.125, 8), [(1, 1), (most, 1), (most, most)])
    highest = max(cost(shop.replace(n=n), *corner) for n, corner in corners)
    return Scene(
        "Where does the money go?",
        "The areas of stock and backlog in one cycle, beside bars for the three costs.",
        [one_cycle_panel(shop), bar_panel(highest)],
        draw,
        cycle_sliders(k, m, most) | sliders(shop, "n"),
    )


def _draw_area_of_one_period(axes: Axes, n: Fraction) -> str:
    """Split the area under the second of three stocked weeks."""
    times, levels = curves.stock_curve(SHOP.replace(n=n), 3, 3)
    inside, closing = (times >= 1) & (times <= 2), float(SHOP.D)
    axes.plot(times, levels, color=INK, linewidth=1.5)
    axes.fill_between([1, 2], closing, color=STOCK, alpha=0.25, linewidth=0)
    axes.fill_between(times, closing, levels, where=inside, color=STOCK, alpha=0.6, linewidth=0)
    write_label(axes, "rectangle:\nthe stock that is left", (1.5, closing / 2), color=INK)
    write_label(
        axes, "cap: the stock that is sold this week", (1, 2 * closing), (10, 6), color=STOCK
    )
    cap = np.trapezoid(levels[inside] - closing, times[inside])
    return (
        f"In the second week the rectangle is {closing:g} bicycle-weeks, and the cap is {cap:.0f}."
    )


FIGURES = {
    "areas": ForAnyShop(_areas_and_costs_scene),
    "period-area": Scene(
        "What is the area of one period?",
        "The stock through three weeks. The area of the second is a rectangle with a curved cap.",
        [Panel(TIME, "net stock (bicycles)", integer_ticks("x", 0, 3) | {"ylim": (0, 130)})],
        _draw_area_of_one_period,
        sliders(SHOP, "n"),
    ),
}
