"""`practice`: a problem with fresh numbers, and the reply to an attempt at it."""

import random
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds.answers import split_named_values, unwrap_single
from powerinv_sym.course.notes import Note
from powerinv_sym.course.problems.bank import choose_problems, read_bank, read_template
from powerinv_sym.course.problems.parts import EARNS_POINTS, Problem, mark_problem
from powerinv_sym.course.problems.templates import shuffled
from powerinv_sym.errors import InputError, one_or_several, quoted
from powerinv_sym.printing.markup import escape_markdown, unescape_markdown

_OUTCOMES = {
    "right": "✓ Right.",
    "follow-through": "✓ Right method.",
    "wrong": "✗ Not yet.",
    "blank": "Not answered.",
    "unmarked": "? This could not be marked.",
}


@dataclass(frozen=True, repr=False)
class PracticeProblem:
    """A problem with its numbers. It shows itself, and `exercise(problem, answer)` marks it.

    Attributes
    ----------
    seed : int
        With the same topic and bank, `practice` gives this problem again for this seed.
    """

    seed: int
    _problem: Problem

    @property
    def _answer_form(self) -> str:
        return f"dict({', '.join(f'{name}=...' for name in self._problem.parts)})"

    def __repr__(self) -> str:
        parts = self._problem.parts.items()
        asked = (f"  {name}: {part.asks} ({part.precision})" for name, part in parts)
        return unescape_markdown("\n".join([self._problem.story, *asked]))

    def _repr_markdown_(self) -> str:
        closing = f"Answer as `{self._answer_form}`. This problem's seed is {self.seed}."
        return "\n\n".join([self._problem.story, self._problem.table_of_parts(), closing])

    def _reply(self, answer: Any) -> Note:
        """Mark each part of an answer. The working follows any attempt, folded."""
        problem = self._problem
        try:
            marks = mark_problem(problem, self._by_part(answer))
        except InputError as error:
            text = f"{_OUTCOMES['unmarked']} The trouble: {error}."
            return Note(text, escape_markdown(text))
        if all(mark.outcome == "blank" for mark in marks.values()):
            return Note(marking.PROMPT, marking.PROMPT)
        earned = sum(problem.parts[n].points for n in marks if marks[n].outcome in EARNS_POINTS)
        is_right = all(mark.outcome == "right" for mark in marks.values())
        headline = f"{marking.HEADLINES[is_right]} {earned} of {problem.points} points."
        lines = [
            f"{n}: {_OUTCOMES[mark.outcome]} {mark.remark}".strip() for n, mark in marks.items()
        ]
        listed = "\n".join(f"- {escape_markdown(line)}" for line in lines)
        working = marking.folded("The working", problem.working().text)
        return Note("\n".join([headline, *lines]), f"**{headline}**\n\n{listed}\n\n{working}")

    def _by_part(self, answer: Any) -> dict[str, Any]:
        """Take an answer apart: a dict, values in the order of the parts, or a text of either."""
        names, answer = [*self._problem.parts], unwrap_single(answer)
        if isinstance(answer, str):
            require_short(answer)
            in_order = answer.strip("()[] ").split(", ") if len(names) > 1 else [answer]
            answer = split_named_values(answer) or in_order
        if not isinstance(answer, Mapping):
            values = answer if isinstance(answer, list | tuple) else [answer]
            if len(values) > len(names):
                raise InputError(f"there are {len(names)} parts, so answer as {self._answer_form}")
            answer = dict(zip(names, values, strict=False))
        if unknown := [name for name in map(str, answer) if name not in names]:
            raise InputError(
                f"there is no part {quoted(unknown[0])}. Answer as {self._answer_form}"
            )
        return {str(name): ... if value == "..." else value for name, value in answer.items()}


def practice(
    topic: str | list[str] | None = None,
    seed: int | None = None,
    bank: str | PathLike[str] | None = None,
) -> PracticeProblem:
    """Draw a problem with fresh numbers, in a textbook's words.

    Parameters
    ----------
    topic : str or list of str, optional
        "eoq", "paper", "newsvendor", "safety-stock" or "reorder", or a problem's id. By default the
        problem may be on any of them, and does not say which.
    seed : int, optional
        The same seed gives the same problem. The default is a new one each time.
    bank : str or path, optional
        A TOML file of problems, in place of the course's own.

    Returns
    -------
    PracticeProblem
        End a cell with it to show it. `exercise(problem, answer)` marks each part, and then shows
        the working.

    Raises
    ------
    InputError
        If there is no such topic, or the bank is faulty.

    Examples
    --------
    >>> from powerinv_sym.course import exercise
    >>> problem = practice("newsvendor", seed=1)
    >>> exercise(problem, dict(ratio=...)).text.startswith("When you are ready")
    True
    """
    if seed is None:
        seed = random.SystemRandom().randrange(1_000_000)
    if isinstance(seed, bool) or not hasattr(seed, "__index__") or seed < 0:
        raise InputError(f"seed must be an integer, 0 or more, not {quoted(seed)}")
    generator = random.Random(int(seed))
    tables = choose_problems(
        read_bank(bank), [] if topic is None else one_or_several("topic", topic)
    )
    template = read_template(shuffled(tables, generator)[0])
    draw, _ = next(template.draws(generator))
    return PracticeProblem(int(seed), template.problem(draw))
