"""A problem with parts, and the one marker of them, for practice and for graded sets."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import Any, NamedTuple

from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.kinds.answers import Unanswered, list_readings
from powerinv_sym.course.exercises.kinds.base import Mark
from powerinv_sym.course.exercises.kinds.labels import Labels
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.vocabulary import BASIC

Range = tuple[float, float]
EARNS_POINTS = ("right", "follow-through")
_UNUSED: dict[str, Any] = {"id": "", "title": "", "hints": (), "reasoning": "", "worked": None}


@dataclass(frozen=True)
class Part:
    """One question. Its answer is `wanted` to so many `decimals`, which are None for a formula.

    `asks` is Markdown. `also_right` lists other values that earn the points, such as those from a
    printed table. So does any value between them. `follows` lists the ranges that follow from a
    student's own answers, by name, to the parts that this one `rests_on`.
    """

    asks: str
    wanted: Any
    decimals: int | None
    points: int = 1
    tolerance: float | None = None
    mistakes: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    also_right: Callable[[], list[float]] = list
    rests_on: tuple[str, ...] = ()
    follows: Callable[[Mapping[str, float]], list[Range]] = lambda own: []
    in_percent: bool = False

    def right_range(self) -> Range:
        """Return the least and the greatest value that is right, before any tolerance."""
        values = [self.wanted, *self.also_right()]
        return min(values), max(values)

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

    def is_within(ends: Range) -> bool:
        low, high = ends
        if part.tolerance is None:  # An exact answer is one of the ends, and nothing between.
            wanted = [replace(part, wanted=end) for end in {low, high}]
        else:
            reach = part.tolerance + (high - low) / 2
            wanted = [replace(part, wanted=(low + high) / 2, tolerance=reach)]
        marks = (_compare(each, name, problem.words, answer) for each in wanted)
        return any(mark and mark.right for mark in marks)

    if (mark := _compare(part, name, problem.words, answer)) is None:
        return PartMark("blank")
    if mark.right is None:
        return PartMark("unmarked", " ".join(mark.remarks))
    if mark.right or is_within(part.right_range()):
        return PartMark("right")
    answered = [each for each in part.rests_on if earlier[each].outcome != "blank"]
    if any(map(is_within, _ranges_that_follow(problem, part, answered, given))):
        if not (mistaken := [each for each in answered if earlier[each].outcome != "right"]):
            return PartMark("right")  # It differs only by the student's rounding.
        return PartMark("follow-through", f"It follows from your {' and '.join(mistaken)}.")
    named = next((remark for remark in mark.remarks if remark in part.mistakes), "")
    return PartMark("wrong", " ".join(mark.remarks), named)


def _compare(part: Part, name: str, words: str, answer: Any) -> Mark | None:
    """Mark one answer as an exercise of the course would be. Return None if it is blank."""
    if part.decimals is None:
        formula = read(part.wanted, BASIC).expressions[-1]
        return marking.mark_answer(
            Formula(reference=lambda: formula, mistakes=part.mistakes, **_UNUSED), answer
        )
    entry = Numbers(
        names=[name],
        words=words,
        decimals=part.decimals,
        tolerance=part.tolerance,
        in_percent=part.in_percent,
        reference=lambda: part.wanted,
        mistakes=part.mistakes,
        **_UNUSED,
    )
    return marking.mark_answer(entry, answer)


def _ranges_that_follow(
    problem: Problem, part: Part, answered: Sequence[str], given: Mapping[str, Any]
) -> Iterator[Range]:
    """Yield the ranges that follow from the student's own earlier answers, however read."""
    with suppress(InputError, Unanswered, ArithmeticError, KeyError):
        readings = [
            list_readings(given[n], Labels([[n]], problem.words), None, problem.parts[n].in_percent)
            for n in answered
        ]
        for combination in islice(product(*readings), 64) if readings else ():
            yield from part.follows({n: x for n, (x,) in zip(answered, combination, strict=True)})
