"""Noticing a log that lists a whole purchase in one cell, such as "2 x Tea, 1 x Bun"."""

import re
from dataclasses import dataclass
from functools import cached_property

from powerinv_sym.errors import InputError, option, quoted
from powerinv_sym.sales.reading.cells import statuses
from powerinv_sym.sales.reading.names import ITEM_OR_OTHER, HeadingWords, name_key
from powerinv_sym.sales.reading.options import ANY, Options, where_option
from powerinv_sym.sales.reading.sheet import Sheet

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
    cells = sheet.distinct_texts(column)[:_MOST_COMPARED]
    alone = {_without_count(name_key(cell)) for cell in cells}
    is_plural = _PLURAL.matches_whole(sheet.headings[column])
    for cell in cells:
        parts = _split_list(_lines_as_list(cell), _LIST)
        if not (is_plural or cell.startswith(("['", '["'))):
            # "Latte, large" is one item, as "large" is never sold by itself.
            parts = [part for part in parts if part in alone or _has_count(part)]
        if len(parts) > 1 or re.match(r"(?!1 ?\D)\d+ ?[x×] ", cell):
            advice = f", or take each row as one unit with {option('count_rows')}"
            raise _basket_error(sheet, column, cell, advice)


def require_item_alone(sheet: Sheet, column: int, options: Options, has_quantity: bool) -> None:
    """Refuse if a cell lists the item among others or counts it, as such sales would be missed.

    A user who names the column in `where` has already said which cells are the item's.
    """
    if any(sheet.find(heading) == column for heading in options.where):
        return
    heading, cells, item = (
        sheet.headings[column],
        sheet.distinct_texts(column),
        name_key(options.item),
    )
    search = _BasketSearch(item, heading, cells, has_quantity)
    for cell in filter(search.finds_item_in, cells):
        advice = ""
        if item in map(name_key, cells):
            advice = (
                f". If such cells name other products, say so with {where_option(heading, ANY)}"
            )
        raise _basket_error(sheet, column, cell, advice)


@dataclass(frozen=True)
class _BasketSearch:
    """Looks for `item` within the `cells` of a column."""

    item: str
    heading: str
    cells: list[str]
    has_quantity: bool

    def finds_item_in(self, cell: str) -> bool:
        """Tell whether a cell counts the item, or lists it among others.

        For Tea, "2 Teas" and "Scone, Tea" do. "Iced tea" and "Tea, large" do not.
        """
        if (
            self.item == name_key(cell)
            or self.item not in name_key(cell)
            or not statuses.is_sale_by_item_name(cell)
        ):
            return False
        line = re.sub(rf"{re.escape(self.item)}(?:e?s\b)?", _ITEM, _lines_as_list(cell))
        # Beside a quantity, "Tea + Bun", "Tea x 6" and "12 Eggs" are products of their own.
        if not self.has_quantity and any(map(_is_item_and_number, _split_list(line, _LIST))):
            return True
        parts = _split_list(line, _LIST if self.has_quantity else _LIST_OR_NAME)
        own = [part for part in parts if _product_name(part) == _ITEM]
        others = [part.replace(_ITEM, self.item) for part in parts if part not in own]
        if not own:
            return False
        if self.has_quantity and len(parts) == 1:
            return bool(re.match(r"\d+ ?[x×]", line))
        if len(own) > 1 or any(map(_has_count, own + others)):
            return True
        if not self._products.isdisjoint(map(_product_name, others)):
            return True
        if self.has_quantity or all(map(_SIZE.matches_whole, others)):
            return False
        # With no other sign, "Tea, Scone" is one product only under a heading such as "Item".
        if _PURCHASE.occurs_in(self.heading):
            return bool(_LIST.search(line)) or " - " in line
        return bool(_LIST.search(line)) and not ITEM_OR_OTHER.occurs_in(self.heading)

    @cached_property
    def _products(self) -> set[str]:
        """The names that open some cell. A size or a flavour only ever follows a product."""
        lists = (_split_list(_lines_as_list(cell), _LIST) for cell in self.cells[:_MOST_COMPARED])
        return {_product_name(parts[0]) for parts in lists if parts}


def _lines_as_list(cell: str) -> str:
    """Normalise a cell, with a comma in place of each line break."""
    return name_key(cell.replace("\n", ","))


def _split_list(line: str, separator: re.Pattern[str]) -> list[str]:
    parts = (part.strip(" []'\"") for part in separator.split(line))
    return [part for part in parts if part]


def _without_count(part: str) -> str:
    """Remove a leading or trailing count, as from "2 x tea" or "tea (2)"."""
    return _COUNT_AFTER.sub("", _COUNT_BEFORE.sub("", part))


def _product_name(part: str) -> str:
    """Return one entry of a list without its count, price, size or note."""
    return _AFTER_THE_NAME.sub("", _without_count(part))


def _has_count(part: str) -> bool:
    """Tell whether an entry of a list has a count, as "2 x tea" has."""
    return _without_count(part) != part


def _is_item_and_number(part: str) -> bool:
    """Tell whether an entry is the item and a count: "2 cups of Tea", but not "Tea 330 ml"."""
    return bool(re.fullmatch(rf"\d+{_ITEM}|{_ITEM}\d+", _BESIDE_A_COUNT.sub("", part)))


def _basket_error(sheet: Sheet, column: int, cell: str, advice: str) -> InputError:
    return InputError(
        f"a cell under {quoted(sheet.headings[column])} holds several items or their count, as in "
        f"{quoted(cell)}: export the log with a row for each item{advice}"
    )
