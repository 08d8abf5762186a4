"""Customers' personal details, which no report shows."""

import re
from collections.abc import Iterable

from powerinv_sym.sales.reading import names

_EMAIL = re.compile(r"\S@[\w-]+\.\w")
_PHONE = re.compile(r"\d(?:[\s()./–-]{0,3}\d){6}")
_PERSONAL = names.HeadingWords(
    f"{names.PHONE.terms} email mail correo courriel contact address adresse street "
    "customer client buyer payer recipient kunde cliente"
)
_NAME = names.HeadingWords("name firstname lastname fullname surname billingname shippingname")


def is_personal(heading: str, cells: Iterable[str]) -> bool:
    """True for "Customer name", and for any column with an e-mail address or a phone number.

    "Customer type" is not personal.
    """
    if _NAME.spells(heading):
        return True
    if _PERSONAL.occurs_in(heading) and not names.heads_a_status(heading):
        return True
    return any(_EMAIL.search(cell) or _PHONE.search(cell) for cell in cells)
