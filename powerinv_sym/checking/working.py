"""`check_steps`: which line of a reader's own working went wrong?"""

import re
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.binding import operations
from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.chains import Line, split_working
from powerinv_sym.algebra.reading.formulas import Formula
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking import assumptions
from powerinv_sym.checking.argument import LineInContext, LineOutcome, State
from powerinv_sym.checking.basis import Basis
from powerinv_sym.checking.entries import ReadLine, read_entries, variables_in
from powerinv_sym.checking.finding import Finding
from powerinv_sym.checking.formula_chain import FormulaChain
from powerinv_sym.checking.letters import Letters, own_names, prepare_meanings
from powerinv_sym.checking.results import LineCheck, Working
from powerinv_sym.errors import InputError

_EFFORT = 4_000_000  # For one line, with all its readings.
_VERDICTS = {Status.PROVED: "holds", Status.UNDECIDED: "undecided", Status.REFUTED: "wrong"}
_ORDERS = {Role.LET: "let", Role.ASSUME: "assume"}
_TOO_LONG = "It takes too much work to decide. Try a smaller step."
_ENDS_ON_A_PREMISE = "It is a premise, and no line follows from it, so nothing is concluded."
_NOT_USED = "A condition in a remark is not used. To use it, write it on an assume line."
_UNREAD = "Its maths stands in a sentence, and was not checked. Put the result on a line by itself."


def check_steps(
    lines: str | Sequence[Formula],
    symbols: str | Sequence[str] | None = None,
    assume: Formula | Sequence[Formula] | None = None,
) -> Working:
    r"""Decide whether each line of a derivation follows from the one before.

    A formula must equal the one above it. An equation or an inequality must have the same
    solutions as the one above it. Each line is either a premise, shown as "given", or is checked.

    The paper's letters keep their signs and meanings, with 1 <= m <= k. Any other letter is a real
    number. The result lists every meaning and assumption that it used.

    Parameters
    ----------
    lines : str or list
        A list of lines, a text with one to a line, or a LaTeX `align` block. A line may have
        integrals, finite sums, limits and derivatives. It may open with a relation such as = or <=,
        or with "let", "assume" or "given". Words are shown as remarks.
    symbols : str or list of str, optional
        Letters to take as your own, such as "T K p": real, and free of the paper's meanings.
    assume : str or list, optional
        Conditions that hold throughout, such as ["T > 0", "p > K"].

    Returns
    -------
    Working
        A verdict on each line: given, holds, wrong, undecided or remark.

    Raises
    ------
    InputError
        If a line cannot be read, the assumptions contradict each other, or there is no step.

    Examples
    --------
    >>> check_steps(["2(k - m) = 4", "k - m = 2", "m = 2 - k"]).first_wrong
    3
    >>> bool(check_steps([r"\int_0^\tau (u/\tau)^{1/n} du", r"= n\tau/(n + 1)"]))
    True
    >>> check_steps(["sqrt((p - K)^2)", "p - K"], symbols="K p", assume="p > K").assumptions
    ('p > K',)
    """
    own = own_names(symbols)
    typed = split_working(lines, own)
    stated = assumptions.as_lines(assume, own)
    try:
        entries = read_entries([*stated, *typed], own)
        checks, basis = _Run(entries, own).checked()
    except InputError as error:
        raise InputError(re.sub(r"^line 0:", "assume:", str(error))) from None
    steps = sorted((check for check in checks if check.line > 0), key=lambda check: check.line)
    if all(step.verdict in ("given", "remark") for step in steps):
        raise InputError("there is no step to check; give two formulas or more")
    return Working(_with_conclusion(steps, typed), dict(basis.meanings), basis.assumptions())


def _with_conclusion(steps: list[LineCheck], lines: Sequence[Line]) -> tuple[LineCheck, ...]:
    """A working is not proved if it ends on something that was not checked."""
    unread = {line.number for line in lines if line.has_unread_maths}
    for place, step in reversed(list(enumerate(steps))):
        if step.verdict == "remark" and step.line in unread:
            steps[place] = replace(step, verdict="undecided", reason=_UNREAD)
        elif step.verdict == "given":
            steps[place] = replace(step, verdict="undecided", reason=_ENDS_ON_A_PREMISE)
        if step.verdict != "remark" or step.line in unread:
            break
    return tuple(steps)


class _Run:
    """One pass over a working."""

    def __init__(self, entries: list[ReadLine], own: list[str]) -> None:
        self.entries = entries
        self.readings: list[Statement | None] = []
        self.findings: dict[int, Finding] = {}
        self.notes: dict[int, str] = {}
        integrated = {each for entry in entries for each in variables_in(entry, sp.Integral)}
        varied = {each.name for entry in entries for each in variables_in(entry, sp.Derivative)}
        # A letter that the working varies, such as T, can no longer abbreviate k tau.
        letters = Letters(frozenset(own), frozenset(varied), frozenset(integrated))
        self.state = State(assumptions.with_declared_signs(letters, entries))

    def checked(self) -> tuple[list[LineCheck], Basis]:
        for index, entry in enumerate(self.entries):
            try:
                self.readings.append(self._take(index, entry))
            except InputError as error:
                raise InputError(f"line {entry.line.number}: {error}") from None
        if self.state.solving is not None:
            self.findings |= self.state.solving.unresolved()
        basis = Basis()
        for finding in self.findings.values():
            basis |= finding.basis
        return [self._line_check(index) for index in range(len(self.entries))], basis

    def _take(self, index: int, entry: ReadLine) -> Statement | None:
        """Deal with one line, and give the reading that counted."""
        if not entry.readings:
            return None
        plainest, letters = entry.readings[0], self.state.letters
        prepare_meanings(plainest.sides)
        if entry.line.role is Role.LET:
            for clause in plainest.as_written().alternatives[0]:
                letters = letters.defining(*clause.sides)
        elif entry.line.role is Role.ASSUME:
            letters = assumptions.assuming(letters, plainest.as_written())
        elif any(
            found.ends or kind is sp.Derivative
            for s in plainest.sides
            for kind, found in operations(s)
        ):
            letters = letters.without_constants()
        self.state = replace(self.state, letters=letters)
        if not entry.is_step:
            return plainest
        statement, verdict = self._best(index, entry)
        self.state, self.notes[index] = verdict.state, verdict.note
        self.findings |= verdict.revised
        if verdict.finding is not None:
            self.findings[index] = verdict.finding
        return statement

    def _best(self, index: int, entry: ReadLine) -> tuple[Statement, LineOutcome]:
        """A line that is wrong however it is read stands by its plainest reading."""
        judged: list[tuple[Statement, LineOutcome]] = []

        def judge_each() -> None:
            for statement in entry.readings:
                judged.append(
                    (statement, LineInContext(self.entries, index, statement, self.state).verdict())
                )
                if judged[-1][1].status == Status.PROVED:
                    return

        within(_EFFORT, judge_each, otherwise=None)
        if judged:
            return min(judged, key=lambda pair: pair[1].status)
        return entry.readings[0], LineOutcome(
            Finding(Status.UNDECIDED, _TOO_LONG), self._past(index)
        )

    def _past(self, index: int) -> State:
        """The state after a line that could not be decided, from which the next goes on."""
        statement, solving = self.entries[index].readings[0], self.state.solving
        chain = statement.clause and FormulaChain.starting(statement, statement.sides[-1])
        if solving is not None and not statement.is_formula:
            solving = replace(solving.starting(index, statement), is_sound=False)
        return replace(self.state, formulas=chain or None, solving=solving)

    def _has_a_condition_in_words(self, index: int) -> bool:
        nearby = self.entries[max(index - 1, 0) : index + 1]
        return any(re.search("[<>≤≥]", entry.line.remark) for entry in nearby)

    def _line_check(self, index: int) -> LineCheck:
        line, statement = self.entries[index].line, self.readings[index]
        if statement is None:
            return LineCheck(line.number, "remark", "", None, line.remark)
        finding, order = self.findings.get(index), _ORDERS.get(line.role, "")
        if finding is None:
            return LineCheck(
                line.number, "given", self.notes.get(index, ""), None, line.remark, statement, order
            )
        point = (
            None if finding.point is None else {s.name: value for s, value in finding.point.items()}
        )
        is_guess = statement is not self.entries[index].readings[0]
        note = f"Note: {statement.note}" if statement.note and (is_guess or not finding) else ""
        reason = " ".join(filter(None, [finding.reason, self.notes.get(index), note]))
        if not finding and self._has_a_condition_in_words(index):
            reason += f" {_NOT_USED}"
        verdict = _VERDICTS[finding.status]
        return LineCheck(
            line.number, verdict, reason, point, line.remark, statement, order, finding.mistake
        )
