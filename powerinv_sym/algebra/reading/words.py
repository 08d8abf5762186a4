"""Telling a word from a product of letters: "expand" from "hwD"."""

import re

from powerinv_sym.algebra.reading.vocabulary import LETTERS

# Functions that we cannot work with. They would otherwise pass for products: s i n, m a x.
_OTHER_FUNCTIONS = (
    r"(?i)(?:a|arc)?(?:sin|cos|tan|cot|sec|csc)[hc]?.?|min|max|sum|int|lim|erf|sgn|mod|gcd|det"
)
_NAMES = "|".join(sorted((name for name in LETTERS if len(name) > 1), key=len, reverse=True))
# A function's name counts as such at the end of a run, or before one more letter: "2lnx".
_MATHS = re.compile(rf"{_NAMES}|ubar|oo$|(?:sqrt|exp|log|ln|abs)(?:{_NAMES}|.?)$", re.IGNORECASE)


def is_long_word(letters: str) -> bool:
    """Whether a run of letters reads as a word: four or more, with a vowel, and not in mixed case.

    >>> [is_long_word(run) for run in ("expand", "Collect", "hwD", "wmtau", "hwkm")]
    [True, True, False, False, False]
    """
    if not (letters.isalpha() and letters[1:].islower()):
        return False
    rest = _MATHS.sub("", letters)
    return len(rest) >= 4 and bool(re.search("[aeiouy]", rest.lower()))


def is_no_product(letters: str) -> bool:
    """Whether it would be a misreading to take a run of letters for their product."""
    return is_long_word(letters) or bool(re.fullmatch(_OTHER_FUNCTIONS, letters))
