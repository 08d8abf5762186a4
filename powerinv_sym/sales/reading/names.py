"""Comparing names as people mean them, and what the usual column headings stand for."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from powerinv_sym.errors import quoted

_MOST_LISTED = 8
_MOST_COMPARED = 20_000
_TYPOGRAPHY = str.maketrans("‘’“”–—", "''\"\"--", "\ufeff\u200b")


def key(name: object) -> str:
    """A name without its case, its spare spaces and its curly quotes."""
    text = unicodedata.normalize("NFKC", str(name)).translate(_TYPOGRAPHY)
    return " ".join(text.casefold().split())


def words(heading: str) -> list[str]:
    """The words of a heading, without case or accents.

    >>> words("unitPrice (€)"), words(" QUANTITÉ_vendue")
    (['unit', 'price'], ['quantite', 'vendue'])
    """
    spaced = re.sub(r"(?<=[a-z\u0400-\uffff])(?=[A-Z])", " ", heading).replace("#", " no ")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def listed(names: Sequence[object]) -> str:
    """The first few names, for a message."""
    more = " and more" if len(names) > _MOST_LISTED else ""
    return ", ".join(quoted(name, 40) for name in names[:_MOST_LISTED]) + more


def suggestion(wanted: str, names: Iterable[str]) -> str:
    """The names near `wanted`, or else the first few that there are."""
    spelled = {key(name): name.strip() for name in list(names)[:_MOST_COMPARED] if name.strip()}
    near = get_close_matches(key(wanted), spelled)
    near += [name for name in spelled if key(wanted) in name and name not in near]
    if near:
        return f"did you mean {listed([spelled[name] for name in near])}?"
    return f"there are {listed(list(spelled.values()))}" if spelled else "there are none"


@dataclass(frozen=True)
class HeadingWords:
    """The words that headings of one kind are made of."""

    terms: str

    def spells(self, heading: str) -> bool:
        """Whether the whole heading is one of the words, however it is spaced."""
        return "".join(words(heading)) in self.terms.split()

    def occurs_in(self, heading: str) -> bool:
        """Whether any word of the heading is."""
        return self.spells(heading) or not set(words(heading)).isdisjoint(self.terms.split())


CLOCK = HeadingWords("time saletime timeofday zeit uhrzeit heure hora ora tijd tid")
WHEN = HeadingWords(
    f"{CLOCK.terms} date datetime timestamp when soldat saledate datum zeitstempel fecha data dato"
)
ITEM = HeadingWords(
    "item items itemname product productname article sku "
    "artikel produkt produit producto produto articulo articolo prodotto"
)
ITEM_OR_OTHER = HeadingWords(f"{ITEM.terms} name description")
QUANTITY = HeadingWords(
    "quantity quantities qty units count pieces pcs sold unitssold quantitysold qtysold "
    "itemssold numbersold menge anzahl stuck quantite qte cantidad unidades quantita quantidade "
    "aantal antal ilosc"
)
NOT_QUANTITY = HeadingWords(
    "price cost value revenue per id stock left remaining refunded returned guest customer"
)
MONEY = HeadingWords(
    "price unitprice money revenue cost paid gross net value eur usd gbp "
    "spent ttc brutto netto preis betrag umsatz prix montant precio importe prezzo prijs"
)
# Each of these heads money in one log and units in another.
MONEY_OR_UNITS = HeadingWords("amount sales total")
ADJUSTMENT = HeadingWords(
    "discount discounts fee fees vat hst tip tips surcharge shipping change balance profit margin "
    "rounding mwst tva iva btw moms fooi dricks mancia belasting descuento descuentos"
)
# Taxes, tips and fees, by roots that also stand in plurals and compounds.
_CHARGES = re.compile(
    r"\btax(?:es?|a|\d)?\b|gst\b|gratuit|service charge|steuer|trinkgeld|gebuhr|pourboire|impuest"
    r"|impost|propina|gorjeta"
)
_QUALIFIES = HeadingWords("incl including inc excl excluding ex after before of with")
CURRENCY = HeadingWords("currency wahrung devise moneda valuta")
# Measurements, whose negative values say nothing of a sale.
SIGNED = HeadingWords("temp temperatur latitude longitude lat lon lng offset points hand inventory")
PHONE = HeadingWords("phone telephone tel telefon telefono telefone telefoon fax whatsapp")
LABEL = HeadingWords(
    f"{PHONE.terms} "
    "id no nr num number code index unnamed transaction transactionid ticket receipt order orderid "
    "invoice bon line row store shop branch till register terminal table customer customers "
    "cashier staff guests sku barcode year month week weekday day hour minute temperature stock"
)
KIND = HeadingWords("type event kind")
STATUS = HeadingWords(f"{KIND.terms} status statut estado stato situacao статус 状态")
OF_A_SALE = HeadingWords(
    "order payment transaction financial sale sales receipt ticket check invoice line item "
    "charge de del"
)
PAID = HeadingWords("paid captured success successful approved completed")
DETAIL = HeadingWords("reason by at on date time note comment approver user")
PERSON = HeadingWords("customer member membership loyalty guest user employee")
REFUND = HeadingWords("refund refunded return returned")
HOUR = HeadingWords("hour hr")
MEASURE = HeadingWords("kg g l ml lb lbs oz weight")
TOTAL = HeadingWords("total totals subtotal grandtotal sum summe gesamt totale totaal totalt")


def is_adjustment(heading: str) -> bool:
    """True for "Tax" and "Total discount", but not for "Price incl. tax"."""
    is_named = ADJUSTMENT.occurs_in(heading) or _CHARGES.search(" ".join(words(heading)))
    is_price = MONEY.occurs_in(heading) or MONEY_OR_UNITS.occurs_in(heading)
    return bool(is_named) and not (is_price and _QUALIFIES.occurs_in(heading))


def heads_a_status(heading: str) -> bool:
    """Also for a compound, such as "Zahlungsstatus"."""
    return STATUS.occurs_in(heading) or any(word.endswith("status") for word in words(heading))
