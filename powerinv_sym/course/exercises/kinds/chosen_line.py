"""Exercises that show a derivation, and ask which of its lines is the first wrong one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from powerinv_sym.checking.working.steps import check_steps
from powerinv_sym.course.exercises.kinds.base import Mark
from powerinv_sym.course.exercises.kinds.numbers import Numbers
from powerinv_sym.errors import InputError, quoted

_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5}
_CARDINALS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5}
_THE_START = "Line 1 is the given start. Look for the first line that does not follow."


@dataclass(frozen=True, kw_only=True)
class ChosenLine(Numbers):
    """The answer is the number of one of `count` lines."""

    count: int

    def mark(self, answer: Any) -> Mark:
        wanted = f"one line number from 1 to {self.count} is wanted, not {quoted(answer)}"
        try:
            line = self._number_readings(_in_digits(answer) if isinstance(answer, str) else answer)[
                0
            ][0]
        except InputError:
            raise InputError(wanted) from None
        if line not in range(1, self.count + 1):
            raise InputError(wanted)
        return super().mark(line)


def _in_digits(text: str) -> str:
    """Write the number in "the fourth line", "line four" or "4th" in digits alone."""
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\bl(?=\d)|(?<=line )no\.?", "", text.lower())
    text = re.sub(r"(?:line|step)(?=\d)", "line ", text)
    if not re.search(r"\d", text):
        text = re.sub(r"first (?=mistake|error|slip|wrong)", "", text)
        for word, number in (_ORDINALS | _CARDINALS).items():
            text = re.sub(rf"\b{word}\b", str(number), text)
    return text


def planted_mistake(
    lines: Sequence[str], why_sound: Mapping[int, str], **exercise: Any
) -> ChosenLine:
    """An exercise that asks which of these `lines` first goes wrong."""
    return ChosenLine(
        count=len(lines),
        names=["line"],
        words="first mistake slip error wrong step on goes has",
        decimals=0,
        reference=lambda: check_steps(lines).first_wrong,
        mistakes={why: partial(int, line) for line, why in {**why_sound, 1: _THE_START}.items()},
        **exercise,
    )
