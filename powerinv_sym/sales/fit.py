"""`fit_sales`: from a shop's sales log to D and n."""

from contextlib import suppress
from datetime import time
from numbers import Integral
from os import PathLike
from typing import BinaryIO

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales import estimate
from powerinv_sym.sales.reading.file.source import read_sheet
from powerinv_sym.sales.reading.log import read_log
from powerinv_sym.sales.reading.options import Options, Where, read_where
from powerinv_sym.sales.reading.sheet import Sheet
from powerinv_sym.sales.reading.times.hours import Hours, format_clock, read_hours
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
    where: Where = None,
    skip_unreadable: bool = False,
) -> Fit:
    """Estimate D and n from a sales log, with one trading day as the basic period.

    The options after `closes` settle what a log leaves in doubt. An error says which one is needed.

    Parameters
    ----------
    source : path, binary file or pandas.DataFrame
        A CSV, TSV or xlsx file of up to 500 MB, or a table.
    item : str, optional
        The item to fit or, where each product has a column of its own, that column. The default is
        all items together.
    opens, closes : str or datetime.time
        The trading day, both ends included, such as "08:00" and "18:00". If `closes` is at or
        before `opens`, the day runs past midnight.
    time_column, date_column, item_column, quantity_column : str, optional
        The headings of those columns.
    count_rows : bool, default False
        Whether to take each row as one unit.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read a date such as 01/02/24.
    decimal : {".", ","}, optional
        The decimal mark in a quantity such as 1,250.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    sheet : str, optional
        The sheet of a workbook.
    seed : int, default 0
        Fixes the resampling behind the confidence interval.
    where : dict or sequence of str, optional
        The rows to count, as {"Status": ["Paid", "Closed"]} or ["Status=Paid", "Status=Closed"]. A
        row must have one of the values in each column. "*" is any value but a certain refund or
        void, and ">=0" is any amount that is not negative.
    skip_unreadable : bool, default False
        Whether to go on, however many rows have no valid date, time or quantity. They are counted.

    Returns
    -------
    Fit
        The estimates, and how the log was read.

    Raises
    ------
    InputError
        If the log cannot be read, leaves something in doubt, or has no sale within the hours.

    Examples
    --------
    >>> log = pd.DataFrame({"time": ["2024-03-01 09:00", "2024-03-02 12:00"], "qty": [3, 3]})
    >>> fit = fit_sales(log, opens="08:00", closes="18:00")
    >>> fit.D, round(fit.mean_time, 6), round(fit.n, 6)
    (3.0, 0.25, 3.0)
    """
    hours = read_hours(opens, closes)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be an integer, 0 or more, not {quoted(seed)}")
    columns = (time_column, date_column, item_column, quantity_column)
    forms = (date_order, decimal, encoding, sheet)
    options = Options(item, *columns, count_rows, *forms, read_where(where), skip_unreadable)
    with suppress(MemoryError):  # Raised inside, the refusal would keep the whole log in memory.
        return _fit_sheet(read_sheet(source, options), hours, options, seed)
    raise InputError("there is not enough memory for this log: export fewer months or columns")


def _fit_sheet(cells: Sheet, hours: Hours, options: Options, seed: int) -> Fit:
    """Read the sales in a sheet, and estimate D and n from them."""
    log = read_log(cells, hours, options)
    for end, name, seconds in ((0, "opening", hours.opens), (1, "closing", hours.closes)):
        if (log.time == end).all():  # No n has a mean time of 0 or 1.
            raise InputError(
                f"every sale is at the very {name}, {format_clock(seconds)}, and no n describes "
                "that: check that the log has the times of the sales, and check "
                f"{option('opens')} and {option('closes')}"
            )
    units = float(log.quantity.sum())
    mean_time = float((log.quantity * log.time).sum()) / units
    daily = np.bincount(log.day, log.quantity, log.periods)
    return Fit(
        item=log.item,
        opens=format_clock(hours.opens),
        closes=format_clock(hours.closes),
        units=_int_if_whole(units),
        outside=_int_if_whole(log.outside),
        periods=log.periods,
        D=units / log.periods,
        mean_time=mean_time,
        n=estimate.index_for_mean_time(mean_time),
        n_interval=estimate.bootstrap_interval(log, seed),
        columns=log.columns,
        date_order=log.date_order,
        rows=len(cells),
        left_out=log.left_out,
        curve=estimate.cumulative_shares(log),
        daily_sales=estimate.daily_sales(log),
        hourly=log.hourly,
        kinds=log.kinds,
        daily_sd=float(daily.std(ddof=1)) if log.periods > 1 else None,
        daily_range=(_int_if_whole(float(daily.min())), _int_if_whole(float(daily.max()))),
    )


def _int_if_whole(quantity: float) -> float:
    return int(quantity) if quantity.is_integer() else quantity
