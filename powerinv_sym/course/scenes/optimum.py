"""The figures of chapters 4 and 5: the cost surface, and its profile C(m)."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym.course import curves
from powerinv_sym.course.canvas import Choice, Panel, Scene
from powerinv_sym.course.scenes.controls import SHOP, N
from powerinv_sym.course.style import BEST, FAINT, INK, ORDERING, RELAXED, label, on_white
from powerinv_sym.numeric.continuous import condition_sides, continuous_optimum
from powerinv_sym.numeric.exact import solve
from powerinv_sym.numeric.parameters import Parameters

K_LABEL, M_LABEL = "weeks in a cycle k", "weeks with stock m"


def lattice(axes: Axes, most: int) -> None:
    """A dot for each policy with 1 <= m <= k <= most."""
    k, m = np.tril_indices(most)
    axes.plot(k + 1, m + 1, ".", color=ORDERING, markersize=5)


def _condition(p: Parameters) -> str:
    left, right = condition_sides(p)
    sign = ">" if left > right else "=" if left == right else "<"
    verdict = "holds" if left > right else "fails"
    return f"(22) {verdict}: {float(left):,.0f} {sign} {float(right):,.0f}."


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
        return f"{_condition(p)} No bowl: the surface keeps falling toward k = 0."
    axes.plot(point.k, point.m, "*", color=RELAXED, markersize=13, zorder=6)
    label(axes, "(k₀, m₀)", (point.k, point.m), (7, -away), color=RELAXED, **on_white())
    where = "inside" if point.feasible else "outside"
    return (
        f"{_condition(p)} The bottom, ({point.k:.2f}, {point.m:.2f}), lies {where} the grey region."
    )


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
        return f"{_condition(p)} The slope rises, so C(m) is convex. m₀ = {point.m:.2f}."
    if np.isclose(slopes[0], slopes[-1]):
        return f"{_condition(p)} The slope is constant, so C(m) is a straight line."
    return f"{_condition(p)} The slope falls, so C(m) is concave."


SCENES = {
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
