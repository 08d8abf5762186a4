"""Deciding between day-first and month-first, once for the whole log."""

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, option
from powerinv_sym.sales.reading.options import DATE_ORDERS
from powerinv_sym.sales.reading.sheet import Sheet
from powerinv_sym.sales.reading.times.timestamps import full_year

_YEARS = (1900, 2200)


def day_numbers(dates: np.ndarray, order: str) -> np.ndarray:
    """Convert packed dates to days since 1970, or NaN where there is no such day."""
    first, middle, last = -dates // 1_000_000, -dates // 10_000 % 100, -dates % 10_000
    parts = dict(zip(order, (first, middle, last), strict=True))
    arranged = full_year(parts["y"]) * 10_000 + parts["m"] * 100 + parts["d"]
    packed = np.where(dates < 0, np.where(parts["d"] <= 31, arranged, 0), dates)
    packed[(packed // 10_000 < _YEARS[0]) | (packed // 10_000 > _YEARS[1])] = 0
    days = pd.to_datetime(packed.astype(str), format="%Y%m%d", errors="coerce")
    return ((days - pd.Timestamp(0)) / pd.Timedelta(days=1)).to_numpy(float)


def days_by_date_order(
    dates: np.ndarray, order: str | None, sheet: Sheet, column: int
) -> dict[str | None, np.ndarray]:
    """Return each row's day under every date order that fits the log, the likeliest first.

    The only key is None if no date leaves its order open.
    """
    codes, distinct = pd.factorize(dates)
    if not (distinct < 0).any():
        return {None: day_numbers(distinct, "ymd")[codes]}
    if order:
        return {order: day_numbers(distinct, order)[codes]}
    days = {name: day_numbers(distinct, name) for name in DATE_ORDERS}
    fits = {name: ~np.isnan(numbers) for name, numbers in days.items()}
    only_dmy, only_mdy = fits["dmy"] & ~fits["mdy"], fits["mdy"] & ~fits["dmy"]
    if only_dmy.any() and only_mdy.any() and fits["ymd"].sum() < (fits["dmy"] | fits["mdy"]).sum():
        one, other = (sheet.cite(only[codes].argmax(), column) for only in (only_dmy, only_mdy))
        raise InputError(
            f"the dates are day-first in {one} but month-first in {other}: write them all one "
            f"way, or say which is right with {option('date_order')}"
        )
    most = max(fit.sum() for fit in fits.values())
    # A wrong order scatters neighbouring days over months or years.
    ranked = sorted(
        (o for o in days if fits[o].sum() == most), key=lambda o: _days_spanned(days[o])
    )
    # Nearly any 30-10-16 could begin with its year, which is rare: that has to be the best fit.
    return {name: days[name][codes] for name in ranked if name != "ymd" or name == ranked[0]}


def _days_spanned(days: np.ndarray) -> float:
    known = days[~np.isnan(days)]
    return float(np.ptp(known)) if len(known) else 0.0
