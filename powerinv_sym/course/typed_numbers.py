"""Reading a number as people type it into a form."""

import re
import unicodedata

from powerinv_sym.course.exercises.kinds.answers import number_readings
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.one_customer.arguments import FormulaIn
from powerinv_sym.numeric.arguments import Argument, Range
from powerinv_sym.numeric.exact_numbers import exact_number

_PERCENT = re.compile(r"%|per ?cent")
_MIXED_NUMBER = re.compile(r"(\d+)(?:\s*([¼-¾⅐-⅞])|\s+(\d+\s*[/⁄]\s*\d+))")
_TWO_NUMBERS = re.compile(r"\d\s+(?!\d{3}\b)[\d.]")  # But "1 200" is one.
_PERIODS = re.compile(r"(\d+)\s*(?:basic )?periods?", re.IGNORECASE)
_ENDS_IN_A_UNIT = re.compile(r"[\d\s./,]+(?:hour|day|week|month|year)s?", re.IGNORECASE)


def plain_number(argument: Argument, text: str) -> str:
    """A number such as "0,5", "50%" or "$600", as Python writes it. Other text stays as it is."""
    takes_a_number = isinstance(argument.allowed, Range | FormulaIn)
    if exact_number(text) is not None or not takes_a_number:
        return text
    if "period" in argument.unit and (periods := _PERIODS.fullmatch(text)):
        return periods[1]
    _require_its_unit(argument, text)
    number = _MIXED_NUMBER.sub(_as_a_sum, text)
    if _TWO_NUMBERS.search(number):
        return text  # They would be multiplied.
    try:
        readings = number_readings(number)
    except InputError:
        return text  # It may be a formula. If it cannot be, the argument says what it takes.
    if _PERCENT.search(text):
        readings = [reading / 100 for reading in readings]
    spellings = [f"{reading:.15g}" for reading in readings]
    if len(spellings) > 1:
        raise InputError(
            f"{argument.name} ({argument.meaning}) is {quoted(text)}, which can mean "
            f"{' or '.join(spellings)}. Write the one that you mean"
        )
    return spellings[0]


def _as_a_sum(mixed: re.Match[str]) -> str:
    """For "1½" or "1 1/2" it is "(1 + 1/2)"."""
    fraction = unicodedata.normalize("NFKC", mixed[2] or mixed[3]).replace("⁄", "/")
    return f"({mixed[1]} + {fraction})"


def _require_its_unit(argument: Argument, text: str) -> None:
    """Refuse "2 weeks" for a count of periods, and "20%" for a count of items."""
    if "period" in argument.unit and _ENDS_IN_A_UNIT.fullmatch(text):
        raise InputError(
            f"{argument.name} is counted in {argument.unit}, and {quoted(text)} may be another "
            "number of them. Write the number alone"
        )
    if argument.unit == "items" and _PERCENT.search(text):
        raise InputError(f"{argument.name} is counted in items, so it cannot be {quoted(text)}")
