"""A button that uploads one file.

ipywidgets' own sends a file as one message, and Jupyter drops any over 10 MB without a word.
"""

from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from powerinv_sym.errors import InputError

MOST_MEGABYTES = 100


class FileButton(anywidget.AnyWidget):
    """An upload button that calls `changed` as a file starts to arrive, and again when it has."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    limit = traitlets.Int(MOST_MEGABYTES * 10**6).tag(sync=True)

    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        self.name, self.arriving = "", False
        self._size, self._pieces, self._changed = 0, list[bytes](), changed
        self.on_msg(self._receive)

    def _receive(self, widget: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        """Take one message of an upload from the browser: its start, a piece, or its end."""
        if "name" in message:
            self.name, self._size, self._pieces = message["name"], message["size"], []
        self._pieces += map(bytes, buffers or ())
        if message:
            self.arriving = "done" not in message
            self._changed()

    def file(self) -> BytesIO:
        """Return the last file that was uploaded. Refuse one that is too large or incomplete."""
        if self._size > self.limit:
            raise InputError(
                f"{self.name} has {self._size / 1e6:,.1f} MB, and an upload may have "
                f"{MOST_MEGABYTES}. Give its path to fit_sales instead, as in the next cell"
            )
        if sum(map(len, self._pieces)) != self._size:
            raise InputError(f"only part of {self.name} arrived. Choose it again")
        return BytesIO(b"".join(self._pieces))
