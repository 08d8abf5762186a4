"""`fit_sales`: from a shop's sales log to D and n."""

from contextlib import suppress
from datetime import time
from numbers import Integral
from os import PathLike
from typing import BinaryIO

import pandas as pd

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales import estimate
from powerinv_sym.sales.reading.hours import Hours, clock, read_hours
from powerinv_sym.sales.reading.log import Log, read_log
from powerinv_sym.sales.reading.options import Options, option
from powerinv_sym.sales.reading.sheet import Sheet
from powerinv_sym.sales.reading.source import read_sheet
from powerinv_sym.sales.results import Fit


def fit_sales(
    source: str | PathLike[str] | BinaryIO | pd.DataFrame,
    item: str | None = None,
    opens: str | time = "00:00",
    closes: str | time = "24:00",
    *,
    time_column: str | None = None,
    date_column: str | None = None,
    item_column: str | None = None,
    quantity_column: str | None = None,
    count_rows: bool = False,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    seed: int = 0,
) -> Fit:
    """Fit the power pattern to the sales of `item`, or of all items, in a log.

    `source` is a CSV, TSV or xlsx file of up to 500 MB, as a path or open in binary mode, or a
    DataFrame. The basic period is one trading day, from `opens` to `closes`, both inclusive;
    `closes` at or before `opens` runs past midnight. Where each product has a column of its own,
    `item` names the column.

    The other options settle what a log leaves in doubt, and an error says which one is needed:
    the four columns by their headings, `count_rows` to take each row as one unit, `date_order`
    ("dmy", "mdy" or "ymd"), the `decimal` mark, the `encoding` of a text file and the `sheet` of
    a workbook. `seed` fixes the resampling behind the confidence interval.

    >>> log = pd.DataFrame({"time": ["2024-03-01 09:00", "2024-03-02 12:00"], "qty": [3, 3]})
    >>> fit = fit_sales(log, opens="08:00", closes="18:00")
    >>> fit.D, round(fit.mean_time, 6), round(fit.n, 6)
    (3.0, 0.25, 3.0)
    """
    hours = read_hours(opens, closes)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {quoted(seed)}")
    columns = (time_column, date_column, item_column, quantity_column)
    options = Options(item, *columns, count_rows, date_order, decimal, encoding, sheet)
    with suppress(MemoryError):  # Raised inside, the refusal would keep the whole log in memory.
        return _fit(read_sheet(source, options), hours, options, seed)
    raise InputError("there is not enough memory for this log: export fewer months or columns")


def _fit(cells: Sheet, hours: Hours, options: Options, seed: int) -> Fit:
    log = read_log(cells, hours, options)
    _require_spread(log, hours)
    units = float(log.quantity.sum())
    mean_time = float((log.quantity * log.time).sum()) / units
    return Fit(
        item=log.item,
        opens=clock(hours.opens),
        closes=clock(hours.closes),
        units=_plain(units),
        outside=_plain(log.outside),
        periods=log.periods,
        D=units / log.periods,
        mean_time=mean_time,
        n=estimate.index(mean_time),
        n_interval=estimate.interval(log, seed),
        columns=log.columns,
        date_order=log.date_order,
        rows=len(cells),
        left_out=log.left_out,
        curve=estimate.curve(log),
        daily_sales=estimate.daily_sales(log),
        hourly=log.hourly,
    )


def _plain(quantity: float) -> float:
    return int(quantity) if quantity.is_integer() else quantity


def _require_spread(log: Log, hours: Hours) -> None:
    """Refuse a mean time of 0 or 1, which no n has."""
    for end, name, seconds in ((0, "opening", hours.opens), (1, "closing", hours.closes)):
        if (log.time == end).all():
            raise InputError(
                f"every sale is at the very {name}, {clock(seconds)}, and no n describes that: "
                f"check that the log has the times of the sales, and check {option('opens')} "
                f"and {option('closes')}"
            )
