"""Exercises that ask for the lines of a derivation, from a given start to a given result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.checking.results import LineCheck, Working
from powerinv_sym.checking.working import check_steps
from powerinv_sym.course.exercises.kinds.answers import Unanswered
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.exercises.kinds.stages import Stage, stage, stages_of
from powerinv_sym.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ShownWorking(Exercise):
    """`worked` runs from the start to the result. Each mistake gives the line that it leads to.

    The result is printed, so a line between must show the work: one for which `is_shown_by` holds.
    `to_show` says what that is. A working that `solves` has an equation on each line.
    """

    is_shown_by: Callable[[Stage], bool]
    to_show: str
    solves: bool = False

    def mark(self, answer: Any) -> Mark:
        items = answer.splitlines() if isinstance(answer, str) else answer
        if isinstance(items, list | tuple) and any(map(_is_blank, items)):
            raise Unanswered
        working = check_steps(answer)
        if len(working.steps) == 1 and len(self._stages(working.steps[0])) < 3:
            raise InputError("a working is wanted, with a line for each step")
        if working.first_wrong:
            return self._wrong(working)
        if not working:
            return Mark(None, [working.reason])
        if remark := self._added_premise(working) or self._incomplete(working.steps):
            return Mark(False, [f"Every step holds, but {remark}."])
        return Mark(True, [working.reason])

    def _stages(self, step: LineCheck) -> list[Stage]:
        return stages_of(step, are_equations=self.solves)

    def _stage(self, line: str) -> Stage:
        return stage(line, self.solves)

    def _wrong(self, working: Working) -> Mark:
        wrong = next(step for step in working.steps if step.verdict == "wrong")
        for diagnosis, mistake in self.mistakes.items():
            if any(self._stage(mistake()).says(each) for each in self._stages(wrong)[-1:]):
                return Mark(False, [f"Line {wrong.line}: {diagnosis}", wrong.reason], wrong.latex)
        return Mark(False, [working.reason], wrong.latex)

    def _added_premise(self, working: Working) -> str:
        """A new letter may be defined, but the problem may not be narrowed or changed."""
        start = self._stage(self.worked[0])
        letters = set().union(*(side.free_symbols for side in start.sides))
        for step in [step for step in working.steps if self._stages(step)][1:]:
            if step._has_premise and _gives_a_formula(step):
                return f"line {step.line} is taken as given"
        for step in working.steps:
            if step._order != "let" or step._statement is None:
                continue
            names = {clause.sides[0] for each in step._statement.alternatives for clause in each}
            if names & letters:
                return f"line {step.line} fixes a letter that should stay general"
        narrowing = [fact for fact in working.assumptions if " = " in fact]
        return f"only where {narrowing[0]}" if narrowing else ""

    def _incomplete(self, steps: Sequence[LineCheck]) -> str:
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
    """Whether it is the dots that the cell came with. Dots among other things are the student's."""
    return line is ... or (isinstance(line, str) and line.strip() == "...")


def _gives_a_formula(step: LineCheck) -> bool:
    """Whether a premise starts afresh, and neither names something nor gives a boundary value."""
    assert step._statement is not None
    left = step._statement.sides[0]
    is_named = isinstance(left, sp.Symbol | AppliedUndef) and left.name not in ("k", "m")
    return step._statement.is_formula or not is_named
