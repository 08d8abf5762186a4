"""Rows that go on from the order above, as in Odoo's export.

Such an export gives an order's time, number and total once. Each further line of the order, and
each further payment, has a row in which those cells are empty.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from powerinv_sym.sales.reading.goods import Goods
from powerinv_sym.sales.reading.omissions import furniture
from powerinv_sym.sales.reading.sheet import Sheet, distinct, text
from powerinv_sym.sales.reading.time_columns import When


class JoinedOrders(NamedTuple):
    """A `sheet` in which each line has its order's cells, and the `details` that name no goods."""

    sheet: Sheet
    details: np.ndarray


def join_orders(sheet: Sheet, when: When, goods: Goods, undated: np.ndarray) -> JoinedOrders:
    """Give each row that goes on from an order that order's time, status and other cells."""
    unchanged = JoinedOrders(sheet, np.zeros(len(sheet), dtype=bool))
    if not undated.any():
        return unchanged
    continued = _below_a_dated_row(sheet, when, undated)
    rows, dated = np.flatnonzero(continued), np.flatnonzero(~undated)
    if not len(rows):
        return unchanged
    of_orders = [c for c in range(len(sheet.names)) if not _filled(sheet, c, rows).any()]
    # A sale whose time was lost lacks nothing else.
    besides_time = (c for c in of_orders if c not in (when.date, when.time, when.half))
    if not any(_filled(sheet, column, dated).mean() > 0.9 for column in besides_time):
        return unchanged

    lines, details = np.zeros(len(sheet), dtype=bool), continued.copy()
    # Items that stand only below the last order may be a summary of the whole log.
    if goods.items is not None:
        named = rows[_filled(sheet, goods.items, rows)]
        details[named] = False
        lines[named] = (named < dated[-1]).any()
    if "quantity" in goods.columns:
        details &= ~goods.sold
    source = np.where(lines, _last_row_of(~undated), np.arange(len(sheet)))
    cells = sheet.cells.copy()
    for column in of_orders:
        cells.isetitem(column, sheet.column(column).array.take(source))
    return JoinedOrders(replace(sheet, cells=cells), details)


def _below_a_dated_row(sheet: Sheet, when: When, undated: np.ndarray) -> np.ndarray:
    """The rows whose date and time are empty, with only such rows between them and a dated one."""
    rows = np.flatnonzero(undated)
    rows = rows[~(_filled(sheet, when.date, rows) | _filled(sheet, when.time, rows))]
    found = np.zeros(len(sheet), dtype=bool)
    found[rows] = True
    no_sales = furniture(sheet, rows)
    for others in (sheet.overlong, *no_sales.values()):
        found[others] = False
    ends_an_order = ~found
    # An empty row ends only the last order, below which a summary may stand.
    blank = no_sales["blank"]
    ends_an_order[blank[blank < _last_row_of(~undated)[-1]]] = False
    return found & ~undated[_last_row_of(ends_an_order)]


def _last_row_of(rows: np.ndarray) -> np.ndarray:
    """For each row, the nearest of `rows` at or above it, or else the first row."""
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), 0))


def _filled(sheet: Sheet, column: int, rows: np.ndarray) -> np.ndarray:
    codes, values = distinct(sheet.column(column).iloc[rows])
    return np.array([bool(text(value)) for value in values])[codes]
