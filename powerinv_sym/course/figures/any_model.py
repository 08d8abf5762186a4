"""The figure of any model's optimum: its stock curve, and what its cost is made of."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import InputError, Parameters
from powerinv_sym.course.figures.canvas import Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.stock import cost_parts, draw_bars, draw_net_stock
from powerinv_sym.course.figures.style import BEST, INK, on_white, write_label
from powerinv_sym.course.web.level import stock_curve
from powerinv_sym.models.interface import Model, NoBestCycle, StockCurve
from powerinv_sym.models.pricing.model import Pricing
from powerinv_sym.models.pricing.policy import PricedPolicy
from powerinv_sym.models.pricing.solver import PricingSolver
from powerinv_sym.models.solving import checked_model, find_optimum
from powerinv_sym.printing.progress import with_progress
from powerinv_sym.printing.tables import format_value

_WITH_EXPONENT = 5e5
_PRICES = 31


def policy_scene(shop: Parameters | None = None, model: Model[Any] | None = None) -> Scene:
    """Build the figure of a model's optimum, by default the paper's model in the bicycle shop."""
    p, model = SHOP if shop is None else shop, checked_model(model)
    best = find_optimum(p, False, model)
    if isinstance(best, NoBestCycle):
        raise InputError(f"there is no policy to draw. {best.reason[:-1]}")
    curve = stock_curve(p, model, best)
    decisions = model.decisions.values_in(best)
    *others, last = (f"{name} = {format_value(value)}" for name, value in decisions.items())
    named = f"{', '.join(others)} and {last}" if others else last
    result = (
        f"earns {format_value(best.profit)}"
        if isinstance(best, PricedPolicy)
        else f"costs {format_value(best.cost)}"
    )
    caption = f"It has {named}, and {result} per unit time."
    if getattr(best, "optimality", "") == "tested":
        caption += " It was tested, and not proved optimal."
    if isinstance(model, Pricing) and isinstance(best, PricedPolicy) and curve is not None:
        return _pricing_scene(model.solver(p), best, curve, caption)
    costs = cost_parts(best)
    limits = {"xlim": (0, 1.05 * best.cost or 1), "ylim": (0.6 - len(costs), 0.7), "yticks": []}
    if best.cost >= _WITH_EXPONENT:
        limits["xticks"] = []  # Their exponent would cover the label, and each bar has its value.
    bars = Panel("cost (money per unit time)", "", limits, width=0.5)
    title = "What does the best policy do, and what does it cost?"
    if curve is None:
        alt = f"The parts of the best policy's cost, as bars. {caption}"
        return Scene(title, alt, [bars], partial(_draw_costs, costs, caption))

    def draw(left: Axes, right: Axes) -> str:
        draw_net_stock(left, *np.array(curve.points).T)
        return _draw_costs(costs, caption, right)

    alt = (
        f"Net stock through {curve.covers}, with stock shaded above zero and backlog below. "
        f"Beside it, the parts of the cost as bars. {caption}"
    )
    return Scene(title, alt, [_stock_panel(curve), bars], draw)


def _pricing_scene(
    solver: PricingSolver, best: PricedPolicy, curve: StockCurve, caption: str
) -> Scene:
    """Build the figure of the best price: its stock curve, and the profit at other prices."""
    low = max(solver.demand.low, solver.unit_cost)
    high = min(
        solver.demand.highest_price_selling(best.demand / 20), 2 * best.price - solver.unit_cost
    )
    profits = {best.price: best.profit}
    for price in with_progress(np.linspace(low, high, _PRICES)[1:].tolist(), "Solving"):
        with suppress(InputError):  # The inner model may refuse the long cycle of a small demand.
            point = solver.solve_at(price)
            profits[price] = solver.objective("profit", price, point.demand, point.cost)
    most = max(profits.values())
    limits = {"xlim": (low, high + 0.03 * (high - low) or 1), "ylim": (0, 1.15 * most)}
    panel = Panel("price p (money)", "profit (money per unit time)", limits, width=0.8)

    def draw(left: Axes, right: Axes) -> str:
        draw_net_stock(left, *np.array(curve.points).T)
        right.plot(*np.array(sorted(profits.items())).T, color=INK)
        right.plot(best.price, best.profit, "o", color=BEST)
        label = "best profit" if solver.aim == "profit" else "best return"
        write_label(right, label, (best.price, best.profit), (0, 7), color=BEST, **on_white())
        return caption

    alt = f"Net stock through one cycle, and beside it the profit against the price. {caption}"
    return Scene(
        "What should the shop charge, and what does it then hold?",
        alt,
        [_stock_panel(curve), panel],
        draw,
    )


def _stock_panel(curve: StockCurve) -> Panel:
    times, levels = zip(*curve.points, strict=True)
    low, high = min(0, *levels), max(0, *levels)
    room = 0.05 * (high - low) or 1
    limits = {"xlim": (times[0], times[-1]), "ylim": (low - room, high + room)}
    return Panel(f"time t, through {curve.covers}", "net stock I(t) (items)", limits)


def _draw_costs(costs: dict[str, float], caption: str, axes: Axes) -> str:
    draw_bars(axes, costs, format_value)
    return caption
