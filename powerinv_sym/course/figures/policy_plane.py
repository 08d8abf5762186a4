"""The plane of k and m, which the figures of several chapters draw."""

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym import solve
from powerinv_sym.course.figures.style import ORDERING
from powerinv_sym.numeric.continuous import condition_sides
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import comparison_sign, format_value

K_LABEL, M_LABEL = "weeks in a cycle k", "weeks with stock m"


def extent(shop: Parameters) -> tuple[int, int]:
    """The largest k and m for a figure to show, so that the best policy has room around it."""
    best = solve(shop)
    return max(11, 2 * best.k), max(5, 2 * best.m)


def draw_lattice(axes: Axes, most: int) -> None:
    """Draw a dot for each policy with 1 <= m <= k <= most."""
    k, m = np.tril_indices(most)
    axes.plot(k + 1, m + 1, ".", color=ORDERING, markersize=min(5, 60 / most))


def condition_caption(p: Parameters) -> str:
    """Say whether condition (22) holds, with the values of its two sides."""
    left, right = condition_sides(p)
    sign = comparison_sign(left, right)
    verdict = "holds" if left > right else "fails"
    return f"(22) {verdict}: {format_value(left)} {sign} {format_value(right)}."
