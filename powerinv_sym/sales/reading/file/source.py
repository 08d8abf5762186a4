"""From a path, an open file or a DataFrame to a sheet of cells."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.file_reading import binary_format, decode
from powerinv_sym.sales.reading.file.delimited import read_delimited
from powerinv_sym.sales.reading.file.workbook import read_workbook
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.sheet import Sheet, column_names

MOST_BYTES = 500_000_000
_REFUSED_FORMATS = {
    "old office": "an xls workbook, or one with a password",
    "gzip": "compressed with gzip",
    "pdf": "a PDF file",
}


def read_sheet(source: Any, options: Options) -> Sheet:
    """Read a path, an open file or a DataFrame into a sheet. The content tells the format."""
    sheet = (
        _sheet_from_dataframe(source)
        if isinstance(source, pd.DataFrame)
        else _sheet_from_file(source, options)
    )
    if not len(sheet) or not sheet.headings:
        raise InputError("the log has no rows below its header")
    return sheet


def _sheet_from_dataframe(frame: pd.DataFrame) -> Sheet:
    if frame.index.dtype.kind not in "iu" or frame.index.name is not None:
        frame = frame.reset_index(allow_duplicates=True)
    return Sheet(column_names(frame.columns), frame, first_row=1)


def _sheet_from_file(source: Any, options: Options) -> Sheet:
    """Read a file as a workbook or as delimited text, according to its first bytes."""
    data = _read_bytes(source)
    file_format = binary_format(data)
    if file_format == "zip":
        return read_workbook(data, options.sheet, MOST_BYTES)
    if file_format in _REFUSED_FORMATS:
        raise InputError(
            f"the log is {_REFUSED_FORMATS[file_format]}: save it as plain CSV or xlsx"
        )
    if options.sheet:
        raise InputError(f"{option('sheet')} is for a workbook, and this log is text")
    text = decode(data, options.encoding, options.expected_names)
    del data  # It may be hundreds of megabytes, and the cells need several times that.
    return read_delimited(text)


def _read_bytes(source: Any) -> bytes:
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputError(
            f"source must be a path, a DataFrame or an open binary file, not {quoted(source)}"
        )
    try:
        if not is_path:
            return _read_open_file(source)
        path = Path(source).expanduser()
        if path.is_dir():  # Windows would call it a matter of permission.
            raise InputError(f"{quoted(str(path), 200)} is a folder: name the log inside it")
        with path.open("rb") as file:
            return _read_open_file(file)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        name = quoted(os.fspath(source), 200) if is_path else "the file"
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', 0) or error}") from None


def _read_open_file(file: Any) -> bytes:
    """Read an open binary file from its start, and refuse one that passes the limit on size."""
    if not isinstance(file.read(0), bytes):
        raise InputError("the file is open as text: open it with mode 'rb', or give its path")
    known = 0
    if hasattr(file, "seekable") and file.seekable():
        _require_within_size_limit(known := file.seek(0, os.SEEK_END))
        file.seek(0)  # So that one upload can be fitted again for another item.
    # A pipe does not know its size, so count as it comes.
    blocks, size = [], 0
    while block := file.read(max(known - size, 1 << 22)):
        blocks.append(block)
        _require_within_size_limit(size := size + len(block))
    return b"".join(blocks)


def _require_within_size_limit(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"the log is larger than the limit of {MOST_BYTES / 1e6:g} MB: "
            "export fewer months or fewer columns"
        )
