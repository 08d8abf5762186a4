"""The figures of chapter 10."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, H, N, W
from powerinv_sym.course.figures.style import BEST, INK, RELAXED, label, plain_ticks, room_for


def _restrictions(axes: Axes, **values: Any) -> str:
    p, demands = SHOP.replace(**values), np.geomspace(10, 10_000, 240)
    paper = curves.optima(p, D=demands).cost
    no_stock = 100 * (1 - curves.optima(p, allow_zero_stock=True, D=demands).cost / paper)
    free = 100 * (1 - curves.free_level_cost(p, demands, longest=40) / paper)
    axes.plot(demands, free, color=RELAXED, clip_on=False)
    axes.plot(demands, no_stock, "--", color=BEST, clip_on=False)
    label(axes, "any S", (demands[-1], free[-1]), (5, 1), color=RELAXED)
    label(axes, "m = 0 allowed", (demands[-1], no_stock[-1]), (5, -1), color=BEST)
    return f"At D = 10,000, m = 0 saves {no_stock[-1]:.0f}%, and a free S saves {free[-1]:.0f}%."


def _uniform_loss(axes: Axes, D: int, h: int, w: int) -> str:
    p, indices = SHOP.replace(D=D, h=h, w=w), np.geomspace(0.125, 8, 200)
    assumed = curves.optima(p, n=1.0)
    paid = curves.equation(12, p, n=indices, k=assumed.k, m=assumed.m)
    loss = (100 * (paid / curves.optima(p, n=indices).cost - 1)).clip(min=0)
    axes.set_ylim(np.array([-0.03, 1]) * room_for(loss.max(), (10, 40, 160, 800)))
    axes.plot(indices, loss, color=INK)
    return f"Taking n = 1 gives ({assumed.k}, {assumed.m}), at worst {loss.max():.1f}% too dear."


_DEMANDS = plain_ticks("x", [10, 100, 1000, 10_000]) | {"xlim": (10, 40_000), "ylim": (-6, 100)}


FIGURES = {
    "restrictions": Scene(
        "What would the shop save without the paper's restrictions?",
        "The saving from allowing m = 0, and from allowing any order level, against weekly demand.",
        [Panel("weekly demand D (bicycles)", "saving on the paper's optimum (%)", _DEMANDS)],
        _restrictions,
        {"n": N, "h": H, "w": W},
    ),
    "uniform": Scene(
        "What does it cost to assume that demand is steady?",
        "The extra cost of the policy that is best for n = 1, against the true n. It is zero "
        "around n = 1 and rises where another policy becomes the best.",
        [
            Panel(
                "true pattern index n",
                "extra cost (%)",
                plain_ticks("x", [0.125, 0.25, 0.5, 1, 2, 4, 8]),
            )
        ],
        _uniform_loss,
        {
            "D": Choice("weekly demand D", [10, 20, 40, 80, 160, 400, 1000, 8000], 40),
            "h": H,
            "w": W,
        },
    ),
}
