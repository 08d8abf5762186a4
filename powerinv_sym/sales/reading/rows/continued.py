"""Rows that go on from the order above, as in Odoo's export.

Such an export gives an order's time, number and total once. Each further line of the order, and
each further payment, has a row in which those cells are empty.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from powerinv_sym.sales.reading.goods.items import Goods
from powerinv_sym.sales.reading.rows.omissions import find_non_data_rows
from powerinv_sym.sales.reading.sheet import Sheet
from powerinv_sym.sales.reading.times.time_columns import TimeColumns


class JoinedOrders(NamedTuple):
    """A `sheet` in which each line has its order's cells, and the `details` that name no goods."""

    sheet: Sheet
    details: np.ndarray


def join_orders(sheet: Sheet, when: TimeColumns, goods: Goods, undated: np.ndarray) -> JoinedOrders:
    """Copy an order's time, status and other cells into each row that continues the order."""
    unchanged = JoinedOrders(sheet, np.zeros(len(sheet), dtype=bool))
    if not undated.any():
        return unchanged
    continued = _continuation_rows(sheet, when, undated)
    rows, dated = np.flatnonzero(continued), np.flatnonzero(~undated)
    if not len(rows):
        return unchanged
    of_orders = [c for c in range(len(sheet.headings)) if not sheet.test_cells(c, bool, rows).any()]
    # A sale whose time was lost lacks nothing else.
    besides_time = (c for c in of_orders if c not in (when.date, when.time, when.half))
    if not any(sheet.test_cells(column, bool, dated).mean() > 0.9 for column in besides_time):
        return unchanged

    lines, details = np.zeros(len(sheet), dtype=bool), continued.copy()
    # Items that stand only below the last order may be a summary of the whole log.
    if goods.items is not None:
        named = rows[sheet.test_cells(goods.items, bool, rows)]
        details[named] = False
        lines[named] = (named < dated[-1]).any()
    if "quantity" in goods.columns:
        details &= ~goods.sold
    source = np.where(lines, _nearest_marked_above(~undated), np.arange(len(sheet)))
    cells = sheet.cells.copy()
    for column in of_orders:
        cells.isetitem(column, sheet.column(column).array.take(source))
    return JoinedOrders(replace(sheet, cells=cells), details)


def _continuation_rows(sheet: Sheet, when: TimeColumns, undated: np.ndarray) -> np.ndarray:
    """Mark the rows with no date and time that follow a dated row without a break."""
    rows = np.flatnonzero(undated)
    rows = rows[
        ~(sheet.test_cells(when.date, bool, rows) | sheet.test_cells(when.time, bool, rows))
    ]
    found = np.zeros(len(sheet), dtype=bool)
    found[rows] = True
    no_sales = find_non_data_rows(sheet, rows)
    for others in (sheet.overlong, *no_sales.values()):
        found[others] = False
    ends_an_order = ~found
    # An empty row ends only the last order, below which a summary may stand.
    blank = no_sales["blank"]
    ends_an_order[blank[blank < _nearest_marked_above(~undated)[-1]]] = False
    return found & ~undated[_nearest_marked_above(ends_an_order)]


def _nearest_marked_above(rows: np.ndarray) -> np.ndarray:
    """Return for each row the index of the nearest marked row at or above it, or else 0."""
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), 0))
