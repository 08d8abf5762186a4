"""The figures of chapter 10."""

from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, sliders
from powerinv_sym.course.figures.style import BEST, INK, RELAXED, plain_ticks, room_for, write_label

_DEMAND = "weekly demand D (bicycles), log scale"


def _savings_scene(shop: Parameters) -> Scene:
    """Build the figure of what a shop saves if m = 0, or any order level, is allowed."""
    ticks = [float(shop.D) / 4 * 10**power for power in range(4)]
    demands = np.geomspace(ticks[0], ticks[-1], 240)

    def draw(axes: Axes, **values: Any) -> str:
        p = shop.replace(**values)
        paper = curves.optima(p, D=demands)
        no_stock = 100 * (1 - curves.optima(p, allow_zero_stock=True, D=demands).cost / paper.cost)
        least = curves.free_level_cost(p, demands, longest=2 * paper.k.max() + 2)
        free = 100 * (1 - least / paper.cost)
        axes.plot(demands, free, color=RELAXED, clip_on=False)
        axes.plot(demands, no_stock, "--", color=BEST, clip_on=False)
        write_label(axes, "any S", (demands[-1], free[-1]), (5, 1), color=RELAXED)
        write_label(axes, "m = 0 allowed", (demands[-1], no_stock[-1]), (5, -1), color=BEST)
        savings = f"m = 0 saves {no_stock[-1]:.0f}%, and a free S saves {free[-1]:.0f}%"
        return f"At D = {ticks[-1]:,.10g}, {savings}."

    limits = plain_ticks("x", ticks) | {"xlim": (ticks[0], 4 * ticks[-1]), "ylim": (-6, 100)}
    return Scene(
        "What would the shop save without the paper's restrictions?",
        "The saving from allowing m = 0, and from allowing any order level, against weekly demand.",
        [Panel(_DEMAND, "saving on the paper's optimum (%)", limits)],
        draw,
        sliders(shop, "nhw"),
    )


def _cost_of_assuming_steady_demand_scene(shop: Parameters) -> Scene:
    ticks = [float(shop.D) / 4 * 10**power for power in range(4)]
    demands = np.geomspace(ticks[0], ticks[-1], 600)

    def draw(axes: Axes, **values: Any) -> str:
        p = shop.replace(**values)
        assumed = curves.optima(p, n=1.0, D=demands)
        paid = curves.equation(12, p, D=demands, k=assumed.k, m=assumed.m)
        loss = (100 * (paid / curves.optima(p, D=demands).cost - 1)).clip(min=0)
        axes.set_ylim(np.array([-0.03, 1]) * room_for(loss.max(), 12.5, 4))
        axes.plot(demands, loss, color=INK)
        if loss.max() < 0.05:
            return "At every demand, the policy for steady demand costs almost nothing extra."
        worst = f"{demands[loss.argmax()]:.3g}"
        return f"At worst it costs {loss.max():.0f}% more, near D = {float(worst):,.10g}."

    limits = plain_ticks("x", ticks) | {"xlim": (ticks[0], 1.2 * ticks[-1])}
    indices = {shop.n, *map(Fraction, ("1/10", "1/5", "1/2", "1", "2", "3", "5", "10", "20"))}
    start = Fraction(10) if shop == SHOP else shop.n  # The bicycles' own pattern shows little.
    return Scene(
        "What does it cost to assume that demand is steady?",
        "The extra cost of the policy that is best for n = 1, against weekly demand. It is zero "
        "where that policy is also the best for the true n, and has peaks in between.",
        [Panel(_DEMAND, "extra cost (%)", limits)],
        draw,
        {"n": Choice("true pattern index n", sorted(indices), start)} | sliders(shop, "w"),
    )


FIGURES = {
    "restrictions": ForAnyShop(_savings_scene),
    "uniform": ForAnyShop(_cost_of_assuming_steady_demand_scene),
}
