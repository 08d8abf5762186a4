"""Taking in a premise: an assumption, a definition, a first formula, or a problem."""

from copy import copy
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.working import differential
from powerinv_sym.checking.working.calculations import (
    add_links,
    check_by_itself,
    check_formula_step,
    facts_beside,
    interrupt_chain,
    links_of,
    start_chain,
)
from powerinv_sym.checking.working.doubts import (
    NEW_PROBLEM,
    is_meant_for_all_values,
    unless_doubted,
)
from powerinv_sym.checking.working.kinds import ClassifiedLine, Kind
from powerinv_sym.checking.working.outline import Form
from powerinv_sym.checking.working.problem import EquationProblem
from powerinv_sym.checking.working.proofs.assumptions import add_assumptions
from powerinv_sym.checking.working.proofs.finding import Finding, worst
from powerinv_sym.checking.working.shapes import names_in
from powerinv_sym.checking.working.solving import split_off_claims
from powerinv_sym.checking.working.state import LineResult, State
from powerinv_sym.checking.working.words import Lead
from powerinv_sym.errors import InputError

_NOT_SOLVED = "It sets a condition, and no line below solves that."
_TAKEN_AS_OWN = (
    "This differs from the paper's {0}, so {0} is taken as your own. "
    "To drop all the paper's meanings, give paper=False."
)


class Contradiction(InputError):
    """A premise cannot hold together with those above it."""


def take_premise(state: State, line: ClassifiedLine) -> LineResult:
    """Take in a given, a definition or a condition."""
    form, statement = line.form, line.statement
    if line.lead is Lead.ASSUME:
        try:
            state.scope = add_assumptions(state.scope, statement.as_written())
        except InputError as error:
            raise Contradiction(str(error)) from None
        return LineResult(is_premise=True)
    if line.lead is Lead.LET:
        return _let(state, line)
    if form is Form.NAMING:
        return _naming(state, line)
    if form is Form.DIFFERENTIAL_EQUATION:
        interrupt_chain(state, is_side_equation=False)
        return differential.state_equation(state, line)
    if form is Form.BOUNDARY:
        differential.add_boundaries(state, line)
        if not names_in(*statement.sides) & state.scope.functions.keys():
            return LineResult(is_premise=True)
    if line.opens_problem or form is Form.BOUNDARY:
        return _open_problem(state, line)
    assert statement.clause is not None
    result = LineResult(is_premise=True)
    start_chain(state, line, statement.sides[0])
    assert state.chain is not None
    state.chain = replace(state.chain, opens_with_formula=True)
    state.interrupted = state.problem = None
    if links := add_links(state, line, links_of(statement.clause), result.follows):
        result.finding = worst(links)
    return result


def _let(state: State, line: ClassifiedLine) -> LineResult:
    """Give names their values. One that has a value can only be given the same again."""
    defined = line.above.named_quantities - line.above.papers_results
    for clause in line.statement.as_written().clauses:
        name, value = clause.sides
        if name.name not in defined or facts_beside(line):
            state.define(name, value, line.place, facts_beside(line))
        elif not check_by_itself(copy(state), line.with_statement(Statement.that(clause))).finding:
            raise Contradiction(f"{name} has a value already. Give the new one another letter")
    return LineResult(is_premise=True)


def _naming(state: State, line: ClassifiedLine) -> LineResult:
    """Define a name, and check any further links.

    It holds, and is no premise, if it agrees with the paper or names the formula above it.
    """
    clause, above = line.statement.clause, line.above
    if clause is None:
        interrupt_chain(state, is_side_equation=False)
        state.chain = None
        return _let(state, line)
    (name, value, *_), result = clause.sides, LineResult(is_premise=True)
    is_papers = name.name in above.papers_results | above.papers_abbreviations
    trial, findings = copy(state), []
    if is_papers and state.scope.is_papers(name.name):
        start_chain(trial, line, name)
        findings = add_links(trial, line, links_of(clause)[:1], result.follows)
    agrees_with_paper = bool(findings and findings[0])
    if findings and not agrees_with_paper and names_in(value):
        result.note = _TAKEN_AS_OWN.format(name.name)
    if findings and name.name in above.papers_results and len(clause.sides) == 2:
        result.if_unused = None if agrees_with_paper else findings[0]
    if not agrees_with_paper and state.chain and state.chain.opens_with_formula:
        trial, result.follows = copy(state), {state.chain.place}
        findings = add_links(trial, line, links_of(clause)[:1], result.follows)
    if findings and findings[0]:
        state.adopt(trial)
        result.is_premise = False
    else:
        findings, result.follows = [], state.definitions_of(value)
        interrupt_chain(state, is_side_equation=False)
        start_chain(state, line, value)
    assert state.chain is not None
    if not agrees_with_paper:
        state.define(name, line.statement.as_written().sides[1], line.place, facts_beside(line))
        state.chain = replace(state.chain, name=name, opens_with_formula=False)
    findings += add_links(state, line, links_of(clause.part(1)), result.follows)
    result.finding = worst(findings) if findings else None
    return result


def _open_problem(state: State, line: ClassifiedLine) -> LineResult:
    """Take an equation or an inequality as a premise, unless it is true by itself."""
    statement, clause = line.statement, line.statement.clause
    trial = replace(state, results={})
    if clause and statement.opening:  # As in "= 0", after a derivative has been worked out.
        alone, result = check_formula_step(trial, line, clause), LineResult()
        if clause.relations:
            result = check_formula_step(state, line, clause.part(0, -1))
        assert state.chain is not None
        result.follows.add(state.chain.place)
        statement = Statement.that(Clause((state.chain.last.as_written().expr, sp.S.Zero), ("=",)))
    else:
        alone = check_by_itself(trial, line)
        statement, result = split_off_claims(state, line)
    if alone.finding:
        state.adopt(replace(trial, results=state.results))
        return alone
    if state.problem and line.above.system and line.form is not Form.BOUNDARY:
        problem = state.problem.with_premise(line.place, statement)
    else:
        letters = state.scope.letters_in(statement)
        if letters <= state.results.keys():  # It asks again for what was found, so that is void.
            state.results = {name: r for name, r in state.results.items() if name not in letters}
        problem = EquationProblem.starting(line.place, statement, tuple(state.results.values()))
    state.problem = replace(problem, conditions=problem.conditions + facts_beside(line))
    result.is_premise = True
    result.follows |= state.definitions_of(*statement.sides)
    assert alone.finding is not None
    result.if_unused = _finding_if_never_solved(line, alone.finding)
    return result


def _finding_if_never_solved(line: ClassifiedLine, as_claim: Finding) -> Finding | None:
    """Judge a premise that no word marks and no line solves: it may be meant for all values."""
    sides = line.statement.sides
    if line.lead is Lead.GIVEN or not sides:
        return None
    if line.kind is Kind.CONDITION or line.above.slopes_set_to_zero(line.statement):
        return Finding(Status.UNDECIDED, _NOT_SOLVED)
    if is_meant_for_all_values(line):
        return as_claim
    shares_a_letter = names_in(sides[0]) & names_in(sides[-1])
    return unless_doubted(as_claim, NEW_PROBLEM) if shares_a_letter else None
