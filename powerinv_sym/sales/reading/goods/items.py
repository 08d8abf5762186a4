"""Which columns say what was sold and how much of it, and what they say."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.cells.quantities import UNIT, numbers_in, read_quantities
from powerinv_sym.sales.reading.goods.baskets import require_item_alone, require_no_baskets
from powerinv_sym.sales.reading.goods.quantity_column import (
    Numbers,
    find_quantity,
    look_like_ids,
    possible_quantity_columns,
)
from powerinv_sym.sales.reading.names import is_personal, list_names, name_key, suggest_names
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.sheet import Sheet, cell_text, factorize

_NO_HINT, _HINTS_AT_ITEM, _SAYS_ITEM = range(3)  # As in "Size", "Item code" and "Item".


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
    """Read each row's item and quantity from the columns that dates and times have not `taken`."""
    free = [column for column in range(len(sheet.headings)) if column not in taken]
    weights = [c for c in free if names.MEASURE.occurs_in(sheet.headings[c])]
    bare = {c: [UNIT.sub("", cell) for cell in sheet.samples[c]] for c in weights}
    numbers = {c: v for c in free if (v := numbers_in(bare.get(c, sheet.samples[c]))) is not None}
    named = options.item_column or options.quantity_column or options.count_rows
    wide = not named and not any(names.ITEM.matches_whole(sheet.headings[c]) for c in free)
    if wide and options.item and any(c in numbers for c in sheet.columns_headed(options.item)):
        return _read_column_per_product(sheet, sheet.find(options.item), free, numbers, options)
    return _read_row_per_sale(sheet, free, numbers, options)


def _read_column_per_product(
    sheet: Sheet, column: int, free: list[int], numbers: Numbers, options: Options
) -> Goods:
    quantity = read_quantities(sheet, column, options.decimal, blank=0)
    sold = quantity > 0
    goods = {column, *possible_quantity_columns(sheet, numbers)}
    for other in goods - {column}:
        # Only the sign matters here, and either decimal mark gives the same one.
        for mark in ".,":
            sold |= read_quantities(sheet, other, mark, blank=0) > 0
    name, total = sheet.headings[column], np.zeros(len(sheet), dtype=bool)
    unused = [c for c in free if c not in goods]
    return Goods(name, {"quantity": column}, quantity, quantity > 0, sold, total, None, unused)


def _read_row_per_sale(sheet: Sheet, free: list[int], numbers: Numbers, options: Options) -> Goods:
    """Read the goods of a log in which a row is one sale, perhaps with an item and a quantity."""
    columns, item, chosen = {}, None, np.ones(len(sheet), dtype=bool)
    labels = _item_columns(sheet, free, numbers, options)
    if options.item:
        columns["item"], item, chosen = _find_item(sheet, labels, numbers, options)
    headed = (c for c in labels if options.item_column or names.ITEM.occurs_in(sheet.headings[c]))
    items = columns["item"] if options.item else next(headed, None)
    counts = find_quantity(sheet, free, numbers, items, options)
    quantity = np.ones(len(sheet))
    if counts is not None:
        columns["quantity"], quantity = counts, read_quantities(sheet, counts, options.decimal)
    if options.item:
        require_item_alone(sheet, columns["item"], options, has_quantity=counts is not None)
    elif counts is None and not options.count_rows:
        for column in labels:
            heading = sheet.headings[column]
            # Not a bare "Name", which may be a customer's, with a comma in it.
            if names.ITEM.occurs_in(heading) or "description" in names.words(heading):
                require_no_baskets(sheet, column)
    total = np.zeros(len(sheet), dtype=bool)
    if items is not None and not (item and names.TOTAL.matches_whole(item)):
        total = sheet.test_cells(items, names.TOTAL.matches_whole)
    unused = [c for c in free if c != counts]
    return Goods(item, columns, quantity, chosen, quantity > 0, total, items, unused)


def _item_rank(sheet: Sheet, column: int) -> int:
    """Rank a column by how plainly its heading says that it holds the items."""
    if names.ITEM.matches_whole(sheet.headings[column]):
        return _SAYS_ITEM
    return _HINTS_AT_ITEM if names.ITEM_OR_OTHER.occurs_in(sheet.headings[column]) else _NO_HINT


def _item_columns(sheet: Sheet, free: list[int], numbers: Numbers, options: Options) -> list[int]:
    """List the columns that could name the item, the likeliest first."""
    if options.item_column:
        return [sheet.find(options.item_column)]
    columns = []
    for column in free:
        rank = _item_rank(sheet, column)
        has_codes = rank == _HINTS_AT_ITEM and names.LABEL.occurs_in(sheet.headings[column])
        if sheet.samples[column] and (column not in numbers or rank == _SAYS_ITEM or has_codes):
            columns.append(column)
    return sorted(columns, key=lambda c: _item_rank(sheet, c), reverse=True)


class _Item(NamedTuple):
    """The column that holds an item, its usual spelling there, and its rows."""

    column: int
    spelling: str
    rows: np.ndarray


def _find_item(sheet: Sheet, columns: list[int], numbers: Numbers, options: Options) -> _Item:
    """Find the item's column and rows. Refuse two columns that disagree on its rows."""
    wanted = str(options.item)
    found, others = _search_items(sheet, columns, wanted)
    if not found:
        for column in columns:
            require_item_alone(sheet, column, options, has_quantity=False)
        return _find_item_among_codes(sheet, columns, numbers, options, others)
    if any((item.rows != found[0].rows).any() for item in found):
        headings = list_names([sheet.headings[item.column] for item in found])
        raise InputError(
            f"{quoted(wanted)} occurs under {headings}: choose one with {option('item_column')}"
        )
    return found[0]


def _search_items(sheet: Sheet, columns: list[int], wanted: str) -> tuple[list[_Item], list[str]]:
    """Return the item's matches in the likeliest columns, and the other items, commonest first."""
    found: list[_Item] = []
    others: list[str] = []
    for column in columns:
        rank, best_rank = _item_rank(sheet, column), _item_rank(sheet, columns[0])
        # Beside a column of items, 'card' under 'payment' is no item.
        if rank == _NO_HINT and best_rank == _SAYS_ITEM:
            break
        if found and rank < _item_rank(sheet, found[0].column):
            break
        codes, values = factorize(sheet.column(column))
        counts = np.bincount(codes[codes >= 0], minlength=len(values))
        spellings = [cell_text(value) for value in values]
        same = np.array([name_key(spelling) == name_key(wanted) for spelling in spellings])
        if same.any():
            commonest = np.where(same, counts, 0).argmax()
            found.append(_Item(column, spellings[commonest], same[codes]))
        elif rank != _NO_HINT or (
            best_rank == _NO_HINT and not is_personal(sheet.headings[column], spellings)
        ):
            others += [spellings[code] for code in np.argsort(-counts, kind="stable")]
    return found, others


def _find_item_among_codes(
    sheet: Sheet, searched: list[int], numbers: Numbers, options: Options, others: list[str]
) -> _Item:
    """Look in every column for an item that the columns already `searched` lack.

    Accept it only in a single column of numeric codes. Otherwise say in an error where it is.
    """
    wanted = str(options.item)
    wanted_key, every_column = name_key(wanted), range(len(sheet.headings))
    holding = [c for c in every_column if wanted_key in map(name_key, sheet.distinct_texts(c))]
    if not holding:
        if not (searched and _item_rank(sheet, searched[0]) == _SAYS_ITEM):
            products = possible_quantity_columns(sheet, numbers)
            headings = [sheet.headings[c] for c in products if numbers[c]]
            others = [name for name in headings if not names.QUANTITY.matches_whole(name)] + others
        raise _unknown_item_error(sheet, wanted, others, options)
    is_code = holding[0] in numbers and look_like_ids(numbers[holding[0]])
    if is_code and len(holding) == 1 and holding != searched and not options.item_column:
        return _find_item(sheet, holding, numbers, options)
    message = f"{quoted(wanted)} stands only under {sheet.list_headings(holding)}"
    if not options.item_column:
        message += f": to use that, give {option('item_column')}"
    raise InputError(message)


def _unknown_item_error(
    sheet: Sheet, wanted: str, known: list[str], options: Options
) -> InputError:
    """Build the error for an item that the log lacks, with the names that may have been meant."""
    if not any(known):
        return InputError(
            f"the log names no items and has no column {quoted(wanted)}, only "
            f"{list_names(sheet.headings)}: with no item named, all its sales are fitted"
        )
    message = f"the log has no item {quoted(wanted)}; {suggest_names(wanted, known)}"
    if sheet.separator and not options.encoding:  # The encoding of a text file is a guess.
        message += f" - if the names look garbled, give {option('encoding')}"
    return InputError(message)
