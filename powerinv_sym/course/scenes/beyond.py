"""The figures of chapters 9 and 10, whose results are not the paper's."""

from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from powerinv_sym.course import curves
from powerinv_sym.course.canvas import Choice, Panel, Scene
from powerinv_sym.course.scenes.controls import SHOP, H, N, W
from powerinv_sym.course.style import (
    BACKLOG,
    BEST,
    INK,
    ORDERING,
    RELAXED,
    STOCK,
    label,
    on_white,
    plain_ticks,
    room_for,
)
from powerinv_sym.numeric.algorithm import paper_algorithm
from powerinv_sym.numeric.certificate import period_formulas
from powerinv_sym.numeric.exact import cycle_below, iterate
from powerinv_sym.numeric.policy import cost


def _piles(axes: Axes, level: int, n: Fraction) -> str:
    p = SHOP.replace(n=n)
    k, m = cycle_below(p, Fraction(level), least_m=1)
    stocked, backlogged = period_formulas()
    periods = [(stocked(p, i), f"s{i}", STOCK, i <= m) for i in range(1, 6)]
    periods += [(backlogged(p, j), f"b{j}", BACKLOG, j <= k - m) for j in range(1, 10)]
    for place, (added, name, colour, inside) in enumerate(sorted(periods)[:12]):
        bar = Rectangle((place - 0.4, 0), 0.8, float(added), color=colour, fill=inside)
        axes.add_artist(bar)
        label(axes, name, (place, 0), (0, -3), color=colour)
    average = cost(p, k, m)
    axes.axhline(level, color=INK, linewidth=1.5)
    axes.axhline(average, color=BEST, linewidth=1.5, linestyle="--")
    side = 3 if level >= average else -3
    up = 3 if level < 150 else side  # Under a low line, the label would hide the first bars.
    label(axes, f"water line λ = {level}", (-0.5, level), (4, up), **on_white())
    label(
        axes,
        f"average, with the order: {average:.2f}",
        (-0.5, average),
        (4, -side),
        color=BEST,
        **on_white(),
    )
    settled = cycle_below(p, Fraction(average), least_m=1) == (k, m)
    verdict = "takes the same weeks: optimal" if settled else "would take other weeks"
    return f"The filled weeks make the cycle ({k}, {m}). A line at its average {verdict}."


def _work(axes: Axes) -> str:
    orders = [60 * 10**power for power in range(8)]
    cases = [SHOP.replace(A=A) for A in orders]
    rows = [max(s.values.get("m", 1) for s in paper_algorithm(p).steps) for p in cases]
    rounds = [len(iterate(p, least_m=1)) for p in cases]
    axes.plot(orders, rows, "o-", color=ORDERING)
    axes.plot(orders, rounds, "s-", color=BEST)
    label(axes, "values of m in the paper's algorithm", (orders[-2], rows[-2]), (-8, 4))
    label(axes, "rounds of the exact method", (orders[-1], rounds[-1]), (-1, 10), color=BEST)
    return f"At the right-hand end: {rows[-1]:,} values of m, against {rounds[-1]} rounds."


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

SCENES = {
    "piles": Scene(
        "Which weeks belong in the cycle?",
        "Stocked and backlogged weeks as bars, sorted by what each adds to the cycle's cost. "
        "Those under a water line are filled, and a dashed line marks their cycle's average.",
        [
            Panel(
                "\nweeks, cheapest first (s: stocked, b: backlogged)",
                "what the week adds (dollars a week)",
                {"xlim": (-0.5, 11.5), "ylim": (0, 700), "xticks": []},
            )
        ],
        _piles,
        {"level": Choice("water line λ", range(50, 601, 10), 450), "n": N},
    ),
    "work": Scene(
        "How does the work grow with the problem?",
        "On log scales, the values of m that the paper's algorithm tries grow steadily with the "
        "order cost, while the rounds of the exact method stay level.",
        [
            Panel(
                "order cost A (dollars)",
                "work (count)",
                plain_ticks("x", [10, 1e3, 1e5, 1e7])
                | {"xlim": (30, 1e9)}
                | plain_ticks("y", [1, 10, 100, 3000]),
            )
        ],
        _work,
    ),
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
