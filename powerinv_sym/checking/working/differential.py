"""Checking the lines that state a differential equation, give its boundary, or solve it.

A model may have several equations for one function, each with its own range.
"""

from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.working.calculations import (
    add_links,
    facts_beside,
    links_of,
    start_chain,
)
from powerinv_sym.checking.working.kinds import ClassifiedLine
from powerinv_sym.checking.working.outline import function_differentiated_in
from powerinv_sym.checking.working.problem import EquationProblem
from powerinv_sym.checking.working.proofs.differential_equations import DifferentialEquation
from powerinv_sym.checking.working.proofs.finding import Finding, worst
from powerinv_sym.checking.working.shapes import CONSTANTS, names_in
from powerinv_sym.checking.working.state import LineResult, State
from powerinv_sym.errors import InputError

_APPROXIMATE = "It is no exact solution. Give the exact one first, and then its series after ≈."
_UNFIXED = "It solves the differential equation, but no line fixes {} by the boundary condition."


def state_equation(state: State, line: ClassifiedLine) -> LineResult:
    """Take a differential equation as a premise. From here on, C is a constant of integration."""
    first, *boundaries = line.statement.as_written().clauses
    name, scope = function_differentiated_in(first), state.scope
    constants = {"C", "c"} - scope.arguments.keys()
    own = scope.user_symbols | constants - {"c"} | ({name} if scope.is_papers(name) else set())
    state.scope = replace(
        scope.without_function(name),
        without_meaning=scope.without_meaning | constants,
        user_symbols=own,
    )
    function = sp.Function(name)(*scope.arguments[name])
    stated = DifferentialEquation(
        function, first, facts_beside(line), tuple(boundaries), (line.place,)
    )
    others = (e for e in state.equations if (e.function, e.range) != (function, stated.range))
    state.equations = (*others, stated)
    problem = EquationProblem.starting(line.place, line.statement.of(first), ())
    state.problem = replace(problem, conditions=facts_beside(line))
    start_chain(state, line, first.sides[-1])
    return LineResult(is_premise=True)


def _equations_for(state: State, clause: Clause) -> list[DifferentialEquation]:
    """Return the equations whose function is on the left side of a clause."""
    return [each for each in state.equations if each.function.name in names_in(clause.sides[0])]


def add_boundaries(state: State, line: ClassifiedLine) -> None:
    """Give each boundary condition to the equations whose range it ends, or else to the last."""
    for clause in line.statement.as_written().clauses:
        fitting = _equations_for(state, clause)
        ending = [each for each in fitting if each.ends_at(clause)] or fitting[-1:]
        state.equations = tuple(
            each.with_boundary(clause, line.place) if each in ending else each
            for each in state.equations
        )


def check_solution(state: State, line: ClassifiedLine, clause: Clause) -> LineResult:
    """Hold a solution against the equation that has its range or, if none has, against the best."""
    written = line.statement.of(clause).as_written().clauses[0].part(0, 2)
    fitting = _equations_for(state, written)
    fitting = [each for each in fitting if set(each.range) == set(facts_beside(line))] or fitting
    if not fitting:
        raise InputError("no differential equation above could be read for it")
    constants = line.above.constants_in(line.statement)
    tried = [
        (e, e.check_solution(written, state.scope, facts_beside(line), constants)) for e in fitting
    ]
    equation, solution = min(reversed(tried), key=lambda pair: pair[1].finding.status)
    finding, formula = solution.finding, solution.formula
    if finding.status == Status.REFUTED and clause.relations[0] == "≈":
        finding = Finding(Status.UNDECIDED, _APPROXIMATE)
    result = LineResult(follows=set(equation.places))
    if state.problem and equation.function.name in names_in(*state.problem.premise.sides):
        result.follows.add(state.problem.stages[-1].place)
    start_chain(state, line, clause.sides[1])
    links = add_links(state, line, links_of(clause.part(1)), result.follows)
    is_exact = all(links) and set(clause.relations) == {"="} and not line.statement.decimals
    if is_exact and clause.sides[0] == equation.function:
        formula = clause.sides[-1]  # Its integrals have been done.
    state.equations = tuple(
        replace(each, formula=formula) if each == equation else each for each in state.equations
    )
    state.scope = state.scope.without_function(equation.function.name)
    for each in state.equations:
        if each.function == equation.function and each.formula is not None:
            state.define(each.function, each.formula, line.place, each.range)
    state.solved_side = clause.sides[0]
    if formula is not None:
        to_meet = Statement((solution.to_meet,))
        state.problem = (
            EquationProblem.starting(line.place, to_meet, ()) if solution.to_meet else None
        )
    if finding and equation.boundaries and (unusual := constants - CONSTANTS):
        result.if_unused = Finding(Status.UNDECIDED, _UNFIXED.format(min(unusual)))
    result.finding = worst([finding, *links])
    return result
