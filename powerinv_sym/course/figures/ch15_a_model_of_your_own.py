"""The figure of chapter 15."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import CustomModel, derive, solve
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.curves import evaluate, share_sold
from powerinv_sym.course.figures.stock import COST, draw_regret
from powerinv_sym.course.figures.style import BACKLOG, FAINT, INK, STOCK, integer_ticks, write_label
from powerinv_sym.symbols import v, w

_FIXED_COSTS = [0, 1, 2, 3, 5, 7, 9, 12]


@cache
def _models_by_fixed_backorder_cost() -> dict[float, CustomModel]:
    return {fixed: CustomModel(backlog_cost=fixed + w * v) for fixed in _FIXED_COSTS}


def _draw_cost_of_one_customer(left: Axes, right: Axes, fixed_cost: int) -> str:
    model = _models_by_fixed_backorder_cost()[fixed_cost]
    best, equations = solve(SHOP, model=model), derive(model=model)
    assert best
    with_stock, in_stockout = np.array([0, best.m]), np.array([best.m, best.k])
    sides = [(with_stock, evaluate(equations.sale_cost, SHOP, t=with_stock), STOCK, "φ")]
    if best.k > best.m:
        costs = evaluate(equations.stockout_cost, SHOP, v=best.k - in_stockout)
        sides.append((in_stockout, costs, BACKLOG, "ψ"))
    for times, costs, colour, name in sides:
        left.plot(times, costs, color=colour)
        left.fill_between(times, costs, color=colour, alpha=0.3, linewidth=0)
        write_label(left, name, (times.mean(), costs.mean() / 2), color=colour, size=14)
    average = best.cost * float(SHOP.tau / SHOP.D)
    left.axhline(average, color=INK, linestyle="--", linewidth=1)
    write_label(left, "average,\nwith orders", (5, average), (-1, 2))
    regret = draw_regret(right, SHOP, _models_by_fixed_backorder_cost(), fixed_cost)
    return f"The best policy is ({best.k}, {best.m}). {regret}"


def _draw_arrival_times(axes: Axes) -> str:
    fractions, count = np.linspace(0, 1, 100), int(SHOP.D)
    shares = np.arange(1, count + 1) / count
    arrivals = shares ** float(SHOP.n)
    axes.plot(fractions, share_sold(SHOP, fractions), color=INK)
    axes.plot(arrivals, 0 * arrivals, "|", color=STOCK, markersize=12, clip_on=False)
    axes.plot(0 * shares, shares, "_", color=STOCK, markersize=12, clip_on=False)
    for number in (10, 20, 30):
        share, arrival = shares[number - 1], arrivals[number - 1]
        axes.plot([0, arrival, arrival], [share, share, 0], "--", color=FAINT, linewidth=1)
        write_label(axes, f"customer {number}: q = {share:g}", (0, share), (12, 2), color=STOCK)
    return f"Each mark is one of the week's {count} customers. They are even in q, but not in time."


FIGURES = {
    "customers": Scene(
        "When does each customer come?",
        "The share of a week's demand against time. Customers are equally spaced up the vertical "
        "axis. Carried across to the curve and down to the time axis, they crowd toward its end.",
        [
            Panel(
                "fraction of the week x",
                "share of its demand q",
                {"xlim": (0, 1), "ylim": (0, 1)},
            )
        ],
        _draw_arrival_times,
    ),
    "paperwork": Scene(
        "What does a fixed cost per backorder change?",
        "The cost of one customer against the time of arrival in the best cycle. It rises while "
        "there is stock, and falls during the stockout. Beside it, against the fixed cost, the "
        "costs of the best policy and of the paper's.",
        [
            Panel(
                "time of arrival t (weeks)",
                "cost of one customer (dollars)",
                integer_ticks("x", 0, 5) | {"ylim": (0, 15)},
            ),
            Panel(
                "cost of a backorder α (dollars)", COST, {"xlim": (0, 12), "ylim": (0, 650)}, 0.7
            ),
        ],
        _draw_cost_of_one_customer,
        {"fixed_cost": Choice("cost of a backorder α", _FIXED_COSTS, 5)},
    ),
}
