"""One pass over a working, from its first line to its last."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from powerinv_sym.algebra.binding import operations
from powerinv_sym.algebra.calculus.working_out import NotWorkedOut
from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.argument.context import LineOutcome, State
from powerinv_sym.checking.argument.lines import outcome_of
from powerinv_sym.checking.assumptions import assuming
from powerinv_sym.checking.entries import ReadLine
from powerinv_sym.checking.finding import Finding
from powerinv_sym.checking.formula_chain import FormulaChain
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.shapes import names_of
from powerinv_sym.errors import InputError

_EFFORT = 4_000_000  # For one line, with all its readings.
_TOO_LONG = "It takes too much work to decide. Try a smaller step."


@dataclass
class Run:
    """What has become of the `entries`, by their places. A line with no finding was not checked."""

    entries: Sequence[ReadLine]
    state: State
    readings: dict[int, Statement] = field(default_factory=dict)  # Those that counted.
    findings: dict[int, Finding | None] = field(default_factory=dict)
    notes: dict[int, str] = field(default_factory=dict)
    premises: set[int] = field(default_factory=set)

    @classmethod
    def over(cls, entries: Sequence[ReadLine], state: State) -> "Run":
        """Check every line. Raises `InputError`, with the line's number, if one makes no sense."""
        run = cls(entries, state)
        for index, entry in enumerate(entries):
            try:
                if entry.readings:
                    run._take(index, entry)
            except InputError as error:
                raise InputError(f"line {entry.line.number}: {error}") from None
        if run.state.solving is not None:
            run.findings |= run.state.solving.unresolved()
        return run

    @property
    def failures(self) -> dict[int, Finding]:
        """The findings that are no proof, in order."""
        found = sorted(self.findings.items())
        return {index: each for index, each in found if each is not None and not each}

    def _take(self, index: int, entry: ReadLine) -> None:
        """Deal with one line that has a formula."""
        self.readings[index] = entry.readings[0]
        self.state.letters.prepare_meanings(entry.readings[0].sides)
        self.state = replace(self.state, letters=_letters_for(entry, self.state.letters))
        if entry.line.role in (Role.LET, Role.ASSUME):
            self.premises.add(index)
            return
        self.readings[index], outcome = self._best(index, entry)
        self.state, self.notes[index] = outcome.state, outcome.note
        self.findings |= outcome.revised | {index: outcome.finding}
        self.premises |= {place for place, found in self.findings.items() if found is None}
        if outcome.has_premise:
            self.premises.add(index)

    def _best(self, index: int, entry: ReadLine) -> tuple[Statement, LineOutcome]:
        """A line that is wrong however it is read stands by its plainest reading."""
        judged: list[tuple[Statement, LineOutcome]] = []

        def judge_each() -> bool:
            for statement in entry.readings:
                judged.append((statement, outcome_of(self.entries, index, statement, self.state)))
                if judged[-1][1].status == Status.PROVED:
                    break
            return True

        try:
            if within(_EFFORT, judge_each, otherwise=False):
                return min(judged, key=lambda pair: pair[1].status)
            reason = _TOO_LONG
        except NotWorkedOut as error:
            reason = f"The calculus could not be done: {error}."
        return entry.readings[0], LineOutcome(None, self._past(index)).undecided(reason)

    def _past(self, index: int) -> State:
        """The state after a line that could not be decided, from which the next goes on."""
        statement, solving = self.entries[index].readings[0], self.state.solving
        if self.entries[index].is_aside:
            return self.state
        chains = (
            (FormulaChain.starting(statement, statement.sides[-1]),) if statement.clause else ()
        )
        if solving is not None and not statement.is_formula:
            solving = replace(solving.starting(index, statement), is_sound=False)
        seen = self.state.seen | names_of(statement)
        return replace(self.state, chains=chains, solving=solving, seen=seen)


def _letters_for(entry: ReadLine, letters: Letters) -> Letters:
    """With what a line lets or assumes. New calculus frees the C of the last integral."""
    statement = entry.readings[0].as_written()
    if entry.line.role is Role.LET:
        for clause in statement.alternatives[0]:
            letters = letters.defining(*clause.sides)
        return letters
    if entry.line.role is Role.ASSUME:
        return assuming(letters, statement)
    found = (each for side in statement.sides for each in operations(side))
    if any(each.ends or kind is sp.Derivative for kind, each in found):
        return letters.without_constants()
    return letters
