"""Reading an xlsx workbook."""

import io
import warnings
import zipfile

import pandas as pd

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.file_reading import HEAD_ROWS, Rows
from powerinv_sym.sales.reading.cells.date_layouts import cell_layout
from powerinv_sym.sales.reading.file.header import dated_rows, find_headings
from powerinv_sym.sales.reading.names import list_names, name_key, suggest_names
from powerinv_sym.sales.reading.sheet import Sheet, cell_text, column_names


def read_workbook(data: bytes, sheet: str | None, most_bytes: int) -> Sheet:
    """Read the named sheet of an xlsx workbook, or else the only one that holds a log."""
    try:
        _check_archive(data, most_bytes)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops, and no value depends on them.
            warnings.filterwarnings("ignore", module="openpyxl")
            with pd.ExcelFile(io.BytesIO(data), engine="openpyxl") as book:
                cells = _read_cells(book, _choose_sheet(book, sheet))
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in zipfile, zlib, XML or openpyxl.
        raise InputError(
            f"the workbook is damaged ({quoted(error)}): save it again as xlsx or CSV"
        ) from None
    header, start = find_headings(_first_rows_as_text(cells))
    return Sheet(column_names(header), cells.iloc[start:], start + 1)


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


def _read_cells(book: pd.ExcelFile, name: str, rows: int | None = None) -> pd.DataFrame:
    return pd.read_excel(book, name, header=None, dtype=object, na_filter=False, nrows=rows)


def _first_rows_as_text(cells: pd.DataFrame) -> Rows:
    return [
        [cell_text(cell) for cell in row] for row in cells.head(HEAD_ROWS).to_numpy(dtype=object)
    ]


def _choose_sheet(book: pd.ExcelFile, wanted: str | None) -> str:
    """Return the name of the wanted sheet, or else of the only one that holds a log."""
    names: list[str] = book.sheet_names
    if wanted:
        for name in names:
            if name_key(name) == name_key(wanted):
                return name
        raise InputError(
            f"the workbook has no sheet {quoted(wanted)}; {suggest_names(wanted, names)}"
        )
    if len(names) == 1:
        return names[0]
    heads = {name: _first_rows_as_text(_read_cells(book, name, HEAD_ROWS)) for name in names}
    logs = [name for name, rows in heads.items() if _count_timed_rows(rows) > 1]
    if len(logs) > 1:
        raise InputError(
            f"the sheets {list_names(logs)} each hold a log: choose one with {option('sheet')}"
        )
    return max(logs or names, key=lambda name: (len(dated_rows(heads[name])), len(heads[name])))


def _count_timed_rows(rows: Rows) -> int:
    """Count the rows that have a time of day. A workbook gives a bare date the time 00:00:00."""

    def has_time_of_day(cell: str) -> bool:
        found = cell_layout(cell)
        return bool(found and found.has_time) and not cell.endswith("00:00:00")

    return sum(any(map(has_time_of_day, row)) for row in rows)
