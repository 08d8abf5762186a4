"""What one cell of a status or a flag says of its row. Only whole, known words are believed."""

import re
from collections.abc import Callable

from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.cells.date_layouts import cell_layout
from powerinv_sym.sales.reading.cells.quantities import numbers_in

# True for a sale, False for a row that is none, and None if that is not certain.
Verdict = bool | None
Judge = Callable[[str], Verdict]

# Roots, which most European languages share.
_VOID = r"\b(?:void|cancel|storn|(?:ge)?an+ul|delet)[^\W\d_]{0,5}\b"
_UNDONE = rf"{_VOID}|\b(?:refund(?:ed)?|declined?|failed|failure|denied|rejected|reversed)\b"
_TAGGED = re.compile(rf"(?i)[(\[]{_VOID}[)\]]|^{_VOID}\s*[-–:]|\s[-–]\s*{_VOID}$")
_PARTLY = re.compile(r"\b(?:not|partial\w*|partly)\b")
_SALE = names.HeadingWords("sale sales sold payment purchase charge")
_DONE = names.HeadingWords(
    f"{_SALE.terms} paid completed complete closed success successful succeeded approved settled "
    "captured ok done finished delivered shipped fulfilled bezahlt abgeschlossen paye pagado "
    "completado pagato betaald"
)
_NO = names.HeadingWords(
    "no n false f none null na nan nein falsch non faux falso nao nee nej nei nie ne нет 否"
)
_YES = names.HeadingWords("yes y true t x full ja wahr oui vrai si sim verdadero vero tak да 是")


def _lowercase_words(cell: str) -> str:
    return " ".join(names.words(cell))


def is_sale_by_status(cell: str) -> Verdict:
    """Tell whether a status marks a sale, or return None if the word is unknown.

    A blank status says nothing against a sale, and a partial refund leaves one.
    """
    words = _lowercase_words(cell)
    if not words or _DONE.matches_whole(cell):
        return True
    if re.search(_UNDONE, words) or words in ("return", "returned"):
        return bool(_PARTLY.search(words))
    return None


def is_sale_by_description(cell: str) -> Verdict:
    """Tell whether a cell under a heading such as "Payment type" is free of words of refund."""
    return is_sale_by_status(cell) is not False


def is_sale_by_item_name(cell: str) -> Verdict:
    """Tell whether an item's name is free of a tag that voids it, as in "Bun (Voided)"."""
    return not _TAGGED.search(cell)


def is_sale_by_unknown_column(cell: str) -> Verdict:
    """Return None, for doubt, if the cell is a word such as "Declined", and otherwise True."""
    return None if re.fullmatch(_UNDONE, _lowercase_words(cell)) else True


def _flag_is_set(cell: str) -> bool | None:
    """Tell whether a flag says yes, as a tick, a date or a sum does. Return None if unclear."""
    words = _lowercase_words(cell)
    if re.search(r"\d", cell) and (amounts := numbers_in([re.sub(r"[^\d.,-]", "", cell)])):
        return amounts[0] != 0
    if _YES.matches_whole(cell) or cell in ("*", "✓", "✔") or cell_layout(cell):
        return True
    if not words or _NO.matches_whole(cell) or words.startswith("not "):
        return False
    return True if re.fullmatch(rf"(?:fully )?(?:{_UNDONE}|returned)", words) else None


def is_sale_by_void_flag(cell: str) -> Verdict:
    """Tell whether a flag such as "Voided" or "Refund" is unset. Return None if unclear."""
    is_set = _flag_is_set(cell)
    return None if is_set is None else not is_set


def is_sale_by_void_detail(cell: str) -> Verdict:
    """Tell whether a cell under a heading such as "Void reason" is empty or says no."""
    return _flag_is_set(cell) is False


def is_sale_by_paid_flag(cell: str) -> Verdict:
    """Return True unless a flag such as "Captured" says no, and then None, for doubt.

    What was not paid may still have been handed over.
    """
    return None if _NO.matches_whole(cell) or cell == "0" else True


def names_a_sale(cell: str) -> bool:
    """Tell whether a cell has a word such as "Sale" or "Payment"."""
    return _SALE.occurs_in(cell)


def heads_a_void_flag(heading: str) -> bool:
    """Tell whether a heading is a word such as "Voided" or "Refund", with at most one more."""
    words = [word for word in names.words(heading) if word != "is"]
    if names.is_adjustment(heading) or heading.lower().endswith("able"):
        return False
    is_void = len(words) <= 2 and re.search(rf"{_VOID}|\bdeclined?\b", " ".join(words))
    rest = [word for word in words if not names.heads_a_status(word) and word != "reason"]
    return bool(is_void) or names.REFUND.matches_whole("".join(rest))
