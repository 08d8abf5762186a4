"""Exercises that are worked by hand, and whose answer is a number or a few."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.course.exercises.kinds.answers import Given, list_readings
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.exercises.kinds.labels import Labels
from powerinv_sym.course.exercises.kinds.units import without_unit
from powerinv_sym.errors import InputError

Values = Sequence[float]
_AT_LEAST = re.compile(
    r">=?|≥|\\geq?|\b(?:at least|above|over|from|(?:more|greater) than)\b"
    r"|\b(?:or|and) (?:more|above|higher|greater|over)\b"
    r"|(?<=\d)\s*(?:<=?|≤)\s*[^\W\d]+\s*$"
)


@dataclass(frozen=True, kw_only=True)
class Numbers(Exercise):
    """An exercise whose answer is a number for each of `names`, to `decimals` places.

    `reference` computes the values. A name may be followed by others for the same value, as in
    "cost|C". Each mistake computes the values that it leads to. `words` may stand in an answer too,
    beside the names.

    `given` holds the numbers of the problem, for an answer that still has their symbols. A value
    that `is_threshold` is the least for which something holds, so "at least" may come with it.
    """

    names: Sequence[str]
    decimals: int
    reference: Callable[[], Any]
    words: str = ""
    given: Given = field(default_factory=dict)
    is_threshold: bool = False
    tolerance: float | None = None  # How far a value may be off, if not by half its last digit.
    in_percent: bool = False  # Whether the answer is a percentage, so that 75% is 75 and not 0.75.
    unit: str = ""  # If it is given, an answer that names another unit is wrong.

    def mark(self, answer: Any) -> Mark:
        if self.unit:
            answer, other = without_unit(answer, self.unit)
            if other:
                return Mark(False, [f"The answer is wanted in {self.unit}, and not in {other}."])
        if self.is_threshold:
            answer = _without_at_least(answer)
        try:
            readings = self._number_readings(answer)
        except InputError:
            if mark := self._mark_symbolic_answer(answer):
                return mark
            raise
        given, right, remarks = self._best_reading(readings)
        has_comma_in_a_number = len(self.names) == 1 and "," in repr(answer)
        if len(readings) > 1 or has_comma_in_a_number:
            return Mark(right, remarks, read_as=r",\ ".join(f"{value:.10g}" for value in given))
        return Mark(right, remarks)

    def stated_answer(self) -> str:
        typed = self.worked if isinstance(self.worked, list | tuple) else [self.worked]
        if not self.is_done_in_sympy and not any(isinstance(each, str) for each in typed):
            return ""
        values = _as_float_list(self.reference())
        return ", ".join(f"{round(x, self.decimals_for(x)):z.12g}" for x in values)

    def _number_readings(self, answer: Any, given: Given | None = None) -> Sequence[Values]:
        """List each way to read the answer as a number for each of the names."""
        labels = Labels([name.split("|") for name in self.names], self.words)
        return list_readings(answer, labels, given, self.in_percent)

    def _mark_symbolic_answer(self, answer: Any) -> Mark | None:
        """Mark an answer that still has the problem's symbols. None if it cannot be read."""
        try:
            _, right, remarks = self._best_reading(self._number_readings(answer, self.given))
        except InputError:
            return None
        if right:
            return Mark(False, ["That is right so far. Now put in the numbers."])
        return Mark(False, ["A number is wanted, so the problem's numbers were put in.", *remarks])

    def _best_reading(self, readings: Sequence[Values]) -> tuple[Values, bool, list[str]]:
        """Pick the right reading, or else a known mistake or the nearest, and judge it."""
        wanted = _as_float_list(self.reference())
        for given in readings:
            if self._all_agree(given, wanted):
                return given, True, []
        for diagnosis, mistake in self.mistakes.items():
            for given in readings:
                if self._all_agree(given, _as_float_list(mistake())):
                    return given, False, [diagnosis]
        given = min(readings, key=lambda values: math.dist(values, wanted))
        return given, False, self._differences(given, wanted)

    def _differences(self, given: Values, wanted: Values) -> list[str]:
        """Tell the student how each value is wrong, or that the values are in the wrong order."""
        names = [name.partition("|")[0] for name in self.names]
        if self._all_agree(sorted(given), sorted(wanted)):
            return [f"Check the order. It is: {', '.join(names)}."]
        # If any value is far off, the others are near by chance and not by rounding.
        near = all(abs(a - b) <= 0.01 * abs(b) for a, b in zip(given, wanted, strict=True))
        return [
            f"Your {name} {self._describe_value(yours, ours, near)}."
            for name, yours, ours in zip(names, given, wanted, strict=True)
        ]

    def decimals_for(self, wanted: float) -> int:
        """The number of decimals to which this value must be matched. With 0, it must be exact."""
        return self.decimals

    def _agrees(self, given: float, wanted: float) -> bool:
        if self.tolerance is not None:
            return abs(given - wanted) <= self.tolerance + 1e-12 * abs(wanted)  # Floats overshoot.
        decimals = self.decimals_for(wanted)
        tolerance = half_digit(decimals) if decimals else 1e-9
        return abs(given - wanted) <= tolerance

    def _all_agree(self, given: Values, wanted: Values) -> bool:
        return all(self._agrees(yours, ours) for yours, ours in zip(given, wanted, strict=True))

    def _describe_value(self, given: float, wanted: float, near: bool) -> str:
        """Finish the sentence "Your cost ...", as in "is right" or "is too high at 12"."""
        if self._agrees(given, wanted):
            return "is right"
        if self._agrees(-given, wanted):
            return "has its sign flipped"
        if self.decimals_for(wanted) and near:
            return "is close, but not close enough: keep more digits as you work"
        return f"is too {'high' if given > wanted else 'low'} at {given:g}"


def half_digit(decimals: int) -> float:
    """Return half of the last digit, and a little over, so that a 5 may be rounded either way."""
    return 0.5001 * 10.0**-decimals


def _without_at_least(answer: Any) -> Any:
    """Drop "at least" and its like from an answer such as "D >= 7200" or "7200 or more"."""
    if isinstance(answer, sp.Ge | sp.Gt | sp.Le | sp.Lt) and answer.gts.is_Symbol:
        return answer.lts
    if not isinstance(answer, str):
        return answer
    require_short(answer)
    return _AT_LEAST.sub(" ", answer, count=1)


def _as_float_list(values: Any) -> list[float]:
    return [*map(float, values if isinstance(values, list | tuple) else [values])]
