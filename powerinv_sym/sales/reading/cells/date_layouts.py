"""Where the parts of a date and a time stand in a cell.

The shape of a cell is its text with every digit replaced by 0. A million timestamps have only a
handful of shapes, so each shape is studied once. `pandas.to_datetime` cannot take this over: it
needs one format for all rows. With `format="mixed"` it decides between day and month row by row,
reads only English months, and takes some 75 times as long on 01/02/2024 10:00 AM.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from powerinv_sym.sales.reading.names import words

TO_SHAPE = str.maketrans("123456789", "0" * 9)
_LONGEST = 80

# English, German, French, Spanish, Italian and Dutch. Any clear beginning of a name will do.
_MONTHS = (
    "january januar janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)

_HALF = r"(?P<half>(?i:[ap](?:\.?\s?m)?))\b\.?"
_ZONE = r"(?:\s*(?:Z|Uhr|h|[A-Z]{3,5})\b)?(?P<offset>\s*[-+−]00?(?::?00)?)?(?:\s*[(\[].*[)\]])?"
_FRACTION = r"(?:[.,](?P<fraction>0{1,9})0*)?"
_TIMES = [
    re.compile(rf"(?:T|\bat\s+|(?<!0)){clock}{_ZONE}(?=[\s,]|$)")
    for clock in (
        rf"(?P<hour>00?)[:h](?P<minute>00?)(?::(?P<second>00?){_FRACTION})?(?:\s*{_HALF})?",
        rf"(?<=\s)(?P<hour>00?)\.(?P<minute>00)(?:\.(?P<second>00))?(?:\s*{_HALF})?",
        rf"(?<=0{{8}}[T ])(?P<hour>00)(?P<minute>00)(?:(?P<second>00){_FRACTION})?",
        rf"(?P<hour>00?)\s*{_HALF}",
    )
] + [re.compile(r"(?<=^0{8})(?P<hour>00)(?P<minute>00)(?P<second>00)$")]

_GAP = r"[-/.,\s]+"
_NAME = r"(?P<name>[^\W\d_]{3,})"
_DAY = r"(?P<day>00?)(?i:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>0000|00)"
_WEEKDAY = r"(?:[^\W\d_]{2,}[.,\s]+)??"
_DATES = [
    re.compile(rf"[\s']*{_WEEKDAY}{date}[-.,\s]*")
    for date in (
        rf"(?P<year>0000){_GAP}(?P<month>00?){_GAP}{_DAY}",
        r"(?P<year>0000)\s?[年년]\s?(?P<month>00?)\s?[月월]\s?(?P<day>00?)\s?[日일]",
        r"(?P<year>0000)(?P<month>00)(?P<day>00)",
        r"(?P<first>00?)(?P<gap>[-/.]) ?(?P<middle>00?)(?P=gap) ?(?P<last>0000|00?)",
        rf"{_DAY}(?:{_GAP})?{_NAME}(?:{_GAP})?{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}",
        rf"(?P<year>0000){_GAP}{_NAME}{_GAP}{_DAY}",
    )
]


@dataclass(frozen=True)
class Layout:
    """The span of each group of digits, and what the letters of the shape say.

    A date whose order is plain has `year`, `day` and either `month` or a `named_month`. One such
    as 01/02/24 has `first`, `middle` and `last`.
    """

    spans: dict[str, tuple[int, int]]
    named_month: int
    half: str

    @property
    def has_date(self) -> bool:
        return "day" in self.spans or "first" in self.spans

    @property
    def has_time(self) -> bool:
        return "hour" in self.spans


@lru_cache(maxsize=4096)
def shape_layout(shape: str) -> Layout | None:
    """Locate the parts of the date or time in a shape. Return None if it holds anything else."""
    if len(shape) > _LONGEST or "0" not in shape:
        return None
    if date := _match_date(shape):
        return _layout_from_matches(date)
    for time in filter(None, (pattern.search(shape) for pattern in _TIMES)):
        # Blanked and not cut out, so that the date's spans stay where they are.
        rest = shape[: time.start()] + " " * len(time[0]) + shape[time.end() :]
        if date := _match_date(rest):
            return _layout_from_matches(date, time)
        # Without a date, 10:00-11:00 is a range of hours and not a time with an offset.
        if not rest.strip().strip("'") and not re.fullmatch(r"\s*00?:00\s*-00?:00\s*", shape):
            return _layout_from_matches(time)
    return None


def cell_layout(cell: object) -> Layout | None:
    """Locate the parts of the date or time in a cell. Bare digits, as 20240301, give None."""
    text = str(cell)
    return None if text.strip().isdigit() else shape_layout(text.translate(TO_SHAPE))


def _match_date(shape: str) -> re.Match[str] | None:
    for match in filter(None, (pattern.fullmatch(shape) for pattern in _DATES)):
        if "name" not in match.re.groupindex or _month_number(match["name"]):
            return match
    return None


def _month_number(name: str) -> int:
    """Return the number of the month whose name begins so, or 0 if no single month's does."""
    start = "".join(words(name))
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {start}" in f" {names}"]
    return found[0] if len(found) == 1 else 0


def _layout_from_matches(*matches: re.Match[str]) -> Layout:
    parts = {name: m for m in matches for name, text in m.groupdict().items() if text}
    spans = {name: m.span(name) for name, m in parts.items() if m[name].isdigit()}
    month = _month_number(parts["name"]["name"]) if "name" in parts else 0
    return Layout(spans, month, parts["half"]["half"][0].lower() if "half" in parts else "")
