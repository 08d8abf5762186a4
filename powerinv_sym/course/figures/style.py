"""The look of every figure. The colours are Okabe and Ito's, safe for colour-blind readers."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

STOCK, BACKLOG, ORDERING = "#0072B2", "#D55E00", "#777777"
BEST, RELAXED, INK, FAINT = "#007A59", "#A8508A", "#222222", "#AAAAAA"

# On top of matplotlib's defaults, so that a reader's own settings cannot spoil a layout.
STYLE: Any = [
    "default",
    {
        "figure.figsize": (8.6, 4.1),
        "figure.dpi": 100,
        "figure.subplot.left": 0.085,
        "figure.subplot.right": 0.975,
        "figure.subplot.bottom": 0.125,
        "figure.subplot.top": 0.81,
        "figure.subplot.wspace": 0.3,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.edgecolor": "#555555",
        "lines.linewidth": 2,
        "text.color": INK,
        "text.parse_math": False,  # An item's name may hold dollars.
    },
]


def write_label(axes: Axes, text: str, at: Any, offset: Any = (0, 0), **look: Any) -> None:
    """Write `text` beside a point, on the side to which `offset` (in points) leads."""
    across = {-1: "right", 0: "center", 1: "left"}[np.sign(offset[0])]
    up = {-1: "top", 0: "center", 1: "bottom"}[np.sign(offset[1])]
    look |= {"ha": across, "va": up, "annotation_clip": False, "zorder": 5}
    axes.annotate(text, at, offset, textcoords="offset points", **look)


def on_white() -> dict[str, Any]:
    """The options of `write_label` that put a white box behind text which lies over other lines."""
    return {"bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}}


def plain_ticks(axis: str, values: list[float]) -> dict[str, Any]:
    """The settings of a log axis, "x" or "y", with these ticks written as ordinary numbers."""
    labels = [f"{value:,.10g}" for value in values]
    limits = (values[0], values[-1])
    settings = {"scale": "log", "ticks": values, "ticklabels": labels, "lim": limits}
    return {axis + name: value for name, value in settings.items()}


def room_for(value: float, first: float, ratio: float = 2) -> float:
    """Multiply the axis limit `first` by `ratio` until it holds `value`, so it seldom moves."""
    return first * ratio ** math.ceil(math.log(max(value / first, 1), ratio))


def integer_ticks(axis: str, low: float, high: float) -> dict[str, Any]:
    """The settings of an axis, "x" or "y", from `low` to `high` with ticks at integers."""
    ticks = MaxNLocator(12, integer=True, steps=[1, 2, 5]).tick_values(low, high)
    return {f"{axis}ticks": [t for t in ticks if low <= t <= high], f"{axis}lim": (low, high)}
