"""The figures of chapter 5."""

from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import Parameters, continuous_optimum, solve, symbols
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Choice, Count, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.policy_plane import K_LABEL, M_LABEL, condition_caption, extent
from powerinv_sym.course.figures.stock import COST
from powerinv_sym.course.figures.style import (
    FAINT,
    INK,
    ORDERING,
    RELAXED,
    integer_ticks,
    on_white,
    room_for,
    write_label,
)
from powerinv_sym.symbolic import optimum, profile
from powerinv_sym.symbolic.demand import POWER


def _critical_order_cost(shop: Parameters) -> Fraction:
    """The ordering cost A at which the two sides of (22) are equal."""
    return Fraction(
        linear_root(optimum.condition_margin(POWER), symbols.A).xreplace(shop.substitutions())
    )


def _cost_against_k_scene(shop: Parameters) -> Scene:
    rows = extent(shop)[1]
    widest = int(1.5 * curves.equation(23, shop, m=rows))
    bounds = curves.equation(24, shop, m=np.arange(1, rows + 1))

    def draw(axes: Axes, m: int) -> str:
        k, integers = np.linspace(0.3, widest, 200), np.arange(m, widest + 1)
        for other in range(1, rows + 1, 1 + rows // 8):
            axes.plot(k, curves.equation(12, shop, k=k, m=other), color=FAINT, linewidth=0.6)
        axes.plot(k, curves.equation(12, shop, k=k, m=m), color=INK)
        size = min(6, 120 / widest)
        axes.plot(
            integers, curves.equation(12, shop, k=integers, m=m), "o", color=INK, markersize=size
        )
        lowest = curves.equation(23, shop, m=m), bounds[m - 1]
        axes.axhline(lowest[1], color=RELAXED, linestyle="--", linewidth=1.2)
        axes.plot(*lowest, "D", color=RELAXED, markersize=7)
        write_label(axes, f"kₘ = {lowest[0]:.2f}", lowest, (0, -8), color=RELAXED, **on_white())
        words = f"the row's lower bound C({m}) = {lowest[1]:.2f}"
        write_label(axes, words, (widest, lowest[1]), (-2, -4), color=RELAXED, **on_white())
        return f"The dots are the policies of row m = {m}. The faint curves are other rows."

    low, high = bounds.min() - abs(bounds.min()) / 5, 1.5 * max(bounds.max(), solve(shop).cost)
    return Scene(
        "How does the cost change along a row?",
        "The cost against k for one value of m. It falls steeply to one lowest point, marked by "
        "a diamond, and then rises slowly. A dashed horizontal line touches it there.",
        [Panel(K_LABEL, COST, integer_ticks("x", 0, widest) | {"ylim": (low, high)})],
        draw,
        {"m": Count(M_LABEL, lambda values: rows, 3)},
    )


def _order_cost_slider(shop: Parameters) -> Choice:
    """Make a slider of A from 0 to past the shop's own, with a stop at the edge of (22)."""
    edge = _critical_order_cost(shop)
    own = shop.A or shop.h * shop.D * shop.tau
    stops = {edge * Fraction(part, 4) for part in (0, 1, 2, 4, 8, 16)}
    stops |= {shop.A, *(own * Fraction(part, 8) for part in (1, 2, 4, 8, 16, 32))}
    return Choice("ordering cost A", sorted(stops), shop.A)


def _y_limits_around(values: Any) -> dict[str, Any]:
    low, high = min(np.min(values), 0), np.max(values)
    return {"ylim": (low - (high - low) / 12, high + (high - low) / 30)}


def _setup_against_m(shop: Parameters) -> tuple[Any, Choice, dict[str, Any], Any]:
    """Give the values of m to draw, the slider of A, the axis of m, and the stops as a column."""
    last, slider = extent(shop)[1] + 1, _order_cost_slider(shop)
    stops = np.array(slider.values, dtype=float)[:, None]
    return np.linspace(1, last, 120), slider, integer_ticks("x", 1, last), stops


def _lower_bound_scene(shop: Parameters) -> Scene:
    """Build the figure that shows whether the lower bound C(m) is convex or concave."""
    m, slider, across, stops = _setup_against_m(shop)
    smallest_reach = float(shop.w * shop.D) / 40

    def draw(left: Axes, right: Axes, A: Fraction) -> str:
        p = shop.replace(A=A)
        costs, point = curves.equation(24, p, m=m), continuous_optimum(p)
        chord = np.linspace(costs[0], costs[-1], m.size)
        left.plot(m, chord, "--", color=FAINT, linewidth=1.2)
        left.plot(m, costs, color=INK)
        lowest = min(max(1.0, point.m), m[-1]) if point else 1.0
        spot = lowest, curves.equation(24, p, m=lowest)
        left.plot(*spot, "o", color=RELAXED, clip_on=False)
        write_label(left, f"least at m = {lowest:.3g}", spot, (6, -5), color=RELAXED)
        bend = costs - chord
        at = np.argmax(abs(bend))
        is_straight = abs(bend[at]) < 1e-9 * abs(costs).max()
        right.plot(m[[0, -1]], [0, 0], "--", color=FAINT, linewidth=1.2)
        right.plot(m, 0 * m if is_straight else bend, color=INK)
        reach = room_for(1.3 * abs(bend[at]), smallest_reach, ratio=4)
        right.set_ylim(-reach, reach)
        if is_straight:
            return f"{condition_caption(p)} C(m) is a straight line."
        side, shape = ("below", "convex") if bend[at] < 0 else ("above", "concave")
        sign, words = np.sign(bend[at]), f"{abs(bend[at]):.3g} {side} the chord"
        write_label(right, words, (m[at], bend[at]), (1, 6 * sign), color=ORDERING)
        return f"{condition_caption(p)} So C(m) is {shape}, and lies {side} its dashed chord."

    everything = curves.equation(24, shop, m=m, A=stops)
    return Scene(
        "Which way does C(m) bend?",
        "The lower bound C(m) with a dashed chord between its ends, and beside it their "
        "difference. It is below the chord when (22) holds, and above when (22) fails.",
        [
            Panel(M_LABEL, "C(m) (dollars a week)", across | _y_limits_around(everything)),
            Panel(M_LABEL, "C(m) minus chord (dollars a week)", across),
        ],
        draw,
        {"A": slider},
    )


def _draw_km_against_m(axes: Axes) -> str:
    shop = SHOP.replace(n=3)
    edge = float(_critical_order_cost(shop))
    m = np.linspace(0, 2, 801)
    cases = [
        (8 * edge, RELAXED, "-", "g > 0: convex", 0.9, (-4, 6)),
        (edge, ORDERING, "--", "g = 0", 0.5, (-6, 3)),
        (0, INK, "-", "g < 0: concave, and steeper", 0.7, (10, -1)),
    ]
    centre = float(curves.equation(18, shop, k=0))
    for A, colour, dashes, words, place, offset in cases:
        square = curves.evaluate(profile.km_squared(POWER), shop, m=m, A=A)
        is_drawn = (m >= centre) & (square >= 0)
        axes.plot(m[is_drawn], np.sqrt(square[is_drawn]), dashes, color=colour)
        spot = place, curves.equation(23, shop, m=place, A=A)
        write_label(axes, words, spot, offset, color=colour)
    axes.axvspan(1, m[-1], color="#F0F0F0", linewidth=0, zorder=0)
    write_label(axes, "m ≥ 1", (1, 3.3), (6, -2), color=ORDERING)
    return f"The shop with n = 3, and with orders that cost {8 * edge:g}, {edge:g} and 0 dollars."


def _slope_and_quadratic_scene(shop: Parameters) -> Scene:
    """Plot the slope dC/dm of (25) beside the quadratic (26), which has the same zero."""
    m, slider, across, stops = _setup_against_m(shop)
    b, c = profile.quadratic(POWER)
    quadratic = symbols.m**2 + b * symbols.m + c

    def draw(left: Axes, right: Axes, A: Fraction) -> str:
        p = shop.replace(A=A)
        point = continuous_optimum(p)
        turns = point is not None and 1 <= point.m <= m[-1]
        for axes, values in (
            (left, curves.equation(25, p, m=m)),
            (right, curves.evaluate(quadratic, p, m=m)),
        ):
            axes.axhline(0, color=FAINT, linewidth=0.8)
            axes.plot(m, values, color=INK)
            if point and turns:
                axes.plot(point.m, 0, "o", color=RELAXED, clip_on=False)
                write_label(axes, f"m₀ = {point.m:.2f}", (point.m, 0), (6, -5), color=RELAXED)
        story = "Both change sign at m₀." if turns else "Neither changes sign in this range."
        return f"{condition_caption(p)} {story}"

    slopes = curves.equation(25, shop, m=m, A=stops)
    squares = curves.evaluate(quadratic, shop, m=m, A=stops)
    return Scene(
        "Does the quadratic have the sign of the slope?",
        "The slope of C(m), and beside it the quadratic of equation (26). Their shapes differ, "
        "but they cross zero at the same m.",
        [
            Panel(M_LABEL, "slope dC/dm (dollars a week)", across | _y_limits_around(slopes)),
            Panel(M_LABEL, "m² + bm + c", across | _y_limits_around(squares)),
        ],
        draw,
        {"A": slider},
    )


FIGURES = {
    "row": ForAnyShop(_cost_against_k_scene),
    "profile": ForAnyShop(_lower_bound_scene, longest=10**6, default=SHOP.replace(n=3)),
    "hyperbola": Scene(
        "Which way does the best cycle bend as m grows?",
        "The best real k against m, for three ordering costs. One is a straight line. The curve "
        "above it bends upward, the curve below it bends downward, and both approach it.",
        [Panel(M_LABEL, "best cycle kₘ (weeks)", {"xlim": (0, 2), "ylim": (0, 3.4)})],
        _draw_km_against_m,
    ),
    "quadratic": ForAnyShop(_slope_and_quadratic_scene, longest=10**6, default=SHOP.replace(n=3)),
}
