"""Reading text whose cells are separated by commas, semicolons, tabs or bars."""

import csv
import io
import re
from itertools import chain, islice

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, option
from powerinv_sym.file_reading import HEAD_CHARACTERS, Rows, find_separator, first_rows
from powerinv_sym.sales.reading.file.header import dated_rows, find_header, find_headings
from powerinv_sym.sales.reading.sheet import Sheet, column_names

_MOST_COLUMNS = 5_000
_PIECE = 1 << 16


def read_delimited(text: str) -> Sheet:
    """Split delimited text into a sheet, with every cell left as text."""
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > 3:
        raise InputError(
            "the log is neither text nor a workbook: save it as CSV or xlsx, "
            f"or name its encoding with {option('encoding')}"
        )
    # Old cash registers pad their cells with zero bytes, and end a file with Ctrl-Z.
    text = text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    separator = find_separator(text, _score_separator)
    header, start = find_headings(first_rows(text, separator))
    # A title may have a cell of several lines, so its rows are read to find where the sales begin.
    lines = io.StringIO(text[:HEAD_CHARACTERS]).readlines()
    above = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    list(islice(above, start))
    offset = sum(map(len, lines[: above.line_num]))
    cells = _parse_rows(text, offset, separator, len(header), start + 1)
    spare = cells.pop(cells.columns[-1]).to_numpy()
    overlong = [row for row in np.flatnonzero(spare != "") if spare[row].strip()]
    return Sheet(column_names(header), cells, start + 1, separator, np.array(overlong, dtype=int))


def _score_separator(rows: Rows) -> tuple[bool, bool, int]:
    """Score rows that were split at one separator. The higher tuple is the better split.

    A good separator sets the dates apart, in rows as wide as the header.
    """
    if any(len(row) > _MOST_COLUMNS for row in rows):
        raise InputError(f"the log has more than {_MOST_COLUMNS} columns: give each sale a row")
    dated, header = dated_rows(rows), find_header(rows)
    width = 0 if header is None else len(rows[header])
    even = sum(len(rows[place]) == width for place in dated)
    return 2 * even > len(dated) > len(rows) / 10, len(dated) > len(rows) / 10, width


class _TextStream(io.TextIOBase):
    """A header line and then the rest of a text, in pieces so that it is never copied whole."""

    def __init__(self, header: str, text: str, offset: int) -> None:
        rest = (text[start : start + _PIECE] for start in range(offset, len(text), _PIECE))
        self._pieces = chain([f"{header}\n"], rest)

    def read(self, size: int | None = -1) -> str:
        """Return the next piece of the text, whatever `size` is, or "" at its end."""
        return next(self._pieces, "")


def _parse_rows(text: str, offset: int, separator: str, width: int, first_row: int) -> pd.DataFrame:
    """Parse the rows from `offset` on, with one spare column to catch those that are too long."""
    places = range(width + 1)
    try:
        cells = pd.read_csv(
            _TextStream(separator.join(map(str, places)), text, offset),
            sep=separator,
            usecols=places,
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            encoding_errors="replace",
        )
    except pd.errors.ParserError as error:
        if re.search("out of memory|Calling read", str(error)):
            raise MemoryError from None
        _require_closed_quotes(text[offset:], separator, first_row)
        raise InputError(f"the log cannot be read as a table: {str(error).strip()}") from None
    lines = text.count("\n", offset)
    if not text.endswith("\n"):
        lines += 1
    if len(cells) != lines:
        _require_closed_quotes(text[offset:], separator, first_row)
    return cells


def _require_closed_quotes(text: str, separator: str, first_row: int) -> None:
    """Refuse a stray quote, which swallows the rows after it. Allow a note of several lines."""
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    row = first_row
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            for cell in cells:
                if "\n" in cell and _has_swallowed_rows(cell, separator):
                    raise csv.Error
            row += 1
    except csv.Error:
        raise InputError(
            f'row {row} opens a quote (") that is not closed in its cell: close or remove it'
        ) from None


def _has_swallowed_rows(cell: str, separator: str) -> bool:
    """Tell whether a quoted cell of several lines contains dated rows of the log."""
    return bool(
        dated_rows([line.split(separator) for line in cell.split("\n")[1:] if separator in line])
    )
