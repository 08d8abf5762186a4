"""Exercises that are worked by hand, and whose answer is a number or a few."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from powerinv_sym.course.exercises.kinds.base import Exercise, Mark, as_number
from powerinv_sym.errors import InputError, quoted


@dataclass(frozen=True, kw_only=True)
class Numbers(Exercise):
    """`reference` computes a value for each of `names`, to be matched to `decimals` places.

    `slips` maps a diagnosis to a function that computes the values which that mistake gives.
    """

    names: Sequence[str]
    decimals: int
    reference: Callable[[], Any]
    slips: Mapping[str, Callable[[], Any]] = field(default_factory=dict)

    def mark(self, answer: Any) -> Mark:
        given, wanted = self._values(answer), self._values(self.reference())
        agreed = self._agreements(given, wanted)
        if all(agreed):
            return Mark(True)
        for diagnosis, slip in self.slips.items():
            if all(self._agreements(given, self._values(slip()))):
                return Mark(False, [diagnosis])
        if all(self._agreements(sorted(given), sorted(wanted))):
            return Mark(False, [f"Check the order. It is: {', '.join(self.names)}."])
        parts = zip(self.names, given, wanted, agreed, strict=True)
        # If any value is far off, the others are near by chance and not by rounding.
        near = all(abs(a - b) <= 0.01 * abs(b) for a, b in zip(given, wanted, strict=True))
        return Mark(
            False, [f"Your {name} {self._how(a, b, ok, near)}." for name, a, b, ok in parts]
        )

    def _values(self, answer: Any) -> list[float]:
        if isinstance(answer, str) and len(self.names) > 1:
            answer = answer.strip().removeprefix("(").removesuffix(")").split(",")
        is_several = isinstance(answer, tuple | list) or getattr(answer, "ndim", 0) == 1
        values = list(answer) if is_several else [answer]
        if len(values) != len(self.names):
            count = "one number is" if len(self.names) == 1 else f"{len(self.names)} numbers are"
            raise InputError(f"{count} wanted ({', '.join(self.names)}), not {quoted(answer)}")
        if 0 < sum(value is ... for value in values) < len(values):
            raise InputError(f"fill in every place ({', '.join(self.names)})")
        return [as_number(value) for value in values]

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
