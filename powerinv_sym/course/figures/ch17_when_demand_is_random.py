"""The figures of chapter 17: the best level under random demand, and a base stock simulated."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import RandomDemand, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import sliders
from powerinv_sym.course.figures.random_shop import (
    IMPATIENT,
    draw_weeks,
    simulated_weeks,
)
from powerinv_sym.course.figures.stock import TIME, draw_net_stock
from powerinv_sym.course.figures.style import (
    BACKLOG,
    BEST,
    INK,
    ORDERING,
    STOCK,
    plain_ticks,
    write_label,
)
from powerinv_sym.models.random_demand import formulas

_FREE_ORDERS = IMPATIENT.replace(A=0)
_LEVELS = np.arange(61)
_SHOWN, _SIMULATED = 10, 10_000


def _draw_demand_and_best_stock(axes: Axes, w: int) -> str:
    solver = RandomDemand(end_of_period=True).solver(_FREE_ORDERS.replace(w=w))
    level = solver.optimum().S
    totals, probabilities = np.array([*solver.period_demand.items()]).T
    lasts = totals <= level
    axes.vlines(totals[lasts], 0, probabilities[lasts], color=STOCK, linewidth=9)
    axes.vlines(totals[~lasts], 0, probabilities[~lasts], color=BACKLOG, linewidth=9)
    axes.axvline(level + 0.5, color=BEST, linewidth=1.2)
    top, share = (level + 0.5, 0.074), probabilities[lasts].sum()
    write_label(axes, f"stock lasts: {share:.0%}", top, (-6, 0), color=STOCK)
    write_label(axes, f"customers wait: {1 - share:.0%}", top, (6, 0), color=BACKLOG)
    return f"With h = {_FREE_ORDERS.h}, the best opening stock is {level}."


def _draw_three_weeks(*panels: Axes) -> str:
    fractions = np.linspace(0, 1, 100)
    cases = {"z ≥ X: the stock lasts": 50, "0 < z < X: it runs out": 20, "z ≤ 0: no stock": -5}
    for axes, (case, opening) in zip(panels, cases.items(), strict=True):
        levels = curves.evaluate(formulas.level(), _FREE_ORDERS, z=opening, X=40, x=fractions)
        draw_net_stock(axes, fractions, levels)
        write_label(axes, case, (0, 62), (4, 0), color=INK)
    return "Each week has the demand X = 40. They open with the net stock z = 50, 20 and −5."


def _draw_cost_and_time_in_stock(left: Axes, right: Axes, n: Fraction, w: int) -> str:
    p = _FREE_ORDERS.replace(n=n, w=w)
    solver = RandomDemand().solver(p)
    best, costs = solver.optimum(), solver.rule_costs()
    left.plot(_LEVELS, [costs.G(level) for level in _LEVELS.tolist()], color=INK)
    left.plot(best.S, best.cost, "o", color=BEST, clip_on=False)

    totals, probabilities = np.array(
        [item for item in solver.period_demand.items() if item[0] > 0]
    ).T
    in_stock = formulas.time_in_stock().piecewise()
    shares = curves.evaluate(in_stock, p, z=_LEVELS[:, None], X=totals) @ probabilities
    ratio = float(curves.evaluate(formulas.best_time_in_stock(), p))
    right.plot(_LEVELS, shares, color=STOCK)
    right.plot(_LEVELS, (_LEVELS[:, None] >= totals) @ probabilities, "--", color=ORDERING)
    right.plot([0, _LEVELS[-1]], [ratio, ratio], color=BEST, linewidth=1)
    right.plot([best.S, best.S], [0, ratio], color=BEST, linewidth=1)
    write_label(right, "w/(h + w)", (_LEVELS[-1], ratio), (-1, -3), color=BEST)
    write_label(right, "— share of the time with stock", (0, 1.2), (3, 0), color=STOCK)
    write_label(right, "- - probability that the stock lasts", (0, 1.11), (3, 0), color=ORDERING)
    return f"The best level is {best.S}, at {best.cost:.2f} a week. The mean demand is {p.D}."


def _draw_simulated_base_stock(left: Axes, right: Axes, lead_time: int) -> str:
    p, model = _FREE_ORDERS, RandomDemand(lead_time=lead_time)
    best = solve(p, model=model)
    # The first weeks are left out: no order has arrived in them.
    weeks = simulated_weeks(p, model, best, _SIMULATED + lead_time)[lead_time:]
    draw_weeks(left, p, weeks[:_SHOWN])

    _, openings, totals, _ = np.array(weeks).T
    with np.errstate(invalid="ignore"):  # numpy works out every case, even for a negative z.
        paid = curves.evaluate(formulas.period_cost().piecewise(), p, z=openings, X=totals)
    counts = np.unique(np.geomspace(1, _SIMULATED, 200).round().astype(int))
    averages = paid.cumsum()[counts - 1] / counts
    right.plot(counts, averages, color=INK, linewidth=1.2)
    right.axhline(best.cost, color=BEST, linewidth=1.2)
    write_label(right, "formula", (_SIMULATED, best.cost), (-1, 6), color=BEST)
    return (
        f"Simulated sales, with the base stock {best.S}. The formula gives {best.cost:.2f} a week, "
        f"and {_SIMULATED:,} weeks average {averages[-1]:.2f}."
    )


_OPENING = "opening stock z (bicycles)"

FIGURES = {
    "newsvendor": Scene(
        "How often should the newsvendor's stock last?",
        "The Poisson probabilities of a week's demand, as bars around 40. A line at the best "
        "opening stock parts the weeks in which it lasts from those in which customers wait.",
        [Panel("demand X (bicycles)", "probability", {"xlim": (17.5, 65.5), "ylim": (0, 0.08)})],
        _draw_demand_and_best_stock,
        {"w": Choice("backlogging cost w", [1, 2, 4, 10, 20, 40, 100], 20)},
    ),
    "three-weeks": Scene(
        "In which ways can a week go?",
        "Three curves of the net stock through a week. The first stays above zero, the second "
        "crosses it, and the third stays below.",
        [
            Panel("fraction x of the week", label, {"xlim": (0, 1), "ylim": (-50, 70)})
            for label in ("net stock (bicycles)", "", "")
        ],
        _draw_three_weeks,
    ),
    "time-in-stock": Scene(
        "How much stock should open the week?",
        "The expected cost is a convex curve in the opening stock. It is lowest where the share of "
        "the time with stock reaches the critical ratio, "
        "before the probability that stock lasts does.",
        [
            Panel(_OPENING, "expected cost (dollars a week)", {"xlim": (0, 60), "ylim": (0, 300)}),
            Panel(
                _OPENING,
                "share",
                {"xlim": (0, 60), "ylim": (0, 1.25), "yticks": [0, 0.25, 0.5, 0.75, 1]},
            ),
        ],
        _draw_cost_and_time_in_stock,
        sliders(_FREE_ORDERS, "n") | {"w": Choice("backlogging cost w", [2, 4, 10, 20, 40], 20)},
    ),
    "base-stock": Scene(
        "What does a lead time do to the shop?",
        "Ten simulated weeks: the position returns to the base stock each week, and the net stock "
        "varies below it. Beside them, the simulated average cost settles on the formula's.",
        [
            Panel(TIME, "bicycles", {"xlim": (0, _SHOWN), "ylim": (-60, 220)}),
            Panel(
                "weeks simulated",
                "average cost (dollars a week)",
                plain_ticks("x", [1, 100, _SIMULATED])
                | {"xlim": (1, 2 * _SIMULATED), "ylim": (60, 160)},
                width=0.6,
            ),
        ],
        _draw_simulated_base_stock,
        {"lead_time": Choice("lead time L (weeks)", [0, 1, 2, 3, 4], 2)},
    ),
}
