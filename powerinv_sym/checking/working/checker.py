"""One pass over a working, from its first line to its last."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.binding import all_operations
from powerinv_sym.algebra.calculus.working_out import NotWorkedOut
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.checking.working.chain import FormulaChain
from powerinv_sym.checking.working.doubts import doubt_about_line, unless_doubted
from powerinv_sym.checking.working.kinds import ClassifiedLine, Kind
from powerinv_sym.checking.working.obligations import check_line
from powerinv_sym.checking.working.outline import Form
from powerinv_sym.checking.working.premises import Contradiction
from powerinv_sym.checking.working.problem import EquationProblem
from powerinv_sym.checking.working.proofs.finding import Finding, calculus_failed
from powerinv_sym.checking.working.scope import PAPERS, SIGNED
from powerinv_sym.checking.working.state import LineResult, State
from powerinv_sym.checking.working.words import Lead
from powerinv_sym.errors import InputError

_EFFORT = 4_000_000  # For one line.
_TOO_LONG = "It takes too much work to decide. Try a smaller step."
_OWN_MODEL = "It states its own {}, so the paper's meanings are dropped, as with paper=False."


def check_lines(lines: Sequence[ClassifiedLine], start: State) -> list[LineResult]:
    """Check every line, and return what became of each."""
    state, results, own_model_of = copy(start), list[LineResult](), ""
    for line in lines:
        if not line.readings:
            cause = line.error
            unread = Finding(Status.UNDECIDED, f"It cannot be read: {cause}.") if cause else None
            results.append(LineResult(unread, after=copy(state)))
            continue
        before = copy(state)
        if line.above.own_model_of != own_model_of:
            state.scope = replace(
                state.scope, without_meaning=PAPERS | SIGNED.keys(), has_conditions=False
            )
        state, result = _check_within_limits(state, line)
        if line.above.own_model_of != own_model_of:
            own_model_of = line.above.own_model_of
            result.note = _OWN_MODEL.format(own_model_of)
        if result.finding is not None and result.finding.status == Status.REFUTED:
            doubt = doubt_about_line(lines, [*results, result], before)
            result.finding = unless_doubted(result.finding, doubt)
        for earlier, finding in result.revised.items():
            results[earlier].finding = finding
        result.after = copy(state)
        results.append(result)
        if before.problem and not (state.problem and _is_same(before.problem, state.problem)):
            _blame_gains(before.problem, results)
    if state.problem:
        _blame_gains(state.problem, results)
    return results


def _check_within_limits(state: State, line: ClassifiedLine) -> tuple[State, LineResult]:
    """Check one line. If that cannot be done, it is undecided, and the next goes on from it."""
    statement = line.statement
    calculus = (each for side in statement.sides for each in all_operations(side))
    if any(each.ends or kind is sp.Derivative for kind, each in calculus):
        state.scope = state.scope.without_constants()  # New calculus frees the last integral's C.
    after, result = copy(state), LineResult()
    try:
        state.scope.prepare_meanings(statement.sides)
        if checked := run_with_call_limit(_EFFORT, lambda: check_line(after, line), otherwise=None):
            return after, checked
        reason = _TOO_LONG
    except NotWorkedOut as error:
        reason = calculus_failed(error).reason
    except InputError as error:
        if line.number == 0:
            raise InputError(f"assume: {error}") from None
        reason, result.is_contradictory = f"{error}.", isinstance(error, Contradiction)
    result.finding = Finding(Status.UNDECIDED, reason)
    result.is_premise = line.kind not in (Kind.CLAIM, Kind.STEP)
    if line.lead not in (Lead.LET, Lead.ASSUME, Lead.REASON):
        state.chain = state.interrupted = None
        if statement.clause:
            state.chain = FormulaChain.starting(statement, statement.sides[-1], line.place)
        if line.form is Form.RELATION and line.kind is not Kind.CLAIM:
            state.problem = replace(
                EquationProblem.starting(line.place, statement, ()), is_sound=False
            )
    return state, result


def _is_same(first: EquationProblem, second: EquationProblem) -> bool:
    return first.premise_places[0] == second.premise_places[0]


def _blame_gains(problem: EquationProblem, results: list[LineResult]) -> None:
    """If a problem ends with solutions that it gained, and no other mistake, that line is wrong."""
    for place, finding in problem.gained.items() if problem.is_sound else ():
        results[place].finding = finding
