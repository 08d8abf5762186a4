"""What a line of each kind must satisfy.

claim       It is true, given the definitions and the values above.
given       Nothing, but one that is true by itself holds. Its further links are checked.
definition  Its further links.
condition   As for a given. It opens a problem.
step        It equals the line above. An equation keeps the problem's solutions, or is true anyway.
"""

from dataclasses import replace

from powerinv_sym.algebra.reading.statements import Clause
from powerinv_sym.checking.working import differential
from powerinv_sym.checking.working.calculations import check_claim, check_formula_step
from powerinv_sym.checking.working.kinds import ClassifiedLine, Kind
from powerinv_sym.checking.working.outline import Form
from powerinv_sym.checking.working.premises import take_premise
from powerinv_sym.checking.working.shapes import indefinite_variable
from powerinv_sym.checking.working.solving import (
    check_equation_step,
    check_optimum,
    has_no_solution,
)
from powerinv_sym.checking.working.state import LineResult, State
from powerinv_sym.checking.working.words import Lead


def check_line(state: State, line: ClassifiedLine) -> LineResult:
    """Check what the line's kind asks of it, and bring the `state` up to date."""
    kind, form, clause = line.kind, line.form, line.statement.clause
    if kind is Kind.CLAIM:
        return _claim(state, line)
    if kind is not Kind.STEP:
        result, may_clash = take_premise(state, line), form is not Form.DIFFERENTIAL_EQUATION
        result.is_contradictory = result.is_premise and may_clash and has_no_solution(state)
        return result
    if form is Form.RELATION:
        return check_equation_step(state, line) if state.problem else _claim(state, line)
    assert clause is not None
    if form is Form.OPTIMUM:
        return check_optimum(state, line)
    if form is Form.SOLUTION:
        return differential.check_solution(state, line, clause)
    if state.solved_side is not None and state.chain and indefinite_variable(state.chain.last.expr):
        # After "e^t I = ∫ e^t dt", the line "= e^t + C" is the solution that counts.
        whole = Clause((state.solved_side, *clause.sides), ("=", *clause.relations))
        return differential.check_solution(state, line, whole)
    return check_formula_step(state, line, clause)


def _claim(state: State, line: ClassifiedLine) -> LineResult:
    """Check a claim. One in a sentence leaves the calculation around it as it was."""
    if line.lead is Lead.REASON:
        return check_claim(replace(state, chain=None), line)
    result = check_claim(state, line)
    if not result.finding and not line.statement.letters and has_no_solution(state):
        return check_equation_step(state, line)  # A problem with no solution may come to "3 = 5".
    return result
