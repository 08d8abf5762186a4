"""Saving the figure of a fit, for `powerinv fit --plot`."""

from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from powerinv_sym.course.canvas import Canvas
from powerinv_sym.course.scenes.sales import FIT
from powerinv_sym.errors import InputError, quoted

if TYPE_CHECKING:
    from powerinv_sym.sales.fit import Fit

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def save_fit_figure(fit: "Fit", path: str | PathLike[str]) -> None:
    """Draw observed against fitted demand, in the format that the file's suffix names."""
    target = Path(path)
    kind = target.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:  # This also keeps a slip of the hand from overwriting the log.
        raise InputError(f"the plot {quoted(str(path))} must end in .{', .'.join(_FORMATS)}")
    canvas, picture = Canvas(FIT), BytesIO()
    canvas.draw(fit=fit)
    canvas.caption.set_animated(False)
    canvas.figure.savefig(picture, format=kind, dpi=150)
    try:
        target.write_bytes(picture.getvalue())
    except OSError as error:
        raise InputError(f"cannot write the plot {quoted(str(path))}: {error.strerror}") from None
