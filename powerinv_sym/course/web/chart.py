"""All that the page needs to draw a policy's stock curve: points, axes and words."""

import math
from typing import Any

from powerinv_sym.models.interface import StockCurve
from powerinv_sym.printing.tables import format_value

_MOST_STEPS = 6


def stock_chart(curve: StockCurve) -> dict[str, Any]:
    """Describe a chart of net stock against time. One cycle is repeated, to show the delivery."""
    points, covers = [*curve.points], curve.covers
    if covers == "one cycle":
        length = points[-1][0]
        points, covers = points + [(length + time, level) for time, level in points], "two cycles"
    times, levels = zip(*points, strict=True)
    return {
        "title": f"Net stock through {covers}",
        "alt": (
            f"Net stock against time, through {covers}. "
            f"Its highest level is {format_value(max(levels))} "
            f"items, and its lowest is {format_value(min(levels) + 0.0)}."
        ),
        "x": _axis("time t (your unit of time)", 0, times[-1]),
        "y": _axis("net stock I(t) (items)", min(0, *levels), max(0, *levels)),
        "points": points,
    }


def _axis(label: str, low: float, high: float) -> dict[str, Any]:
    """Describe a chart's axis, with round ticks that enclose the range from `low` to `high`."""
    if low == high:
        high = low + 1
    least_step = (high - low) / _MOST_STEPS
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(size * power for size in (1, 2, 5, 10, 20) if size * power >= least_step)
    # A value that passes a tick only by rounding does not earn another one.
    first, last = math.floor(round(low / step, 6)), math.ceil(round(high / step, 6))
    ticks = [(number * step, f"{number * step:.6g}") for number in range(first, last + 1)]
    return {"label": label, "ticks": ticks}
