"""The figures of chapter 4."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import continuous_optimum, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Choice, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP, N
from powerinv_sym.course.figures.policy_plane import K_LABEL, M_LABEL, condition_caption, lattice
from powerinv_sym.course.figures.style import BEST, FAINT, ORDERING, RELAXED, label, on_white


def _contours(axes: Axes, D: int, n: Fraction) -> str:
    p = SHOP.replace(D=D, n=n)
    best, point = solve(p), continuous_optimum(p)
    k, m = np.meshgrid(0.02 + 11 * np.linspace(0, 1, 70) ** 2, np.linspace(-1, 5, 61))
    ratios = curves.equation(12, p, k=k, m=m) / best.cost
    levels = [0, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.3, 1.6, 2, 3]
    colours = [BEST if level == 1 else FAINT for level in levels]
    axes.fill([1, 11, 11, 5], [1, 1, 5, 5], color="#F0F0F0", linewidth=0)
    axes.contour(k, m, ratios, levels, colors=colours, linewidths=0.9)
    lattice(axes, 10)
    label(axes, "allowed: 1 ≤ m ≤ k", (4.7, 4.45), (4, 0), color=ORDERING, **on_white())
    axes.plot(best.k, best.m, "o", color=BEST, markersize=9)
    away = 9 if point is None or point.m < best.m else -9  # Each label on its own mark's side.
    text, across = f"best policy ({best.k}, {best.m})", -5 if best.k > 2 else 5
    label(axes, text, (best.k, best.m), (across, away), color=BEST, **on_white())
    if point is None:
        return f"{condition_caption(p)} No bowl: the surface keeps falling toward k = 0."
    axes.plot(point.k, point.m, "*", color=RELAXED, markersize=13, zorder=6)
    label(axes, "(k₀, m₀)", (point.k, point.m), (7, -away), color=RELAXED, **on_white())
    where = "inside" if point.feasible else "outside"
    bottom = f"({point.k:.2f}, {point.m:.2f})"
    return f"{condition_caption(p)} The bottom, {bottom}, lies {where} the grey region."


FIGURES = {
    "contours": Scene(
        "Does the cost surface have a bottom, and is it allowed?",
        "Contours of the cost over k and m, with the allowed whole policies as dots, the best of "
        "them on a green contour, and a star at the continuous optimum.",
        [Panel(K_LABEL, M_LABEL, {"xlim": (0, 11), "ylim": (-1, 4.8), "xticks": range(11)})],
        _contours,
        {
            "D": Choice(
                "weekly demand D", [10, 20, 40, 100, 200, 400, 1000, 2000, 4000, 8000, 16000], 40
            ),
            "n": N,
        },
    ),
}
