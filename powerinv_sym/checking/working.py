"""`check_steps`: which line of a reader's own working went wrong?"""

import re
from collections.abc import Sequence
from dataclasses import replace

from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.chains import split_working
from powerinv_sym.algebra.reading.formulas import Formula
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.checking import assumptions
from powerinv_sym.checking.argument.context import State
from powerinv_sym.checking.argument.interpretations import best_run
from powerinv_sym.checking.argument.run import Run
from powerinv_sym.checking.basis import Basis
from powerinv_sym.checking.entries import read_entries
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.names import own_names
from powerinv_sym.checking.ownership import first_letters
from powerinv_sym.checking.results import LineCheck, Working
from powerinv_sym.errors import InputError, quoted

_VERDICTS = {Status.PROVED: "holds", Status.UNDECIDED: "undecided", Status.REFUTED: "wrong"}
_ORDERS = {Role.LET: "let", Role.ASSUME: "assume"}
_ENDS_ON_A_PREMISE = "It is a premise, and no line follows from it, so nothing is concluded."
_NOT_USED = "A condition in a remark is not used. To use it, write it on an assume line."
_UNREAD = "Its maths stands in a sentence, and was not checked. Put the result on a line by itself."


def check_steps(
    lines: str | Sequence[Formula],
    symbols: str | Sequence[str] | None = None,
    assume: Formula | Sequence[Formula] | None = None,
    paper: bool = True,
) -> Working:
    r"""Decide whether each line of a derivation follows from the one before.

    A formula must equal the one above it. An equation or an inequality must have the same
    solutions as the one above it, or be true by itself, as a side calculation is. A solution of a
    differential equation is held against that, and against its boundary condition. Each line is
    either a premise, shown as "given", or is checked.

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
    paper : bool, optional
        False for a model of your own: then no name has the paper's meaning or sign.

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
    if not isinstance(paper, bool):
        raise InputError(f"paper must be True or False, not {quoted(paper)}")
    own = own_names(symbols)
    typed = split_working(lines, own)
    stated = assumptions.as_lines(assume, own)
    try:
        entries, names = read_entries([*stated, *typed], own, paper)
        given = Letters(own=frozenset(own), arguments=names.arguments)
        letters, notes = first_letters(entries, given, paper)
        start = State(assumptions.with_declared_signs(letters, entries))
        run = best_run(entries, start, is_default=paper and not own and not stated)
    except InputError as error:
        raise InputError(re.sub(r"^line 0:", "assume:", str(error))) from None
    run.notes |= notes
    return _as_working(run)


def _as_working(run: Run) -> Working:
    """The run as the reader sees it. Raises `InputError` if nothing in it could be checked."""
    places = [index for index, entry in enumerate(run.entries) if entry.line.number > 0]
    steps = [_line_check(run, index) for index in places]
    if (
        sum(step.verdict != "remark" for step in steps) < 2
        and not any(run.findings.values())
        and not run.failures
    ):
        raise InputError("there is no step to check; give two formulas or more")
    basis = Basis()
    for finding in run.findings.values():
        basis |= Basis() if finding is None else finding.basis
    added = tuple(dict.fromkeys(map(str, basis.added)))
    return Working(_with_conclusion(steps), dict(basis.meanings), basis.assumptions(), added)


def _with_conclusion(steps: list[LineCheck]) -> tuple[LineCheck, ...]:
    """A working is not proved if it ends on something that was not checked."""
    for place, step in reversed(list(enumerate(steps))):
        if step.verdict == "remark" and not step._has_unread_maths:
            continue
        if step.verdict == "remark":
            steps[place] = replace(step, verdict="undecided", reason=_UNREAD)
        elif step.verdict == "given":
            steps[place] = replace(step, verdict="undecided", reason=_ENDS_ON_A_PREMISE)
        break
    return tuple(steps)


def _line_check(run: Run, index: int) -> LineCheck:
    """What the reader is told of the line at this place."""
    line, statement = run.entries[index].line, run.readings.get(index)
    finding, note = run.findings.get(index), run.notes.get(index, "")
    check = LineCheck(
        line.number,
        "remark" if statement is None else "given",
        note,
        None,
        line.remark,
        statement,
        _ORDERS.get(line.role, ""),
        _has_premise=index in run.premises,
        _has_unread_maths=line.has_unread_maths,
    )
    if statement is None or finding is None:
        return check
    sentences = [finding.reason, note]
    is_guess = statement is not run.entries[index].readings[0]
    if statement.note and (is_guess or not finding):
        sentences.append(f"Note: {statement.note}")
    nearby = run.entries[max(index - 1, 0) : index + 1]
    if not finding and any(re.search("[<>≤≥]", entry.line.remark) for entry in nearby):
        sentences.append(_NOT_USED)
    point = finding.point
    return replace(
        check,
        verdict=_VERDICTS[finding.status],
        reason=" ".join(filter(None, sentences)),
        counterexample=None if point is None else {s.name: value for s, value in point.items()},
        _mistake=finding.mistake,
    )
