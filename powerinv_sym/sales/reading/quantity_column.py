"""Which column counts the units. A row is one unit only if no column could."""

import re
import unicodedata

import numpy as np

from powerinv_sym.errors import InputError, option
from powerinv_sym.sales.reading import names, verdicts
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.quantities import UNIT, numbers_in, read_quantities
from powerinv_sym.sales.reading.sheet import Sheet, distinct, text

Numbers = dict[int, list[float]]
_SMALL_COUNT = 20  # Whole numbers with no larger a median may count units, however steady they are.
_FIRST_ROWS = 5_000
_BESIDE_TOTAL = names.HeadingWords(
    "amount sales sale collected due bill check charged payment grand sub incl excl ht"
)


def is_id(values: list[float]) -> bool:
    """Whether the values run in order as receipts do, or are codes: long, and seldom round."""
    steps, low, high = np.diff(values), min(values, default=0), max(values, default=0)
    if ((steps >= 0).all() or (steps <= 0).all()) and len(set(values)) > 5:
        return True
    if low <= _SMALL_COUNT or any(v % 1 for v in values) or not any(v % 5 for v in values):
        return False
    are_long = low >= 1e4 or (high > 4000 and np.median(values) > 1000)
    are_close = high < 1.1 * low and 1.1 * low > 100
    return bool(are_long or are_close)


def products(sheet: Sheet, numbers: Numbers) -> list[int]:
    """The columns of numbers that could be amounts of goods, by their headings and their values."""

    def is_other(heading: str) -> bool:
        """Whether it heads money, an id, a status or a flag."""
        if any(unicodedata.category(sign) == "Sc" or sign == "%" for sign in heading):
            return True
        # Some words head an id or money, but not in "Number of loaves" or "Net weight".
        heading = re.sub(r"(?i)^(number|no\.?|#) of\b", "", heading)
        if names.MEASURE.occurs_in(heading):
            heading = re.sub(r"(?i)\b(net|gross)\b", "", heading)
        kinds = (names.LABEL, names.MONEY, names.STATUS, names.REFUND)
        if verdicts.heads_a_flag(heading) or names.is_adjustment(heading):
            return True
        return any(kind.occurs_in(heading) for kind in kinds)

    return [
        column
        for column, values in numbers.items()
        if not (
            is_other(sheet.names[column]) or is_id(values) or _is_takings(sheet, column, values)
        )
    ]


def _is_takings(sheet: Sheet, column: int, values: list[float]) -> bool:
    """Whether a heading such as "Amount" or "Total" is over money here. It may be over units."""
    heading = sheet.names[column]
    if names.QUANTITY.occurs_in(heading) or names.MEASURE.occurs_in(heading):
        return False
    if names.TOTAL.occurs_in(heading):
        words = [word for word in names.words(heading) if not names.TOTAL.spells(word)]
        is_plain = all(_BESIDE_TOTAL.spells(word) for word in words) or names.TOTAL.spells(heading)
        return is_plain or not all(value.is_integer() for value in values)
    # A log that names its currency has money somewhere.
    has_currency = any(names.CURRENCY.spells(name) for name in sheet.names)
    has_money = any(names.MONEY.occurs_in(n) or names.TOTAL.occurs_in(n) for n in sheet.names)
    return names.MONEY_OR_UNITS.occurs_in(heading) and has_currency and not has_money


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
    is_headed = bool(named) or any(names.MEASURE.occurs_in(sheet.names[c]) for c in found)
    if is_headed and _all_alike(sheet, found, options):
        return found[0]
    are_amounts = any(names.MONEY_OR_UNITS.occurs_in(sheet.names[c]) for c in found)
    could_be_products = items is None and len(found) > 1 and not (named or are_amounts)
    choice = option("item" if could_be_products else "quantity_column")
    raise InputError(
        f"the quantity sold could be under {names.listed([sheet.names[c] for c in found])}: name "
        f"the column with {choice}, or take each row as one unit with {option('count_rows')}"
    )


def _all_alike(sheet: Sheet, columns: list[int], options: Options) -> bool:
    if len(columns) == 1:
        return True
    first, *others = (read_quantities(sheet, column, options.decimal) for column in columns)
    return all(np.array_equal(first, other, equal_nan=True) for other in others)


def _heads_quantities(heading: str) -> bool:
    """True for "transaction_qty", but not for "Price per qty" or "Guest count"."""
    return names.QUANTITY.occurs_in(heading) and not (
        names.NOT_QUANTITY.occurs_in(heading) or names.is_adjustment(heading)
    )


def _could_count(sheet: Sheet, column: int, values: list[float], items: int | None) -> bool:
    """True for values such as 1, 2, 1, 3, but not for an item's price or a sum with cents."""
    whole, middle = all(value.is_integer() for value in values), float(np.median(values))
    small = set(values) != {1} and (middle == 1 or (whole and 0 < middle <= _SMALL_COUNT))
    if small and not names.MEASURE.occurs_in(sheet.names[column]):  # A weight may be the item's.
        return True
    if max(values) <= 0 or (names.MONEY_OR_UNITS.spells(sheet.names[column]) and not whole):
        return False
    return items is None or (
        middle > 0 and set(values) != {1} and not _is_price(sheet, column, items)
    )


def _is_price(sheet: Sheet, column: int, items: int) -> bool:
    """In any language, a price belongs to the item: it seldom changes, and never by much."""
    item = distinct(sheet.column(items).iloc[:_FIRST_ROWS])[0]
    codes, cells = distinct(sheet.column(column).iloc[:_FIRST_ROWS])
    value = np.array([(numbers_in([UNIT.sub("", text(c))]) or [np.nan])[0] for c in cells])[codes]
    order = np.argsort(item[value > 0], kind="stable")
    steps = np.diff(np.log(value[value > 0][order]))[np.diff(item[value > 0][order]) == 0]
    return len(steps) > 0 and (steps != 0).mean() < 0.5 and (abs(steps) > 0.5).mean() < 0.02
