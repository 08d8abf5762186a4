"""Reading an xlsx workbook."""

import io
import warnings
import zipfile

import pandas as pd

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.file_reading import HEAD_ROWS, Rows
from powerinv_sym.sales.reading.header import dated_rows, split_head
from powerinv_sym.sales.reading.layouts import cell_layout
from powerinv_sym.sales.reading.names import key, listed, suggestion
from powerinv_sym.sales.reading.sheet import Sheet, headings, text


def read_workbook(data: bytes, sheet: str | None, most_bytes: int) -> Sheet:
    """The sheet of that name, or else the only one that holds a log."""
    try:
        _check_archive(data, most_bytes)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops, and no value depends on them.
            warnings.filterwarnings("ignore", module="openpyxl")
            with pd.ExcelFile(io.BytesIO(data), engine="openpyxl") as book:
                cells = _read(book, _choose(book, sheet))
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in zipfile, zlib, XML or openpyxl.
        raise InputError(
            f"the workbook is damaged ({quoted(error)}): save it again as xlsx or CSV"
        ) from None
    header, start = split_head(_head(cells))
    return Sheet(headings(header), cells.iloc[start:], start + 1)


def _check_archive(data: bytes, most_bytes: int) -> None:
    """Refuse a zip that is no workbook, or that unpacks to too much."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(name.startswith("xl/") and name.endswith(".xml") for name in archive.namelist()):
            raise InputError(
                "the log is an archive but no xlsx workbook: unpack it, or save it as xlsx or CSV"
            )
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise InputError(
                f"the workbook unpacks to more than {most_bytes / 1e6:g} MB: save it as CSV"
            )


def _read(book: pd.ExcelFile, name: str, rows: int | None = None) -> pd.DataFrame:
    return pd.read_excel(book, name, header=None, dtype=object, na_filter=False, nrows=rows)


def _head(cells: pd.DataFrame) -> Rows:
    return [[text(cell) for cell in row] for row in cells.head(HEAD_ROWS).to_numpy(dtype=object)]


def _choose(book: pd.ExcelFile, wanted: str | None) -> str:
    """The sheet that was named, or else the only one that holds a log."""
    names: list[str] = book.sheet_names
    if wanted:
        for name in names:
            if key(name) == key(wanted):
                return name
        raise InputError(f"the workbook has no sheet {quoted(wanted)}; {suggestion(wanted, names)}")
    if len(names) == 1:
        return names[0]
    heads = {name: _head(_read(book, name, HEAD_ROWS)) for name in names}
    logs = [name for name, rows in heads.items() if _timed_rows(rows) > 1]
    if len(logs) > 1:
        raise InputError(
            f"the sheets {listed(logs)} each hold a log: choose one with {option('sheet')}"
        )
    return max(logs or names, key=lambda name: (len(dated_rows(heads[name])), len(heads[name])))


def _timed_rows(rows: Rows) -> int:
    """How many rows have a time of day. A workbook gives a bare date the time 00:00:00."""

    def timed(cell: str) -> bool:
        found = cell_layout(cell)
        return bool(found and found.has_time) and not cell.endswith("00:00:00")

    return sum(any(map(timed, row)) for row in rows)
