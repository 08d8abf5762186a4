"""What one cell of a status or a flag says of its row. Only whole, known words are believed."""

import re
from collections.abc import Callable

from powerinv_sym.sales.reading import names
from powerinv_sym.sales.reading.layouts import cell_layout
from powerinv_sym.sales.reading.quantities import numbers_in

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


def _plain(cell: str) -> str:
    return " ".join(names.words(cell))


def of_status(cell: str) -> Verdict:
    """A blank status says nothing against a sale, and a partial refund leaves one."""
    words = _plain(cell)
    if not words or _DONE.spells(cell):
        return True
    if re.search(_UNDONE, words) or words in ("return", "returned"):
        return bool(_PARTLY.search(words))
    return None


def of_description(cell: str) -> Verdict:
    """Under a heading such as "Payment type", any other word just describes a sale."""
    return of_status(cell) is not False


def of_item(cell: str) -> Verdict:
    """An item's name may be tagged, as in "Bun (Voided)"."""
    return not _TAGGED.search(cell)


def of_other(cell: str) -> Verdict:
    """Under a heading that we do not know, a word such as "Declined" is cause to ask."""
    return None if re.fullmatch(_UNDONE, _plain(cell)) else True


def _is_set(cell: str) -> bool | None:
    """Whether a flag's cell says yes, as a tick, a date or a sum does. None if unclear."""
    words = _plain(cell)
    if re.search(r"\d", cell) and (amounts := numbers_in([re.sub(r"[^\d.,-]", "", cell)])):
        return amounts[0] != 0
    if _YES.spells(cell) or cell in ("*", "✓", "✔") or cell_layout(cell):
        return True
    if not words or _NO.spells(cell) or words.startswith("not "):
        return False
    return True if re.fullmatch(rf"(?:fully )?(?:{_UNDONE}|returned)", words) else None


def of_void_flag(cell: str) -> Verdict:
    """Under a heading such as "Voided" or "Refund". A sum or a date there means yes."""
    is_set = _is_set(cell)
    return None if is_set is None else not is_set


def of_void_detail(cell: str) -> Verdict:
    """Under a heading such as "Void reason", only a void has anything to say."""
    return _is_set(cell) is False


def of_paid_flag(cell: str) -> Verdict:
    """Under a heading such as "Captured". What was not paid may still have been handed over."""
    return None if _NO.spells(cell) or cell == "0" else True


def names_a_sale(cell: str) -> bool:
    """A column that has a value such as "Sale" tells sales from other rows."""
    return _SALE.occurs_in(cell)


def heads_a_flag(heading: str) -> bool:
    """Whether the heading is a word such as "Voided", with at most one more."""
    words = [word for word in names.words(heading) if word != "is"]
    if names.is_adjustment(heading) or heading.lower().endswith("able"):
        return False
    is_void = len(words) <= 2 and re.search(rf"{_VOID}|\bdeclined?\b", " ".join(words))
    rest = [word for word in words if not names.heads_a_status(word) and word != "reason"]
    return bool(is_void) or names.REFUND.spells("".join(rest))
