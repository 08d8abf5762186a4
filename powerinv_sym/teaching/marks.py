"""Marking one set of answers, with the course's own checker."""

from collections.abc import Iterator, Mapping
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
from powerinv_sym.teaching.answer_cells import answers_in
from powerinv_sym.teaching.graded_sets import TRADES
from powerinv_sym.teaching.key import Problem, ProblemSet
from powerinv_sym.teaching.questions import QUESTIONS
from powerinv_sym.teaching.stray_answers import has_unread_work
from powerinv_sym.teaching.typed_values import Computed

EARNS = ("right", "follow-through")
_UNUSED: dict[str, Any] = {"id": "", "title": "", "hints": (), "reasoning": "", "worked": None}
_GOODS = " ".join(f"{goods} {unit}" for _, goods, unit in TRADES)
_NOT_FOUND = Computed("")

# Every answer that a notebook gives to one problem, by field. "" is the problem as a whole.
Fields = dict[str, list[Any]]


@dataclass(frozen=True)
class Result:
    """One question. Its `outcome` is right, follow-through, wrong, blank or unmarked.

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
        """Its name in the table of marks."""
        return label(self.problem, self.field)

    @property
    def points(self) -> float | None:
        """None if the instructor must decide."""
        if self.by_hand is not None:
            return self.by_hand
        if self.outcome == "unmarked":
            return None
        return self.out_of if self.outcome in EARNS else 0


def label(number: int, name: str) -> str:
    """A question's name in the table of marks."""
    return f"problem{number}.{name}"


def mark_set(cells: list[str], entry: ProblemSet) -> tuple[list[Result], list[str]]:
    """The result of each question, and notes for the instructor."""
    found = _fields_by_problem(cells)
    results, notes = [], []
    for number, problem in enumerate(entry.problems, 1):
        fields = found.get(number, {})
        notes += _notes_on_fields(number, problem, fields)
        given = {name: _last_answer(name, fields) for name in problem.answers}
        marked = [_result(number, name, problem, given) for name in problem.answers]
        results += _without_credit_for_guesses(marked)
    read = [answer for fields in found.values() for given in fields.values() for answer in given]
    notes += _notes_on_unmarked(results)
    blank = [result for result in results if result.outcome == "blank"]
    if len(blank) == len(results):
        notes.append("No answer is filled in.")
    elif blank and has_unread_work(cells, entry, read):
        notes.append("Some fields are blank, and answers may stand beside them or in another cell.")
    return results, notes


def unmarked(entry: ProblemSet) -> list[Result]:
    """A result for each question of a set whose answers we do not have."""
    return [
        Result(number, name, ..., wanted, QUESTIONS[name].points, "unmarked")
        for number, problem in enumerate(entry.problems, 1)
        for name, wanted in problem.answers.items()
    ]


def _without_credit_for_guesses(results: list[Result]) -> list[Result]:
    """Integers follow from any guess. So they earn follow-through only beside a calculation."""
    calculated = [result for result in results if QUESTIONS[result.field].decimals != 0]
    if any(result.outcome in EARNS or result.mistake for result in calculated):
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
    if not fields:
        return _NOT_FOUND
    answers = fields.get(name) or fields.get("")
    return answers[-1] if answers else ...


def _notes_on_fields(number: int, problem: Problem, fields: Fields) -> list[str]:
    """A note if the answer cell is missing, has unknown fields, or disagrees with itself."""
    if not fields:
        return [f"The answer cell of problem{number} was not found."]
    filled = [name for name, answers in fields.items() if name and answers]
    notes = []
    if unknown := [name for name in filled if name not in problem.answers]:
        notes.append(f"problem{number} has fields that were not asked for: {', '.join(unknown)}.")
    if unsure := [label(number, name) for name in filled if _disagree(fields[name])]:
        notes.append(f"Duplicate answers disagree, and the last was marked: {', '.join(unsure)}.")
    return notes


def _notes_on_unmarked(results: list[Result]) -> list[str]:
    by_cause: dict[str, list[str]] = {}
    for result in results:
        if result.outcome == "unmarked" and result.given != _NOT_FOUND:
            by_cause.setdefault(result.remark, []).append(result.question)
    return [f"Mark by hand: {', '.join(names)}. {cause}" for cause, names in by_cause.items()]


def _disagree(answers: list[Any]) -> bool:
    def meaning(answer: Any) -> Any:
        with suppress(InputError, Unanswered):
            return number_readings(answer)[0]
        return "".join(str(answer).split())

    return len(answers) > 1 and len({*map(meaning, answers)}) > 1


def _mark(name: str, answer: Any, wanted: Any, mistakes: Mapping[str, Any]) -> Mark | None:
    """Mark it as an exercise of the course would be. None if it is blank."""
    if (decimals := QUESTIONS[name].decimals) is None:
        formula = read(wanted, BASIC).expressions[-1]
        return marking.mark(
            Formula(reference=lambda: formula, mistakes=mistakes, **_UNUSED), answer
        )
    entry = Numbers(
        names=[name],
        words=_GOODS,
        decimals=decimals,
        reference=lambda: wanted,
        mistakes=mistakes,
        **_UNUSED,
    )
    return marking.mark(entry, answer)


def _following(name: str, problem: Problem, given: Mapping[str, Any]) -> Iterator[Any]:
    """The values that follow from the student's own earlier answers, however those are read."""
    question = QUESTIONS[name]
    with suppress(InputError, Unanswered, ArithmeticError, KeyError):
        readings = [_readings(other, given[other]) for other in question.rests_on]
        for earlier in product(*readings):
            if earlier and all(0 < value < 1e6 for value in earlier):
                yield from question.follows(problem.parameters, *earlier)


def _readings(name: str, answer: Any) -> list[float]:
    return [value for (value,) in list_readings(answer, Labels([[name]], _GOODS))]


def _result(number: int, name: str, problem: Problem, given: Mapping[str, Any]) -> Result:
    """The outcome of one question, with credit for following an earlier mistake through."""
    question, answer, wanted = QUESTIONS[name], given[name], problem.answers[name]

    def result(outcome: str, remark: str = "", mistake: str = "") -> Result:
        return Result(number, name, answer, wanted, question.points, outcome, remark, mistake)

    if isinstance(answer, Computed):
        computed = "The answer is computed, and notebooks are not run."
        return result("unmarked", computed if answer.source else "The answer cell was not found.")
    mistakes = question.mistakes(problem.parameters)
    if (mark := _mark(name, answer, wanted, mistakes)) is None:
        return result("blank")
    remark = " ".join(mark.remarks)
    if mark.right:
        return result("right")
    if mark.right is None:
        return result("unmarked", remark)
    for value in _following(name, problem, given):
        if (own := _mark(name, answer, value, {})) and own.right:
            return result(
                "follow-through", f"It follows from your {' and '.join(question.rests_on)}."
            )
    return result(
        "wrong", remark, next((mistake for mistake in mark.remarks if mistake in mistakes), "")
    )
