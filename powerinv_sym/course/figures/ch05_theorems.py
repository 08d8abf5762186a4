"""The figures of chapter 5."""

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import continuous_optimum
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.policy_plane import M_LABEL, condition_caption
from powerinv_sym.course.figures.style import FAINT, INK, ORDERING, RELAXED, label


def _profile(left: Axes, right: Axes, A: float) -> str:
    p, m = SHOP.replace(n=3, A=A), np.linspace(1, 6, 120)
    costs, slopes = (curves.equation(number, p, m=m) for number in (24, 25))
    left.plot(m[[0, -1]], costs[[0, -1]], "--", color=FAINT, linewidth=1.2)
    left.plot(m, costs, color=INK)
    label(left, "dashed: a straight line", (1, 650), (6, -2), color=ORDERING)
    right.axhline(0, color=FAINT, linewidth=0.8)
    right.plot(m, slopes, color=INK)
    point = continuous_optimum(p)
    lowest = max(1.0, point.m) if point else 1.0
    spot = lowest, curves.equation(24, p, m=lowest)
    left.plot(*spot, "o", color=RELAXED, clip_on=False)
    label(left, f"least at m = {lowest:.3g}", spot, (6, -5), color=RELAXED)
    if point:
        return f"{condition_caption(p)} The slope rises, so C(m) is convex. m₀ = {point.m:.2f}."
    if np.isclose(slopes[0], slopes[-1]):
        return f"{condition_caption(p)} The slope is constant, so C(m) is a straight line."
    return f"{condition_caption(p)} The slope falls, so C(m) is concave."


FIGURES = {
    "profile": Scene(
        "Which way does C(m) bend?",
        "The cost C(m) with a dashed chord between its ends, beside its slope.",
        [
            Panel(M_LABEL, "C(m) (dollars a week)", {"xlim": (1, 6), "ylim": (-30, 650)}),
            Panel(M_LABEL, "slope dC/dm (dollars a week)", {"xlim": (1, 6), "ylim": (-65, 75)}),
        ],
        _profile,
        {"A": Choice("order cost A", [0, 2, 4, 7.5, 15, 30, 75, 150, 300, 600, 1200, 2400], 600)},
    ),
}
