"""Exercises that ask for a small function, which is judged by running it."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from powerinv_sym.course.exercises.kinds.base import Exercise, Mark, Unanswered, as_number
from powerinv_sym.errors import InputError, quoted


@dataclass(frozen=True, kw_only=True)
class Function(Exercise):
    """`reference` gives the right result for each of the `cases`, which are tuples of arguments.

    `slips` maps a diagnosis to a function that makes that mistake.
    """

    cases: Sequence[tuple[Any, ...]]
    reference: Callable[..., Any]
    slips: Mapping[str, Callable[..., Any]] = field(default_factory=dict)

    def mark(self, answer: Any) -> Mark:
        if not callable(answer) or (
            isinstance(answer, sp.Expr) and not isinstance(answer, sp.Lambda)
        ):
            raise InputError(f"a function is wanted (its name, not a call), not {quoted(answer)}")
        results = [self._run(answer, case) for case in self.cases]
        for case, result in zip(self.cases, results, strict=True):
            if not _same(result, wanted := self.reference(*case)):
                values = f"gives {_shown(result)}, and the answer is {_shown(wanted)}"
                return Mark(False, [*self._slips(results), f"{self._call(case)} {values}."])
        return Mark(True, [f"It passed all {len(self.cases)} test cases."])

    def worked_code(self) -> str:
        # Without its annotations, whose names the notebook may not have imported.
        body = inspect.getsource(self.worked).partition("\n")[2].rstrip()
        arguments = ", ".join(inspect.signature(self.worked).parameters)
        return f"def {self.worked.__name__}({arguments}):\n{body}"

    def _call(self, case: tuple[Any, ...]) -> str:
        return f"{self.worked.__name__}({', '.join(map(repr, case))})"

    def _run(self, function: Callable[..., Any], case: tuple[Any, ...]) -> bool | float:
        try:
            result = function(*deepcopy(case))
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {str(error)[:200]}"
            raise InputError(f"the call {self._call(case)} raised {cause}") from None
        if result is ...:
            raise Unanswered
        if result is None:
            raise InputError(f"the call {self._call(case)} gave None. Is a return missing?")
        if isinstance(result, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
            return bool(result)
        try:
            return as_number(result)
        except InputError:
            advice = ", a list. Take its first item with [0]" * isinstance(result, list)
            raise InputError(f"the call {self._call(case)} gave {quoted(result)}{advice}") from None

    def _slips(self, results: list[bool | float]) -> list[str]:
        return [
            diagnosis
            for diagnosis, slip in self.slips.items()
            if all(_same(r, slip(*case)) for r, case in zip(results, self.cases, strict=True))
        ][:1]


def _same(result: Any, wanted: Any) -> bool:
    return math.isclose(result, wanted, rel_tol=1e-6, abs_tol=1e-9)


def _shown(value: Any) -> str:
    return str(value) if isinstance(value, bool) else f"{float(value):.8g}"
