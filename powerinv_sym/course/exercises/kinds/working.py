"""Exercises that ask for the lines of a derivation, from a given start to a given result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.checking.working.report import LineCheck, Working
from powerinv_sym.checking.working.steps import check_steps
from powerinv_sym.checking.working.words import Lead
from powerinv_sym.course.exercises.kinds.answers import Unanswered
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.exercises.kinds.stages import Stage, stage, stages_of
from powerinv_sym.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ShownWorking(Exercise):
    """An exercise that asks for a derivation, such as the lines of `worked`.

    Each mistake gives the line that it leads to.
    The result is printed, so a line between must show the work: one for which `is_shown_by` holds.
    `to_show` says what that is. A working that `solves` has an equation on each line.
    """

    is_shown_by: Callable[[Stage], bool]
    to_show: str
    solves: bool = False
    takes_boundary_condition: bool = False  # Whether one may stand on a line of its own.

    def mark(self, answer: Any) -> Mark:
        items = answer.splitlines() if isinstance(answer, str) else answer
        if isinstance(items, list | tuple) and any(map(_is_blank, items)):
            raise Unanswered
        working = check_steps(answer)
        for step in working.steps:
            if step.kind == "unread":
                cause = step.reason.removeprefix("It cannot be read: ").removesuffix(".")
                raise InputError(f"line {step.line}: {cause}")
        if len(working.steps) == 1 and len(self._stages(working.steps[0])) < 3:
            raise InputError("a working is wanted, with a line for each step")
        if working.first_wrong:
            return self._mark_wrong_line(working)
        if not working:
            return Mark(None, [working.reason])
        if remark := self._added_premise(working) or self._missing_part(working.steps):
            return Mark(False, [f"Every step holds, but {remark}."])
        return Mark(True, [working.reason])

    def _stages(self, step: LineCheck) -> list[Stage]:
        return stages_of(step, are_equations=self.solves)

    def _stage(self, line: str) -> Stage:
        return stage(line, self.solves)

    def _mark_wrong_line(self, working: Working) -> Mark:
        wrong = next(step for step in working.steps if step.verdict == "wrong")
        for diagnosis, mistake in self.mistakes.items():
            if any(self._stage(mistake()).says(each) for each in self._stages(wrong)[-1:]):
                return Mark(False, [f"Line {wrong.line}: {diagnosis}", wrong.reason], wrong.latex)
        return Mark(False, [working.reason], wrong.latex)

    def _added_premise(self, working: Working) -> str:
        """Say which line adds a premise that narrows or changes the problem, if one does."""
        start = self._stage(self.worked[0])
        letters = set().union(*(side.free_symbols for side in start.sides))
        for step in [step for step in working.steps if self._stages(step)][1:]:
            is_allowed = self.takes_boundary_condition and step.kind == "condition"
            is_marked = step._lead is Lead.GIVEN and _has_a_name_on_the_left(step)
            if step._is_premise and not is_allowed and not is_marked:
                advice = ". To name something, use let" if step.kind == "definition" else ""
                return f"line {step.line} is taken as given{advice}"
        for step in working.steps:
            if step._order != "let" or step._statement is None:
                continue
            names = {clause.sides[0] for each in step._statement.alternatives for clause in each}
            if names & letters:
                return f"line {step.line} fixes a letter that should stay general"
        narrowing = [fact for fact in working.assumptions if " = " in fact]
        return f"only where {narrowing[0]}" if narrowing else ""

    def _missing_part(self, steps: Sequence[LineCheck]) -> str:
        """Say whether the start, the result or the work between them is missing, if any is."""
        start, result = self._stage(self.worked[0]), self._stage(self.worked[-1])
        lines = [stages for stages in map(self._stages, steps) if stages]
        first = next((each for line in lines[:1] for each in line if each.may_start(start)), None)
        if first is None:
            return f"the working should start from {self.worked[0]}"
        last = lines[-1][-1]
        if not last.reaches(result):
            return f"it has not yet reached {self.worked[-1]}"
        ends = (first, last, start, result)
        between = [each for line in lines for each in line if not any(map(each.repeats, ends))]
        if any(map(self.is_shown_by, between)):
            return ""
        lets = [step.read_as for step in steps if step._order == "let"]
        if any(not each.names_a_result and each.says(first, lets) for each in between):
            return f"no line shows {self.to_show}"
        return "there is no working between the start and the result"

    def worked_code(self) -> str:
        return "\n".join(['answer = """', *self.worked, '"""'])


def _is_blank(line: Any) -> bool:
    """Whether a line is only the three dots that the answer cell came with."""
    return line is ... or (isinstance(line, str) and line.strip() == "...")


def _has_a_name_on_the_left(step: LineCheck) -> bool:
    """Whether a line names something or gives a boundary value, and so does not start afresh."""
    assert step._statement is not None
    left = step._statement.sides[0]
    is_named = isinstance(left, sp.Symbol | AppliedUndef) and left.name not in ("k", "m")
    return is_named and not step._statement.is_formula
