"""A verdict on text that can be read in more than one way."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, TypeVar

from powerinv_sym.algebra.proving.proof import Doubt
from powerinv_sym.algebra.reading.formulas import Reading, readings
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.errors import InputError

Outcome = TypeVar("Outcome")

_MOST_READINGS = 64


@dataclass(frozen=True)
class Judged(Generic[Outcome]):
    """A reading, how much it is in doubt, and whatever else its judge found."""

    doubt: Doubt
    reading: Reading
    outcome: Outcome


def best_reading(
    formula: Any,
    known: Vocabulary,
    judge: Callable[[Reading], Judged[Outcome]],
    lenient: bool = False,
) -> Judged[Outcome]:
    """The reading that `judge` doubts least.

    A formula that is wrong however it is read stands by its plainest reading. A `lenient` reader
    also lets a/b c divide by both, and allows for decimal commas and for rounded decimals.
    """
    judged: list[Judged[Outcome]] = []
    refusals: list[InputError] = []
    for reading in islice(readings(formula, known, lenient), _MOST_READINGS):
        if isinstance(reading, Reading):
            judged.append(judge(reading))
            if judged[-1].doubt == Doubt.PROVED:
                return judged[-1]
        elif not judged:
            refusals.append(reading)
    if refusals:  # What was typed cannot be read, and a guess at it counts only if it is right.
        raise refusals[0]
    return min(judged, key=lambda each: each.doubt)
