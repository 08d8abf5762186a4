"""Exercises that ask for parameters with some property. Any that have it are right."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.course.exercises.kinds.answers import (
    Unanswered,
    number_readings,
    split_named_values,
    unwrap_single,
)
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper.examples import EXAMPLES


@dataclass(frozen=True, kw_only=True)
class FindParameters(Exercise):
    """An exercise that asks for parameters with some property.

    `judge` says whether the parameters have it, and what it saw. Each mistake is a test of whether
    parameters that lack the property go wrong in that way.
    """

    judge: Callable[[Parameters], tuple[bool, str]]

    def mark(self, answer: Any) -> Mark:
        if isinstance(answer, str):
            require_short(answer)
            answer = split_named_values(answer) or answer
        if isinstance(answer, Mapping):
            changes = {
                str(name): _parameter_value(value)
                for name, value in answer.items()
                if value is not ...
            }
            if answer and not changes:
                raise Unanswered
            answer = EXAMPLES[1].replace(**changes)
        if not isinstance(answer, Parameters):
            wanted = "changes to the shop's parameters are wanted, such as dict(h=3, A=50)"
            raise InputError(f"{wanted}, not {quoted(answer)}")
        right, remark = self.judge(answer)
        if right:
            return Mark(True, [remark])
        for diagnosis, is_made_by in self.mistakes.items():
            if is_made_by(answer):
                return Mark(False, [remark, diagnosis])
        return Mark(False, [remark])

    def worked_code(self) -> str:
        changes = ", ".join(f"{name}={value!r}" for name, value in self.worked.items())
        return f"answer = dict({changes})".replace("'", '"')


def _parameter_value(value: Any) -> Any:
    """Prepare a student's value for `Parameters`, reading any text that `Parameters` cannot."""
    is_odd = isinstance(value, str) and exact_number(value) is None
    return number_readings(value)[0] if is_odd else unwrap_single(value)
