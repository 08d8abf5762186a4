"""Which column counts the units. A row is one unit only if no column could."""

import re
import unicodedata

import numpy as np

from powerinv_sym.errors import InputError, option
from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.cells import statuses
from powerinv_sym.sales.reading.cells.quantities import UNIT, numbers_in, read_quantities
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.sheet import Sheet, cell_text, factorize

Numbers = dict[int, list[float]]
_SMALL_COUNT = 20  # Whole numbers with no larger a median may count units, however steady they are.
_FIRST_ROWS = 5_000
_BESIDE_TOTAL = names.HeadingWords(
    "amount sales sale collected due bill check charged payment grand sub incl excl ht"
)


def look_like_ids(values: list[float]) -> bool:
    """Tell whether values run in order as receipts do, or are codes: long, and seldom round."""
    steps, low, high = np.diff(values), min(values, default=0), max(values, default=0)
    if ((steps >= 0).all() or (steps <= 0).all()) and len(set(values)) > 5:
        return True
    if low <= _SMALL_COUNT or any(v % 1 for v in values) or not any(v % 5 for v in values):
        return False
    are_long = low >= 1e4 or (high > 4000 and np.median(values) > 1000)
    are_close = high < 1.1 * low and 1.1 * low > 100
    return bool(are_long or are_close)


def possible_quantity_columns(sheet: Sheet, numbers: Numbers) -> list[int]:
    """List the columns of numbers that could be amounts of goods, by headings and values."""

    def heads_money_id_or_status(heading: str) -> bool:
        if any(unicodedata.category(sign) == "Sc" or sign == "%" for sign in heading):
            return True
        # Some words head an id or money, but not in "Number of loaves" or "Net weight".
        heading = re.sub(r"(?i)^(number|no\.?|#) of\b", "", heading)
        if names.MEASURE.occurs_in(heading):
            heading = re.sub(r"(?i)\b(net|gross)\b", "", heading)
        kinds = (names.LABEL, names.MONEY, names.STATUS, names.REFUND)
        if statuses.heads_a_void_flag(heading) or names.is_adjustment(heading):
            return True
        return any(kind.occurs_in(heading) for kind in kinds)

    return [
        column
        for column, values in numbers.items()
        if not (
            heads_money_id_or_status(sheet.headings[column])
            or look_like_ids(values)
            or _holds_money(sheet, column, values)
        )
    ]


def _holds_money(sheet: Sheet, column: int, values: list[float]) -> bool:
    """Tell whether a column such as "Amount" or "Total" holds money here, and not units."""
    heading = sheet.headings[column]
    if names.QUANTITY.occurs_in(heading) or names.MEASURE.occurs_in(heading):
        return False
    if names.TOTAL.occurs_in(heading):
        words = [word for word in names.words(heading) if not names.TOTAL.matches_whole(word)]
        is_plain = all(
            _BESIDE_TOTAL.matches_whole(word) for word in words
        ) or names.TOTAL.matches_whole(heading)
        return is_plain or not all(value.is_integer() for value in values)
    # A log that names its currency has money somewhere.
    has_currency = any(names.CURRENCY.matches_whole(name) for name in sheet.headings)
    has_money = any(names.MONEY.occurs_in(n) or names.TOTAL.occurs_in(n) for n in sheet.headings)
    return names.MONEY_OR_UNITS.occurs_in(heading) and has_currency and not has_money


def find_quantity(
    sheet: Sheet, free: list[int], numbers: Numbers, items: int | None, options: Options
) -> int | None:
    """Return the column of quantities, or None if each row is one unit.

    `items` is the column of items.
    """
    if options.quantity_column:
        return sheet.find(options.quantity_column)
    if options.count_rows:
        return None
    plain = [c for c in free if names.QUANTITY.matches_whole(sheet.headings[c])]
    hinted = [c for c in numbers if numbers[c] and _heads_quantities(sheet.headings[c])]
    named = [c for c in plain if c in hinted] or hinted or plain
    unnamed = (c for c in possible_quantity_columns(sheet, numbers) if numbers[c] and c != items)
    found = named or [c for c in unnamed if _could_count_units(sheet, c, numbers[c], items)]
    if not found:
        return None
    is_headed = bool(named) or any(names.MEASURE.occurs_in(sheet.headings[c]) for c in found)
    if is_headed and _hold_equal_quantities(sheet, found, options):
        return found[0]
    are_amounts = any(names.MONEY_OR_UNITS.occurs_in(sheet.headings[c]) for c in found)
    could_be_products = items is None and len(found) > 1 and not (named or are_amounts)
    headings = sheet.list_headings(found)
    choice = option("item" if could_be_products else "quantity_column")
    raise InputError(
        f"the quantity sold could be under {headings}: name the column with {choice}, "
        f"or take each row as one unit with {option('count_rows')}"
    )


def _hold_equal_quantities(sheet: Sheet, columns: list[int], options: Options) -> bool:
    if len(columns) == 1:
        return True
    first, *others = (read_quantities(sheet, column, options.decimal) for column in columns)
    return all(np.array_equal(first, other, equal_nan=True) for other in others)


def _heads_quantities(heading: str) -> bool:
    """Tell whether a heading names a quantity sold: "transaction_qty", but not "Guest count"."""
    return names.QUANTITY.occurs_in(heading) and not (
        names.NOT_QUANTITY.occurs_in(heading) or names.is_adjustment(heading)
    )


def _could_count_units(sheet: Sheet, column: int, values: list[float], items: int | None) -> bool:
    """Tell whether values could count units, as 1, 2, 1, 3 could and prices could not."""
    whole, middle = all(value.is_integer() for value in values), float(np.median(values))
    small = set(values) != {1} and (middle == 1 or (whole and 0 < middle <= _SMALL_COUNT))
    if small and not names.MEASURE.occurs_in(sheet.headings[column]):  # A weight may be the item's.
        return True
    if max(values) <= 0 or (
        names.MONEY_OR_UNITS.matches_whole(sheet.headings[column]) and not whole
    ):
        return False
    return items is None or (
        middle > 0 and set(values) != {1} and not _is_price(sheet, column, items)
    )


def _is_price(sheet: Sheet, column: int, items: int) -> bool:
    """Tell whether a column acts as a price: for one item it changes seldom, and never by much."""
    item = factorize(sheet.column(items).iloc[:_FIRST_ROWS])[0]
    codes, cells = factorize(sheet.column(column).iloc[:_FIRST_ROWS])
    value = np.array([(numbers_in([UNIT.sub("", cell_text(c))]) or [np.nan])[0] for c in cells])[
        codes
    ]
    order = np.argsort(item[value > 0], kind="stable")
    steps = np.diff(np.log(value[value > 0][order]))[np.diff(item[value > 0][order]) == 0]
    return len(steps) > 0 and (steps != 0).mean() < 0.5 and (abs(steps) > 0.5).mean() < 0.02
