"""The figures of chapters 0 to 3: demand, the stock curve and what it costs."""

from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym.course import curves
from powerinv_sym.course.canvas import Choice, Panel, Scene
from powerinv_sym.course.scenes.controls import SHOP, H, N, W, cycle
from powerinv_sym.course.style import BACKLOG, FAINT, INK, ORDERING, STOCK, label, room_for
from powerinv_sym.numeric.exact import solve
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy, policy_at

_TIME, _LEVEL = "time t (weeks)", "net stock I(t) (bicycles)"


def shade(axes: Axes, times: Any, levels: Any, **look: Any) -> None:
    """Fill stock and backlog, each in its colour."""
    for part, colour in ((levels.clip(min=0), STOCK), (levels.clip(max=0), BACKLOG)):
        axes.fill_between(times, part, color=colour, alpha=0.3, linewidth=0, **look)
    axes.axhline(0, color=INK, linewidth=0.6)


def _cycles(axes: Axes, p: Parameters, k: int, m: int, count: int = 1) -> None:
    times, levels = curves.stock_curve(p, k, m)
    times = (times + k * np.arange(count)[:, None]).ravel()
    levels = np.tile(levels, count)
    shade(axes, times, levels)
    axes.plot(np.append(times, times[-1]), np.append(levels, levels[0]), color=INK, linewidth=1.5)


def _bars(axes: Axes, policy: Policy) -> None:
    parts = {"holding": STOCK, "backlogging": BACKLOG, "ordering": ORDERING, "cost": INK}
    for row, (name, colour) in enumerate(parts.items()):
        value = getattr(policy, name)
        axes.barh(-row, value, height=0.4, color=colour)
        label(axes, f"{name.replace('cost', 'total')} {value:.2f}", (0, 0.2 - row), (4, 2))


def _bar_panel(most: int) -> Panel:
    settings = {"xlim": (0, most), "ylim": (-3.4, 0.7), "yticks": []}
    return Panel("cost (dollars a week)", "", settings, width=0.5)


def _problem(axes: Axes) -> str:
    policy = policy_at(SHOP, 5, 2)
    _cycles(axes, SHOP, policy.k, policy.m, count=2)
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
    _cycles(left, p, best.k, best.m, count=16 // best.k + 1)
    reach = room_for(1.05 * max(best.S, -best.s), (300, 500))
    left.set_ylim(-reach, reach)
    right.set_xlim(0, room_for(best.cost, (600, 1500)))
    _bars(right, best)
    return f"Order Q = {best.Q:g} bicycles every k = {best.k} weeks, with stock for m = {best.m}."


def _demand(left: Axes, right: Axes, n: Fraction) -> str:
    p, times = SHOP.replace(n=n), np.linspace(0, 1, 200)[1:] ** 2
    for pattern, line, colour in ((p.replace(n=1), "--", FAINT), (p, "-", INK)):
        left.plot([0, *times], [0, *float(p.D) * curves.share_sold(pattern, times)], line, c=colour)
        right.plot(times, -curves.equation(1, pattern, t=times, i=1), line, c=colour)
    label(left, "steady, n = 1", (0.62, 24.8), (6, -4) if n >= 1 else (-6, 4), color=ORDERING)
    label(right, "steady, n = 1", (1, 40) if n >= 1 else (0.3, 40), (-1, 4), color=ORDERING)
    half = float(p.D) * curves.share_sold(p, 0.5)
    left.plot(0.5, half, "o", color=INK)
    return f"n = {n}: by midweek (the dot), {half:.1f} of the week's {p.D} bicycles are sold."


def _restart(axes: Axes) -> str:
    times = np.linspace(0, 3, 100)
    _cycles(axes, SHOP, 5, 2)
    wrong = curves.equation(2, SHOP, t=times, m=2)
    axes.plot(times, wrong, "--", color=ORDERING)
    label(axes, "one long curve:\nequation (2) throughout", (2.05, -120), (-8, 0), color=ORDERING)
    label(axes, "the pattern restarts\nevery week", (3.9, -70), (10, 12))
    return "The two agree for one week, and never again."


def _level(axes: Axes, k: int, m: int, n: Fraction) -> str:
    p = SHOP.replace(n=n)
    policy = policy_at(p, k, m)
    _cycles(axes, p, k, m)
    ends = np.arange(1, k + 1)
    axes.plot([0, *ends], [policy.S, *curves.equation(4, p, t=ends, i=ends, m=m)], "o", color=INK)
    label(axes, f"S = {policy.S:g}", (0, policy.S), (6, 5), color=STOCK)
    label(axes, f"s = {policy.s:g}", (k, policy.s), (6, -5), color=BACKLOG)
    return f"A delivery of Q = {policy.Q:g} ends week {k}. The dots mark the ends of the weeks."


def _areas(left: Axes, right: Axes, k: int, m: int, n: Fraction) -> str:
    p = SHOP.replace(n=n)
    _cycles(left, p, k, m)
    _bars(right, policy_at(p, k, m))
    stock, backlog = (abs(curves.equation(number, p, k=k, m=m)) for number in (5, 7))
    label(left, f"stock: {stock:.1f}", (0, 40 * m), (6, 4), color=STOCK)
    label(left, f"backlog: {backlog:.1f}", (max(k, 2), 40 * (m - k)), (0, -5), color=BACKLOG)
    return "The areas are in bicycle-weeks. Each is paid for once a cycle, as is the order."


_ONE_CYCLE = Panel(_TIME, _LEVEL, {"xlim": (0, 7), "ylim": (-245, 280), "xticks": range(8)})
_ORDER_COST = Choice("order cost A", [75, 150, 300, 600, 1200, 2400], SHOP.A)

SCENES = {
    "problem": Scene(
        "What does the shop's stock do between deliveries?",
        "Net stock over two five-week cycles. It falls in weekly scallops from 80 bicycles to a "
        "backlog of 120, then jumps back with a delivery of 200.",
        [Panel(_TIME, _LEVEL, {"xlim": (0, 10.2), "ylim": (-155, 160), "xticks": range(11)})],
        _problem,
    ),
    "model": Scene(
        "Which policy is cheapest?",
        "The stock curve of the best policy over sixteen weeks, beside bars for its three costs.",
        [Panel(_TIME, _LEVEL, {"xlim": (0, 16)}), _bar_panel(600)],
        _whole_model,
        {"A": _ORDER_COST, "h": H, "w": W, "n": N},
    ),
    "demand": Scene(
        "When in the week do the bicycles sell?",
        "Cumulative demand and its rate through one week, each beside the line for steady demand.",
        [
            Panel(_TIME, "sold so far (bicycles)", {"xlim": (0, 1), "ylim": (0, 42)}),
            Panel(_TIME, "rate (bicycles a week)", {"xlim": (0, 1), "ylim": (0, 160)}),
        ],
        _demand,
        {"n": N},
    ),
    "restart": Scene(
        "Can the first week's formula serve for the whole cycle?",
        "The true stock curve falls by 40 each week. A dashed curve that extends the first "
        "week's formula plunges far below it.",
        [Panel(_TIME, _LEVEL, {"xlim": (0, 5.2), "ylim": (-170, 100)})],
        _restart,
    ),
    "level": Scene(
        "How do k, m and n shape the stock curve?",
        "Net stock through one cycle, with stock shaded above zero and backlog below.",
        [_ONE_CYCLE],
        _level,
        {**cycle(5, 2), "n": N},
    ),
    "areas": Scene(
        "Where does the money go?",
        "The areas of stock and backlog in one cycle, beside bars for the three costs.",
        [_ONE_CYCLE, _bar_panel(750)],
        _areas,
        {**cycle(4, 2), "n": N},
    ),
}
