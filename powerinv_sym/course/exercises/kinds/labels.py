"""The words around a number, as in "32 sales lost": which value they name, and what is left.

Only words that are known to be harmless are removed. "Not 32" and "32 thousand" keep theirs, and
are then no numbers.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from powerinv_sym.algebra.size_limits import require_short

_HARMLESS = """the an it its is are be was will should must we they there that which so answer
    about approx approximately around roughly exactly equals of in at for per each every total
    best optimal value number dollars usd bicycles bikes loaf loaves units items weeks"""
_RELATION = r"(?:[=:≈~]+|\\approx)"
_FIRST_WORD = re.compile(
    rf"\s*([^\W\d][\w*]*(?:\([a-z\d, ]*\))?)(?:\s*{_RELATION}|[.\s]\s*#?|#)\s*(?=\S)"
)
_LAST_WORD = re.compile(r"(?<=[\d)%a-z])(?:\s+|/(?=week))([^\W\d_]{2,}|a)[.!\s]*$")
_BRACKETED_WORDS = re.compile(r"(?<!\S)\(((?:[\d.,]+ )?[a-z]{4,})\)(?!\S)")  # As in "(32 lost)".
_OTHER_NAME = re.compile(rf"[^\W\d][\w*(), ]*{_RELATION}")
_GREEK = str.maketrans({"τ": "tau", "π": "pi", "γ": "gamma"})


def label_key(name: Any, keeps_case: bool = False) -> str:
    """Return one spelling for a name, so that C* and C are the same, and c too by default."""
    key = re.sub(r"[\W_]", "", str(name).translate(_GREEK))
    return key if keeps_case and len(key) == 1 else key.lower()


def differ_only_in_case(names: Sequence[Sequence[str]]) -> bool:
    """Whether two values have names such as s and S, which only their case tells apart."""
    keys = [set(map(label_key, aliases)) for aliases in names]
    return any(first & second for first, second in combinations(keys, 2))


def _stem(word: str, keeps_case: bool = False) -> str:
    """Return a word without its case and any ending -ing, -ed or -s."""
    return re.sub(r"(?<=\w{3})(?:g?ing|g?ed|s)$", "", label_key(word, keeps_case))


class _Labelled(NamedTuple):
    """A value without its words, and the places in the answer that the words name."""

    value: Any
    places: set[int]


@dataclass(frozen=True)
class Labels:
    """The names by which a student may label the values of an answer.

    An entry of `names` holds a value's name, then other names for it. `words` are further ones that
    may stand beside these values, and name none of them.
    """

    names: Sequence[Sequence[str]]
    words: str = ""

    def in_order(self, values: Sequence[Any]) -> list[Any] | None:
        """Strip the values of their labels and order them by those. Return None on a clash.

        >>> Labels([["lot"], ["lost"]]).in_order(["32 are lost", "about 208 bicycles"])
        ['208', '32']
        """
        found = [self._strip_words(value) for value in values]
        named = {min(each.places): each.value for each in found if len(each.places) == 1}
        unnamed = [each.value for each in found if not each.places]
        if len(named) + len(unnamed) < len(values):
            return None
        has_other_name = any(isinstance(each, str) and _OTHER_NAME.match(each) for each in unnamed)
        if has_other_name and len(values) > 1:
            return None
        return [named[place] if place in named else unnamed.pop(0) for place in range(len(values))]

    def _strip_words(self, value: Any) -> _Labelled:
        """Remove the known words around a value, and note which places of the answer they name."""
        if not isinstance(value, str):
            return _Labelled(value, set())
        require_short(value)
        text, words = _BRACKETED_WORDS.sub(r"\1", value).strip(), []
        while (first := _FIRST_WORD.match(text)) and self._is_leading_label(
            first[1], text[first.end(1) :]
        ):
            words.append(first[1])
            text = text[first.end() :]
        while (last := _LAST_WORD.search(text)) and self._is_trailing_label(last[1]):
            words.append(last[1])
            text = text[: last.start()]
        meanings = [self._places_named_by(word) for word in words if not self._is_filler(word)]
        # A word that is in several names, such as "cost", does not say which is meant.
        return _Labelled(text, {min(places) for places in meanings if len(places) == 1})

    def _is_leading_label(self, word: str, rest: str) -> bool:
        """Tell whether the word before a value is a label or filler, and not part of a formula."""
        opens_a_formula = len(word) < 4 and re.match(r"\s*[-+*/^(]", rest)
        if opens_a_formula:
            return word == "is"
        return self._is_filler(word) or bool(self._places_named_by(word))

    def _is_trailing_label(self, word: str) -> bool:
        """Tell whether the word after a value is a label or filler, and not a symbol."""
        is_symbol = len(word) < 3  # "2 pi" is a product.
        return (
            word == "a"
            or self._is_filler(word)
            or bool(self._places_named_by(word) and not is_symbol)
        )

    def _is_filler(self, word: str) -> bool:
        """Tell whether a word, such as "about" or "dollars", can go without changing the value."""
        return _stem(word) in map(_stem, f"{_HARMLESS} {self.words}".split())

    def _places_named_by(self, word: str) -> set[int]:
        """Return the indices of the answer's values that have this word in one of their names."""
        stem = partial(_stem, keeps_case=differ_only_in_case(self.names))
        return {
            place
            for place, aliases in enumerate(self.names)
            if stem(word) in map(stem, " ".join(aliases).split())
        }
