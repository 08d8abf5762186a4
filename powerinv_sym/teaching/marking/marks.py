"""Marking one set of answers, with the course's own checker."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.kinds.answers import Unanswered, list_readings, number_readings
from powerinv_sym.course.exercises.kinds.base import Mark
from powerinv_sym.course.exercises.kinds.labels import Labels
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic.vocabulary import BASIC
from powerinv_sym.teaching.marking.answer_cells import answers_in
from powerinv_sym.teaching.marking.typed_values import Computed
from powerinv_sym.teaching.sets.graded import TRADES, set_cells
from powerinv_sym.teaching.sets.key import Problem, ProblemSet
from powerinv_sym.teaching.sets.questions import QUESTIONS

_EARNS_POINTS = ("right", "follow-through")
_BLANK_EXERCISE_FIELDS: dict[str, Any] = {
    "id": "",
    "title": "",
    "hints": (),
    "reasoning": "",
    "worked": None,
}
_GOODS = " ".join(f"{goods} {unit}" for _, goods, unit in TRADES)
_NOT_FOUND = Computed("")

# Every answer that a notebook gives to one problem, by field. "" is the problem as a whole.
Fields = dict[str, list[Any]]
_NUMBER = re.compile(r"(?<![\w.])[0-9]+(?:\.[0-9]+)?")
_REFERENCE = re.compile(r"(?i)\b(?:problem|question|chapter|step|eq(?:uation|n|\.)?) \(?\d\d?\b")
_PICTURE_OR_LINK = re.compile(r"\]\(|<img\b|\bImage\(|https?://")


@dataclass(frozen=True)
class Result:
    """One question's mark. Its `outcome` is right, follow-through, wrong, blank or unmarked.

    Points that the instructor gave `by_hand` stand in place of ours.
    """

    problem: int
    field: str
    given: Any
    wanted: Any
    out_of: int
    outcome: str
    remark: str = ""
    mistake: str = ""
    by_hand: float | None = None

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
        return self.out_of if self.outcome in _EARNS_POINTS else 0


def _question_name(number: int, name: str) -> str:
    return f"problem{number}.{name}"


def mark_set(cells: list[str], entry: ProblemSet) -> tuple[list[Result], list[str]]:
    """Mark a notebook's cells. Return each question's result, and notes for the instructor."""
    found = _fields_by_problem(cells)
    results, notes = [], []
    for number, problem in enumerate(entry.problems, 1):
        fields = found.get(number, {})
        notes += _notes_on_fields(number, problem, fields)
        given = {name: _last_answer(name, fields) for name in problem.answers}
        marked = [_mark_question(number, name, problem, given) for name in problem.answers]
        results += _without_credit_for_guesses(marked)
    read = [answer for fields in found.values() for given in fields.values() for answer in given]
    notes += _notes_on_unmarked(results)
    blank = [result for result in results if result.outcome == "blank"]
    if len(blank) == len(results):
        notes.append("No answer is filled in.")
    elif blank and _has_unread_work(cells, entry, read):
        notes.append("Some fields are blank, and answers may stand beside them or in another cell.")
    return results, notes


def unmarked_results(entry: ProblemSet) -> list[Result]:
    """Return an unmarked result for each question of a set whose answers we do not have."""
    return [
        Result(number, name, ..., wanted, QUESTIONS[name].points, "unmarked")
        for number, problem in enumerate(entry.problems, 1)
        for name, wanted in problem.answers.items()
    ]


def _without_credit_for_guesses(results: list[Result]) -> list[Result]:
    """Mark follow-through answers wrong if the problem shows no sound calculation.

    Integers follow from any guess.
    """
    calculated = [result for result in results if QUESTIONS[result.field].decimals != 0]
    if any(result.outcome in _EARNS_POINTS or result.mistake for result in calculated):
        return results
    remark = "It follows from your earlier answers, but no calculation supports those."
    return [
        replace(result, outcome="wrong", remark=remark)
        if result.outcome == "follow-through"
        else result
        for result in results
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
    if unknown := [name for name in filled if name not in problem.answers]:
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


def _mark_answer(name: str, answer: Any, wanted: Any, mistakes: Mapping[str, Any]) -> Mark | None:
    """Mark one answer as an exercise of the course would be. Return None if it is blank."""
    if (decimals := QUESTIONS[name].decimals) is None:
        formula = read(wanted, BASIC).expressions[-1]
        return marking.mark_answer(
            Formula(reference=lambda: formula, mistakes=mistakes, **_BLANK_EXERCISE_FIELDS), answer
        )
    entry = Numbers(
        names=[name],
        words=_GOODS,
        decimals=decimals,
        reference=lambda: wanted,
        mistakes=mistakes,
        **_BLANK_EXERCISE_FIELDS,
    )
    return marking.mark_answer(entry, answer)


def _follow_through_values(name: str, problem: Problem, given: Mapping[str, Any]) -> Iterator[Any]:
    """Yield the values that follow from the student's own earlier answers, however read."""
    question = QUESTIONS[name]
    with suppress(InputError, Unanswered, ArithmeticError, KeyError):
        readings = [list_readings(given[q], Labels([[q]], _GOODS)) for q in question.rests_on]
        for combination in product(*readings):
            earlier = [value for (value,) in combination]
            if earlier and all(0 < value < 1e6 for value in earlier):
                yield from question.follows(problem.parameters, *earlier)


def _mark_question(number: int, name: str, problem: Problem, given: Mapping[str, Any]) -> Result:
    """Mark one question, with credit for following an earlier mistake through."""
    question, answer, wanted = QUESTIONS[name], given[name], problem.answers[name]

    def result(outcome: str, remark: str = "", mistake: str = "") -> Result:
        return Result(number, name, answer, wanted, question.points, outcome, remark, mistake)

    if isinstance(answer, Computed):
        computed = "The answer is computed, and notebooks are not run."
        return result("unmarked", computed if answer.source else "The answer cell was not found.")
    mistakes = question.mistakes(problem.parameters)
    if (mark := _mark_answer(name, answer, wanted, mistakes)) is None:
        return result("blank")
    remark = " ".join(mark.remarks)
    if mark.right:
        return result("right")
    if mark.right is None:
        return result("unmarked", remark)
    for value in _follow_through_values(name, problem, given):
        if (own := _mark_answer(name, answer, value, {})) and own.right:
            return result(
                "follow-through", f"It follows from your {' and '.join(question.rests_on)}."
            )
    named = next((mistake for mistake in mark.remarks if mistake in mistakes), "")
    return result("wrong", remark, named)


def _has_unread_work(cells: list[str], entry: ProblemSet, answers: Iterable[object]) -> bool:
    """Tell whether a notebook has a picture, a link, or a number that may be a stray answer."""

    def count_numbers(texts: Iterable[str]) -> Counter[float]:
        found = (_NUMBER.findall(_REFERENCE.sub("", text.replace(entry.id, ""))) for text in texts)
        return Counter(float(number) for in_text in found for number in in_text)

    ours = count_numbers(source for _, source in set_cells(entry))
    unread = count_numbers(cells) - ours - count_numbers(map(str, answers))
    return bool(unread) or any(_PICTURE_OR_LINK.search(source) for source in cells)
