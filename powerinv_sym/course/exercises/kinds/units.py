"""The unit after a number, where a question names one."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from powerinv_sym.algebra.size_limits import require_short

# The spellings of some common units, less any final s. Any other unit is known by its name alone.
_SPELLINGS = (
    *("second sec", "minute min", "hour hr h", "day d", "week wk", "month mo", "year yr y"),
    *("dollar usd $", "euro eur €", "pound gbp £", "cent", "percent %"),
    *("unit item piece pc", "order", "kilogram kg", "gram g", "tonne ton t", "litre liter l"),
)
_PER = {"per", "a", "an", "each"}
_WORD = re.compile(r"(?<![^\W\d_])[^\W\d_]+(?![^\W\d_]|\s*[=:≈(])|[$€£%]")


def _canonical_unit(word: str) -> str:
    """Return one name for all the spellings of a unit."""
    singular = re.sub(r"(?<=\w\w)s$", "", word.lower())
    return next((each for each in _SPELLINGS if singular in each.split()), singular)


def _words_with_places(text: str) -> Iterator[tuple[str, str, bool]]:
    """Yield each word, its name as a unit, and whether it divides, as in "per week"."""
    for word in _WORD.finditer(text):
        is_below = re.search(r"(?:/|\b(?:per|an?|each))\s*$", text[: word.start()])
        yield word[0], _canonical_unit(word[0]), bool(is_below)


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
    wanted = {each[1:] for each in _words_with_places(unit.replace("per cent", "%"))}
    own = {name for name, _ in wanted}
    for word, name, is_below in _words_with_places(text):
        if name in {*_SPELLINGS, *own} - _PER and (name, is_below) not in wanted:
            return answer, word
    text = re.sub(r"(?:/|\b(?:per|an?|each) )\s*(?=[^\W\d_]+\s*(?:$|[,;/]|per))", " ", text)
    return _WORD.sub(
        lambda word: "" if _canonical_unit(word[0]) in own else word[0], text
    ).strip(), ""
