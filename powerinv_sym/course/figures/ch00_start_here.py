"""The figures of chapter 0."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, sliders
from powerinv_sym.course.figures.stock import (
    COST,
    LEVEL,
    TIME,
    bar_panel,
    cost_parts,
    draw_bars,
    draw_cycles,
    draw_net_stock,
)
from powerinv_sym.course.figures.style import (
    BACKLOG,
    BEST,
    INK,
    ORDERING,
    STOCK,
    integer_ticks,
    room_for,
    write_label,
)
from powerinv_sym.numeric.policy import policy_at

_WEEKS_SHOWN, _LARGEST_LOT = 10, 400
_NEARLY_BEST = 1.05


def _steady_costs(p: Parameters, lot: Any) -> tuple[Any, Any]:
    """The holding and ordering costs of a lot under steady demand: (9) and (11) at m = k."""
    weeks = lot / float(p.D)
    return curves.equation(9, p, n=1, k=weeks, m=weeks), curves.equation(11, p, k=weeks)


def _draw_sawtooth_and_costs(left: Axes, right: Axes, lot: int) -> str:
    length = lot / float(SHOP.D)
    starts = np.arange(0, _WEEKS_SHOWN, length)
    times = np.column_stack([starts, starts + length]).ravel()
    levels = np.tile([lot, 0], starts.size)
    draw_net_stock(left, times, levels)
    write_label(left, f"Q = {lot}", (0, lot), (5, 3), color=STOCK)
    holding, ordering = _steady_costs(SHOP, lot)
    costs = {"holding": holding, "ordering": ordering, "total": holding + ordering}
    draw_bars(right, costs, "{:.0f}".format)
    return f"Each jump is a delivery. The time from one to the next, in weeks, is {length:g}."


def _draw_costs_against_lot_size(axes: Axes, A: int) -> str:
    p, lots = SHOP.replace(A=A), np.arange(5, _LARGEST_LOT + 0.1, 0.25)
    holding, ordering = _steady_costs(p, lots)
    total = holding + ordering
    axes.plot(lots, holding, color=STOCK)
    axes.plot(lots, ordering, color=ORDERING)
    axes.plot(lots, total, color=INK)
    write_label(axes, "holding", (lots[-1], holding[-1]), (-1, -22), color=STOCK)
    write_label(axes, "ordering", (lots[-1], ordering[-1]), (-1, 5), color=ORDERING)
    write_label(axes, "total", (lots[-1], total[-1]), (-1, 3))
    best, least = lots[total.argmin()], total.min()
    good = total <= _NEARLY_BEST * least
    axes.plot(lots[good], total[good], color=BEST, linewidth=5)
    axes.plot([best, best], [0, least], ":", color=BEST, linewidth=1.2)
    write_label(axes, f"Q = {best:.0f}", (best, least), (1, 16), color=BEST)
    within = f"from {lots[good][0]:.0f} to {lots[good][-1]:.0f}"
    return f"The least cost is {least:.0f}. Any lot {within} (green) costs at most 5% more."


def _draw_annotated_stock_curve(axes: Axes) -> str:
    policy = policy_at(SHOP, 5, 2)
    draw_cycles(axes, SHOP, policy.k, policy.m, count=2)
    arrow = {"arrowstyle": "<->", "color": ORDERING, "shrinkA": 0, "shrinkB": 0}
    write_label(axes, "stock", (0.7, 28), color=STOCK, weight="bold")
    write_label(axes, "backlog", (4.1, -28), color=BACKLOG, weight="bold")
    write_label(axes, f"order level S = {policy.S:g}", (5, policy.S), (4, 3))
    write_label(axes, f"reorder point s = {policy.s:g}", (5, policy.s), (-4, -3))
    axes.annotate("", (5.12, policy.s), (5.12, 0.95 * policy.S), arrowprops=arrow)
    write_label(axes, f"a delivery of\nQ = {policy.Q:g}", (5.12, -65), (6, 0))
    for weeks, height, words in ((5, 132, "a cycle: k = 5 weeks"), (2, 98, "m = 2 with stock")):
        axes.annotate("", (0, height), (weeks, height), arrowprops=arrow)
        write_label(axes, words, (weeks / 2, height), (0, 2))
    return "Each delivery serves the customers who are waiting and refills the shop."


def _best_policy_scene(shop: Parameters) -> Scene:
    usual = solve(shop)
    span = 4 * max(usual.k, 2)

    def draw(left: Axes, right: Axes, **values: Any) -> str:
        p = shop.replace(**values)
        best = solve(p)
        draw_cycles(left, p, best.k, best.m, count=span // best.k + 1)
        reach = room_for(1.05 * max(best.S, -best.s), 1.875 * usual.Q)
        left.set_ylim(-reach, reach)
        right.set_xlim(0, room_for(best.cost, 2.4 * usual.cost, 2.5))
        draw_bars(right, cost_parts(best), "{:.2f}".format)
        return (
            f"Order Q = {best.Q:g} bicycles every k = {best.k} weeks, with stock for m = {best.m}."
        )

    return Scene(
        "Which policy is cheapest?",
        "The stock curve of the best policy over several cycles, beside bars for its three costs.",
        [Panel(TIME, LEVEL, integer_ticks("x", 0, span)), bar_panel(usual.cost)],
        draw,
        sliders(shop, "Ahwn"),
    )


FIGURES = {
    "sawtooth": Scene(
        "What does the size of the lot change?",
        "The stock falls in a straight line from the lot size to zero, and jumps back at each "
        "delivery, like the teeth of a saw. Beside it are bars for the two costs and their total.",
        [
            Panel(TIME, "stock (bicycles)", {"xlim": (0, _WEEKS_SHOWN), "ylim": (0, 360)}),
            bar_panel(1300, bars=3),
        ],
        _draw_sawtooth_and_costs,
        {"lot": Choice("lot size Q", [20, 40, 60, 80, 100, 120, 160, 200, 240, 320], 160)},
    ),
    "balance": Scene(
        "Which lot is cheapest?",
        "Against the lot size, the holding cost rises in a straight line and the ordering cost "
        "falls. Their total is lowest where they cross, and is almost flat there.",
        [Panel("lot size Q (bicycles)", COST, {"xlim": (0, _LARGEST_LOT), "ylim": (0, 1300)})],
        _draw_costs_against_lot_size,
        sliders(SHOP, "A"),
    ),
    "problem": Scene(
        "What does the shop's stock do between deliveries?",
        "Net stock over two five-week cycles. It falls in weekly scallops from 80 bicycles to a "
        "backlog of 120, then jumps back with a delivery of 200.",
        [Panel(TIME, LEVEL, {"xlim": (0, 10.2), "ylim": (-155, 160), "xticks": range(11)})],
        _draw_annotated_stock_curve,
    ),
    "model": ForAnyShop(_best_policy_scene),
}
