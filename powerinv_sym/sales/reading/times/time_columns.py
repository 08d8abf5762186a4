"""Which columns say when a sale was made, and what they say."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading.cells.date_layouts import cell_layout
from powerinv_sym.sales.reading.names import CLOCK, HOUR, QUANTITY, WHEN, list_names
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.sheet import Sheet, cell_text, factorize
from powerinv_sym.sales.reading.times.timestamps import DAY, NO_DATE, Stamps, read_stamps

# Spreadsheets attach a bare time to a day in 1899, 1900 or 1904.
_LAST_DUMMY_DATE = 1904_01_01
_SERIAL_ZERO = pd.Timestamp("1899-12-30")
_SERIAL_DATE = r"[3-5]\d{4}([.,]\d+)?"
_SERIAL_TIME = r"0[.,]\d+"
_DOTTED_TIME = r"([1-9]|[01]\d|2[0-3])\.[0-5]\d(\.[0-5]\d)?"
_WHOLE_HOUR = (
    r"([01]?\d|2[0-4])(?:\.0|\s?[^\W\d_apAP]|(?:[:.]00)?\s*[-–]\s*\d\d?(?:[:.](?:00|59))?)?"
)
_HOURS_IN_A_ROW = 4
_EXAMPLE = "such as 2024-03-01 14:30"


@dataclass(frozen=True)
class TimeColumns:
    """The columns of the date and the time, often the same one, and any column of AM and PM."""

    date: int
    time: int
    half: int | None
    was_given: bool


def find_time_columns(sheet: Sheet, options: Options) -> TimeColumns:
    """Return the date and time columns that the user named, or else find them by their cells."""
    dates, times = _date_and_time_candidates(sheet)
    date = sheet.find(options.date_column) if options.date_column else None
    has_times = any((seconds > 0).any() for seconds in times.values())
    if options.time_column:
        time = sheet.find(options.time_column)
    elif not has_times and (hours := _hour_columns(sheet, [*dates])):
        time = _choose_column(sheet, hours, "time")
    elif date in times:
        time = date
    else:
        time = _choose_time_column(sheet, times, dates)
    if date is None:
        if not dates:
            raise _missing_time_error(sheet, "date")
        date = time if time in dates else _choose_column(sheet, list(dates), "date")
    halves = (
        c for c, cells in enumerate(sheet.samples) if _most_cells_match(cells, r"(?i)[ap]\.?m\.?")
    )
    return TimeColumns(date, time, next(halves, None), bool(options.time_column))


def read_sale_times(sheet: Sheet, when: TimeColumns) -> tuple[Stamps, bool]:
    """Return each row's date and time of day, and whether the log gives only whole hours.

    A sale is then put in the middle of its hour.
    """
    cells, is_bare = (
        sheet.column(when.time),
        _most_cells_match(sheet.samples[when.time], _WHOLE_HOUR),
    )
    stamps = (
        read_stamps(_hours_as_times(cells))
        if is_bare
        else _read_column_stamps(sheet, when.time, cells)
    )
    seconds = stamps.seconds
    if not (seconds > 0).any():
        message = (
            f"the log has no time of day under {quoted(sheet.headings[when.time])}, and n depends "
            f"on it: export timestamps {_EXAMPLE}"
        )
        if not when.was_given:
            message += f", or name their column with {option('time_column')}"
        raise InputError(message)
    if when.half is not None:
        half = sheet.column(when.half).map(cell_text).str[:1].str.lower().to_numpy()
        noon = 12 * 3600
        seconds = np.select(
            [half == "p", (half == "a") & (seconds < noon + 3600)],
            [seconds % noon + noon, seconds % noon],
            np.nan,
        )
    dated = (
        stamps
        if when.date == when.time
        else _read_column_stamps(sheet, when.date, sheet.column(when.date))
    )
    on_the_hour = not (seconds[:1000] % 3600 > 0).any() and not (seconds % 3600 > 0).any()
    hours = set(np.unique(seconds[seconds >= 0] // 3600).tolist()) if on_the_hour else set()
    # So many sales on the hour, and in hour after hour, are no chance.
    in_a_row = (
        len(sheet) > 3 * _HOURS_IN_A_ROW
        and sum(hour + 1 in hours for hour in hours) >= _HOURS_IN_A_ROW
    )
    hourly = on_the_hour and (is_bare or in_a_row or HOUR.occurs_in(sheet.headings[when.time]))
    if hourly and {1, 12} <= hours and max(hours) == 12 and 0 not in hours:
        raise InputError("the hours look like a 12-hour clock's: write them from 0 to 23")
    if hourly:
        are_named_by_their_ends = 24 in hours and 0 not in hours
        seconds = seconds - 1800 if are_named_by_their_ends else seconds + 1800
    return Stamps(dated.dates, seconds), hourly


def _hours_as_times(cells: pd.Series) -> pd.Series:
    """Rewrite each hour such as 9, or range such as 09:00-10:00, as the time at which it starts."""
    codes, values = factorize(cells)
    found = (re.fullmatch(_WHOLE_HOUR, cell_text(value)) for value in values)
    return pd.Series(np.array([f"{hour[1]}:00" if hour else "" for hour in found], object)[codes])


def _hour_columns(sheet: Sheet, dates: list[int]) -> list[int]:
    """Find the columns of whole hours, by their headings or because each day's rise by one."""

    def rises_by_one_each_day(column: int) -> bool:
        rows = pd.DataFrame({"day": sheet.column(dates[0])[:2000].map(cell_text)})
        rows["hour"] = read_stamps(_hours_as_times(sheet.column(column)[:2000])).seconds / 3600
        steps = rows.drop_duplicates().sort_values("hour").groupby("day")["hour"].diff().dropna()
        # From 1, they would more likely count units or number the lines.
        return rows["hour"].min() != 1 and len(steps) > 3 and (steps == 1).mean() > 0.8

    bare = [c for c, cells in enumerate(sheet.samples) if _most_cells_match(cells, _WHOLE_HOUR)]
    named = [
        c
        for c in bare
        if HOUR.occurs_in(sheet.headings[c]) or CLOCK.matches_whole(sheet.headings[c])
    ]
    return named or [
        c
        for c in bare
        if dates and not QUANTITY.occurs_in(sheet.headings[c]) and rises_by_one_each_day(c)
    ]


def _most_cells_match(cells: list[str], pattern: str) -> bool:
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)


def _read_column_stamps(sheet: Sheet, column: int, cells: pd.Series) -> Stamps:
    """Read cells as dates and times. Under a heading such as "Time", 9.30 and 0.4 are times too."""
    name, sample = sheet.headings[column], sheet.samples[column]
    if WHEN.occurs_in(name) and _most_cells_match(sample, _SERIAL_DATE):
        return read_stamps(_SERIAL_ZERO + _serial_days_as_durations(cells))
    if CLOCK.matches_whole(name) and _most_cells_match(sample, _DOTTED_TIME) and sheet.separator:
        # Only in text, since a number 9.30 has lost its last zero.
        return read_stamps(cells.astype(str).str.replace(".", ":"))
    if CLOCK.matches_whole(name) and _most_cells_match(sample, _SERIAL_TIME):
        return read_stamps(_serial_days_as_durations(cells))
    return read_stamps(cells)


def _serial_days_as_durations(cells: pd.Series) -> pd.Series:
    """Convert a spreadsheet's serial numbers, which count days, to durations in whole seconds."""
    days = pd.to_numeric(cells.astype(str).str.replace(",", "."), errors="coerce")
    return pd.to_timedelta((days.where(days.between(0, 1e5)) * DAY).round(), unit="s")


def _date_and_time_candidates(sheet: Sheet) -> tuple[dict[int, np.ndarray], dict[int, np.ndarray]]:
    """Return the columns of dates and those of times, each with the values in its sample."""
    dates, times = {}, {}
    for column, cells in enumerate(sheet.samples):
        named = WHEN.occurs_in(sheet.headings[column])
        if not cells or not (named or any(map(cell_layout, cells))):
            continue
        stamps = _read_column_stamps(sheet, column, pd.Series(cells, dtype=object))
        # Under a telling heading one good cell is enough, and the bad ones are reported later.
        least = 1 if named else len(cells) / 2
        if ((stamps.dates < NO_DATE) | (stamps.dates > _LAST_DUMMY_DATE)).sum() >= least:
            dates[column] = stamps.dates
        if (stamps.seconds >= 0).sum() >= least:
            times[column] = stamps.seconds
    return dates, times


def _choose_time_column(
    sheet: Sheet, times: dict[int, np.ndarray], dates: dict[int, np.ndarray]
) -> int:
    """Choose the column with the time of a sale, among those that hold times."""
    if not times:
        raise _missing_time_error(sheet, "time of day" if dates else "date and time")
    # A date is often stored with one and the same time: midnight, or midnight in another zone.
    minutes = {c: (seconds[seconds >= 0] // 60).tolist() for c, seconds in times.items()}
    varying = [c for c in times if c not in dates or len(set(minutes[c])) > 1]
    columns = varying or [c for c in times if any(minutes[c])] or list(times)
    if all(minutes[c] == minutes[columns[0]] for c in columns):
        return max(columns, key=lambda c: c in dates)
    return _choose_column(sheet, columns, "time")


def _choose_column(sheet: Sheet, columns: list[int], role: str) -> int:
    """Choose the column for a role by its heading. Refuse if several that differ could be meant."""
    plain = [c for c in columns if WHEN.matches_whole(sheet.headings[c])] or columns
    if any(sheet.samples[c] != sheet.samples[plain[0]] for c in plain):
        raise InputError(
            f"the {role} of a sale could be in {sheet.list_headings(columns)}: "
            f"choose one with {option(f'{role}_column')}"
        )
    return plain[0]


def _missing_time_error(sheet: Sheet, what: str) -> InputError:
    """Build the error for a log with no date or no time, which shows what it has instead."""
    if not any(sheet.samples):
        return InputError("the log has no rows below its header")
    seen = [
        f"{quoted(name)} holds {quoted(cells[0])}"
        for name, cells in zip(sheet.headings, sheet.samples, strict=True)
        if cells and WHEN.occurs_in(name)
    ]
    found = " and ".join(seen[:3]) or f"its columns are {list_names(sheet.headings)}"
    return InputError(
        f"the log has no {what} that can be read ({found}): each sale needs a date and a time "
        f"of day, {_EXAMPLE}, in one column or two, or a date and a whole hour"
    )
