"""The figures of chapter 1."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, N
from powerinv_sym.course.figures.stock import TIME
from powerinv_sym.course.figures.style import FAINT, INK, ORDERING, label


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


FIGURES = {
    "demand": Scene(
        "When in the week do the bicycles sell?",
        "Cumulative demand and its rate through one week, each beside the line for steady demand.",
        [
            Panel(TIME, "sold so far (bicycles)", {"xlim": (0, 1), "ylim": (0, 42)}),
            Panel(TIME, "rate (bicycles a week)", {"xlim": (0, 1), "ylim": (0, 160)}),
        ],
        _demand,
        {"n": N},
    ),
}
