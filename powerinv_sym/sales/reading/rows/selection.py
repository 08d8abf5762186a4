"""The values in the columns that tell kinds of row apart, and the rows that `where` selects."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.cells import statuses
from powerinv_sym.sales.reading.names import name_key, suggest_names
from powerinv_sym.sales.reading.options import ANY, NOT_NEGATIVE
from powerinv_sym.sales.reading.sheet import Sheet, cell_text, factorize

_NOT_ZERO = r"[0.,]*[1-9][\d.,'’\s]*"
# -$2.50, 2.50- or ($2.50). A bracket round only a part, as in (010) 555-0103, is no minus sign.
NEGATIVE = re.compile(
    rf"\D{{0,4}}(?:[-−–]\D{{0,4}}{_NOT_ZERO}.*"
    rf"|{_NOT_ZERO}-\D{{0,4}}"
    rf"|\(\D{{0,4}}{_NOT_ZERO}\D{{0,4}}\)\D*)"
)


@dataclass(frozen=True)
class Values:
    """A column as the distinct `texts` in it, and for each row the place of its own among them."""

    codes: np.ndarray
    texts: list[str]

    def rows(self, test: Callable[[str], object]) -> np.ndarray:
        """Mark the rows whose cell passes `test`, which is run once for each distinct text."""
        return np.array([bool(test(cell)) for cell in self.texts])[self.codes]

    def counts(self, rows: np.ndarray) -> dict[str, int]:
        """Count how many of these rows have each text, the commonest first."""
        totals: dict[str, int] = {}
        found = np.bincount(self.codes[rows], minlength=len(self.texts))
        for place in np.flatnonzero(found):
            totals[self.texts[place]] = totals.get(self.texts[place], 0) + int(found[place])
        return dict(sorted(totals.items(), key=lambda pair: -pair[1]))


class Columns:
    """A sheet's columns as `Values`. What an order states once holds for all its lines."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._read: dict[int, Values] = {}

    def as_written(self, column: int) -> Values:
        """Return a column's values, with its blank cells left blank."""
        if column not in self._read:
            codes, values = factorize(self.sheet.column(column))
            self._read[column] = Values(codes % len(values), [*map(cell_text, values)])
        return self._read[column]

    def __getitem__(self, column: int) -> Values:
        """Return a column's values, with what an order states once filled in on all its lines."""
        values = self.as_written(column)
        is_filled = values.rows(bool)
        if is_filled.all() or self._order_heads is None:
            return values
        if (is_filled & (self._order_heads != np.arange(len(self.sheet)))).any():
            return values
        return Values(values.codes[self._order_heads], values.texts)

    @cached_property
    def _order_heads(self) -> np.ndarray | None:
        """The row that heads each row's order, or None if no status stands once in each order."""
        sheet = self.sheet
        for status, heading in enumerate(sheet.headings):
            is_status = names.heads_a_status(heading) or statuses.heads_a_void_flag(heading)
            values = set(sheet.samples[status])
            # One value among blanks is a mark on single lines, unless it is a word such as "paid".
            if not is_status or (
                len(values) < 2 and not any(map(statuses.is_sale_by_status, values))
            ):
                continue
            is_head = self.as_written(status).rows(bool)
            for order, cells in enumerate(sheet.samples):
                if len(cells) > len(sheet.samples[status]):
                    heads = _heads_of_orders(factorize(sheet.column(order))[0] + 1, is_head)
                    if heads is not None:
                        return heads
        return None


def _heads_of_orders(orders: np.ndarray, is_head: np.ndarray) -> np.ndarray | None:
    """Return the head row of each row's order, or None unless nearly every order has just one."""
    heads_in = np.bincount(orders, is_head)
    once = heads_in[np.unique(orders)] == 1
    if once.sum() < 0.9 * max(is_head.sum(), len(once) - 1):
        return None
    head_of = np.zeros(len(heads_in), dtype=int)
    head_of[orders[is_head]] = np.flatnonzero(is_head)
    return np.where(heads_in[orders] == 1, head_of[orders], np.arange(len(orders)))


class Selection(NamedTuple):
    """The wanted `rows` by each column that has its values named, and the columns that take any."""

    rows: dict[int, np.ndarray]
    any_value: set[int]


def select_rows(columns: Columns, where: Mapping[str, Sequence[str]]) -> Selection:
    """Find the rows that the user's `where` conditions select in each column."""
    found = Selection({}, set())
    for heading, wanted in where.items():
        column = columns.sheet.find(heading)
        values = columns[column]
        for value in wanted:
            if value == ANY and ANY not in values.texts:
                found.any_value.add(column)
            else:
                rows = _rows_with_value(values, value, columns.sheet.headings[column])
                found.rows[column] = found.rows.get(column, rows) | rows
    for column in found.any_value:
        found.rows.pop(column, None)
    return found


def _rows_with_value(values: Values, wanted: str, heading: str) -> np.ndarray:
    """Mark the rows that have this value. If there are none, raise an error with suggestions."""
    rows = values.rows(lambda cell: name_key(cell) == name_key(wanted))
    if rows.any():
        return rows
    if wanted == NOT_NEGATIVE:
        return ~values.rows(NEGATIVE.fullmatch)
    hint = suggest_names(wanted, values.texts)
    raise InputError(f"no row has {quoted(wanted)} under {quoted(heading)}; {hint}")
