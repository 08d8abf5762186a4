"""Reading text whose cells are parted by commas, semicolons, tabs or bars."""

import csv
import io
import re
from itertools import chain, islice

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError
from powerinv_sym.file_reading import HEAD_CHARACTERS, Rows, find_separator, first_rows
from powerinv_sym.sales.reading.header import dated_rows, find_header, split_head
from powerinv_sym.sales.reading.sheet import Sheet, headings

_MOST_COLUMNS = 5_000
_PIECE = 1 << 16


def read_delimited(text: str) -> Sheet:
    """The sheet in `text`, with every cell left as text."""
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > 3:
        raise InputError("the log is neither text nor a workbook: save it as CSV or xlsx")
    # Old cash registers pad their cells with zero bytes, and end a file with Ctrl-Z.
    text = text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    separator = find_separator(text, _merit)
    header, start = split_head(first_rows(text, separator))
    # A title may have a cell of several lines, so its rows are read to find where the sales begin.
    lines = io.StringIO(text[:HEAD_CHARACTERS]).readlines()
    above = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    list(islice(above, start))
    offset = sum(map(len, lines[: above.line_num]))
    cells = _cells(text, offset, separator, len(header), start + 1)
    spare = cells.pop(cells.columns[-1]).to_numpy()
    overlong = [row for row in np.flatnonzero(spare != "") if spare[row].strip()]
    return Sheet(headings(header), cells, start + 1, separator, np.array(overlong, dtype=int))


def _merit(rows: Rows) -> tuple[bool, bool, int]:
    """How well a separator did: it should set the dates apart, in rows as wide as the header."""
    if any(len(row) > _MOST_COLUMNS for row in rows):
        raise InputError(f"the log has more than {_MOST_COLUMNS} columns: give each sale a row")
    dated, header = dated_rows(rows), find_header(rows)
    width = 0 if header is None else len(rows[header])
    even = sum(len(rows[place]) == width for place in dated)
    return 2 * even > len(dated) > len(rows) / 10, len(dated) > len(rows) / 10, width


class _Body(io.TextIOBase):
    """A header line and then the rest of a text, in pieces so that it is never copied whole."""

    def __init__(self, header: str, text: str, offset: int) -> None:
        rest = (text[start : start + _PIECE] for start in range(offset, len(text), _PIECE))
        self._pieces = chain([f"{header}\n"], rest)

    def read(self, size: int | None = -1) -> str:
        return next(self._pieces, "")


def _cells(text: str, offset: int, separator: str, width: int, first_row: int) -> pd.DataFrame:
    """The rows from `offset` on, with one spare column to catch those that are too long."""
    places = range(width + 1)
    try:
        cells = pd.read_csv(
            _Body(separator.join(map(str, places)), text, offset),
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
        _check_quotes(text[offset:], separator, first_row)
        raise InputError(f"the log cannot be read as a table: {str(error).strip()}") from None
    lines = text.count("\n", offset)
    if not text.endswith("\n"):
        lines += 1
    if len(cells) != lines:
        _check_quotes(text[offset:], separator, first_row)
    return cells


def _check_quotes(text: str, separator: str, first_row: int) -> None:
    """Tell a note of several lines from a stray quote, which swallows the rows after it."""
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    row = first_row
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            for cell in cells:
                if "\n" in cell and _holds_rows(cell, separator):
                    raise csv.Error
            row += 1
    except csv.Error:
        raise InputError(
            f'row {row} opens a quote (") that is not closed in its cell: close or remove it'
        ) from None


def _holds_rows(cell: str, separator: str) -> bool:
    return bool(
        dated_rows([line.split(separator) for line in cell.split("\n")[1:] if separator in line])
    )
