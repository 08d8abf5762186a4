"""CSV files as learning platforms and spreadsheets save them, and as Excel opens them."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from powerinv_sym.errors import InputError
from powerinv_sym.file_reading import Rows, binary_format, decode, find_separator

MOST_BYTES = 5_000_000


class TextFile(NamedTuple):
    """A file's `text`, and whether it began with the byte-order mark of UTF-8."""

    text: str
    has_byte_order_mark: bool


def read_text(path: Path, what: str) -> TextFile:
    """Read a text file in any usual encoding. `what` names the file in an error."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the {what} {path}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"the {what} may have {MOST_BYTES // 10**6} MB, and {path} has more")
    if binary_format(data):
        raise InputError(f"the {what} {path} is not text: save it as CSV")
    try:
        text = decode(data)
    except InputError:
        raise InputError(f"the {what} {path} mixes encodings: save it as UTF-8") from None
    text = text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    return TextFile(text, data.startswith(codecs.BOM_UTF8))


def tidy(cell: str) -> str:
    """Return a cell with one Unicode form for each letter, and single spaces."""
    return " ".join(unicodedata.normalize("NFC", cell.replace("\u200b", "")).split())


def heading_key(cell: str) -> str:
    """Return a heading without its case, spaces and signs, for comparing."""
    return re.sub(r"[\W_]", "", cell.casefold())


@dataclass(frozen=True)
class CsvTable:
    """A `header`, and the `rows` under it that hold anything, each at least as long."""

    header: list[str]
    rows: list[list[str]]
    separator: str

    def column(self, *headings: str) -> int | None:
        """Return the index of the first of these headings that the sheet has, or None."""
        if headings[0] in self.header:  # Such as problem1.S, beside problem1.s.
            return list(self.header).index(headings[0])
        keys = [*map(heading_key, self.header)]
        return next((keys.index(key) for key in map(heading_key, headings) if key in keys), None)


def find_sheet(text: str, is_wanted: Callable[[CsvTable], object]) -> CsvTable | None:
    """Return the table whose header passes `is_wanted`, under any title and with any separator."""

    def wanted_header(rows: Rows) -> list[str]:
        return next((list(row) for row in rows[:20] if is_wanted(CsvTable([*row], [], ""))), [])

    separator = find_separator(text, lambda rows: len(wanted_header(rows)))
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    except csv.Error:
        return None
    if not (header := wanted_header(rows)):
        return None
    body = [row for row in rows[rows.index(header) :] if row != header and any(map(tidy, row))]
    return CsvTable(header, [row + [""] * (len(header) - len(row)) for row in body], separator)


def escape_formula(cell: object) -> object:
    """Put an apostrophe before a cell that a spreadsheet would otherwise run as a formula."""
    runs = isinstance(cell, str) and re.match(r"\s*(?:[=+@]|-(?![\d.,]*$))|[\t\r]", cell)
    return f"'{cell}" if runs else cell


def csv_bytes(
    rows: Iterable[Sequence[object]], separator: str = ",", byte_order_mark: bool = True
) -> bytes:
    """Write rows as a CSV file in UTF-8, which Excel recognises only by its byte-order mark."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode("utf-8-sig" if byte_order_mark else "utf-8", errors="replace")
