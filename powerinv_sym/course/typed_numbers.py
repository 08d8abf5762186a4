"""Numbers as people type them: in an answer, in a field of a form, or in a gradebook's cell."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import sympy as sp

from powerinv_sym.algebra.brackets import split_outside_brackets
from powerinv_sym.algebra.evaluating.values import approximately, has_value
from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.algebra.reading.rounding import Rounded
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.one_customer.arguments import FormulaIn
from powerinv_sym.numeric.arguments import Argument, Range
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.symbolic.vocabulary import expand_and_work_out

PERCENT = r"(?:%|per ?cent)"
_NUMBER_ALONE = Vocabulary(result=".*")
_UNIT = r"(?:[%$€£]|(?:/|per |a )week|dollars|bicycles|bikes|loaves|units|weeks"
_UNIT += r"|per ?cent|\s)+$|^\s*(?:[$€£≈~]|about)"
_THOUSANDS = r"(?<![\d.,])[1-9]\d{{0,2}}(?:{0}\d{{3}})+(?!\d)"
_NEARLY = r"(?<=\S)\s*(?:[≈≃~]=?|\\approx)"
_MIXED_NUMBER = re.compile(r"(\d+)(?:\s*([¼-¾⅐-⅞])|\s+(\d+\s*[/⁄]\s*\d+))")
_POWER_OF_A_NAME = re.compile(r"[^\W\d]\w*\*? ?(?:(?:\^|\*\*) ?\{?\d\}?|[²³])")
_TWO_NUMBERS = re.compile(r"\d\s+(?!\d{3}\b)[\d.]")  # But "1 200" is one.
_PERIODS = re.compile(r"(\d+)\s*(?:basic )?periods?", re.IGNORECASE)
_ENDS_IN_A_UNIT = re.compile(r"[\d\s./,]+(?:hour|day|week|month|year)s?", re.IGNORECASE)


def possible_values(
    typed: Any, names: Vocabulary = _NUMBER_ALONE, given: Mapping[sp.Symbol, Any] | None = None
) -> list[float]:
    """Return each value that a typed number or piece of arithmetic may mean, the plainest first.

    The arithmetic may use those of the `names` whose values are `given`.
    """
    values = []
    for spelling in _plain_spellings(typed) if isinstance(typed, str) else [typed]:
        with suppress(InputError, OverflowError):
            reading = read(spelling, names)
            number = expand_and_work_out(reading.expressions[-1])
            if given:
                number = _substitute_as_text(number, given)
            if reading.relation == "=" and has_value(number):
                value = float(approximately(number, 17))
                if not isinstance(typed, str) or _left_sides_agree(spelling, value, "%" in typed):
                    values.append(value)
    if not values:
        raise InputError(f"a number alone is wanted, not {quoted(typed)}")
    return list(dict.fromkeys(values))


def _left_sides_agree(text: str, value: float, is_percentage: bool) -> bool:
    """Whether each side before the last = is a name, or a number that agrees to the digits shown.

    A power of a name, as in "Q^2 = 150", is no name for the value.
    """
    *lefts, last = split_outside_brackets("=", text)[0]
    for left in lefts:
        if _POWER_OF_A_NAME.fullmatch(left):
            return False
        try:
            other = float(approximately(read(left, Vocabulary()).expressions[-1], 17))
        except (InputError, ArithmeticError):
            continue
        plain = (each.lstrip("-") for each in (left, last) if re.fullmatch(r"-?\d+\.?\d*", each))
        error = 1e-9 * abs(value) + max((float(Rounded(each).error) for each in plain), default=0)
        if all(abs(scale * other - value) > error for scale in {1, 100 if is_percentage else 1}):
            return False
    return True


def _substitute_as_text(formula: sp.Expr, given: Mapping[sp.Symbol, Any]) -> sp.Expr:
    """Put the values into the formula's text and read it again, so that the size limits hold."""
    names = {symbol.name: f"({value})" for symbol, value in given.items()}
    text = re.sub(r"\w+", lambda name: names.get(name[0], name[0]), str(formula))
    return read(text, _NUMBER_ALONE).expressions[-1]


def _plain_spellings(text: str) -> list[str]:
    """Spell a number without its unit, once for each meaning of a comma or a point in it."""

    def without_thousands_mark(text: str, mark: str) -> str:
        return re.sub(_THOUSANDS.format(mark), lambda run: re.sub(r"\D", "", run[0]), text)

    require_short(text)
    text = re.sub(_NEARLY, " =", text).replace("{,}", ",").replace("\\%", "%")
    text = re.sub(r"\\[,;: ]", " ", text)  # LaTeX's spaces, as in 41\,250.
    text = without_thousands_mark(re.sub(_UNIT, "", text), r"[\s'’_]")
    spellings = [without_thousands_mark(text, ",")]
    for with_decimal_comma in (text, without_thousands_mark(text, r"\.")):
        spellings.append(re.sub(r"(?<=\d),(?=\d)", ".", with_decimal_comma))
    return list(dict.fromkeys(spellings))


def number_in_cell(cell: str) -> float | None:
    """Return the grade in a cell, written with either decimal mark, or None if it holds no grade.

    Only bare digits count, since "3/4" or "80%" is no number of points. "1,250" is ambiguous.
    """
    digits = cell.replace("\u200b", "").strip()
    if re.fullmatch(r"[0-9]+(?:\.[0-9]*|,[0-9]{1,2}|,[0-9]{4,})?|[.,][0-9]+", digits):
        return float(digits.replace(",", "."))
    return None


def number_in_form(argument: Argument, text: str) -> str:
    """Rewrite a form's "0,5", "50%" or "$600" as Python writes it. Leave other text as it is."""
    takes_a_number = isinstance(argument.allowed, Range | FormulaIn)
    if exact_number(text) is not None or not takes_a_number:
        return text
    if "period" in argument.unit and (periods := _PERIODS.fullmatch(text)):
        return periods[1]
    if "period" in argument.unit and _ENDS_IN_A_UNIT.fullmatch(text):
        raise InputError(
            f"{argument.name} is counted in {argument.unit}, and {quoted(text)} may be another "
            "number of them. Write the number alone"
        )
    if argument.unit == "items" and re.search(PERCENT, text):
        raise InputError(f"{argument.name} is counted in items, so it cannot be {quoted(text)}")
    number = _MIXED_NUMBER.sub(_mixed_number_as_sum, text)
    if _TWO_NUMBERS.search(number):
        return text  # They would be multiplied.
    try:
        readings = possible_values(number)
    except InputError:
        return text  # It may be a formula. If it cannot be, the argument says what it takes.
    if re.search(PERCENT, text):
        readings = [reading / 100 for reading in readings]
    spellings = [f"{reading:.15g}" for reading in readings]
    if len(spellings) > 1:
        raise InputError(
            f"{argument.name} ({argument.meaning}) is {quoted(text)}, which can mean "
            f"{' or '.join(spellings)}. Write the one that you mean"
        )
    return spellings[0]


def _mixed_number_as_sum(mixed: re.Match[str]) -> str:
    """Rewrite a mixed number such as "1½" or "1 1/2" as "(1 + 1/2)"."""
    fraction = unicodedata.normalize("NFKC", mixed[2] or mixed[3]).replace("⁄", "/")
    return f"({mixed[1]} + {fraction})"
