"""What every exercise has, whatever kind of answer it takes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from powerinv_sym.algebra.reading import read
from powerinv_sym.algebra.vocabulary import Vocabulary
from powerinv_sym.errors import InputError, quoted

_UNIT = r"(?:%|(?:/|per |a )week|dollars|bicycles|weeks|per cent|\s)+$"


class Mark(NamedTuple):
    """Whether an answer is `right` (None if that is not known), and sentences that say why."""

    right: bool | None
    remarks: Sequence[str] = ()
    read_as: str = ""  # LaTeX.


class Unanswered(Exception):
    """The answer still has `...` in it."""


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """`hints` and `reasoning` are Markdown. `worked` is the answer as a student gives it."""

    id: str
    title: str
    hints: Sequence[str]
    reasoning: str
    worked: Any

    def mark(self, answer: Any) -> Mark:
        """Judge an answer. Raises `InputError` if it is not of the kind that was asked for."""
        raise NotImplementedError

    def worked_code(self) -> str:
        """The solution as it would stand in the answer cell."""
        return f"answer = {self.worked!r}".replace("'", '"')


def as_number(value: Any) -> float:
    """A number in any form, such as 2.5, "770/3" or sympy.sqrt(67)."""
    if value is ...:
        raise Unanswered
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        value = value.item()
    if isinstance(value, str):  # Without thousands' commas, and without a unit.
        value = re.sub(r"(?<=[1-9]),(?=\d{3}\b)|(?<=\d0),(?=\d{3}\b)|" + _UNIT, "", value[:5001])
    try:
        number = read(value, Vocabulary()).expressions[-1]
    except InputError:
        number = sp.nan
    if not number.is_real:
        raise InputError(f"a number alone is wanted, not {quoted(value)}")
    return float(number)
