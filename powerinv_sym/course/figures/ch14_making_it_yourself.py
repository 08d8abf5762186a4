"""The figures of chapter 14."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Production, cost, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, sliders
from powerinv_sym.course.figures.policy_plane import K_LABEL
from powerinv_sym.course.figures.stock import COST, LEVEL, TIME, draw_repeated
from powerinv_sym.course.figures.style import (
    BEST,
    FAINT,
    INK,
    ORDERING,
    RELAXED,
    integer_ticks,
    on_white,
    write_label,
)
from powerinv_sym.models.production import formulas as production

_WEEKS = 14
_RATE = "bicycles made a week P"
_WORKSHOP = SHOP.replace(h=1, w=1, A=20)


def _draw_stock_under_production(axes: Axes, rate: int, n: Fraction) -> str:
    p, model = SHOP.replace(n=n), Production(rate)
    best, paper = solve(p, model=model), solve(p)
    draw_repeated(axes, *curves.production_curve(p, best, model), _WEEKS)
    busy = float(curves.evaluate(production.production_time(), p, k=best.k, P=rate))
    for start in range(0, _WEEKS, best.k):
        axes.plot(
            [start, start + busy], [-150, -150], color=ORDERING, linewidth=5, solid_capstyle="butt"
        )
    write_label(axes, "the workshop runs", (0, -150), (3, 5), color=ORDERING)
    regret = 100 * (cost(p, paper.k, paper.m, model) / best.cost - 1)
    followed = f"The paper's ({paper.k}, {paper.m}) costs {regret:.0f}% more."
    return f"The best policy is ({best.k}, {best.m}), at {best.cost:.2f} dollars a week. {followed}"


def _draw_search_window(axes: Axes, A: int) -> str:
    """Plot the least cost for each k, its lower bound, and the range of k that must be searched."""
    p, model = _WORKSHOP.replace(A=A), Production(50)
    best, lengths = solve(p, model=model), range(1, _WEEKS + 1)
    # The cost is convex in m, and a week or two of backlog is the most that pays here.
    costs = [min(cost(p, k, m, model) for m in range(max(k - 3, 1), k + 1)) for k in lengths]
    smooth = np.linspace(0.5, _WEEKS + 0.5, 100)
    bounds = curves.evaluate(production.lower_bound(), p, k=smooth, P=model.rate)
    first, last = best.window
    axes.axvspan(first - 0.4, last + 0.4, color="#F0F0F0", linewidth=0)
    axes.plot(lengths, costs, "o-", color=INK, linewidth=1)
    axes.plot(smooth, bounds, color=RELAXED)
    axes.axhline(best.cost, color=BEST, linewidth=1, linestyle="--")
    axes.plot(best.k, best.cost, "o", color=BEST, markersize=9)
    write_label(
        axes, "lower bound", (smooth[-1], bounds[-1]), (-2, -22), color=RELAXED, **on_white()
    )
    write_label(axes, "best cost", (smooth[0], best.cost), (3, -3), color=BEST)
    return (
        f"Each dot has its best m. Only k = {first} to {last}, in grey, could beat ({best.k}, "
        f"{best.m})."
    )


def _draw_triangle_and_ripple(left: Axes, right: Axes, n: Fraction) -> str:
    """Draw the net stock under production as a triangle, and the ripple that is added to it."""
    p, model = SHOP.replace(n=n), Production(100)
    policy = solve(SHOP, model=model)
    times, levels = curves.production_curve(p, policy, model)
    triangle = levels - curves.evaluate(production.ripple(), p, x=times % 1)
    left.axhline(0, color=FAINT, linewidth=0.8)
    left.plot(times, levels, color=INK, linewidth=1.5)
    left.plot(times, triangle, "--", color=RELAXED, linewidth=1.5)
    write_label(left, "— net stock", (policy.k, 72), (-2, 0))
    write_label(left, "- - triangle", (policy.k, 54), (-2, 0), color=RELAXED)

    x = np.linspace(0, 1, 401)
    ripple = curves.evaluate(production.ripple(), p, x=x)
    right.axhline(0, color=FAINT, linewidth=0.8)
    right.fill_between(x, ripple.clip(min=0), color=RELAXED, alpha=0.3, linewidth=0)
    right.fill_between(x, ripple.clip(max=0), color=FAINT, alpha=0.3, linewidth=0)
    right.plot(x, ripple, color=INK, linewidth=1.5)
    area, most = np.trapezoid(ripple.clip(min=0), x), float(production.MAX_RIPPLE_AREA * p.D)
    areas = f"In one week the ripple has the area {area:.1f} above zero, and the same below."
    return f"{areas} The limit Dτ/4 is {most:g}."


FIGURES = {
    "making": Scene(
        "What does the stock do when the shop makes its own bicycles?",
        "Net stock under finite production. It climbs in waves while the workshop runs, and "
        "then falls as in the paper.",
        [Panel(TIME, LEVEL, integer_ticks("x", 0, _WEEKS) | {"ylim": (-160, 110)})],
        _draw_stock_under_production,
        {"rate": Choice(_RATE, [50, 60, 80, 100, 200, 1000], 100), **sliders(SHOP, "n")},
    ),
    "triangle": Scene(
        "How far is the net stock from a triangle?",
        "One cycle of net stock under finite production, winding around a dashed triangle. Beside "
        "it, their difference over one week: a ripple with equal areas above and below zero.",
        [
            Panel(TIME, LEVEL, integer_ticks("x", 0, 7) | {"ylim": (-140, 85)}),
            Panel(
                "fraction of a week x",
                "ripple (bicycles)",
                {"xlim": (0, 1), "ylim": (-20, 20)},
                0.6,
            ),
        ],
        _draw_triangle_and_ripple,
        sliders(SHOP, "n"),
    ),
    "window": Scene(
        "Which lengths of cycle must be searched?",
        "The least cost for each k, with a local minimum at k = 2 and a lower one at k = 6. A "
        "smooth lower bound passes the best cost at the edge of a grey window.",
        [Panel(K_LABEL, COST, integer_ticks("x", 0.5, _WEEKS + 0.5) | {"ylim": (0, 50)})],
        _draw_search_window,
        {"A": Choice("cost of a run A", [5, 10, 20, 40, 80], 20)},
    ),
}
