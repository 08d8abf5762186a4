"""Which columns say what was sold and how much of it, and what they say."""

import re
from dataclasses import dataclass

import numpy as np

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.names import key, listed, suggestion
from powerinv_sym.sales.reading.options import Options, option
from powerinv_sym.sales.reading.quantities import numbers_in, read_quantities
from powerinv_sym.sales.reading.sheet import Sheet, distinct, text

# A column of whole numbers whose median is no more than this could be counting units.
_SMALL_COUNT = 20
_NEGATIVE = re.compile(r"[^\d]{0,4}[-−(][^\d]{0,4}[0.,]*[1-9].*")

Numbers = dict[int, list[float]]


@dataclass(frozen=True)
class Goods:
    """What each row sold.

    `quantity` is NaN where it is unreadable. `chosen` marks the rows of the item asked for, and
    `sold` those with a sale of anything. `columns` gives the place of each column by its role.
    """

    item: str | None
    columns: dict[str, int]
    quantity: np.ndarray
    chosen: np.ndarray
    sold: np.ndarray
    refund: np.ndarray
    total: np.ndarray


def read_goods(sheet: Sheet, taken: set[int | None], options: Options) -> Goods:
    """The goods in the columns that are not `taken` by dates and times."""
    free = [column for column in range(len(sheet.names)) if column not in taken]
    numbers = {c: v for c in free if (v := numbers_in(sheet.samples[c])) is not None}
    named = options.item_column or options.quantity_column or options.count_rows
    wide = not named and not any(names.ITEM.spells(sheet.names[c]) for c in free)
    if wide and options.item and any(c in numbers for c in sheet.matching(options.item)):
        return _column_per_product(sheet, sheet.find(options.item), numbers, options)
    return _row_per_sale(sheet, free, numbers, options)


def _column_per_product(sheet: Sheet, column: int, numbers: Numbers, options: Options) -> Goods:
    quantity = read_quantities(sheet, column, options.decimal, blank=0)
    sold = quantity > 0
    for other in set(_products(sheet, numbers)) - {column}:
        # Only the sign matters here, and either decimal mark gives the same one.
        for mark in ".,":
            sold |= read_quantities(sheet, other, mark, blank=0) > 0
    name, total = sheet.names[column], np.zeros(len(sheet), dtype=bool)
    return Goods(name, {"quantity": column}, quantity, quantity > 0, sold, quantity < 0, total)


def _row_per_sale(sheet: Sheet, free: list[int], numbers: Numbers, options: Options) -> Goods:
    columns, item, chosen = {}, None, np.ones(len(sheet), dtype=bool)
    labels = _item_columns(sheet, free, numbers, options)
    if options.item:
        columns["item"], item, chosen = _find_item(sheet, labels, numbers, options.item)
    headed = any(names.ITEM.occurs_in(sheet.names[c]) for c in labels)
    itemised = bool(columns or options.item_column) or headed
    counts = _quantity_column(sheet, free, numbers, itemised, options)
    quantity = np.ones(len(sheet))
    if counts is not None:
        columns["quantity"], quantity = counts, read_quantities(sheet, counts, options.decimal)
    refund = quantity < 0
    for column in set(free) - set(columns.values()):
        marked = _refunds(sheet, column)
        if (marked & ~refund).any():
            columns["refund"], refund = column, refund | marked
    total = np.zeros(len(sheet), dtype=bool)
    if labels and itemised and not (item and names.TOTAL.spells(item)):
        codes, values = distinct(sheet.column(columns.get("item", labels[0])))
        total = np.array([names.TOTAL.spells(text(value)) for value in values])[codes]
    return Goods(item, columns, quantity, chosen, (quantity > 0) & ~refund, refund, total)


def _heads_items(sheet: Sheet, column: int) -> bool:
    return names.ITEM_OR_OTHER.occurs_in(sheet.names[column])


def _item_columns(sheet: Sheet, free: list[int], numbers: Numbers, options: Options) -> list[int]:
    """The columns that could name the item, the likeliest first."""
    if options.item_column:
        return [sheet.find(options.item_column)]

    def codes(column: int) -> bool:
        name = sheet.names[column]
        return names.ITEM.spells(name) or (
            _heads_items(sheet, column) and names.LABEL.occurs_in(name)
        )

    columns = [c for c in free if c not in numbers or codes(c)]
    return sorted(columns, key=lambda c: _rank(sheet, c), reverse=True)


def _rank(sheet: Sheet, column: int) -> tuple[bool, bool]:
    return names.ITEM.spells(sheet.names[column]), _heads_items(sheet, column)


def _find_item(
    sheet: Sheet, columns: list[int], numbers: Numbers, wanted: str
) -> tuple[int, str, np.ndarray]:
    """The column that holds the item, its usual spelling there, and its rows."""
    found: list[tuple[int, str, np.ndarray]] = []
    known: list[str] = []
    for column in columns:
        # Beside a column of items, 'card' under 'payment' is no item.
        if not _heads_items(sheet, column) and _rank(sheet, columns[0])[0]:
            break
        if found and _rank(sheet, column) < _rank(sheet, found[0][0]):
            break
        codes, values = distinct(sheet.column(column))
        counts = np.bincount(codes[codes >= 0], minlength=len(values))
        spellings = [text(value) for value in values]
        same = np.array([key(spelling) == key(wanted) for spelling in spellings])
        if same.any():
            found.append((column, spellings[(counts * same).argmax()], same[codes]))
        elif _heads_items(sheet, column) or not _heads_items(sheet, columns[0]):
            known += [spellings[code] for code in np.argsort(-counts, kind="stable")]
    if not found:
        if not (columns and _rank(sheet, columns[0])[0]):
            products = [sheet.names[c] for c in _products(sheet, numbers) if numbers[c]]
            known = [name for name in products if not names.QUANTITY.spells(name)] + known
        raise _unknown(sheet, wanted, known)
    if any((rows != found[0][2]).any() for _, _, rows in found):
        raise InputError(
            f"{quoted(wanted)} occurs under {listed([sheet.names[c] for c, _, _ in found])}: "
            f"choose one with {option('item_column')}"
        )
    return found[0]


def _unknown(sheet: Sheet, wanted: str, known: list[str]) -> InputError:
    if not any(known):
        return InputError(
            f"the log names no items and has no column {quoted(wanted)}, only "
            f"{listed(sheet.names)}: leave out {option('item')} to fit all its sales"
        )
    message = f"the log has no item {quoted(wanted)}; {suggestion(wanted, known)}"
    if sheet.separator and not wanted.isascii() and not message.isascii():
        message += f" - if the names look garbled, give {option('encoding')}"
    return InputError(message)


def _is_counter(values: list[float]) -> bool:
    """Whether the values number the rows or the receipts."""
    steps = np.diff(values)
    return len(set(values)) > 5 and bool((steps >= 0).all() or (steps <= 0).all())


def _products(sheet: Sheet, numbers: Numbers) -> list[int]:
    """The columns of numbers that could be products, by their headings and their values."""
    others = (names.LABEL, names.MONEY, names.ADJUSTMENT, names.STATUS)
    return [
        column
        for column, values in numbers.items()
        if not any(kind.occurs_in(sheet.names[column]) for kind in others)
        and not names.TOTAL.spells(sheet.names[column])
        and not _is_counter(values)
    ]


def _quantity_column(
    sheet: Sheet, free: list[int], numbers: Numbers, itemised: bool, options: Options
) -> int | None:
    """The column of quantities, or None if each row is one unit."""
    if options.quantity_column:
        return sheet.find(options.quantity_column)
    if options.count_rows:
        return None
    unnamed = [c for c in _products(sheet, numbers) if numbers[c]]
    plain = [c for c in free if names.QUANTITY.spells(sheet.names[c])]
    hinted = [c for c in numbers if numbers[c] and _heads_quantities(sheet.names[c])]
    named = [c for c in plain if c in hinted] or hinted or plain
    if len(named) == 1:
        return named[0]
    doubtful = named or [
        c
        for c in unnamed
        if _could_count(numbers[c]) or not (itemised or names.MONEY_OR_UNITS.spells(sheet.names[c]))
    ]
    if not doubtful:
        return None
    choice = option("quantity_column" if itemised else "item")
    raise InputError(
        f"the quantity sold could be under {listed([sheet.names[c] for c in doubtful])}: name the "
        f"column with {choice}, or take each row as one unit with {option('count_rows')}"
    )


def _heads_quantities(heading: str) -> bool:
    """True for "transaction_qty", but not for "Price per qty" or "Guest count"."""
    return names.QUANTITY.occurs_in(heading) and not names.NOT_QUANTITY.occurs_in(heading)


def _could_count(values: list[float]) -> bool:
    whole = all(value.is_integer() for value in values)
    return whole and set(values) != {1} and 0 < float(np.median(values)) <= _SMALL_COUNT


def _refunds(sheet: Sheet, column: int) -> np.ndarray:
    """The rows that this column marks as refunds, by a status or by a negative sum of money."""
    name = sheet.names[column]
    money = names.MONEY.occurs_in(name) or names.MONEY_OR_UNITS.occurs_in(name)
    money = money and not names.ADJUSTMENT.occurs_in(name)
    if not money and not names.STATUS.occurs_in(name):
        return np.zeros(len(sheet), dtype=bool)
    codes, values = distinct(sheet.column(column))
    is_refund = _NEGATIVE.fullmatch if money else names.REFUND.spells
    marked = np.array([bool(is_refund(text(value))) for value in values])[codes]
    # Some ledgers write all takings, or all costs, as negative sums.
    return marked & (not money or marked.mean() <= 0.5)
