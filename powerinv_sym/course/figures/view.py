"""Showing a figure so that its picture outlives the kernel.

A widget is lost with its kernel, and a saved notebook then shows an error in its place. So the
controls and the picture are separate outputs, and the picture is an ordinary one.
"""

import os
from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any
from uuid import uuid4

import ipywidgets
from IPython.display import display, update_display

from powerinv_sym.course.stale_widgets import OURS, WIDGET_VIEW
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.markup import escape_markdown

WIDE_LABEL = {"description_width": "11em"}
_SUFFIXES = (".pdf", ".svg", ".png")


class View:
    """A figure of the course, with any sliders above it.

    Attributes
    ----------
    alt : str
        A description of the picture, for a reader who cannot see it.
    still : bytes or str
        The present picture as a PNG file, or Markdown where the figure is text.
    """

    def __init__(
        self,
        alt: str,
        draw: Callable[[], bytes | str],
        controls: Any = None,
        report: Any = None,
        save: Callable[[Path], None] | None = None,
    ) -> None:
        # `controls` stand above the picture and a `report` below it. Both are widgets, or None.
        self.alt, self._draw, self._controls, self._report = alt, draw, controls, report
        self._save = save
        self.still = draw()
        self._updaters: list[Callable[[], object]] = []

    def refresh(self, change: object = None) -> None:
        """Draw the figure again. If that fails, the reason takes the picture's place.

        Parameters
        ----------
        change : object, optional
            What a widget passes to its observers. It is not used.

        Examples
        --------
        >>> view = View("A greeting.", draw=lambda: "Hello")
        >>> view.refresh()
        >>> view.still
        'Hello'
        """
        try:
            self.still = self._draw()
        except Exception as error:  # Jupyter would show nothing, and leave the old picture.
            cause = str(error) if isinstance(error, InputError) else repr(error)
            self.still = f"**This cannot be shown:** {escape_markdown(cause[:1000])}"
        for update in self._updaters:
            update()

    def savefig(self, path: str | os.PathLike[str]) -> None:
        """Save the figure for a manuscript, as its sliders now stand, without the text above it.

        Parameters
        ----------
        path : str or path
            The file to write. Its suffix gives the format: .pdf or .svg for a vector figure, or
            .png for 300 dots an inch.

        Raises
        ------
        InputError
            If the suffix is another, the file cannot be written, or the figure is not a drawing.

        Examples
        --------
        >>> from powerinv_sym.course import figure
        >>> figure("policy").savefig("policy.pdf")  # doctest: +SKIP
        """
        if self._save is None:
            raise InputError("this figure is a form or a text, so it has no drawing to save")
        if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in _SUFFIXES:
            raise InputError(f"the file's name must end in .pdf, .svg or .png, not {quoted(path)}")
        try:
            self._save(Path(path).expanduser())
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}") from None

    @cached_property
    def widget(self) -> Any:
        """The whole figure as one widget, for a layout of one's own. None if it has no controls."""
        if self._controls is None:
            return None
        picture = ipywidgets.Image(layout={"max_width": "100%", "align_self": "flex-start"})
        words = ipywidgets.Output()

        def copy_picture_to_widget() -> None:
            is_picture = isinstance(self.still, bytes)
            picture.value = self.still if is_picture else b""
            picture.layout.display = None if is_picture else "none"
            # An image widget has no alt text of its own.
            label = {"text/html": f'<span role="img" aria-label="{escape(self.alt)}"></span>'}
            data = label if is_picture else {"text/markdown": self.still}
            words.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},)

        copy_picture_to_widget()
        self._updaters.append(copy_picture_to_widget)
        return ipywidgets.VBox([self._controls, picture, words, *filter(None, [self._report])])

    def __repr__(self) -> str:
        return f"<Figure: {self.alt}>"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        if isinstance(self.still, str):
            return {"text/plain": repr(self), "text/markdown": self.still}, {}
        # With its size known, the page does not jump while a new picture is decoded.
        width, height = (int.from_bytes(self.still[at : at + 4]) for at in (16, 20))
        data = {"text/plain": repr(self), "image/png": b64encode(self.still).decode()}
        return data, {"image/png": {"alt": self.alt, "width": width, "height": height}}

    def _ipython_display_(self) -> None:
        id = uuid4().hex

        def send_picture(show: Callable[..., Any]) -> None:
            data, metadata = self._repr_mimebundle_()
            show(data, metadata=metadata, raw=True, display_id=id)

        _display_widget(self._controls)
        send_picture(display)
        self._updaters.append(lambda: send_picture(update_display))
        if self._report is not None:
            self._display_report()

    def _display_report(self) -> None:
        """Show the report as a widget, which a change turns into an output that can be saved."""
        id = uuid4().hex
        _display_widget(self._report, display_id=id)
        self._updaters.append(
            lambda: update_display({"text/html": self._report.value}, raw=True, display_id=id)
        )


def _display_widget(widget: Any, display_id: str | None = None) -> None:
    if widget is not None:
        view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
        display({WIDGET_VIEW: view}, metadata={OURS: True}, raw=True, display_id=display_id)


def side_by_side(controls: Sequence[Any]) -> Any:
    """Lay controls side by side, wrapping where the page is narrow."""
    return ipywidgets.HBox(controls, layout={"flex_flow": "row wrap"})
