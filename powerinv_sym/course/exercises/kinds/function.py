"""Exercises that ask for a small function, which is judged by running it."""

import inspect
import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from types import FrameType
from typing import Any

import sympy as sp

from powerinv_sym.algebra.reading import carets
from powerinv_sym.course.exercises.kinds.answers import Unanswered, number_readings, unwrap_single
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.errors import InputError, quoted

Result = bool | float | list[float]
_LONGEST_LIST = 1000


@dataclass(frozen=True, kw_only=True)
class Function(Exercise):
    """An exercise that asks for a Python function, which is run on test cases.

    `reference` gives the right result for each of the `cases`, which are tuples of arguments. Each
    mistake is a function like the student's. `traps` are further cases, on which a short cut fails,
    each under the words that say so. A function that `gives_several` numbers returns them in a list
    or a tuple. It is to do the work of the functions that it `may_not_call`.
    """

    cases: Sequence[tuple[Any, ...]]
    reference: Callable[..., Any]
    traps: Mapping[str, Sequence[tuple[Any, ...]]]
    gives_several: bool = False
    may_not_call: Sequence[Callable[..., Any]] = ()

    @property
    def _trials(self) -> list[tuple[tuple[Any, ...], str]]:
        """Every test case, each with the advice for failing it. Only traps have advice."""
        traps = [(case, advice) for advice, cases in self.traps.items() for case in cases]
        return [(case, "") for case in self.cases] + traps

    def mark(self, answer: Any) -> Mark:
        is_formula = isinstance(answer, sp.Expr) and not isinstance(answer, sp.Lambda)
        if is_formula or not callable(answer):
            raise InputError(f"a function is wanted (its name, not a call), not {quoted(answer)}")
        with _recording_calls(self.may_not_call) as called:
            results = self._run_trials(answer)
        for (case, advice), result in zip(self._trials, results, strict=True):
            wanted = self.reference(*case)
            if _is_close(result, wanted):
                continue
            call, yours, ours = self._call_as_text(case), _as_text(result), _as_text(wanted)
            seen = f"{call} gives {yours}, and the answer is {ours}."
            cause = self._matching_mistake(results) or advice
            return Mark(False, [cause, seen] if cause else [seen])
        if called:
            return Mark(False, [f"It calls {min(called)}, whose work it is meant to do."])
        return Mark(True, [f"It passed all {len(results)} test cases."])

    def worked_code(self) -> str:
        # Without its annotations, whose names the notebook may not have imported.
        body = inspect.getsource(self.worked).partition("\n")[2].rstrip()
        arguments = ", ".join(inspect.signature(self.worked).parameters)
        return f"def {self.worked.__name__}({arguments}):\n{body}"

    def _call_as_text(self, case: tuple[Any, ...]) -> str:
        return f"{self.worked.__name__}({', '.join(map(repr, case))})"

    def _run_trials(self, function: Callable[..., Any]) -> list[Result]:
        """Run the student's function on each trial. An error on a trap alone gets its advice."""
        results: list[Result] = []
        for case, advice in self._trials:
            try:
                results.append(self._run(function, case))
            except InputError as error:
                if advice and _reproduces(self.reference, self.cases, results):
                    raise InputError(f"{error}. {advice.removesuffix('.')}") from None
                raise
        return results

    def _run(self, function: Callable[..., Any], case: tuple[Any, ...]) -> Result:
        """Call the student's function on one case. Raises `InputError` if it gives no result."""
        try:
            result = unwrap_single(function(*deepcopy(case)))
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {str(error)[:200]}"
            if carets.is_caret_error(error):
                cause += f". {carets.ADVICE.removesuffix('.')}"
            raise InputError(f"the call {self._call_as_text(case)} raised {cause}") from None
        if result is ...:
            raise Unanswered
        if result is None:
            raise InputError(f"the call {self._call_as_text(case)} gave None. Is a return missing?")
        if isinstance(result, bool | sp.logic.boolalg.BooleanAtom):
            return bool(result)
        try:
            if self.gives_several and isinstance(result, list | tuple):
                return [number_readings(value)[0] for value in result[:_LONGEST_LIST]]
            return number_readings(result)[0]
        except InputError:
            raise InputError(f"the call {self._call_as_text(case)} gave {quoted(result)}") from None

    def _matching_mistake(self, results: list[Result]) -> str:
        """Name the listed mistake that gives these results on every case, or on the plain cases.

        A function that makes a known mistake may also fail a trap, for a reason of its own.
        """
        every_case = [case for case, _ in self._trials]
        for cases in (every_case, self.cases):
            if _reproduces(self.reference, cases, results):
                continue
            for diagnosis, mistake in self.mistakes.items():
                if _reproduces(mistake, cases, results):
                    return diagnosis
        return ""


@contextmanager
def _recording_calls(functions: Sequence[Callable[..., Any]]) -> Iterator[set[str]]:
    """Yield a set that collects the names of these functions as they are called, at any depth."""
    watched = {inspect.unwrap(each).__code__ for each in functions}
    called: set[str] = set()

    def record_call(frame: FrameType, event: str, argument: Any) -> None:
        if frame.f_code in watched:
            called.add(frame.f_code.co_name)

    earlier = sys.getprofile()
    sys.setprofile(record_call if watched else earlier)
    try:
        yield called
    finally:
        sys.setprofile(earlier)


def _reproduces(function: Callable[..., Any], cases: Sequence[Any], results: Sequence[Any]) -> bool:
    """Whether running `function` on the cases gives the `results`, as far as both lists go."""
    pairs = zip(cases, results, strict=False)
    return all(_is_close(result, function(*case)) for case, result in pairs)


def _is_close(result: Any, wanted: Any) -> bool:
    if isinstance(result, Sequence) != isinstance(wanted, Sequence):
        return False
    if isinstance(wanted, Sequence):
        return len(result) == len(wanted) and all(map(_is_close, result, wanted))
    return math.isclose(result, wanted, rel_tol=1e-6, abs_tol=1e-9)


def _as_text(value: Any) -> str:
    """Format a function's result for the student: True, a number, or numbers in brackets."""
    if isinstance(value, Sequence):
        return f"({', '.join(map(_as_text, value))})"
    return str(value) if isinstance(value, bool) else f"{float(value):.8g}"
