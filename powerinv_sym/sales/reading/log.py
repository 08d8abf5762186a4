"""From a sheet of cells to one item's sales on each trading day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading.goods.items import read_goods
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.rows.continued import join_orders
from powerinv_sym.sales.reading.rows.kinds import RowCount, RowKinds
from powerinv_sym.sales.reading.rows.omissions import Faults, drop_unreadable
from powerinv_sym.sales.reading.sheet import Sheet
from powerinv_sym.sales.reading.times.date_order import days_by_date_order
from powerinv_sym.sales.reading.times.hours import Hours, format_clock
from powerinv_sym.sales.reading.times.time_columns import find_time_columns, read_sale_times
from powerinv_sym.sales.reading.times.timestamps import NO_DATE


@dataclass(frozen=True)
class Log:
    """The sales within the hours in order of time, and how they were read.

    For each sale, `day` is its trading day, counted from 0, and `time` the fraction of that day.
    """

    day: np.ndarray
    time: np.ndarray
    quantity: np.ndarray
    periods: int
    outside: float
    item: str | None
    columns: dict[str, str]
    date_order: str | None
    left_out: dict[str, int]
    hourly: bool
    kinds: dict[str, dict[str, RowCount]]


def read_log(sheet: Sheet, hours: Hours, options: Options) -> Log:
    """Extract the sales of `options.item`, or of all items, within the trading hours."""
    when = find_time_columns(sheet, options)
    goods = read_goods(sheet, {when.date, when.time, when.half}, options)
    stamps, hourly = read_sale_times(sheet, when)
    joined = join_orders(sheet, when, goods, undated=stamps.dates == NO_DATE)
    if joined.sheet is not sheet:
        sheet = joined.sheet
        stamps, hourly = read_sale_times(sheet, when)
    readings = days_by_date_order(stamps.dates, options.date_order, sheet, when.date)
    order, date = next(iter(readings.items()))
    shift, time = hours.locate(stamps.seconds)

    faults = {"date": (when.date, np.isnan(date)), "time": (when.time, np.isnan(time))}
    if "quantity" in goods.columns:
        faults["quantity"] = (goods.columns["quantity"], np.isnan(goods.quantity))
    kinds = RowKinds(sheet, goods.unused, goods.items, options)
    no_sales = {
        "continued": joined.details,
        "totals": goods.total,
        "not selected": kinds.unwanted,
        "refunds": kinds.refunded,
    }
    omissions = drop_unreadable(Faults(sheet, faults), no_sales, kinds, options.skip_unreadable)
    trading = omissions.kept & goods.sold & (time <= 1)
    omissions.drop("refunds", goods.quantity < 0)
    omissions.drop("zero quantity", ~goods.sold)
    kinds.require_certain(omissions.kept, goods.chosen)
    tallies = kinds.tallies(~np.isnan(date + time) & ~goods.total, omissions.kept)
    omissions.drop("other items", ~goods.chosen)
    outside = omissions.kept & (time > 1)
    omissions.drop("outside the hours", outside)
    kept = omissions.kept
    if not kept.any():
        raise _no_sale_error(goods.item, hours, stamps.seconds[outside], omissions.counts)

    if not _group_rows_alike([(other + shift)[trading] for other in readings.values()]):
        raise InputError(
            f"the date in {sheet.cite((trading & (stamps.dates < 0)).argmax(), when.date)} could "
            f"be {' or '.join(map(str, readings))}, and the trading days depend on it: "
            f"say which with {option('date_order')}"
        )
    codes, days = pd.factorize((date + shift)[trading], sort=True)
    day = codes[kept[trading]]
    by_time = np.argsort(2 * day + time[kept], kind="stable")
    columns = {"date": when.date, "time": when.time} | goods.columns
    if kinds.marking_column is not None:
        columns["refund"] = kinds.marking_column
    return Log(
        day=day[by_time],
        time=time[kept][by_time],
        quantity=goods.quantity[kept][by_time],
        periods=len(days),
        outside=float(goods.quantity[outside].sum()),
        item=goods.item,
        columns={role: sheet.headings[column] for role, column in columns.items()},
        date_order=order,
        left_out=omissions.counts,
        hourly=hourly,
        kinds=tallies,
    )


def _group_rows_alike(readings: list[np.ndarray]) -> bool:
    """Tell whether every reading of the dates puts the same rows together in a day."""
    first, *others = readings
    return all(np.array_equal(pd.factorize(first)[0], pd.factorize(other)[0]) for other in others)


def _no_sale_error(
    item: str | None, hours: Hours, outside: np.ndarray, left_out: dict[str, int]
) -> InputError:
    """Build the error for a log that is left with no sale, which says where its rows went."""
    what = f"no sale of {quoted(item)}" if item else "no sale"
    if len(outside):
        return InputError(
            f"the log has {what} from {hours}, only from {format_clock(outside.min())} to "
            f"{format_clock(outside.max())}: change {option('opens')} and {option('closes')}"
        )
    reasons = ", ".join(f"{reason}: {count}" for reason, count in left_out.items())
    return InputError(f"the log has {what}: every row was left out ({reasons})")
