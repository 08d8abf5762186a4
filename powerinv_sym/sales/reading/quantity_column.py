"""Which column counts the units. A row is one unit only if no column could."""

import re
import unicodedata

import numpy as np

from powerinv_sym.errors import InputError
from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.options import Options, option
from powerinv_sym.sales.reading.quantities import read_quantities
from powerinv_sym.sales.reading.sheet import Sheet, distinct

Numbers = dict[int, list[float]]
_SMALL_COUNT = 20  # Whole numbers with no larger a median may count units, however steady they are.
_FIRST_ROWS = 5_000


def is_id(values: list[float]) -> bool:
    """Whether the values run in order as receipts do, or are long codes of one length."""
    steps, low, high = np.diff(values), min(values, default=0), max(values, default=0)
    whole = all(value.is_integer() for value in values)
    in_order = (steps >= 0).all() or (steps <= 0).all()
    by_ones = whole and low > _SMALL_COUNT and set(abs(steps)) - {0} == {1}
    if in_order and (len(set(values)) > 5 or by_ones):
        return True
    return whole and (low >= 1e6 or (low >= 1000 and high < 1.2 * low))


def products(sheet: Sheet, numbers: Numbers) -> list[int]:
    """The columns of numbers that could be amounts of goods, by their headings and their values."""

    def is_other(heading: str) -> bool:
        heading = re.sub(r"(?i)^(number|no\.?|#) of\b", "", heading)
        kinds = (names.LABEL, names.MONEY, names.ADJUSTMENT, names.STATUS, names.REFUND)
        has_currency = any(unicodedata.category(sign) == "Sc" or sign == "%" for sign in heading)
        return (
            has_currency or names.TOTAL.spells(heading) or any(k.occurs_in(heading) for k in kinds)
        )

    return [c for c, values in numbers.items() if not (is_other(sheet.names[c]) or is_id(values))]


def find_quantity(
    sheet: Sheet, free: list[int], numbers: Numbers, items: int | None, options: Options
) -> int | None:
    """The column of quantities, or None if each row is one unit. `items` is the items' column."""
    if options.quantity_column:
        return sheet.find(options.quantity_column)
    if options.count_rows:
        return None
    plain = [c for c in free if names.QUANTITY.spells(sheet.names[c])]
    hinted = [c for c in numbers if numbers[c] and _heads_quantities(sheet.names[c])]
    named = [c for c in plain if c in hinted] or hinted or plain
    unnamed = (c for c in products(sheet, numbers) if numbers[c] and c != items)
    found = named or [c for c in unnamed if _could_count(sheet, c, numbers[c], items)]
    if not found:
        return None
    if named or any(names.MEASURE.occurs_in(sheet.names[c]) for c in found):
        read = (read_quantities(sheet, c, options.decimal) for c in found if found[1:])
        first = next(read, None)
        if all(np.array_equal(first, other, equal_nan=True) for other in read if first is not None):
            return found[0]
    choice = option("item" if items is None and found[1:] and not named else "quantity_column")
    raise InputError(
        f"the quantity sold could be under {names.listed([sheet.names[c] for c in found])}: name "
        f"the column with {choice}, or take each row as one unit with {option('count_rows')}"
    )


def _heads_quantities(heading: str) -> bool:
    """True for "transaction_qty", but not for "Price per qty" or "Guest count"."""
    return names.QUANTITY.occurs_in(heading) and not names.NOT_QUANTITY.occurs_in(heading)


def _could_count(sheet: Sheet, column: int, values: list[float], items: int | None) -> bool:
    whole, middle = all(value.is_integer() for value in values), float(np.median(values))
    if set(values) != {1} and (middle == 1 or (whole and 0 < middle <= _SMALL_COUNT)):
        return True
    if names.MONEY_OR_UNITS.spells(sheet.names[column]) and not whole:
        return False
    return items is None or (
        middle > 0 and set(values) != {1} and not _is_price(sheet, column, items)
    )


def _is_price(sheet: Sheet, column: int, items: int) -> bool:
    """In any language, a price belongs to the item: it seldom changes from one sale to the next."""
    item, value = (distinct(sheet.column(c).iloc[:_FIRST_ROWS])[0] for c in (items, column))
    order = np.argsort(item, kind="stable")
    changes = np.diff(value[order])[np.diff(item[order]) == 0] != 0
    return len(changes) > 0 and changes.mean() < 0.25
