"""The figures of chapter 4."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from powerinv_sym import Parameters, continuous_optimum, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Panel, Scene
from powerinv_sym.course.figures.controls import sliders
from powerinv_sym.course.figures.policy_plane import (
    K_LABEL,
    M_LABEL,
    condition_caption,
    draw_lattice,
    extent,
)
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


def _panel_and_grid(shop: Parameters) -> tuple[Panel, Any, Any]:
    """Make the panel of k and m, and a grid of both that is finest where the cost is steepest."""
    wide, high = extent(shop)
    grid = np.meshgrid(0.02 + wide * np.linspace(0, 1, 70) ** 2, np.linspace(-1, high, 61))
    limits = integer_ticks("x", 0, wide) | integer_ticks("y", -1, high - 0.2)
    return Panel(K_LABEL, M_LABEL, limits), *grid


def _cost_contours_scene(shop: Parameters) -> Scene:
    panel, k, m = _panel_and_grid(shop)

    def draw(axes: Axes) -> str:
        costs, point = curves.equation(12, shop, k=k, m=m), continuous_optimum(shop)
        least = point.cost if point else solve(shop).cost
        levels = sorted({float(f"{least * ratio:.2g}") for ratio in (1.04, 1.1, 1.2, 1.4, 2, 3)})
        shades = colormaps["Purples_r"](np.linspace(0.55, 0.97, len(levels)))
        axes.contourf(k, m, costs, [min(costs.min(), 0), *levels], colors=shades)
        axes.contour(k, m, costs, levels, colors=INK, linewidths=0.7).clabel(fmt="%g", fontsize=9)
        if point is None:
            return "Each curve joins points of equal cost. This surface has no lowest point."
        axes.plot(point.k, point.m, "*", color=RELAXED, markersize=13)
        return "Each curve joins points of equal cost, in dollars a week. The star is the lowest."

    return Scene(
        "What does the cost look like from above?",
        "Labelled contours of the cost over k and m. They are long, tilted ovals around one "
        "lowest point.",
        [panel],
        draw,
    )


def _feasible_minimum_scene(shop: Parameters) -> Scene:
    """Build the figure of the cost's contours, the feasible policies and the continuous optimum."""
    panel, k, m = _panel_and_grid(shop)
    wide, high = extent(shop)

    def draw(axes: Axes, **values: Any) -> str:
        p = shop.replace(**values)
        best, point = solve(p), continuous_optimum(p)
        ratios = curves.equation(12, p, k=k, m=m) / best.cost
        levels = [0, 0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.3, 1.6, 2, 3]
        colours = [BEST if level == 1 else FAINT for level in levels]
        axes.fill([1, wide, wide, high], [1, 1, high, high], color="#F0F0F0", linewidth=0)
        axes.contour(k, m, ratios, levels, colors=colours, linewidths=0.9)
        draw_lattice(axes, wide - 1)
        corner = (0.94 * high, 0.89 * high)
        write_label(axes, "feasible: 1 ≤ m ≤ k", corner, (4, 0), color=ORDERING, **on_white())
        axes.plot(best.k, best.m, "o", color=BEST, markersize=9)
        # A key in the corner: beside its mark, a label would hide the green contour.
        key, look = (0, high - 0.2), on_white()
        write_label(axes, f"● best policy ({best.k}, {best.m})", key, (6, -2), color=BEST, **look)
        if point is None:
            return f"{condition_caption(p)} No minimum: the cost keeps falling toward k = 0."
        axes.plot(point.k, point.m, "*", color=RELAXED, markersize=13, zorder=6)
        write_label(axes, "★ minimum (k₀, m₀)", key, (6, -17), color=RELAXED, **look)
        where = "inside" if point.feasible else "outside"
        lowest = f"({point.k:.2f}, {point.m:.2f})"
        return f"{condition_caption(p)} The minimum, {lowest}, lies {where} the grey region."

    return Scene(
        "Does the cost have a minimum, and is it feasible?",
        "Contours of the cost over k and m, with the feasible integer policies as dots, the best "
        "of them on a green contour, and a star at the continuous optimum.",
        [panel],
        draw,
        sliders(shop, "Dn"),
    )


FIGURES = {
    "bowl": ForAnyShop(_cost_contours_scene, longest=10**6),
    "contours": ForAnyShop(_feasible_minimum_scene, longest=40),
}
