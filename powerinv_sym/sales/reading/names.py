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


def name_key(name: object) -> str:
    """Return a name without its case, spare spaces and curly quotes, for comparing."""
    text = unicodedata.normalize("NFKC", str(name)).translate(_TYPOGRAPHY)
    return " ".join(text.casefold().split())


def words(heading: str) -> list[str]:
    """Split a heading into its words, without case or accents.

    >>> words("unitPrice (€)"), words(" QUANTITÉ_vendue")
    (['unit', 'price'], ['quantite', 'vendue'])
    """
    spaced = re.sub(r"(?<=[a-z\u0400-\uffff])(?=[A-Z])", " ", heading).replace("#", " no ")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def list_names(names: Sequence[object]) -> str:
    """Quote the first few names and join them with commas, for a message."""
    more = " and more" if len(names) > _MOST_LISTED else ""
    return ", ".join(quoted(name, 40) for name in names[:_MOST_LISTED]) + more


def suggest_names(wanted: str, names: Iterable[str]) -> str:
    """Word a hint that gives the names near `wanted`, or else the first few names."""
    spelled = {
        name_key(name): name.strip() for name in list(names)[:_MOST_COMPARED] if name.strip()
    }
    near = get_close_matches(name_key(wanted), spelled)
    near += [name for name in spelled if name_key(wanted) in name and name not in near]
    if near:
        return f"did you mean {list_names([spelled[name] for name in near])}?"
    return f"there are {list_names(list(spelled.values()))}" if spelled else "there are none"


@dataclass(frozen=True)
class HeadingWords:
    """The words that headings of one kind are made of."""

    terms: str

    def matches_whole(self, heading: str) -> bool:
        """Tell whether the whole heading is one of these words, however it is spaced."""
        return "".join(words(heading)) in self.terms.split()

    def occurs_in(self, heading: str) -> bool:
        """Tell whether the heading, or any word of it, is one of these words."""
        return self.matches_whole(heading) or not set(words(heading)).isdisjoint(self.terms.split())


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
_EMAIL = re.compile(r"\S@[\w-]+\.\w")
_PHONE = re.compile(r"\d(?:[\s()./–-]{0,3}\d){6}")
_PERSONAL = HeadingWords(
    f"{PHONE.terms} email mail correo courriel contact address adresse street "
    "customer client buyer payer recipient kunde cliente"
)
_NAME = HeadingWords("name firstname lastname fullname surname billingname shippingname")


def is_adjustment(heading: str) -> bool:
    """Tell whether a heading names a tax, tip, fee or discount. "Price incl. tax" does not."""
    is_named = ADJUSTMENT.occurs_in(heading) or _CHARGES.search(" ".join(words(heading)))
    is_price = MONEY.occurs_in(heading) or MONEY_OR_UNITS.occurs_in(heading)
    return bool(is_named) and not (is_price and _QUALIFIES.occurs_in(heading))


def heads_a_status(heading: str) -> bool:
    """Tell whether a heading names a status or a type, even within "Zahlungsstatus"."""
    return STATUS.occurs_in(heading) or any(word.endswith("status") for word in words(heading))


def is_personal(heading: str, cells: Iterable[str]) -> bool:
    """Tell whether a column holds customers' personal details, which no report shows.

    "Customer name" does, as does any column with an e-mail address or a phone number. "Customer
    type" does not.
    """
    if _NAME.matches_whole(heading):
        return True
    if _PERSONAL.occurs_in(heading) and not heads_a_status(heading):
        return True
    return any(_EMAIL.search(cell) or _PHONE.search(cell) for cell in cells)
