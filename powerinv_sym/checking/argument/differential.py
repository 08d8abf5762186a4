"""Lines that state a differential equation, give its boundary condition, or solve it.

A model may have several equations for one function, each with its own range.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.argument.claims import claim, started
from powerinv_sym.checking.argument.context import LineInContext, LineOutcome
from powerinv_sym.checking.argument.premises import premise
from powerinv_sym.checking.differential_equations import DifferentialEquation
from powerinv_sym.checking.finding import Finding
from powerinv_sym.checking.formula_chain import CONSTANTS
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.shapes import differentiated_names, indefinite_variable, names_of
from powerinv_sym.checking.solving_chain import SolvingChain

_APPROXIMATE = "It is no exact solution. Give the exact one first, and then its series after ≈."


def differential_line(line: LineInContext) -> LineOutcome | None:
    """What becomes of the line, if it is one of these."""
    clauses, equations = line.statement.clauses, line.state.equations
    if len(line.statement.alternatives) != 1 or not clauses:
        return None
    if (stated := _stated(line)) is not None:
        return _new_equation(line, stated)
    if all(any(each.is_boundary(c, line.letters) for each in equations) for c in clauses):
        return _boundaries(line)
    fitting = [each for each in equations if each.is_solution(clauses[0], line.letters)]
    return _solution(line, fitting) if fitting and len(clauses) == 1 else None


def restated_solution(line: LineInContext) -> LineOutcome | None:
    """After "e^t I = ∫ e^t dt", the line "= e^t + C" is the solution that counts."""
    left, clause, chains = line.state.solved_side, line.statement.clause, line.state.chains
    if left is None or clause is None or line.statement.opening != "=":
        return None
    if indefinite_variable(chains[0].last.expr) is None:
        return None
    whole = line.saying(Clause((left, *clause.sides), ("=", *clause.relations)))
    return differential_line(replace(whole, statement=replace(whole.statement, opening="")))


def _stated(line: LineInContext) -> DifferentialEquation | None:
    """The equation, if the line may be a premise: it is marked, or has a new function or range."""
    first = line.statement.clauses[0]
    names = set().union(*map(differentiated_names, first.sides))
    if not names or len(first.sides) > 2:
        return None
    earlier = [each for each in line.state.equations if each.function.name in names]
    letters = line.letters.forgetting(earlier[0].function.name) if earlier else line.letters
    stated = DifferentialEquation.stated_by(line.statement, letters, line.beside)
    if stated is None or line.may_be_given or stated.function.name not in line.state.seen:
        return stated
    is_new_range = stated.range and all(each.range != stated.range for each in earlier)
    return stated if earlier and is_new_range else None


def _new_equation(line: LineInContext, stated: DifferentialEquation) -> LineOutcome:
    """A premise. From here on, C is a constant of integration, and not the paper's cost."""
    constants = {"C", "c"} - line.letters.arguments.keys()
    letters = replace(line.letters, plain=line.letters.plain | constants)
    letters = replace(letters.forgetting(stated.function.name), own=letters.own | constants - {"c"})
    others = (
        e for e in line.state.equations if (e.function, e.range) != (stated.function, stated.range)
    )
    line = line.with_state(letters=letters, solving=None, equations=(*others, stated))
    return premise(line.saying(line.statement.clauses[0]))


def _boundaries(line: LineInContext) -> LineOutcome | None:
    """Before a solution they are premises. After it, one may still fix a constant or a letter."""
    equations, clauses = line.state.equations, line.statement.as_written().clauses
    is_solved = any(name in line.letters.functions for name in names_of(line.statement))
    is_plain = all(
        len(c.sides) == 2 and not c.sides[1].is_Add and c.sides[1].count_ops() < 2 for c in clauses
    )
    if is_solved and not (is_plain and line.later_relations and _has_unknowns(line)):
        return None
    if is_solved and (found := claim(line)).finding:
        return found
    for clause in clauses:
        fitting = [each for each in equations if each.is_boundary(clause, line.letters)]
        ending = [each for each in fitting if each.ends_at(clause)] or fitting[-1:]
        equations = tuple(
            each.with_boundary(clause) if each in ending else each for each in equations
        )
    if is_solved:
        return premise(line.with_state(equations=equations, solving=None))
    return LineOutcome(None, replace(line.state, equations=equations))


def _has_unknowns(line: LineInContext) -> bool:
    """Whether the line leaves a letter to be fixed, once the solution is put in."""
    sides = (line.letters.with_functions(side, {}) for side in line.statement.as_written().sides)
    return any(line.letters.with_values(side).free_symbols for side in sides)


def _solution(line: LineInContext, fitting: list[DifferentialEquation]) -> LineOutcome:
    """The line against the equation that has its range or, if none has, against the best."""
    clause = line.statement.clauses[0]
    written = line.statement.as_written().clauses[0].part(0, 2)
    fitting = [each for each in fitting if set(each.range) == set(line.beside)] or fitting
    solved_later = {s.sides[0] for s in line.later_relations if s.sides and s.sides[0].is_Symbol}
    constants = CONSTANTS | {
        symbol for symbol in solved_later if symbol.name not in line.state.seen
    }
    tried = [(e, e.solved_by(written, line.letters, line.beside, constants)) for e in fitting[::-1]]
    equation, solution = min(tried, key=lambda pair: pair[1].finding.status)
    if solution.finding.status == Status.REFUTED and clause.relations[0] == "≈":
        solution = solution._replace(finding=Finding(Status.UNDECIDED, _APPROXIMATE))
    links = started(line, clause.part(1))
    is_simplified = links.finding and set(clause.relations) == {"="} and not line.statement.decimals
    if is_simplified and clause.sides[0] == equation.function:
        solution = solution._replace(formula=clause.sides[-1])  # Its integrals have been done.
    equations = tuple(
        replace(each, formula=solution.formula) if each == equation else each
        for each in line.state.equations
    )
    letters = _with_solutions(line.letters, equations, equation.function)
    solving = line.state.solving
    if solution.formula is not None:
        to_meet = Statement((solution.to_meet,))
        solving = SolvingChain.starting(line.index, to_meet) if solution.to_meet else None
    state = replace(links.state, letters=letters, equations=equations, solving=solving)
    return LineOutcome(
        links.worst_with(solution.finding), replace(state, solved_side=clause.sides[0])
    )


def _with_solutions(
    letters: Letters, equations: Sequence[DifferentialEquation], function: sp.Expr
) -> Letters:
    """With the function defined by what has been found for each of its ranges."""
    letters = letters.forgetting(function.name)
    for each in equations:
        if each.function == function and each.formula is not None:
            letters = letters.defining(function, each.formula, each.range)
    return letters
