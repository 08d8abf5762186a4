"""Stock curves and bars of cost, which the figures of several chapters draw."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters, cost, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Panel
from powerinv_sym.course.figures.style import (
    BACKLOG,
    BEST,
    INK,
    ORDERING,
    RELAXED,
    STOCK,
    integer_ticks,
    write_label,
)
from powerinv_sym.numeric.policy import Solution

TIME, LEVEL, COST = "time t (weeks)", "net stock I(t) (bicycles)", "cost (dollars a week)"
_BAR_COLOURS = {"holding": STOCK, "backlogging": BACKLOG, "ordering": ORDERING, "total": INK}


def shade(axes: Axes, times: Any, levels: Any, **look: Any) -> None:
    """Fill the area under a stock curve, with one colour for stock and another for backlog."""
    for part, colour in ((levels.clip(min=0), STOCK), (levels.clip(max=0), BACKLOG)):
        axes.fill_between(times, part, color=colour, alpha=0.3, linewidth=0, **look)
    axes.axhline(0, color=INK, linewidth=0.6)


def draw_net_stock(axes: Axes, times: Any, levels: Any) -> None:
    """Draw a stock curve as a line, with stock and backlog shaded."""
    shade(axes, times, levels)
    axes.plot(times, levels, color=INK, linewidth=1.5)


def draw_cycles(axes: Axes, p: Parameters, k: int, m: int, count: int = 1) -> None:
    """Draw the net stock through `count` cycles of the policy (k, m), and the last delivery."""
    times, levels = _repeat_cycle(*curves.stock_curve(p, k, m), count)
    shade(axes, times, levels)
    axes.plot(np.append(times, times[-1]), np.append(levels, levels[0]), color=INK, linewidth=1.5)


def draw_repeated(axes: Axes, times: Any, levels: Any, span: float) -> None:
    """Draw one cycle's stock curve again and again, up to the time `span`."""
    count = int(span // round(times[-1])) + 1
    draw_net_stock(axes, *_repeat_cycle(times, levels, count))


def _repeat_cycle(times: Any, levels: Any, count: int) -> tuple[Any, Any]:
    starts = round(times[-1]) * np.arange(count)[:, None]
    return (times + starts).ravel(), np.tile(levels, count)


def draw_bars(axes: Axes, costs: Mapping[str, float], written: Callable[[float], str]) -> None:
    """Draw a labelled horizontal bar for each named cost. `written` formats its value."""
    for row, (name, value) in enumerate(costs.items()):
        axes.barh(-row, value, height=0.4, color=_BAR_COLOURS.get(name, RELAXED))
        write_label(axes, f"{name} {written(value)}", (0, 0.2 - row), (4, 2))


def cost_parts(policy: Solution) -> dict[str, float]:
    """A policy's costs by their labels, and last the total. A loss counts only if it is paid."""
    names = [name for name in ("holding", "backlogging", "ordering") if hasattr(policy, name)]
    names += [name for name in ("spoilage", "lost_sales") if getattr(policy, name, 0)]
    parts = {name.replace("_", " "): getattr(policy, name) for name in names}
    return parts | {"total": policy.cost}


def bar_panel(most: float, bars: int = 4) -> Panel:
    """Make the panel for bars of cost, whose axis reaches `most`."""
    settings = {"xlim": (0, most), "ylim": (0.6 - bars, 0.7), "yticks": []}
    return Panel(COST, "", settings, width=0.5)


def longest_cycle(shop: Parameters) -> int:
    """The largest k that a slider offers for this shop."""
    return max(6, solve(shop).k + 2)


def one_cycle_panel(shop: Parameters) -> Panel:
    """Make the panel of net stock against time, large enough for the sliders' longest cycle."""
    most, D = longest_cycle(shop), float(shop.D)
    limits = {"ylim": (-1.02 * most * D, 7 / 6 * most * D)} | integer_ticks("x", 0, 7 / 6 * most)
    return Panel(TIME, LEVEL, limits)


def draw_regret(axes: Axes, p: Parameters, models: Mapping[float, Any], at: float) -> str:
    """Plot the costs of the paper's policy and of the best one, over a family of models.

    `models` has one for each place on the x axis. Returns a sentence on the gap at the place `at`.
    """
    paper, places = solve(p), sorted(models)
    followed = [cost(p, paper.k, paper.m, models[place]) for place in places]
    least = [solve(p, model=models[place]).cost for place in places]
    axes.plot(places, followed, "--", color=ORDERING)
    axes.plot(places, least, color=BEST)
    theirs, best = followed[places.index(at)], least[places.index(at)]
    axes.plot([at, at], [theirs, best], "o-", color=INK, markersize=5, linewidth=1, clip_on=False)
    axes.text(0.03, 0.12, "- - the paper's policy", color=ORDERING, transform=axes.transAxes)
    axes.text(0.03, 0.04, "— the best", color=BEST, transform=axes.transAxes)
    return f"The paper's ({paper.k}, {paper.m}) costs {100 * (theirs / best - 1):.0f}% more."
