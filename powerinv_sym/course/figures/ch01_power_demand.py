"""The figures of chapter 1."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Panel, Scene
from powerinv_sym.course.figures.controls import sliders
from powerinv_sym.course.figures.stock import TIME
from powerinv_sym.course.figures.style import FAINT, INK, ORDERING, write_label


def _demand_pattern_scene(shop: Parameters) -> Scene:
    D, times = float(shop.D), np.linspace(0, 1, 200)[1:] ** 2

    def draw(left: Axes, right: Axes, n: Fraction) -> str:
        p = shop.replace(n=n, tau=1)  # So that time is in periods.
        for pattern, line, colour in ((p.replace(n=1), "--", FAINT), (p, "-", INK)):
            left.plot([0, *times], [0, *D * curves.share_sold(pattern, times)], line, c=colour)
            right.plot(times, -curves.equation(1, pattern, t=times, i=1), line, c=colour)
        steady = "steady, n = 1"
        write_label(left, steady, (0.62, 0.62 * D), (6, -4) if n >= 1 else (-6, 4), color=ORDERING)
        write_label(right, steady, (1 if n >= 1 else 0.3, D), (-1, 4), color=ORDERING)
        half = D * curves.share_sold(p, 0.5)
        left.plot(0.5, half, "o", color=INK)
        sales = f"{half:.4g} of the week's {D:g} bicycles are sold"
        return f"n = {float(n):.3g}: by midweek (the dot), {sales}."

    return Scene(
        "When in the week do the bicycles sell?",
        "Cumulative demand and its rate through one week, each beside the line for steady demand.",
        [
            Panel(TIME, "sold so far (bicycles)", {"xlim": (0, 1), "ylim": (0, 1.05 * D)}),
            Panel(TIME, "rate (bicycles a week)", {"xlim": (0, 1), "ylim": (0, 4 * D)}),
        ],
        draw,
        sliders(shop, "n"),
    )


FIGURES = {"demand": ForAnyShop(_demand_pattern_scene, longest=10**100)}
