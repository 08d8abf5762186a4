"""A problem with parts, and the one marker of them, for practice and for graded sets."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.kinds.answers import Unanswered, list_readings
from powerinv_sym.course.exercises.kinds.base import Mark
from powerinv_sym.course.exercises.kinds.labels import Labels
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.vocabulary import BASIC

EARNS_POINTS = ("right", "follow-through")
_UNUSED: dict[str, Any] = {"id": "", "title": "", "hints": (), "reasoning": "", "worked": None}


@dataclass(frozen=True)
class Part:
    """One question. Its answer is `wanted` to so many `decimals`, which are None for a formula.

    `asks` is Markdown. `also_right` lists other values that earn the points, such as those from a
    printed table. `follows` lists the values that follow from answers to the parts it `rests_on`.
    """

    asks: str
    wanted: Any
    decimals: int | None
    points: int = 1
    tolerance: float | None = None
    mistakes: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    also_right: Callable[[], list[float]] = list
    rests_on: tuple[str, ...] = ()
    follows: Callable[..., list[Any]] = lambda *earlier: []

    @property
    def precision(self) -> str:
        """How precisely the answer is wanted, in words."""
        words = {None: "exact", 0: "an integer", 1: "1 decimal"}
        return words.get(self.decimals, f"{self.decimals} decimals")

    @property
    def written(self) -> str:
        """The wanted answer, to its precision."""
        return str(self.wanted) if self.decimals is None else f"{self.wanted:z.{self.decimals}f}"


class WorkedSolution(NamedTuple):
    """The working of a problem in Markdown, and a `title` that says which problem it is."""

    title: str
    text: str


@dataclass(frozen=True)
class Problem:
    """A `story` in Markdown, and its `parts` by name.

    The `words` may stand beside a number in an answer. `working` writes the solution.
    `stored` is what a key needs, beside the answers, to build the problem again. If its integers
    `can_be_guessed`, follow-through needs some sound calculation in another part.
    """

    story: str
    parts: Mapping[str, Part]
    words: str
    working: Callable[[], WorkedSolution]
    stored: Mapping[str, Any]
    can_be_guessed: bool = False

    @property
    def points(self) -> int:
        """The most points that the problem can earn."""
        return sum(part.points for part in self.parts.values())

    def table_of_parts(self) -> str:
        """Write a Markdown table of what is asked."""
        rows = [
            f"| `{name}` | {part.asks} | {part.precision} | {part.points} |"
            for name, part in self.parts.items()
        ]
        return "\n".join(
            ["| Name | Find | Precision | Points |", "| :-- | :-- | :-- | :-- |", *rows]
        )


class PartMark(NamedTuple):
    """A part's `outcome`: right, follow-through, wrong, blank or unmarked. A `mistake` is named."""

    outcome: str
    remark: str = ""
    mistake: str = ""


def mark_problem(problem: Problem, given: Mapping[str, Any]) -> dict[str, PartMark]:
    """Mark the answer to each part, with credit for following an earlier mistake through."""
    marks: dict[str, PartMark] = {}
    for name in problem.parts:
        marks[name] = _mark_part(problem, name, given, marks)
    calculated = [marks[name] for name, part in problem.parts.items() if part.decimals != 0]
    is_sound = any(mark.outcome in EARNS_POINTS or mark.mistake for mark in calculated)
    if is_sound or not problem.can_be_guessed:
        return marks
    guess = PartMark(
        "wrong", "It follows from your earlier answers, but no calculation supports those."
    )
    return {
        name: guess if mark.outcome == "follow-through" else mark for name, mark in marks.items()
    }


def _mark_part(
    problem: Problem, name: str, given: Mapping[str, Any], earlier: Mapping[str, PartMark]
) -> PartMark:
    part, answer = problem.parts[name], given.get(name, ...)

    def matches(value: Any) -> bool:
        mark = _compare(problem, name, answer, value, {})
        return bool(mark and mark.right)

    if (mark := _compare(problem, name, answer, part.wanted, part.mistakes)) is None:
        return PartMark("blank")
    if mark.right is None:
        return PartMark("unmarked", " ".join(mark.remarks))
    if mark.right or any(map(matches, part.also_right())):
        return PartMark("right")
    if any(map(matches, _values_that_follow(problem, part, given))):
        if all(earlier[each].outcome == "right" for each in part.rests_on):
            return PartMark("right")  # It differs only by the student's rounding.
        return PartMark("follow-through", f"It follows from your {' and '.join(part.rests_on)}.")
    named = next((remark for remark in mark.remarks if remark in part.mistakes), "")
    return PartMark("wrong", " ".join(mark.remarks), named)


def _compare(
    problem: Problem, name: str, answer: Any, wanted: Any, mistakes: Mapping[str, Any]
) -> Mark | None:
    """Mark one answer as an exercise of the course would be. Return None if it is blank."""
    part = problem.parts[name]
    if part.decimals is None:
        formula = read(wanted, BASIC).expressions[-1]
        return marking.mark_answer(
            Formula(reference=lambda: formula, mistakes=mistakes, **_UNUSED), answer
        )
    entry = Numbers(
        names=[name],
        words=problem.words,
        decimals=part.decimals,
        tolerance=part.tolerance,
        reference=lambda: wanted,
        mistakes=mistakes,
        **_UNUSED,
    )
    return marking.mark_answer(entry, answer)


def _values_that_follow(problem: Problem, part: Part, given: Mapping[str, Any]) -> Iterator[Any]:
    """Yield the values that follow from the student's own earlier answers, however read."""
    with suppress(InputError, Unanswered, ArithmeticError, KeyError):
        readings = [list_readings(given[n], Labels([[n]], problem.words)) for n in part.rests_on]
        for combination in product(*readings) if readings else ():
            yield from part.follows(*(value for (value,) in combination))
