"""Which columns say when a sale was made, and what they say."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading.layouts import cell_layout
from powerinv_sym.sales.reading.names import CLOCK, HOUR, QUANTITY, WHEN, listed
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.sheet import Sheet, distinct, text
from powerinv_sym.sales.reading.timestamps import DAY, NO_DATE, Stamps, read_stamps

# Spreadsheets attach a bare time to a day in 1899, 1900 or 1904.
_LAST_DUMMY_DATE = 1904_01_01
_SERIAL_ZERO = pd.Timestamp("1899-12-30")
_SERIAL_DATE = r"[3-5]\d{4}([.,]\d+)?"
_SERIAL_TIME = r"0[.,]\d+"
_DOTTED_TIME = r"([1-9]|[01]\d|2[0-3])\.[0-5]\d(\.[0-5]\d)?"
_WHOLE_HOUR = (
    r"([01]?\d|2[0-4])(?:\.0|\s?[^\W\d_apAP]|(?:[:.]00)?\s*[-–]\s*\d\d?(?:[:.](?:00|59))?)?"
)
_RUN = 4
_EXAMPLE = "such as 2024-03-01 14:30"


@dataclass(frozen=True)
class When:
    """The columns of the date and the time, often the same one, and any column of AM and PM."""

    date: int
    time: int
    half: int | None
    was_given: bool


def find_when(sheet: Sheet, options: Options) -> When:
    """The columns that the user named, or else those whose cells are dates and times."""
    dates, times = _candidates(sheet)
    date = sheet.find(options.date_column) if options.date_column else None
    if options.time_column:
        time = sheet.find(options.time_column)
    elif not any((seconds > 0).any() for seconds in times.values()) and (
        hours := _hour_columns(sheet, [*dates])
    ):
        time = _only(sheet, hours, "time")
    elif date in times:
        time = date
    else:
        time = _only_time(sheet, times, dates)
    if date is None:
        if not dates:
            raise _lacking(sheet, "date")
        date = time if time in dates else _only(sheet, list(dates), "date")
    halves = (c for c, cells in enumerate(sheet.samples) if _most(cells, r"(?i)[ap]\.?m\.?"))
    return When(date, time, next(halves, None), bool(options.time_column))


def read_when(sheet: Sheet, when: When) -> tuple[Stamps, bool]:
    """Each row's date and time of day, and whether that is just the middle of an hour."""
    cells, is_bare = sheet.column(when.time), _most(sheet.samples[when.time], _WHOLE_HOUR)
    stamps = read_stamps(_hours(cells)) if is_bare else _read(sheet, when.time, cells)
    seconds = stamps.seconds
    if not (seconds > 0).any():
        message = (
            f"the log has no time of day under {quoted(sheet.names[when.time])}, and n depends on "
            f"it: export timestamps {_EXAMPLE}"
        )
        if not when.was_given:
            message += f", or name their column with {option('time_column')}"
        raise InputError(message)
    if when.half is not None:
        half = sheet.column(when.half).map(text).str[:1].str.lower().to_numpy()
        noon = 12 * 3600
        seconds = np.select(
            [half == "p", (half == "a") & (seconds < noon + 3600)],
            [seconds % noon + noon, seconds % noon],
            np.nan,
        )
    dated = stamps if when.date == when.time else _read(sheet, when.date, sheet.column(when.date))
    on_the_hour = not (seconds[:1000] % 3600 > 0).any() and not (seconds % 3600 > 0).any()
    hours = set(np.unique(seconds[seconds >= 0] // 3600).tolist()) if on_the_hour else set()
    # So many sales on the hour, and in hour after hour, are no chance.
    in_a_row = len(sheet) > 3 * _RUN and sum(hour + 1 in hours for hour in hours) >= _RUN
    hourly = on_the_hour and (is_bare or in_a_row or HOUR.occurs_in(sheet.names[when.time]))
    if hourly and {1, 12} <= hours and max(hours) == 12 and 0 not in hours:
        raise InputError("the hours look like a 12-hour clock's: write them from 0 to 23")
    if hourly:
        are_named_by_their_ends = 24 in hours and 0 not in hours
        seconds = seconds - 1800 if are_named_by_their_ends else seconds + 1800
    return Stamps(dated.dates, seconds), hourly


def _hours(cells: pd.Series) -> pd.Series:
    """An hour such as 9, or a range such as 09:00-10:00, as the time at which it starts."""
    codes, values = distinct(cells)
    found = (re.fullmatch(_WHOLE_HOUR, text(value)) for value in values)
    return pd.Series(np.array([f"{hour[1]}:00" if hour else "" for hour in found], object)[codes])


def _hour_columns(sheet: Sheet, dates: list[int]) -> list[int]:
    """Columns of whole hours: by their headings, or because each day's go up one at a time."""

    def counts_up(column: int) -> bool:
        rows = pd.DataFrame({"day": sheet.column(dates[0])[:2000].map(text)})
        rows["hour"] = read_stamps(_hours(sheet.column(column)[:2000])).seconds / 3600
        steps = rows.drop_duplicates().sort_values("hour").groupby("day")["hour"].diff().dropna()
        # From 1, they would more likely count units or number the lines.
        return rows["hour"].min() != 1 and len(steps) > 3 and (steps == 1).mean() > 0.8

    bare = [c for c, cells in enumerate(sheet.samples) if _most(cells, _WHOLE_HOUR)]
    named = [c for c in bare if HOUR.occurs_in(sheet.names[c]) or CLOCK.spells(sheet.names[c])]
    return named or [
        c for c in bare if dates and not QUANTITY.occurs_in(sheet.names[c]) and counts_up(c)
    ]


def _most(cells: list[str], pattern: str) -> bool:
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)


def _read(sheet: Sheet, column: int, cells: pd.Series) -> Stamps:
    """Cells of a column. Under a telling heading, even what looks like a price may be a time."""
    name, sample = sheet.names[column], sheet.samples[column]
    if WHEN.occurs_in(name) and _most(sample, _SERIAL_DATE):
        return read_stamps(_SERIAL_ZERO + _serial(cells))
    if CLOCK.spells(name) and _most(sample, _DOTTED_TIME) and sheet.separator:
        # Only in text, since a number 9.30 has lost its last zero.
        return read_stamps(cells.astype(str).str.replace(".", ":"))
    if CLOCK.spells(name) and _most(sample, _SERIAL_TIME):
        return read_stamps(_serial(cells))
    return read_stamps(cells)


def _serial(cells: pd.Series) -> pd.Series:
    """A spreadsheet's count of days, which shows once a cell loses its format, to the second."""
    days = pd.to_numeric(cells.astype(str).str.replace(",", "."), errors="coerce")
    return pd.to_timedelta((days.where(days.between(0, 1e5)) * DAY).round(), unit="s")


def _candidates(sheet: Sheet) -> tuple[dict[int, np.ndarray], dict[int, np.ndarray]]:
    """The columns of dates and those of times, each with the values in its sample."""
    dates, times = {}, {}
    for column, cells in enumerate(sheet.samples):
        named = WHEN.occurs_in(sheet.names[column])
        if not cells or not (named or any(map(cell_layout, cells))):
            continue
        stamps = _read(sheet, column, pd.Series(cells, dtype=object))
        # Under a telling heading one good cell is enough, and the bad ones are reported later.
        least = 1 if named else len(cells) / 2
        if ((stamps.dates < NO_DATE) | (stamps.dates > _LAST_DUMMY_DATE)).sum() >= least:
            dates[column] = stamps.dates
        if (stamps.seconds >= 0).sum() >= least:
            times[column] = stamps.seconds
    return dates, times


def _only_time(sheet: Sheet, times: dict[int, np.ndarray], dates: dict[int, np.ndarray]) -> int:
    """The column with the time of a sale, among those that hold times."""
    if not times:
        raise _lacking(sheet, "time of day" if dates else "date and time")
    # A date is often stored with one and the same time: midnight, or midnight in another zone.
    minutes = {c: (seconds[seconds >= 0] // 60).tolist() for c, seconds in times.items()}
    varying = [c for c in times if c not in dates or len(set(minutes[c])) > 1]
    columns = varying or [c for c in times if any(minutes[c])] or list(times)
    if all(minutes[c] == minutes[columns[0]] for c in columns):
        return max(columns, key=lambda c: c in dates)
    return _only(sheet, columns, "time")


def _only(sheet: Sheet, columns: list[int], role: str) -> int:
    plain = [c for c in columns if WHEN.spells(sheet.names[c])] or columns
    if any(sheet.samples[c] != sheet.samples[plain[0]] for c in plain):
        raise InputError(
            f"the {role} of a sale could be in {listed([sheet.names[c] for c in columns])}: "
            f"choose one with {option(f'{role}_column')}"
        )
    return plain[0]


def _lacking(sheet: Sheet, what: str) -> InputError:
    """The error for a log with no date or no time, which shows what it has instead."""
    if not any(sheet.samples):
        return InputError("the log has no rows below its header")
    seen = [
        f"{quoted(name)} holds {quoted(cells[0])}"
        for name, cells in zip(sheet.names, sheet.samples, strict=True)
        if cells and WHEN.occurs_in(name)
    ]
    found = " and ".join(seen[:3]) or f"its columns are {listed(sheet.names)}"
    return InputError(
        f"the log has no {what} that can be read ({found}): each sale needs a date and a time "
        f"of day, {_EXAMPLE}, in one column or two, or a date and a whole hour"
    )
