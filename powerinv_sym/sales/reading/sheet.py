"""A log as headings and cells, whatever it was read from."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.names import key, suggestion, words

SAMPLE_ROWS = 400


def text(cell: object) -> str:
    """A cell as a spreadsheet shows it: a missing value is empty, and 7.0 is 7."""
    if isinstance(cell, str):
        return cell.strip()
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, timedelta):  # pandas would write "0 days" before it.
        return str(timedelta(seconds=cell.total_seconds()))
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def headings(cells: Iterable[object]) -> list[str]:
    """The names of the columns. One without a heading is called by its place."""
    return [" ".join(text(c).split()) or f"column {place}" for place, c in enumerate(cells, 1)]


def distinct(column: pd.Series) -> tuple[np.ndarray, list[object]]:
    """Each cell's place in a list of the values that occur, so that each is read only once."""
    try:
        codes, values = pd.factorize(column)
    except TypeError:  # A DataFrame may hold lists.
        codes, values = pd.factorize(column.map(text))
    # A missing value has the code -1, which picks the last entry.
    return codes, [*values.tolist(), ""]


@dataclass(frozen=True)
class Sheet:
    """The rows below the header. Columns go by position, since headings may repeat.

    `first_row` is the number a spreadsheet gives the first of them, and `overlong` lists those
    with more cells than the header has.
    """

    names: list[str]
    cells: pd.DataFrame
    first_row: int
    separator: str | None = None
    overlong: np.ndarray = field(default_factory=lambda: np.array([], dtype=int))

    def __len__(self) -> int:
        return len(self.cells)

    def column(self, place: int) -> pd.Series:
        return self.cells.iloc[:, place]

    def matching(self, name: str) -> list[int]:
        """The columns headed `name`, in any case or spacing."""
        same = [place for place, heading in enumerate(self.names) if key(heading) == key(name)]
        letters = "".join(words(name))
        alike = [c for c, heading in enumerate(self.names) if "".join(words(heading)) == letters]
        return same or (alike if letters else [])

    def find(self, name: str) -> int:
        """The one column headed `name`."""
        found = self.matching(name)
        if not found:
            raise InputError(
                f"the log has no column {quoted(name)}; {suggestion(name, self.names)}"
            )
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are headed {quoted(name)}: rename all but one")
        return found[0]

    @cached_property
    def samples(self) -> list[list[str]]:
        """For each column, the filled cells in rows taken evenly from the whole log."""
        places = np.linspace(0, len(self) - 1, min(len(self), SAMPLE_ROWS)).round().astype(int)
        rows = self.cells.iloc[places].to_numpy(dtype=object)
        return [[shown for cell in column if (shown := text(cell))] for column in rows.T]

    def cite(self, row: int | np.integer, column: int) -> str:
        """A cell and where to find it, for a message."""
        cell = quoted(text(self.cells.iat[row, column]))
        return f"row {self.first_row + row} ({cell} under {quoted(self.names[column])})"
