"""The figures of chapter 3."""

from fractions import Fraction
from itertools import product

from matplotlib.axes import Axes

from powerinv_sym import Parameters, cost, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Scene
from powerinv_sym.course.figures.controls import SHOP, cycle_sliders, sliders
from powerinv_sym.course.figures.stock import (
    bar_panel,
    cost_parts,
    draw_bars,
    draw_cycles,
    longest_cycle,
    one_cycle_panel,
)
from powerinv_sym.course.figures.style import BACKLOG, STOCK, write_label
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


FIGURES = {"areas": ForAnyShop(_areas_and_costs_scene)}
