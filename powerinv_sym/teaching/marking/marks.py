"""Marking one set of answers, with the course's own marker."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from powerinv_sym.course.exercises.kinds.answers import Unanswered, number_readings
from powerinv_sym.course.problems.parts import EARNS_POINTS, Part, PartMark, Problem, mark_problem
from powerinv_sym.errors import InputError
from powerinv_sym.teaching.marking.answer_cells import answers_in
from powerinv_sym.teaching.marking.typed_values import Computed
from powerinv_sym.teaching.sets.graded import set_cells
from powerinv_sym.teaching.sets.key import ProblemSet

_NOT_FOUND = Computed("")

# Every answer that a notebook gives to one problem, by field. "" is the problem as a whole.
Fields = dict[str, list[Any]]
_NUMBER = re.compile(r"(?<![\w.])[0-9]+(?:\.[0-9]+)?")
_REFERENCE = re.compile(r"(?i)\b(?:problem|question|chapter|step|eq(?:uation|n|\.)?) \(?\d\d?\b")
_PICTURE_OR_LINK = re.compile(r"\]\(|<img\b|\bImage\(|https?://")


@dataclass(frozen=True)
class Result:
    """One question's mark. Its `outcome` is right, follow-through, wrong, blank or unmarked.

    Points that the instructor gave `by_hand` stand in place of ours. The class's summary pools the
    results that are `pooled_as` the same question.
    """

    problem: int
    field: str
    given: Any
    part: Part
    pooled_as: str
    outcome: str
    remark: str = ""
    mistake: str = ""
    by_hand: float | None = None

    @property
    def out_of(self) -> int:
        return self.part.points

    @property
    def question(self) -> str:
        """The question's name in the table of marks, such as "problem1.k"."""
        return _question_name(self.problem, self.field)

    @property
    def points(self) -> float | None:
        """The points that were earned, or None if the instructor must decide."""
        if self.by_hand is not None:
            return self.by_hand
        if self.outcome == "unmarked":
            return None
        return self.out_of if self.outcome in EARNS_POINTS else 0


def _question_name(number: int, name: str) -> str:
    return f"problem{number}.{name}"


def mark_set(cells: list[str], entry: ProblemSet) -> tuple[list[Result], list[str]]:
    """Mark a notebook's cells. Return each question's result, and notes for the instructor."""
    found = _fields_by_problem(cells)
    results, notes = [], []
    for number, problem in enumerate(entry.problems, 1):
        fields = found.get(number, {})
        notes += _notes_on_fields(number, problem, fields)
        given = {name: _last_answer(name, fields) for name in problem.parts}
        results += _results_of_problem(number, problem, given)
    read = [answer for fields in found.values() for given in fields.values() for answer in given]
    notes += _notes_on_unmarked(results)
    blank = [result for result in results if result.outcome == "blank"]
    if len(blank) == len(results):
        notes.append("No answer is filled in.")
    elif blank and _has_unread_work(cells, entry, read):
        notes.append("Some fields are blank, and answers may stand beside them or in another cell.")
    return results, notes


def _results_of_problem(number: int, problem: Problem, given: Mapping[str, Any]) -> list[Result]:
    """Mark a problem's answers. One that would need the notebook to be run is left unmarked."""
    marks = mark_problem(problem, {n: x for n, x in given.items() if not isinstance(x, Computed)})
    for name, answer in given.items():
        if isinstance(answer, Computed):
            computed = "The answer is computed, and notebooks are not run."
            cause = computed if answer.source else "The answer cell was not found."
            marks[name] = PartMark("unmarked", cause)
    prefix = f"{problem.stored['id']}: " if "id" in problem.stored else ""
    return [
        Result(number, name, given[name], part, prefix + name, *marks[name])
        for name, part in problem.parts.items()
    ]


def unmarked_results(entry: ProblemSet) -> list[Result]:
    """Return an unmarked result for each question of a set whose answers we do not have."""
    return [
        Result(number, name, ..., part, name, "unmarked")
        for number, problem in enumerate(entry.problems, 1)
        for name, part in problem.parts.items()
    ]


def _fields_by_problem(cells: list[str]) -> dict[int, Fields]:
    found: dict[int, Fields] = {}
    for number, name, answer in answers_in(cells):
        answers = found.setdefault(number, {}).setdefault(name, [])
        if answer is not ...:
            answers.append(answer)
    return found


def _last_answer(name: str, fields: Fields) -> Any:
    """Return the last answer to a field: `...` if blank, or `_NOT_FOUND` if its cell is gone."""
    if not fields:
        return _NOT_FOUND
    answers = fields.get(name) or fields.get("")
    return answers[-1] if answers else ...


def _notes_on_fields(number: int, problem: Problem, fields: Fields) -> list[str]:
    """Return notes if the answer cell is missing, has unknown fields, or disagrees with itself."""
    if not fields:
        return [f"The answer cell of problem{number} was not found."]
    filled = [name for name, answers in fields.items() if name and answers]
    notes = []
    if unknown := [name for name in filled if name not in problem.parts]:
        notes.append(f"problem{number} has fields that were not asked for: {', '.join(unknown)}.")
    if unsure := [
        _question_name(number, name) for name in filled if _answers_disagree(fields[name])
    ]:
        notes.append(f"Duplicate answers disagree, and the last was marked: {', '.join(unsure)}.")
    return notes


def _notes_on_unmarked(results: list[Result]) -> list[str]:
    by_cause: dict[str, list[str]] = {}
    for result in results:
        if result.outcome == "unmarked" and result.given != _NOT_FOUND:
            by_cause.setdefault(result.remark, []).append(result.question)
    return [f"Mark by hand: {', '.join(names)}. {cause}" for cause, names in by_cause.items()]


def _answers_disagree(answers: list[Any]) -> bool:
    def value_or_text(answer: Any) -> Any:
        with suppress(InputError, Unanswered):
            return number_readings(answer)[0]
        return "".join(str(answer).split())

    return len(answers) > 1 and len({*map(value_or_text, answers)}) > 1


def _has_unread_work(cells: list[str], entry: ProblemSet, answers: Iterable[object]) -> bool:
    """Tell whether a notebook has a picture, a link, or a number that may be a stray answer."""

    def count_numbers(texts: Iterable[str]) -> Counter[float]:
        found = (_NUMBER.findall(_REFERENCE.sub("", text.replace(entry.id, ""))) for text in texts)
        return Counter(float(number) for in_text in found for number in in_text)

    ours = count_numbers(source for _, source in set_cells(entry))
    unread = count_numbers(cells) - ours - count_numbers(map(str, answers))
    return bool(unread) or any(_PICTURE_OR_LINK.search(source) for source in cells)
