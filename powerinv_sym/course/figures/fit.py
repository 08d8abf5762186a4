"""Fitted against observed demand, for the upload widget and `powerinv fit --plot`."""

from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.canvas import Canvas, Panel, Scene
from powerinv_sym.course.figures.controls import SHOP
from powerinv_sym.course.figures.style import INK, RELAXED, write_label
from powerinv_sym.errors import InputError, quoted

if TYPE_CHECKING:
    from powerinv_sym.sales.results import Fit

_SQUARE = {"xlim": (0, 1), "ylim": (0, 1.02)}


def draw_observed_and_fitted(axes: Axes, fractions: Any, shares: Any, n: float) -> None:
    """Draw the observed share sold over the day, and the power curve with this n."""
    grid = np.linspace(0, 1, 200)
    fitted = curves.share_sold(SHOP.replace(n=n), grid)
    observed = np.interp(grid, fractions, shares)
    axes.fill_between(grid, fitted, observed, color=RELAXED, alpha=0.15, linewidth=0)
    axes.plot(grid, fitted, "--", color=RELAXED)
    axes.plot(fractions, shares, color=INK)
    widest = 90 + int(np.argmax(abs(fitted - observed)[90:140]))
    side = 1 if observed[widest] >= fitted[widest] else -1
    write_label(axes, "observed", (grid[widest], observed[widest]), (-4 * side, 4 * side))
    write_label(
        axes, "fitted", (grid[widest], fitted[widest]), (4 * side, -4 * side), color=RELAXED
    )


def _draw_fit(axes: Axes, fit: "Fit") -> str:
    """Draw a fit's observed and fitted curves, and return the caption."""
    draw_observed_and_fitted(axes, *fit.curve, fit.n)
    item = " ".join((fit.item or "All items").split())
    name = item if len(item) <= 40 else item[:39] + "…"
    return f"{name}, {fit.opens} to {fit.closes}: D = {fit.D:.4g} a day, n = {fit.n:.3g}."


FIT = Scene(
    "How well does the power pattern fit the log?",
    "The observed share of a day's sales against the time of day, with the fitted power curve.",
    [Panel("fraction of the trading day", "share of the units sold", _SQUARE)],
    _draw_fit,
)

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def save_fit_figure(fit: "Fit", path: str | PathLike[str]) -> None:
    """Draw observed against fitted demand, in the format that the file's suffix names."""
    target = Path(path)
    kind = target.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:  # This also keeps a typing mistake from overwriting the log.
        raise InputError(f"the plot {quoted(str(path))} must end in .{', .'.join(_FORMATS)}")
    canvas, picture = Canvas(FIT), BytesIO()
    canvas.draw(fit=fit)
    canvas.caption.set_animated(False)
    canvas.figure.savefig(picture, format=kind, dpi=150)
    try:
        target.write_bytes(picture.getvalue())
    except OSError as error:
        raise InputError(f"cannot write the plot {quoted(str(path))}: {error.strerror}") from None
