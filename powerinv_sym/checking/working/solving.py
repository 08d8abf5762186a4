"""Checking a step in the open problem, and keeping the values that it finds."""

from copy import copy
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.working.calculations import (
    add_links,
    check_by_itself,
    facts_beside,
    links_of,
    start_chain,
)
from powerinv_sym.checking.working.doubts import doubt_about_numbers, unless_doubted
from powerinv_sym.checking.working.kinds import ClassifiedLine
from powerinv_sym.checking.working.problem import EquationProblem, SolvedValue
from powerinv_sym.checking.working.proofs.condition_steps import ConditionStep
from powerinv_sym.checking.working.proofs.finding import ROUNDED, Finding, worst
from powerinv_sym.checking.working.scope import letter
from powerinv_sym.checking.working.shapes import (
    count_equations,
    is_definable,
    names_in,
    solved_letters,
    with_plain_unknowns,
)
from powerinv_sym.checking.working.state import LineResult, State

_EFFORT_FOR_NO_SOLUTION = 400_000
_NOT_STATIONARY = "It is not shown to make the derivative of {} zero. To define it, use let."


def check_equation_step(state: State, line: ClassifiedLine) -> LineResult:
    """Check a step in the open problem. If it gives Q* for Q, Q* has that value from now on."""
    before, problem = copy(state), state.problem
    assert problem is not None
    known = problem.known.exact
    plain = with_plain_unknowns(line.statement, state.scope.letters_in(known))
    statement, result = split_off_claims(state, line.with_statement(plain))
    problem = replace(problem, conditions=problem.conditions + facts_beside(line))
    finding, follows, state.problem, result.revised = problem.extended(
        state.scope, line.place, statement
    )
    if not finding or state.problem.gained.keys() - problem.gained.keys():
        # An answer must keep the solutions. Any other line may be a side calculation.
        is_answer = solved_letters(plain) - line.above.named_quantities
        before.results = {} if is_answer or not plain.sides else before.results
        if (alone := check_by_itself(before, line)).finding:
            state.adopt(replace(before, results=state.results))
            return alone
    if finding.status == Status.REFUTED and not problem.is_system:
        earlier = problem.stages[-1].typed
        doubt = doubt_about_numbers(before, line.above, earlier, statement)
        finding = unless_doubted(finding, doubt)
    result.finding = finding if result.finding is None else worst([finding, result.finding])
    result.follows |= set(follows)
    _keep_solution(state, line, result.finding)
    return result


def split_off_claims(state: State, line: ClassifiedLine) -> tuple[Statement, LineResult]:
    """In "m = k/2 + k/4 = 3k/4", find the link that is the condition, and check the others.

    It is the last link if that ends in 0, and else the first, unless that one is true by itself.
    """
    statement, clause, result = line.statement, line.statement.clause, LineResult()
    state.interrupted = None
    if clause is None:
        state.chain = None
        return statement, result
    if len(clause.sides) > 2 and clause.is_equation:
        left, above = clause.sides[0], line.above
        is_label = above.is_new_name(left) or (left.is_Derivative and above.unknown_functions(left))
        if is_label and clause.sides[-1] == 0:  # As in "g(y) = y^2 - 4 = 0".
            clause = clause.part(1)
        start_chain(state, line, clause.sides[0])
        findings = add_links(state, line, links_of(clause), result.follows)
        link = len(findings) - 1 if clause.sides[-1] == 0 else 0
        if findings[link]:
            link = next((place for place, each in enumerate(findings) if not each), link)
        statement = statement.of(clause.part(link, link + 2))
        other_links = findings[:link] + findings[link + 1 :]
        result.finding = worst(other_links) if other_links else None
    start_chain(state, line, clause.sides[-1])
    assert state.chain is not None
    state.chain = replace(state.chain, is_proved_equation=False)
    return statement, result


def _keep_solution(state: State, line: ClassifiedLine, finding: Finding) -> None:
    """Note the values that the last step has solved for, and any new name that it gave them."""
    problem = state.problem
    assert problem is not None
    solved = problem.stages[-1].exact
    has_several = len(solved.alternatives) > 1 or any(s.has(PLUS_OR_MINUS) for s in solved.sides)
    if has_several or not solved_letters(solved) or count_equations(solved) < len(solved.clauses):
        return
    name = line.statement.sides[0]
    is_new = is_definable(name) and name.name not in names_in(*solved.sides)
    if solved.clause and is_new and not state.scope.is_papers(name.name):
        state.define(name, solved.sides[-1], line.place)
    if ROUNDED in finding.reason:
        state.rounded |= {name, *(each.value for each in line.statement.decimals.values())}
    if problem.is_sound and not problem.gained and problem.stages[-1] not in problem.partial:
        for clause in solved.clauses:
            (unknown,) = solved_letters(Statement.that(clause))
            state.results = {**state.results, unknown: SolvedValue(unknown, clause, line.place)}


def check_optimum(state: State, line: ClassifiedLine) -> LineResult:
    """Below "Z(Q) = ...", check that "Q* = ..." is where the derivative of Z is zero."""
    objective, name = line.above.objective, line.statement.sides[0]
    assert objective is not None
    slope = sp.Derivative(objective, letter(name.name.removesuffix("_star")))
    premise = Statement.that(Clause((slope, sp.S.Zero), ("=",)))
    place = state.defined_at.get(objective.name, line.place)
    state.problem = EquationProblem.starting(place, premise, tuple(state.results.values()))
    result = check_equation_step(state, line)
    if result.finding and not state.problem.gained:
        result.note = f"It is where the derivative of {objective} is zero."
    else:
        result.finding = Finding(Status.UNDECIDED, _NOT_STATIONARY.format(objective))
    state.problem = None
    return result


def has_no_solution(state: State) -> bool:
    """Whether the open problem is proved to have none, under all the premises so far."""
    if state.problem is None:
        return False
    premise = state.problem.premise
    step = ConditionStep(state.scope, premise, premise, state.problem.conditions)
    return run_with_call_limit(_EFFORT_FOR_NO_SOLUTION, step.has_no_solution, otherwise=False)
