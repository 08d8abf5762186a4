"""Which rows are sales. What is certain is decided, all of it is shown, and the rest is asked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.cells import statuses
from powerinv_sym.sales.reading.cells.quantities import numbers_in
from powerinv_sym.sales.reading.cells.statuses import Judge
from powerinv_sym.sales.reading.names import is_personal
from powerinv_sym.sales.reading.options import ANY, NOT_NEGATIVE, Options, where_option
from powerinv_sym.sales.reading.rows.selection import NEGATIVE, Columns, Values, select_rows
from powerinv_sym.sales.reading.sheet import SAMPLE_ROWS, Sheet

FEW_VALUES = 12
_CURRENCY = re.compile(r"^[^\d(.,+−-]{1,4}|(?<=^[-−(])[^\d.,]{1,4}|[^\d)]{1,4}$")
_WITH_CENTS = re.compile(r"\D{0,5}\d[\d.,'’\s]*[.,]\d\d\D{0,5}")


class RowCount(TypedDict):
    """The rows that have one value, and how many of them were counted as sales."""

    rows: int
    counted: int


@dataclass(frozen=True)
class _ColumnVerdict:
    """What one column says: the rows that are no sales, and those that it leaves in doubt."""

    column: int
    refunded: np.ndarray
    doubtful: np.ndarray
    is_amount: bool = False


class RowKinds:
    """What the `free` columns, which are used for nothing else, say of each row.

    `unwanted` marks the rows that `where` leaves out, and `refunded` the refunds, voids and failed
    payments. `items` is the column of items, if one is known.
    """

    def __init__(
        self, sheet: Sheet, free: Sequence[int], items: int | None, options: Options
    ) -> None:
        """Select the rows by `where`, and judge them by each of the other columns."""
        self._sheet, self._columns = sheet, Columns(sheet)
        self._free = [column for column in free if column != items]
        self._chosen, self._settled = select_rows(self._columns, options.where)
        self.unwanted = np.zeros(len(sheet), dtype=bool)
        for rows in self._chosen.values():
            self.unwanted |= ~rows
        open_columns = [column for column in free if column not in self._chosen]
        verdicts = (self._judge_by_column(column, column == items) for column in open_columns)
        self._verdicts = [verdict for verdict in verdicts if verdict]
        self.refunded, self.marking_column = np.zeros(len(sheet), dtype=bool), None
        for verdict in self._verdicts:
            if (verdict.refunded & ~self.refunded).any():
                self.refunded |= verdict.refunded
                self.marking_column = verdict.column

    def _judge_by_column(self, column: int, is_items: bool) -> _ColumnVerdict | None:
        """Find the rows that a column voids or leaves in doubt, or return None if it is silent."""
        heading, sample = self._sheet.headings[column], self._sheet.samples[column]
        if not is_items and _holds_amounts(heading, sample):
            return self._judge_by_amounts(column)
        judge = _choose_judge(heading, sample, is_items)
        if judge is None:
            return None
        values = self._columns[column]
        refunded = values.rows(lambda cell: judge(cell) is False)
        refunded |= ~values.rows(statuses.is_sale_by_item_name)
        doubtful = values.rows(lambda cell: judge(cell) is None) & ~refunded
        return _ColumnVerdict(column, refunded, doubtful)

    def _judge_by_amounts(self, column: int) -> _ColumnVerdict | None:
        """Mark negative sums of money as refunds if they are the exception, or else as doubtful."""
        heading, cells = self._sheet.headings[column], self._sheet.column(column)
        if names.SIGNED.occurs_in(heading) or names.is_adjustment(heading):
            return None
        if names.LABEL.occurs_in(heading) and not _heads_money(heading):
            return None
        if cells.dtype.kind in "iuf":
            amounts = cells.to_numpy(float, na_value=0)
            negative, positive = amounts < 0, amounts > 0
        else:
            values = self._columns[column]
            negative = values.rows(NEGATIVE.fullmatch)
            positive = values.rows(re.compile("[1-9]").search) & ~negative
        no_row = np.zeros(len(cells), dtype=bool)
        if not positive.any() and not names.REFUND.occurs_in(heading):
            return None  # It is a discount, or a ledger that writes takings as negative.
        if _heads_money(heading) and negative.mean() <= 0.5:
            return _ColumnVerdict(column, negative, no_row, is_amount=True)
        return _ColumnVerdict(column, no_row, negative, is_amount=True)

    def require_certain(self, sales: np.ndarray, needed: np.ndarray) -> None:
        """Raise a question if a column leaves in doubt some of the `sales` that are `needed`."""
        for verdict in sorted(self._verdicts, key=lambda verdict: verdict.is_amount):
            doubtful = verdict.doubtful & sales & needed
            if verdict.column in self._settled or not doubtful.any():
                continue
            if verdict.is_amount:
                raise InputError(self._question_on_amounts(verdict.column, doubtful))
            values = self._columns[verdict.column]
            # If every sale has the one value, that is this log's word for a sale.
            if len({*map(names.name_key, values.counts(sales))}) > 1:
                raise InputError(self._question_on_values(verdict.column, values, doubtful, sales))

    def ask_about_unreadable(self, rows: np.ndarray, unreadable: np.ndarray) -> None:
        """Raise a question if the `unreadable` rows seem to be of another kind than sales.

        A ledger's transfers have no quantity, and a type that none of its sales has.
        """
        self.require_certain(rows, unreadable)
        headings = self._sheet.headings
        unasked = [c for c in self._free if c not in self._chosen and c not in self._settled]
        for column in sorted(unasked, key=lambda c: not names.heads_a_status(headings[c])):
            if _holds_amounts(headings[column], self._sheet.samples[column]):
                continue
            values = self._columns[column]
            good, bad = values.counts(rows & ~unreadable), values.counts(rows & unreadable)
            kinds = [*good, *bad]
            are_few = len(kinds) <= min(FEW_VALUES, rows.sum() / 2) and "" not in kinds
            are_apart = good and bad and good.keys().isdisjoint(bad)
            if are_few and are_apart and not is_personal(headings[column], kinds):
                raise InputError(self._question_on_values(column, values, rows & unreadable, rows))

    def _question_on_values(
        self, column: int, values: Values, doubtful: np.ndarray, sales: np.ndarray
    ) -> str:
        """Word the question whether the `doubtful` rows are sales, with an option to settle it."""
        heading, counts = self._sheet.headings[column], values.counts(sales)
        shown = [f"{quoted(text, 40) if text else 'blank'} ({n})" for text, n in counts.items()]
        unknown = names.list_names([*values.counts(doubtful)])
        certain = values.counts(sales & ~doubtful)
        likeliest_first = [*certain, *filter(statuses.names_a_sale, counts), *counts]
        example = where_option(heading, likeliest_first[0])
        return (
            f"are the rows with {unknown} under {quoted(heading)} sales? That column has "
            f"{', '.join(shown[:FEW_VALUES])}. Name each value to count with {option('where')}, "
            f"as in {example}, or count them all with {where_option(heading, ANY)}"
        )

    def _question_on_amounts(self, column: int, negative: np.ndarray) -> str:
        heading, first = self._sheet.headings[column], self._sheet.cite(negative.argmax(), column)
        return (
            f"are the rows with a negative amount sales? There are {negative.sum()}, and the first "
            f"is {first}. Say which rows to count with {option('where')}: leave those out with "
            f"{where_option(heading, NOT_NEGATIVE)}, or count them with "
            f"{where_option(heading, ANY)}"
        )

    def tallies(self, readable: np.ndarray, counted: np.ndarray) -> dict[str, dict[str, RowCount]]:
        """Count the `readable` and the `counted` rows by value, in each column with few values."""
        found = {}
        for column in sorted({*self._free, *self._chosen}):
            heading, sample = self._sheet.headings[column], self._sheet.samples[column]
            if len(set(sample)) > FEW_VALUES or _holds_amounts(heading, sample):
                continue
            values = self._columns[column]
            rows, kept = values.counts(readable), values.counts(counted)
            if len(rows) > FEW_VALUES or is_personal(heading, rows):
                continue
            is_telling = column in self._chosen or names.heads_a_status(heading)
            could_tell = len(rows) > 1 and (len(rows) < sum(rows.values()) or kept != rows)
            if is_telling or could_tell:
                found[heading] = {
                    v: RowCount(rows=n, counted=kept.get(v, 0)) for v, n in rows.items()
                }
        return found


def _heads_money(heading: str) -> bool:
    """Tell whether a heading names money, as "Price", "Amount" and "Total" do."""
    return any(kind.occurs_in(heading) for kind in (names.MONEY, names.MONEY_OR_UNITS, names.TOTAL))


def _holds_amounts(heading: str, sample: list[str]) -> bool:
    """Tell whether a column holds sums, and not words, status codes, or a flag's 0 and 1."""
    is_flag = statuses.heads_a_void_flag(heading) and not _heads_money(heading)
    if is_flag or names.heads_a_status(heading):
        return False
    if names.PAID.matches_whole(heading) and set(sample) <= {"0", "1"}:
        return False
    if 2 * sum(bool(_WITH_CENTS.fullmatch(cell)) for cell in sample) > len(sample):
        return True
    if _heads_money(heading) and any(re.search(r"\d", cell) for cell in sample):
        return True
    bare = [_CURRENCY.sub("", cell) if not re.search("[A-Za-z]", cell) else cell for cell in sample]
    amounts = numbers_in(bare)
    return bool(amounts and not set(amounts) <= {0, 1})


def _choose_judge(heading: str, sample: list[str], is_items: bool) -> Judge | None:
    """Choose the function that tells sales by this column's cells, or None for a column of ids."""
    if statuses.heads_a_void_flag(heading):
        is_detail = names.DETAIL.occurs_in(heading) and not names.REFUND.occurs_in(heading)
        return statuses.is_sale_by_void_detail if is_detail else statuses.is_sale_by_void_flag
    if names.heads_a_status(heading) and not names.PERSON.occurs_in(heading):
        if _is_status(heading, sample):
            return statuses.is_sale_by_status
        return statuses.is_sale_by_description
    if names.PAID.matches_whole(re.sub(r"(?i)^is[\W_]*", "", heading)):
        return statuses.is_sale_by_paid_flag
    if len(set(sample)) >= 0.9 * SAMPLE_ROWS:  # Ids, which are too many to read one by one.
        return None
    is_few = len(set(sample)) <= FEW_VALUES and not names.PERSON.occurs_in(heading)
    if is_few and not is_items:
        return statuses.is_sale_by_unknown_column
    return statuses.is_sale_by_item_name


def _is_status(heading: str, sample: list[str]) -> bool:
    """Tell whether a column is the sale's own status: "Order status", but not "Payment type"."""
    if names.KIND.occurs_in(heading):
        return _heads_kind_of_row(heading) and any(map(statuses.names_a_sale, set(sample)))
    return all(map(names.OF_A_SALE.matches_whole, _qualifying_words(heading)))


def _qualifying_words(heading: str) -> list[str]:
    return [word for word in names.words(heading) if not names.heads_a_status(word)]


def _heads_kind_of_row(heading: str) -> bool:
    """Tell whether a heading is "Type" or "Transaction type", and not "Payment type"."""
    of_rows = {"transaction", "record", "entry", "sale"}
    return bool(names.KIND.occurs_in(heading)) and of_rows.issuperset(_qualifying_words(heading))


def unknown_kinds(heading: str, tallies: Mapping[str, RowCount]) -> list[str]:
    """List the values of a column such as "Type" that were counted, though they may be no sales."""
    counted = [value for value, tally in tallies.items() if tally["counted"]]
    unknown = [value for value in counted if not statuses.names_a_sale(value)]
    return unknown if _heads_kind_of_row(heading) and len(unknown) > 1 else []
