"""Showing a widget so that a stored notebook, which has no kernel, still shows its picture."""

from base64 import b64encode
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WIDE_LABEL = {"description_width": "11em"}


@dataclass(frozen=True, repr=False)
class View:
    """A figure: its `alt` text, a still picture or Markdown, and the live `widget` if any."""

    alt: str
    still: bytes | str
    widget: Any = None

    def __repr__(self) -> str:
        return f"<Figure: {self.alt}>"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data: dict[str, Any] = {"text/plain": repr(self)}
        if self.widget is not None:
            data[WIDGET_VIEW] = self.widget._repr_mimebundle_()[WIDGET_VIEW]
        if isinstance(self.still, str):
            return data | {"text/markdown": self.still}, {}
        picture = b64encode(self.still).decode()
        return data | {"image/png": picture}, {"image/png": {"alt": self.alt}}


def image(png: bytes) -> Any:
    """An image widget that shrinks with the page."""
    layout = {"max_width": "100%", "object_fit": "contain", "align_self": "flex-start"}
    return ipywidgets.Image(value=png, format="png", layout=layout)


def for_screen_readers(alt: str) -> Any:
    """Alt text for an image widget, which has none of its own (and fails if given a tooltip)."""
    return ipywidgets.HTML(f'<span role="img" aria-label="{escape(alt)}"></span>')


def rows_of(controls: list[Any]) -> Any:
    """Controls side by side, wrapping where the page is narrow."""
    return ipywidgets.HBox(controls, layout={"flex_flow": "row wrap"})
