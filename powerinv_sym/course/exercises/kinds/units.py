"""The unit after a number, where a question names one."""

import re
from collections.abc import Mapping
from typing import Any

from powerinv_sym.algebra.size_limits import require_short

# The spellings of some common units, less any final s. Any other unit is known by its name alone.
_SPELLINGS = (
    *("second sec", "minute min", "hour hr h", "day d", "week wk", "month mo", "year yr y"),
    *("dollar usd $", "euro eur €", "pound gbp £", "cent", "percent %"),
    *("unit item piece pc", "order", "kilogram kg", "gram g", "tonne ton t", "litre liter l"),
)
_WORD = re.compile(r"(?<![^\W\d_])[^\W\d_]+(?![^\W\d_]|\s*[=:≈(])|[$€£%]")


def _canonical_unit(word: str) -> str:
    """Return one name for all the spellings of a unit."""
    singular = re.sub(r"(?<=\w\w)s$", "", word.lower())
    return next((each for each in _SPELLINGS if singular in each.split()), singular)


def without_unit(answer: Any, unit: str) -> tuple[Any, str]:
    """Return the answer without the words of this unit, and the first other unit in it, if any.

    >>> without_unit("$150 per week", "dollars a week"), without_unit("2 weeks", "days")
    (('150', ''), ('2 weeks', 'weeks'))
    """
    if isinstance(answer, Mapping | list | tuple):
        values = answer.values() if isinstance(answer, Mapping) else answer
        found = [without_unit(value, unit) for value in values]
        plain = [value for value, _ in found]
        several = dict(zip(answer, plain, strict=True)) if isinstance(answer, Mapping) else plain
        return several, next((other for _, other in found if other), "")
    if not isinstance(answer, str):
        return answer, ""
    require_short(answer)
    text = answer.replace("per cent", "%")
    own = set(map(_canonical_unit, _WORD.findall(unit.replace("per cent", "%"))))
    others = [
        word for word in _WORD.findall(text) if _canonical_unit(word) in set(_SPELLINGS) - own
    ]
    if others:
        return answer, others[0]
    text = re.sub(r"(?:/|\b(?:per|an?|each) )\s*(?=[^\W\d_]+\s*(?:$|[,;/]|per))", " ", text)
    return _WORD.sub(
        lambda word: "" if _canonical_unit(word[0]) in own else word[0], text
    ).strip(), ""
