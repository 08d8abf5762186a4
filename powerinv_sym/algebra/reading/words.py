"""Telling a word from a product of letters, "expand" from "hwD", and from an operator."""

import re

from powerinv_sym.algebra.reading.vocabulary import LETTERS
from powerinv_sym.errors import InputError, quoted

# Functions that we cannot work with. They would otherwise pass for products: s i n, m a x.
_OTHER_FUNCTIONS = (
    r"(?i)(?:a|arc)?(?:sin|cos|tan|cot|sec|csc)[hc]?.?|min|max|sum|int|lim|erf|sgn|mod|gcd|det"
)
_NAMES = "|".join(sorted((name for name in LETTERS if len(name) > 1), key=len, reverse=True))
# A function's name counts as such at the end of a run, or before one more letter: "2lnx".
_MATHS = re.compile(
    rf"{_NAMES}|ubar|oo$|(?:sqrt|exp|log|ln|abs|a(?:rc)?tan)(?:{_NAMES}|.?)$", re.IGNORECASE
)

_OPERATOR_WORDS = {
    **{"plus": "+", "minus": "-", "times": "*", "multiplied by": "*", "over": "/"},
    **{
        "divided by": "/",
        "squared": "^2",
        "cubed": "^3",
        "to the power of": "^",
        "to the power": "^",
    },
}
_NUMBER_WORDS = "hundred|thousand|million|billion|per ?cent|factorial|mod|modulo|choose"
_OPERATOR_WORD = re.compile(
    rf"(?<![A-Za-z]{{2}})[\w)\]}}] ({'|'.join(_OPERATOR_WORDS)}|{_NUMBER_WORDS})\b"
)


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


def with_operator_signs(row: str) -> str:
    """Put a sign for each word that acts on a formula, which would be lost as a remark.

    >>> with_operator_signs("= 2 times y plus 1, by adding")
    '= 2 * y + 1, by adding'
    """
    while found := _OPERATOR_WORD.search(row):
        before = re.sub(r"\\[A-Za-z]+|sqrt|theta|lambda", " ", row[: found.start()])
        if re.search(r"[A-Za-z]{4}|[,;#]", before):  # The word stands in a sentence.
            break
        word, rest = found[1], row[found.end() :]
        is_operand = re.match(r" (?![A-Za-z]{3}|of\b|is\b)\S", rest)
        if word not in _OPERATOR_WORDS or not (is_operand or word in ("squared", "cubed")):
            raise InputError(
                f"write {quoted(word + rest, 30)} in symbols, or set it off by a comma"
            )
        row = f"{row[: found.start(1)]}{_OPERATOR_WORDS[word]}{rest}"
    return row
