"""The figures of chapter 0."""

from typing import Any

from matplotlib.axes import Axes

from powerinv_sym import solve
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, H, N, W
from powerinv_sym.course.figures.stock import LEVEL, TIME, bar_panel, draw_bars, draw_cycles
from powerinv_sym.course.figures.style import BACKLOG, ORDERING, STOCK, label, room_for
from powerinv_sym.numeric.policy import policy_at


def _problem(axes: Axes) -> str:
    policy = policy_at(SHOP, 5, 2)
    draw_cycles(axes, SHOP, policy.k, policy.m, count=2)
    arrow = {"arrowstyle": "<->", "color": ORDERING, "shrinkA": 0, "shrinkB": 0}
    label(axes, "stock", (0.7, 28), color=STOCK, weight="bold")
    label(axes, "backlog", (4.1, -28), color=BACKLOG, weight="bold")
    label(axes, f"order level S = {policy.S:g}", (5, policy.S), (4, 3))
    label(axes, f"reorder point s = {policy.s:g}", (5, policy.s), (-4, -3))
    axes.annotate("", (5.12, policy.s), (5.12, 0.95 * policy.S), arrowprops=arrow)
    label(axes, f"a delivery of\nQ = {policy.Q:g}", (5.12, -65), (6, 0))
    for weeks, height, words in ((5, 132, "a cycle: k = 5 weeks"), (2, 98, "m = 2 with stock")):
        axes.annotate("", (0, height), (weeks, height), arrowprops=arrow)
        label(axes, words, (weeks / 2, height), (0, 2))
    return "Each delivery serves the customers who are waiting and refills the shop."


def _whole_model(left: Axes, right: Axes, **values: Any) -> str:
    p = SHOP.replace(**values)
    best = solve(p)
    draw_cycles(left, p, best.k, best.m, count=16 // best.k + 1)
    reach = room_for(1.05 * max(best.S, -best.s), (300, 500))
    left.set_ylim(-reach, reach)
    right.set_xlim(0, room_for(best.cost, (600, 1500)))
    draw_bars(right, best)
    return f"Order Q = {best.Q:g} bicycles every k = {best.k} weeks, with stock for m = {best.m}."


_ORDER_COST = Choice("order cost A", [75, 150, 300, 600, 1200, 2400], SHOP.A)


FIGURES = {
    "problem": Scene(
        "What does the shop's stock do between deliveries?",
        "Net stock over two five-week cycles. It falls in weekly scallops from 80 bicycles to a "
        "backlog of 120, then jumps back with a delivery of 200.",
        [Panel(TIME, LEVEL, {"xlim": (0, 10.2), "ylim": (-155, 160), "xticks": range(11)})],
        _problem,
    ),
    "model": Scene(
        "Which policy is cheapest?",
        "The stock curve of the best policy over sixteen weeks, beside bars for its three costs.",
        [Panel(TIME, LEVEL, {"xlim": (0, 16)}), bar_panel(600)],
        _whole_model,
        {"A": _ORDER_COST, "h": H, "w": W, "n": N},
    ),
}
