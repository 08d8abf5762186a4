"""Which columns say what was sold and how much of it, and what they say."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.baskets import require_item_alone, require_no_baskets
from powerinv_sym.sales.reading.contacts import is_personal
from powerinv_sym.sales.reading.names import key, listed, suggestion
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.quantities import UNIT, numbers_in, read_quantities
from powerinv_sym.sales.reading.quantity_column import Numbers, find_quantity, is_id, products
from powerinv_sym.sales.reading.sheet import Sheet, distinct, text


@dataclass(frozen=True)
class Goods:
    """What each row sold.

    `quantity` is NaN where it is unreadable. `chosen` marks the rows of the item asked for, and
    `sold` those with a sale of anything. `columns` gives the place of each column by its role.
    `items` is the column of items, and `unused` has those that hold no quantity.
    """

    item: str | None
    columns: dict[str, int]
    quantity: np.ndarray
    chosen: np.ndarray
    sold: np.ndarray
    total: np.ndarray
    items: int | None
    unused: list[int]


def read_goods(sheet: Sheet, taken: set[int | None], options: Options) -> Goods:
    """The goods in the columns that are not `taken` by dates and times."""
    free = [column for column in range(len(sheet.names)) if column not in taken]
    weights = [c for c in free if names.MEASURE.occurs_in(sheet.names[c])]
    bare = {c: [UNIT.sub("", cell) for cell in sheet.samples[c]] for c in weights}
    numbers = {c: v for c in free if (v := numbers_in(bare.get(c, sheet.samples[c]))) is not None}
    named = options.item_column or options.quantity_column or options.count_rows
    wide = not named and not any(names.ITEM.spells(sheet.names[c]) for c in free)
    if wide and options.item and any(c in numbers for c in sheet.matching(options.item)):
        return _column_per_product(sheet, sheet.find(options.item), free, numbers, options)
    return _row_per_sale(sheet, free, numbers, options)


def _column_per_product(
    sheet: Sheet, column: int, free: list[int], numbers: Numbers, options: Options
) -> Goods:
    """The goods of a log in which each product has a column of quantities."""
    quantity = read_quantities(sheet, column, options.decimal, blank=0)
    sold = quantity > 0
    goods = {column, *products(sheet, numbers)}
    for other in goods - {column}:
        # Only the sign matters here, and either decimal mark gives the same one.
        for mark in ".,":
            sold |= read_quantities(sheet, other, mark, blank=0) > 0
    name, total = sheet.names[column], np.zeros(len(sheet), dtype=bool)
    unused = [c for c in free if c not in goods]
    return Goods(name, {"quantity": column}, quantity, quantity > 0, sold, total, None, unused)


def _row_per_sale(sheet: Sheet, free: list[int], numbers: Numbers, options: Options) -> Goods:
    """The goods of a log in which a row is one sale, perhaps with an item and a quantity."""
    columns, item, chosen = {}, None, np.ones(len(sheet), dtype=bool)
    labels = _item_columns(sheet, free, numbers, options)
    if options.item:
        columns["item"], item, chosen = _find_item(sheet, labels, numbers, options)
    headed = [c for c in labels if options.item_column or names.ITEM.occurs_in(sheet.names[c])]
    items = next(iter([*columns.values(), *headed]), None)
    counts = find_quantity(sheet, free, numbers, items, options)
    quantity = np.ones(len(sheet))
    if counts is not None:
        columns["quantity"], quantity = counts, read_quantities(sheet, counts, options.decimal)
    if options.item:
        require_item_alone(sheet, columns["item"], options, has_quantity=counts is not None)
    elif counts is None and not options.count_rows:
        for column in (c for c in labels if _lists_goods(sheet.names[c])):
            require_no_baskets(sheet, column)
    total = np.zeros(len(sheet), dtype=bool)
    if items is not None and not (item and names.TOTAL.spells(item)):
        codes, values = distinct(sheet.column(items))
        total = np.array([names.TOTAL.spells(text(value)) for value in values])[codes]
    unused = [c for c in free if c != counts]
    return Goods(item, columns, quantity, chosen, quantity > 0, total, items, unused)


def _lists_goods(heading: str) -> bool:
    """Not a bare "Name", which may be a customer's, with a comma in it."""
    return names.ITEM.occurs_in(heading) or "description" in names.words(heading)


def _heads_items(sheet: Sheet, column: int) -> bool:
    return names.ITEM_OR_OTHER.occurs_in(sheet.names[column])


def _item_columns(sheet: Sheet, free: list[int], numbers: Numbers, options: Options) -> list[int]:
    """The columns that could name the item, the likeliest first."""
    if options.item_column:
        return [sheet.find(options.item_column)]

    def codes(column: int) -> bool:
        is_items, hints_at_items = _rank(sheet, column)
        return is_items or (hints_at_items and names.LABEL.occurs_in(sheet.names[column]))

    columns = [c for c in free if sheet.samples[c] and (c not in numbers or codes(c))]
    return sorted(columns, key=lambda c: _rank(sheet, c), reverse=True)


def _rank(sheet: Sheet, column: int) -> tuple[bool, bool]:
    return _is_headed_item(sheet, column), _heads_items(sheet, column)


def _is_headed_item(sheet: Sheet, column: int) -> bool:
    return names.ITEM.spells(sheet.names[column])


class _Item(NamedTuple):
    """The column that holds an item, its usual spelling there, and its rows."""

    column: int
    spelling: str
    rows: np.ndarray


def _find_item(sheet: Sheet, columns: list[int], numbers: Numbers, options: Options) -> _Item:
    """Where the item stands. Two columns that disagree on its rows are refused."""
    wanted = str(options.item)
    found, others = _search_items(sheet, columns, wanted)
    if not found:
        for column in columns:
            require_item_alone(sheet, column, options, has_quantity=False)
        return _item_elsewhere(sheet, columns, numbers, options, others)
    if any((item.rows != found[0].rows).any() for item in found):
        headings = listed([sheet.names[item.column] for item in found])
        raise InputError(
            f"{quoted(wanted)} occurs under {headings}: choose one with {option('item_column')}"
        )
    return found[0]


def _search_items(sheet: Sheet, columns: list[int], wanted: str) -> tuple[list[_Item], list[str]]:
    """Where the item stands in the likeliest columns, and the other items, the commonest first."""
    found: list[_Item] = []
    others: list[str] = []
    for column in columns:
        # Beside a column of items, 'card' under 'payment' is no item.
        if not _heads_items(sheet, column) and _is_headed_item(sheet, columns[0]):
            break
        if found and _rank(sheet, column) < _rank(sheet, found[0].column):
            break
        codes, values = distinct(sheet.column(column))
        counts = np.bincount(codes[codes >= 0], minlength=len(values))
        spellings = [text(value) for value in values]
        same = np.array([key(spelling) == key(wanted) for spelling in spellings])
        if same.any():
            commonest = np.where(same, counts, 0).argmax()
            found.append(_Item(column, spellings[commonest], same[codes]))
        elif _heads_items(sheet, column) or not (
            _heads_items(sheet, columns[0]) or is_personal(sheet.names[column], spellings)
        ):
            others += [spellings[code] for code in np.argsort(-counts, kind="stable")]
    return found, others


def _item_elsewhere(
    sheet: Sheet, searched: list[int], numbers: Numbers, options: Options, others: list[str]
) -> _Item:
    """The item in a lone column of codes. Failing that, an error that says where to look."""
    wanted = str(options.item)
    holding = [column for column in range(len(sheet.names)) if _holds(sheet, column, wanted)]
    if not holding:
        if not (searched and _is_headed_item(sheet, searched[0])):
            headings = [sheet.names[c] for c in products(sheet, numbers) if numbers[c]]
            others = [name for name in headings if not names.QUANTITY.spells(name)] + others
        raise _unknown(sheet, wanted, others, options)
    is_code = holding[0] in numbers and is_id(numbers[holding[0]])
    if is_code and len(holding) == 1 and holding != searched and not options.item_column:
        return _find_item(sheet, holding, numbers, options)
    message = f"{quoted(wanted)} stands only under {listed([sheet.names[c] for c in holding])}"
    if not options.item_column:
        message += f": to use that, give {option('item_column')}"
    raise InputError(message)


def _holds(sheet: Sheet, column: int, wanted: str) -> bool:
    return key(wanted) in {key(text(value)) for value in distinct(sheet.column(column))[1]}


def _unknown(sheet: Sheet, wanted: str, known: list[str], options: Options) -> InputError:
    """The error for an item that the log lacks, with the names that may have been meant."""
    if not any(known):
        return InputError(
            f"the log names no items and has no column {quoted(wanted)}, only "
            f"{listed(sheet.names)}: with no item named, all its sales are fitted"
        )
    message = f"the log has no item {quoted(wanted)}; {suggestion(wanted, known)}"
    if sheet.separator and not options.encoding:  # The encoding of a text file is a guess.
        message += f" - if the names look garbled, give {option('encoding')}"
    return InputError(message)
