"""The figure of chapter 7: where each policy is best, in the plane of the costs A and w.

A policy's cost is linear in A and w. By the certificate of chapter 9, it is best wherever it costs
no more than four neighbours. So its region is a convex polygon, which we find exactly.
"""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.path import Path

from powerinv_sym import InputError, Parameters, solve
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Panel, Scene
from powerinv_sym.course.figures.controls import sliders
from powerinv_sym.course.figures.style import INK, write_label

# The map is drawn in doublings of A and w from the shop's values. These are its corners.
_WINDOW = np.array([(-4, -1), (2, -1), (2, 3), (-4, 3)])
_LETTER_WIDTH, _LETTER_HEIGHT = 0.055, 0.22  # In doublings.
_NEIGHBOURS = ((1, 0), (-1, 0), (1, 1), (-1, -1))  # A stockout period, or a stocked one.


def _optimal_regions(p: Parameters, window: Any) -> dict[tuple[int, int], Any]:
    """Find each policy's polygon, as rows (A, w), within a `window` around the shop's own costs."""
    best = solve(p)
    found, waiting = {}, [(best.k, best.m)]
    seen = set(waiting)
    while waiting:
        k, m = waiting.pop()
        others = [(k + dk, m + dm) for dk, dm in _NEIGHBOURS if 1 <= m + dm <= k + dk]
        corners = window
        for other_k, other_m in others:
            cost = partial(curves.equation, 12, p, A=corners[:, 0], w=corners[:, 1])
            extra = cost(k=k, m=m) - cost(k=other_k, m=other_m)
            corners = _clip_polygon(corners, extra)
        if len(corners) > 0:
            found[k, m] = corners
            waiting += set(others) - seen
            seen.update(others)
    return found


def _clip_polygon(corners: Any, values: Any) -> Any:
    """The part of a convex polygon in which a linear function, given at its corners, is <= 0."""
    kept = []
    for here in range(len(corners)):
        before = here - 1
        if values[before] * values[here] < 0:
            share = values[before] / (values[before] - values[here])
            kept.append(corners[before] + share * (corners[here] - corners[before]))
        if values[here] <= 0:
            kept.append(corners[here])
    return np.reshape(kept, (-1, 2))


def _outline(corners: Any, own: Any) -> Any:
    """Trace a polygon's edge in log2 of A and w over the shop's `own`, which bends its sides."""
    sides = np.linspace(corners, np.roll(corners, -1, axis=0), 16, axis=1)
    return np.log2(sides.reshape(-1, 2) / own)


def _label_region(axes: Axes, text: str, outline: Any) -> None:
    """Write `text` in the middle of a region, if there is room."""
    up = (outline[:, 1].min() + outline[:, 1].max()) / 2
    across, inside = np.linspace(outline[:, 0].min(), outline[:, 0].max(), 60), Path(outline)
    has_room = np.ones(across.size, dtype=bool)
    for height in (up - _LETTER_HEIGHT / 2, up + _LETTER_HEIGHT / 2):
        has_room &= inside.contains_points(np.column_stack([across, np.full(across.size, height)]))
    if has_room.any() and np.ptp(across[has_room]) > _LETTER_WIDTH * len(text):
        middle = across[has_room].mean(), up
        is_on_the_dot = abs(middle[0]) < 0.2 and abs(middle[1]) < 0.15
        write_label(axes, text, (0, 0) if is_on_the_dot else middle, (5 * is_on_the_dot, 0), size=9)


def _draw_policy_regions(shop: Parameters, axes: Axes, n: Fraction) -> str:
    p, own = shop.replace(n=n), np.array([shop.A, shop.w], dtype=float)
    polygons = _optimal_regions(p, own * 2.0**_WINDOW)
    outlines = {policy: _outline(corners, own) for policy, corners in polygons.items()}
    stocked = np.array([m for _, m in outlines])
    # Only the light half of the colours, so that black letters can be read on each.
    colours = colormaps["Blues"](0.5 * stocked / max(stocked.max(), 6))
    look = {"facecolors": colours, "edgecolors": "#666666", "linewidths": 0.5}
    axes.add_collection(PolyCollection(list(outlines.values()), **look))
    for (k, m), outline in outlines.items():
        _label_region(axes, f"{k}, {m}", outline)
    axes.plot(0, 0, "o", color=INK, markersize=4)
    here = solve(p)
    return (
        f"Regions are marked k, m, and darken with m. The dot is the shop, at {here.k}, {here.m}."
    )


def _log2_axis_settings(axis: str, start: Fraction, low: int, high: int) -> dict[str, object]:
    ticks = range(low, high + 1)
    labels = [f"{float(start) * 2**tick:g}" for tick in ticks]
    return {f"{axis}ticks": ticks, f"{axis}ticklabels": labels, f"{axis}lim": (low, high)}


def _policy_map_scene(shop: Parameters) -> Scene:
    if not shop.A:
        raise InputError("the map doubles and halves the ordering cost, so A must be above 0")
    limits = _log2_axis_settings("x", shop.A, -4, 2) | _log2_axis_settings("y", shop.w, -1, 3)
    return Scene(
        "Which policy is best, as ordering and backlogging cost more?",
        "A map of the optimal k and m over the ordering cost and the backlogging cost. Cycles "
        "lengthen to the right, and hold more stock toward the top.",
        [Panel("ordering cost A (dollars), log scale", "backlogging cost w, log scale", limits)],
        partial(_draw_policy_regions, shop),
        sliders(shop, "n"),
    )


FIGURES = {"map": ForAnyShop(_policy_map_scene, longest=20)}
