"""A log as headings and cells, whatever it was read from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.names import list_names, name_key, suggest_names, words

SAMPLE_ROWS = 400


def cell_text(cell: object) -> str:
    """Return a cell as a spreadsheet shows it: a missing value is empty, and 7.0 is 7."""
    if isinstance(cell, str):
        return cell.strip()
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, timedelta):  # pandas would write "0 days" before it.
        return str(timedelta(seconds=cell.total_seconds()))
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def column_names(cells: Iterable[object]) -> list[str]:
    """Turn the header's cells into column names. An empty one becomes, say, "column 3"."""
    return [" ".join(cell_text(c).split()) or f"column {place}" for place, c in enumerate(cells, 1)]


def factorize(column: pd.Series) -> tuple[np.ndarray, list[object]]:
    """Return each cell's index in a list of the column's distinct values, and that list."""
    try:
        codes, values = pd.factorize(column)
    except TypeError:  # A DataFrame may hold lists.
        codes, values = pd.factorize(column.map(cell_text))
    # A missing value has the code -1, which picks the last entry.
    return codes, [*values.tolist(), ""]


@dataclass(frozen=True)
class Sheet:
    """The rows below the header. Columns go by position, since headings may repeat.

    `first_row` is the number a spreadsheet gives the first of them, and `overlong` lists those
    with more cells than the header has.
    """

    headings: list[str]
    cells: pd.DataFrame
    first_row: int
    separator: str | None = None
    overlong: np.ndarray = field(default_factory=lambda: np.array([], dtype=int))

    def __len__(self) -> int:
        return len(self.cells)

    def column(self, place: int) -> pd.Series:
        return self.cells.iloc[:, place]

    def list_headings(self, columns: Iterable[int]) -> str:
        """Quote the headings of these columns, for a message."""
        return list_names([self.headings[column] for column in columns])

    def distinct_texts(self, column: int) -> list[str]:
        return [cell_text(value) for value in factorize(self.column(column))[1]]

    def test_cells(
        self, column: int, test: Callable[[str], object], rows: np.ndarray | None = None
    ) -> np.ndarray:
        """Mark the cells of a column whose text passes `test`, among these `rows` or all."""
        cells = self.column(column) if rows is None else self.column(column).iloc[rows]
        codes, values = factorize(cells)
        return np.array([bool(test(cell_text(value))) for value in values])[codes]

    def columns_headed(self, name: str) -> list[int]:
        """Return the columns whose heading is `name`, in any case or spacing."""
        same = [
            place
            for place, heading in enumerate(self.headings)
            if name_key(heading) == name_key(name)
        ]
        letters = "".join(words(name))
        alike = [c for c, heading in enumerate(self.headings) if "".join(words(heading)) == letters]
        return same or (alike if letters else [])

    def find(self, name: str) -> int:
        """Return the one column headed `name`. Raise `InputError` if there are none or several."""
        found = self.columns_headed(name)
        if not found:
            raise InputError(
                f"the log has no column {quoted(name)}; {suggest_names(name, self.headings)}"
            )
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are headed {quoted(name)}: rename all but one")
        return found[0]

    @cached_property
    def samples(self) -> list[list[str]]:
        """The filled cells of each column, in rows taken evenly from the whole log."""
        places = np.linspace(0, len(self) - 1, min(len(self), SAMPLE_ROWS)).round().astype(int)
        rows = self.cells.iloc[places].to_numpy(dtype=object)
        return [[shown for cell in column if (shown := cell_text(cell))] for column in rows.T]

    def cite(self, row: int | np.integer, column: int) -> str:
        """Quote a cell with its row's number and its heading, for a message."""
        cell = quoted(cell_text(self.cells.iat[row, column]))
        return f"row {self.first_row + row} ({cell} under {quoted(self.headings[column])})"
