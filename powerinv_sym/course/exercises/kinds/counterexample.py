"""Exercises that ask for parameters with some property. Any that have it are right."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from powerinv_sym.course.exercises.kinds.base import Exercise, Mark, Unanswered
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper.examples import EXAMPLES


@dataclass(frozen=True, kw_only=True)
class Counterexample(Exercise):
    """`judge` says whether the parameters have the property, and what it saw."""

    judge: Callable[[Parameters], tuple[bool, str]]

    def mark(self, answer: Any) -> Mark:
        if isinstance(answer, Mapping):
            changes = {str(name): value for name, value in answer.items() if value is not ...}
            if answer and not changes:
                raise Unanswered
            answer = EXAMPLES[1].replace(**changes)
        if not isinstance(answer, Parameters):
            wanted = "changes to the shop's parameters are wanted, such as dict(h=3, A=50)"
            raise InputError(f"{wanted}, not {quoted(answer)}")
        right, remark = self.judge(answer)
        return Mark(right, [remark])

    def worked_code(self) -> str:
        changes = ", ".join(f"{name}={value!r}" for name, value in self.worked.items())
        return f"answer = dict({changes})".replace("'", '"')
