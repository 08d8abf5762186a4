"""Accounting for every row that is left out."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from powerinv_sym.errors import InputError, option
from powerinv_sym.sales.reading.names import TOTAL, name_key
from powerinv_sym.sales.reading.rows.kinds import RowKinds
from powerinv_sym.sales.reading.sheet import Sheet, cell_text, factorize

_FEW_ROWS = 5
_FEW_SHARE = 0.001
_TOTAL = re.compile(rf"\b(?:{'|'.join(TOTAL.terms.split())})\b", re.IGNORECASE)


class Omissions:
    """The rows left out so far, each under the first reason that applied to it."""

    def __init__(self, rows: int) -> None:
        self.kept = np.ones(rows, dtype=bool)
        self.counts: dict[str, int] = {}

    def drop(self, reason: str, rows: np.ndarray) -> None:
        """Leave out those of the marked rows that are still kept, and count them under `reason`."""
        if count := int(np.count_nonzero(rows & self.kept)):
            self.counts[reason] = self.counts.get(reason, 0) + count
            self.kept &= ~rows


@dataclass(frozen=True)
class Faults:
    """The rows of a log whose date, time or quantity cannot be read, with the column of each."""

    sheet: Sheet
    by_role: dict[str, tuple[int, np.ndarray]]

    @cached_property
    def overlong(self) -> np.ndarray:
        """A mask of the rows with more cells than the header."""
        return np.bincount(self.sheet.overlong, minlength=len(self.sheet)) > 0

    @cached_property
    def undated(self) -> np.ndarray:
        """A mask of the rows that lack a date or a time."""
        return self.by_role["date"][1] | self.by_role["time"][1]

    @cached_property
    def rows(self) -> np.ndarray:
        """A mask of the rows with any fault."""
        return np.logical_or.reduce([self.overlong, *(rows for _, rows in self.by_role.values())])

    def describe_row(self, row: int | np.integer) -> str:
        """Say what is wrong with a row, and how to mend it."""
        sheet = self.sheet
        if self.overlong[row]:
            return (
                f"row {sheet.first_row + row} has more cells than the header; put quotes round "
                f"a cell that holds {sheet.separator!r}"
            )
        failed = {role: column for role, (column, rows) in self.by_role.items() if rows[row]}
        column = next(iter(failed.values()))
        roles = " and ".join(role for role in failed if failed[role] == column)
        return f"{sheet.cite(row, column)} has no valid {roles}; correct or delete such rows"


def drop_unreadable(
    faults: Faults, no_sales: dict[str, np.ndarray], kinds: RowKinds, may_skip: bool
) -> Omissions:
    """Leave out the faulty rows, and refuse the log if more than a few were meant as sales.

    `no_sales` gives, by reason, the rows that need not be readable.
    """
    sheet = faults.sheet
    omissions = Omissions(len(sheet))
    for reason, rows in find_non_data_rows(
        sheet, np.flatnonzero(faults.undated & ~faults.overlong)
    ).items():
        omissions.drop(reason, np.bincount(rows, minlength=len(sheet)) > 0)
    total = int(omissions.kept.sum())
    for reason, rows in no_sales.items():
        omissions.drop(reason, rows & ~faults.overlong)
    unreadable = faults.rows & omissions.kept
    count = int(unreadable.sum())
    if not may_skip and (count > max(_FEW_ROWS, _FEW_SHARE * total) or 2 * count > total):
        kinds.ask_about_unreadable(omissions.kept & ~faults.undated & ~faults.overlong, unreadable)
        raise InputError(
            f"{count} of {total} rows cannot be read. The first: "
            f"{faults.describe_row(unreadable.argmax())}, or go on without them with "
            f"{option('skip_unreadable')}"
        )
    omissions.drop("unreadable", unreadable)
    return omissions


def find_non_data_rows(sheet: Sheet, rows: np.ndarray) -> dict[str, np.ndarray]:
    """Pick out the blank rows, the repeated headers and the totals among `rows`."""
    blank = np.ones(len(rows), dtype=bool)
    header, total = blank.copy(), ~blank
    for column, name in enumerate(sheet.headings):
        codes, values = factorize(sheet.column(column).iloc[rows])
        cells = [cell_text(value) for value in values]
        blank &= np.array([not cell for cell in cells])[codes]
        total |= np.array([bool(_TOTAL.search(cell)) for cell in cells])[codes]
        if header.any():
            heading = name_key(name)
            header &= np.array([not cell or name_key(cell) == heading for cell in cells])[codes]
    return {"blank": rows[blank], "repeated header": rows[header], "totals": rows[total]}
