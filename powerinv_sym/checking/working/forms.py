"""Telling how a line is written: as a formula, a naming, a differential equation, and so on."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.working.lines import Line
from powerinv_sym.checking.working.outline import Form, Outline, function_differentiated_in
from powerinv_sym.checking.working.shapes import (
    differentiated_names,
    indefinite_variable,
    is_definable,
    names_in,
)
from powerinv_sym.checking.working.words import Lead


def form_of(line: Line, above: Outline) -> Form:
    """Return the form of a line that has maths."""
    statement, clauses, lead = line.statement, line.statement.clauses, line.lead
    if statement.is_formula:
        return Form.FORMULA
    if lead is Lead.LET:
        return Form.NAMING
    are_equations = clauses and all(clause.part(0, 2).is_equation for clause in clauses)
    if lead is Lead.ASSUME or len(statement.alternatives) != 1 or not are_equations:
        return Form.RELATION
    if _is_differential_equation(line, above):
        return Form.DIFFERENTIAL_EQUATION
    if all(_is_boundary(clause, above) for clause in clauses):
        return Form.BOUNDARY
    if _is_solution(statement, above):
        return Form.SOLUTION
    if lead is not Lead.GIVEN and above.is_within_problem(statement):
        return Form.RELATION
    if lead is not Lead.GIVEN and _is_optimum(statement, above):
        return Form.OPTIMUM
    return Form.NAMING if all(_is_naming(each, line, above) for each in clauses) else Form.RELATION


def _is_differential_equation(line: Line, above: Outline) -> bool:
    """Whether the line differentiates a new function, or one that gets another range here."""
    first, *boundaries = line.statement.clauses
    name, is_marked = function_differentiated_in(first), line.lead is Lead.GIVEN
    if not name or len(first.sides) > 2 or len(above.arguments.get(name, ())) != 1:
        return False
    if not all(
        name in names_in(each.sides[0]) - differentiated_names(*each.sides) for each in boundaries
    ):
        return False
    if name in above.boundary_counts:
        return is_marked or _is_new_range(name, Form.DIFFERENTIAL_EQUATION, line, above)
    is_papers_level = name in above.papers_results and name in ("I", "I_i")
    is_unknown = name not in above.meanings or is_papers_level
    return is_unknown and (is_marked or name not in above.seen)


def _is_new_range(name: str, form: Form, line: Line, above: Outline) -> bool:
    """Whether a function that is given in pieces gets one more here."""
    ranges = {each for *whose, each in above.ranges if whose == [name, form]}
    return bool(ranges and line.conditions) and line.conditions not in ranges


def _is_boundary(clause: Clause, above: Outline) -> bool:
    """Whether a clause gives, at a fixed place, the value of a function that is yet to be found."""
    calls = clause.sides[0].atoms(AppliedUndef)
    name = min({call.name for call in calls} & above.boundary_counts.keys(), default="")
    variables = above.arguments.get(name, ())
    if not name or any(side.has(sp.Integral, *variables) for side in clause.sides):
        return False
    if name not in above.meanings:
        return True
    return not above.boundary_counts[name] and bool(above.meanings[name].letters & above.constants)


def _is_solution(statement: Statement, above: Outline) -> bool:
    """Whether an equation is about the function of a differential equation, and not its slope."""
    left, right, *_ = statement.sides
    has_area = any(len(limit) > 1 for each in left.atoms(sp.Integral) for limit in each.limits)
    if statement.clause is None or has_area:
        return False
    slopes = names_in(*left.atoms(sp.Derivative), *right.atoms(sp.Derivative))
    for name in above.boundary_counts.keys() - slopes:
        usual = sp.Function(name)(*above.arguments.get(name, ()))
        is_on_the_left = left.has(usual) or name in map(str, left.free_symbols)
        # Once I is found, "I(t) = 0" asks when the stock runs out.
        if is_on_the_left and (names_in(right) or name not in above.meanings):
            return True
    return False


def _is_optimum(statement: Statement, above: Outline) -> bool:
    """Whether the line gives Q*, and the last definition varies with Q."""
    name = statement.sides[0]
    if above.objective is None or not statement.clause or not above.is_new_name(name):
        return False
    variable = name.name.removesuffix("_star")
    parameters = names_in(*above.objective.args)
    return variable != name.name and variable in above.letters_behind(above.objective) | parameters


def _is_naming(clause: Clause, line: Line, above: Outline) -> bool:
    """Whether a clause gives a meaning to a name that has none, or a number to a free letter."""
    name, value, *others = clause.sides
    if not is_definable(name) or name.name in names_in(value) or value.has(PLUS_OR_MINUS):
        return False
    is_to_solve = others[-1:] == [0] and clause.is_equation and names_in(clause.sides[-2])
    if is_to_solve or (others and not line.statement.clause):
        return False
    if name.name in above.papers_results:  # Only a premise can take one of these over.
        is_premise = above.last is None or line.lead is Lead.GIVEN
        return is_premise and name.name not in above.seen and bool(above.letters_behind(name))
    if above.is_new_name(name) or _is_new_range(name.name, Form.NAMING, line, above):
        return True
    taken = above.named_quantities | above.solved
    if above.problem:
        taken |= above.problem.letters
    return name.is_Symbol and name.name not in taken and not names_in(value)


def with_own_model_noted(line: Line, above: Outline) -> Outline:
    """Drop the paper's meanings if the line states one of its quantities in letters that it lacks.

    "Q = D (e^(theta T) - 1)/theta" does that, and so does "C(S, T) = ...".
    """
    statement = line.statement
    if line.lead in (Lead.LET, Lead.ASSUME) or above.is_within_problem(statement):
        return above
    if not statement.clauses or not statement.clauses[0].is_equation:
        return above
    left, papers = statement.sides[0], above.papers_results | above.papers_abbreviations
    stated = {getattr(left, "name", ""), *differentiated_names(left)} & papers - above.seen
    formulas = {name for name, meaning in above.meanings.items() if meaning.letters}
    foreign = names_in(*statement.sides) - above.papers_letters - formulas
    if left.is_Function and is_definable(left) and left.name != "I":
        foreign |= {name for name in names_in(*left.args) if "_" not in name} - {"k", "m", "t"}
    # Beside an indefinite integral, a new letter may be its constant.
    if not stated or not foreign or any(map(indefinite_variable, statement.sides)):
        return above
    return replace(above.without_meanings(papers), own_model_of=min(stated))
