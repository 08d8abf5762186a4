"""Exercises that are worked by hand, and whose answer is a number or a few."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from powerinv_sym.course.exercises.kinds.answers import list_readings
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark


@dataclass(frozen=True, kw_only=True)
class Numbers(Exercise):
    """`reference` computes a value for each of `names`, to be matched to `decimals` places.

    A name may be followed by others for the same value, as in "cost|C". Each slip computes the
    values that its mistake gives.
    """

    names: Sequence[str]
    decimals: int
    reference: Callable[[], Any]

    def mark(self, answer: Any) -> Mark:
        readings = list_readings(answer, [name.split("|") for name in self.names])
        wanted = _floats(self.reference())

        def marked(given: Sequence[float], right: bool, *remarks: str) -> Mark:
            plain = len(readings) == 1 and "," not in repr(answer) * (len(self.names) == 1)
            return Mark(right, remarks, "" if plain else r",\ ".join(f"{v:.10g}" for v in given))

        for given in readings:
            if all(self._agreements(given, wanted)):
                return marked(given, True)
        for diagnosis, slip in self.slips.items():
            for given in readings:
                if all(self._agreements(given, _floats(slip()))):
                    return marked(given, False, diagnosis)
        given = min(readings, key=lambda values: math.dist(values, wanted))
        names = [name.partition("|")[0] for name in self.names]
        if all(self._agreements(sorted(given), sorted(wanted))):
            return marked(given, False, f"Check the order. It is: {', '.join(names)}.")
        parts = zip(names, given, wanted, self._agreements(given, wanted), strict=True)
        # If any value is far off, the others are near by chance and not by rounding.
        near = all(abs(a - b) <= 0.01 * abs(b) for a, b in zip(given, wanted, strict=True))
        remarks = (f"Your {name} {self._how(a, b, ok, near)}." for name, a, b, ok in parts)
        return marked(given, False, *remarks)

    def _agreements(self, given: Sequence[float], wanted: Sequence[Any]) -> list[bool]:
        # A little over half a unit, so that a value that ends in 5 may be rounded either way.
        tolerance = 0.5001 * 10.0**-self.decimals if self.decimals else 1e-9
        return [abs(a - float(b)) <= tolerance for a, b in zip(given, wanted, strict=True)]

    def _how(self, given: float, wanted: float, agrees: bool, near: bool) -> str:
        if agrees:
            return "is right"
        if all(self._agreements([-given], [wanted])):
            return "has its sign flipped"
        if self.decimals and near:
            return "is close, but not close enough: keep more digits as you work"
        return f"is too {'high' if given > wanted else 'low'} at {given:g}"


def _floats(values: Any) -> list[float]:
    return [*map(float, values if isinstance(values, list | tuple) else [values])]
