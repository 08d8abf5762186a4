"""Reading a whole column of dates and times at once, shape by shape."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from powerinv_sym.sales.reading.cells.date_layouts import TO_SHAPE, Layout, shape_layout

DAY = 86_400
NO_DATE = 0
# Small enough for a block to stay in the processor's cache, so time grows as the rows do.
_BLOCK = 1 << 15


@dataclass(frozen=True)
class Stamps:
    """A column's timestamps: each cell's date as written, and seconds since midnight, or NaN.

    A date is packed into the integer yyyymmdd. One whose order is still open, such as 01/02/2024,
    keeps its three numbers as they stand and is negative: -01022024.
    """

    dates: np.ndarray
    seconds: np.ndarray


def read_stamps(column: pd.Series) -> Stamps:
    """Read the wall-clock dates and times in a column. A UTC offset is ignored."""
    if column.dtype.kind == "M" and isinstance(column.dtype, np.dtype | pd.DatetimeTZDtype):
        return _stamps_from_datetimes(column.dt.tz_localize(None))
    if column.dtype.kind == "m":
        seconds = column.dt.total_seconds()
        within = seconds.where(seconds.between(0, DAY)).to_numpy(float, na_value=np.nan)
        return Stamps(np.full(len(column), NO_DATE), within)
    cells = column.to_numpy(dtype=object)
    stamps = Stamps(np.full(len(cells), NO_DATE), np.full(len(cells), np.nan))
    for start in range(0, len(cells), _BLOCK):
        block = slice(start, start + _BLOCK)
        _read_block(cells[block].tolist(), stamps.dates[block], stamps.seconds[block])
    return stamps


def _stamps_from_datetimes(column: pd.Series) -> Stamps:
    parts = column.dt
    dates = (parts.year * 10_000 + parts.month * 100 + parts.day).fillna(NO_DATE)
    seconds = (column - parts.normalize()).dt.total_seconds()
    return Stamps(dates.to_numpy(np.int64), seconds.to_numpy(float, na_value=np.nan))


def _join_as_lines(cells: Sequence[object]) -> str:
    """Join the cells into one text with exactly one line for each."""
    try:
        text = "\n".join(cells)  # type: ignore[arg-type]
        if text.count("\n") == len(cells) - 1:
            return text
    except TypeError:  # Python's dates and times, from a workbook, print in ISO form.
        pass
    return "\n".join(str(cell).replace("\n", " ").replace("\0", " ") for cell in cells)


def _read_block(cells: Sequence[object], dates: np.ndarray, seconds: np.ndarray) -> None:
    """Fill in `dates` and `seconds` for the cells that can be read."""
    text = _join_as_lines(cells)
    codes, shapes = pd.factorize(np.array(text.translate(TO_SHAPE).split("\n"), dtype=object))
    # One byte for each character, so that a layout's spans hold for the bytes too.
    characters = np.frombuffer(f"\n{text}".encode("ascii", errors="replace"), dtype=np.uint8)
    starts = np.flatnonzero(characters == ord("\n")) + 1
    digits = characters - ord("0")
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    for shape, rows in zip(shapes, groups, strict=True):
        if found := shape_layout(shape):
            parts = {
                name: _read_digits(digits, starts[rows], *s) for name, s in found.spans.items()
            }
            if found.has_date:
                dates[rows] = _pack_dates(parts, found)
            if found.has_time:
                seconds[rows] = _seconds_since_midnight(parts, found)


def _read_digits(digits: np.ndarray, starts: np.ndarray, begin: int, end: int) -> np.ndarray:
    """Read the integer that stands from `begin` to `end` in each line, given the lines' starts."""
    number = np.zeros(len(starts), dtype=np.int64)
    for place in range(begin, end):
        number = number * 10 + digits[starts + place]
    return number


def full_year(year: np.ndarray) -> np.ndarray:
    """Turn each two-digit year into one from 1970 to 2069."""
    return np.where(year < 100, 1970 + (year - 70) % 100, year)


def _pack_dates(parts: dict[str, np.ndarray], found: Layout) -> np.ndarray:
    """Pack the parts of each date into one integer, as `Stamps` holds it."""
    if "first" in parts:
        return -(parts["first"] * 1_000_000 + parts["middle"] * 10_000 + parts["last"])
    month = parts.get("month", found.named_month)
    return full_year(parts["year"]) * 10_000 + month * 100 + parts["day"]


def _seconds_since_midnight(parts: dict[str, np.ndarray], found: Layout) -> np.ndarray:
    """Convert the parts of each time to seconds, or to NaN for a time that no clock shows."""
    hour, minute, second = parts["hour"], parts.get("minute", 0), parts.get("second", 0)
    valid = (minute < 60) & (second < 60)
    if found.half:
        valid = valid & (hour <= (12 if found.half == "a" else 23))
        hour = hour % 12 + (12 if found.half == "p" else 0)
    seconds = hour * 3600.0 + minute * 60 + second
    if "fraction" in parts:
        begin, end = found.spans["fraction"]
        seconds += parts["fraction"] / 10 ** (end - begin)
    return np.where(valid & (seconds <= DAY), seconds, np.nan)
