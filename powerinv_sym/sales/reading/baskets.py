"""Noticing a log that lists a whole purchase in one cell, such as "2 x Tea, 1 x Bun"."""

import re
from dataclasses import dataclass
from functools import cached_property

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading import verdicts
from powerinv_sym.sales.reading.names import ITEM_OR_OTHER, HeadingWords, key
from powerinv_sym.sales.reading.options import Options
from powerinv_sym.sales.reading.selection import ANY, as_typed
from powerinv_sym.sales.reading.sheet import Sheet, distinct, text

_ITEM = "\0"  # It stands in for the wanted item, whose name may itself hold a comma or a number.
_LIST = re.compile(r"[,;|、•]")
_LIST_OR_NAME = re.compile(r"[,;|、•+&/]| (?:and|-) ")  # "Fish & chips" may be one product.
_NUMBER = r"\d+(?:\.\d+)?"
_IN_WORDS = "two|three|four|five|six|seven|eight|nine|ten"
_COUNT_BEFORE = re.compile(
    rf"^(?:qty:? ?)?\(?(?:{_NUMBER}|{_IN_WORDS})\)?(?: ?[×*] ?| ?x |(?: ?x| )(?={_ITEM}))"
)
_COUNT_AFTER = re.compile(rf"(?: x|(?<={_ITEM})x| ?[×*:]) ?{_NUMBER}$| ?\([x×]? ?\d\d? ?[x×]?\)$")
_BESIDE_A_COUNT = re.compile(
    r"(?<![a-z])(?:x|qty|quantity|pcs?|pieces?|units?|(?:[a-z]+ )?of)(?![a-z])|[^\w\0]"
)
_AFTER_THE_NAME = re.compile(r" ?[(@\[].*")  # A price, a size or a note.
_PLURAL = HeadingWords("items products articles")
_PURCHASE = HeadingWords(f"{_PLURAL.terms} description details")
_SIZE = HeadingWords("small medium regular large extralarge s m l xl single double half whole")
_MOST_COMPARED = 20_000


def require_no_baskets(sheet: Sheet, column: int) -> None:
    """Refuse if a cell lists several items or counts one, so that a row is not one unit."""
    cells = _cells(sheet, column)[:_MOST_COMPARED]
    alone = {_without_count(key(cell)) for cell in cells}
    is_plural = _PLURAL.spells(sheet.names[column])
    for cell in cells:
        parts = _parts(_on_one_line(cell), _LIST)
        if not (is_plural or cell.startswith(("['", '["'))):
            # "Latte, large" is one item, as "large" is never sold by itself.
            parts = [part for part in parts if part in alone or _has_count(part)]
        if len(parts) > 1 or re.match(r"(?!1 ?\D)\d+ ?[x×] ", cell):
            advice = f", or take each row as one unit with {option('count_rows')}"
            raise _refusal(sheet, column, cell, advice)


def require_item_alone(sheet: Sheet, column: int, options: Options, has_quantity: bool) -> None:
    """Refuse if a cell lists the item among others or counts it: those sales would be missed.

    A user who names the column in `where` has already said which cells are the item's.
    """
    if any(sheet.find(heading) == column for heading in options.where):
        return
    heading, cells, item = sheet.names[column], _cells(sheet, column), key(options.item)
    search = _BasketSearch(item, heading, cells, has_quantity)
    for cell in filter(search.finds_item_in, cells):
        advice = ""
        if item in map(key, cells):
            advice = f". If such cells name other products, say so with {as_typed(heading, ANY)}"
        raise _refusal(sheet, column, cell, advice)


@dataclass(frozen=True)
class _BasketSearch:
    """Looks for `item` within the `cells` of a column."""

    item: str
    heading: str
    cells: list[str]
    has_quantity: bool

    def finds_item_in(self, cell: str) -> bool:
        """True for Tea in "2 Teas" and "Scone, Tea", but not in "Iced tea" or "Tea, large"."""
        if self.item == key(cell) or self.item not in key(cell) or not verdicts.of_item(cell):
            return False
        line = re.sub(rf"{re.escape(self.item)}(?:e?s\b)?", _ITEM, _on_one_line(cell))
        # Beside a quantity, "Tea + Bun", "Tea x 6" and "12 Eggs" are products of their own.
        if not self.has_quantity and any(map(_is_item_and_number, _parts(line, _LIST))):
            return True
        parts = _parts(line, _LIST if self.has_quantity else _LIST_OR_NAME)
        own = [part for part in parts if _name_in(part) == _ITEM]
        others = [part.replace(_ITEM, self.item) for part in parts if part not in own]
        if not own:
            return False
        if self.has_quantity and len(parts) == 1:
            return bool(re.match(r"\d+ ?[x×]", line))
        if len(own) > 1 or any(map(_has_count, own + others)):
            return True
        if not self._products.isdisjoint(map(_name_in, others)):
            return True
        return not all(map(_SIZE.spells, others)) and self._may_be_a_purchase(line)

    def _may_be_a_purchase(self, line: str) -> bool:
        """With no other sign, "Tea, Scone" is one product only under a heading such as "Item"."""
        if self.has_quantity:
            return False
        if _PURCHASE.occurs_in(self.heading):
            return bool(_LIST.search(line)) or " - " in line
        return bool(_LIST.search(line)) and not ITEM_OR_OTHER.occurs_in(self.heading)

    @cached_property
    def _products(self) -> set[str]:
        """What some cell begins with. A size or a flavour only ever follows a product."""
        lists = (_parts(_on_one_line(cell), _LIST) for cell in self.cells[:_MOST_COMPARED])
        return {_name_in(parts[0]) for parts in lists if parts}


def _cells(sheet: Sheet, column: int) -> list[str]:
    return [text(value) for value in distinct(sheet.column(column))[1]]


def _on_one_line(cell: str) -> str:
    return key(cell.replace("\n", ","))


def _parts(line: str, separator: re.Pattern[str]) -> list[str]:
    parts = (part.strip(" []'\"") for part in separator.split(line))
    return [part for part in parts if part]


def _without_count(part: str) -> str:
    return _COUNT_AFTER.sub("", _COUNT_BEFORE.sub("", part))


def _name_in(part: str) -> str:
    return _AFTER_THE_NAME.sub("", _without_count(part))


def _has_count(part: str) -> bool:
    return _without_count(part) != part


def _is_item_and_number(part: str) -> bool:
    """True for Tea in "Tea (qty 2)" and "2 cups of Tea", but not in "Tea 330 ml"."""
    return bool(re.fullmatch(rf"\d+{_ITEM}|{_ITEM}\d+", _BESIDE_A_COUNT.sub("", part)))


def _refusal(sheet: Sheet, column: int, cell: str, advice: str) -> InputError:
    return InputError(
        f"a cell under {quoted(sheet.names[column])} holds several items or their count, as in "
        f"{quoted(cell)}: export the log with a row for each item{advice}"
    )
