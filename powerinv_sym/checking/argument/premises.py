"""The premise of a problem, and how the lines below show that a line is one."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.argument.claims import claim, started
from powerinv_sym.checking.argument.context import LineInContext, LineOutcome, State
from powerinv_sym.checking.finding import Finding
from powerinv_sym.checking.formula_chain import FormulaChain
from powerinv_sym.checking.shapes import (
    count_equations,
    differentiated_names,
    is_definable,
    is_set_to_zero,
)
from powerinv_sym.checking.solving_chain import (
    SolvingChain,
    for_the_unknown,
    joined,
    letters_behind,
)

_LOOK_AHEAD = 4
_SECOND_EQUATION = (
    'It does not follow from the line above. If it is one more equation, open it with "given".'
)


def is_taken_up(line: LineInContext) -> bool:
    """Whether a later line works on this one. If none does, it can only be a claim."""
    letters = letters_behind(line.statement, line.letters)
    for later in line.later_relations[:_LOOK_AHEAD]:
        if not later.sides or for_the_unknown(later, letters):
            return True
        left = later.sides[0]
        is_definition = is_definable(left) and line.is_new(left) and left not in letters
        if is_definition or is_set_to_zero(later):
            continue
        is_related = bool(letters_behind(later, line.letters) & letters) or not later.letters
        alone = replace(line, statement=later, state=State(line.letters), beside=())
        if is_related and not claim(alone).finding:
            return True
    return False


def premise(line: LineInContext) -> LineOutcome:
    """A new problem. Two premises with no step between them make a system."""
    condition, claims = with_claims_apart(line)
    earlier, results = line.state.solving, line.state.results
    if earlier is not None and earlier.is_only_a_premise:
        solving = earlier.with_premise(condition)
    else:
        solving = SolvingChain.starting(line.index, condition)
        results += earlier.result() if earlier else ()
    state = replace(claims.state, solving=solving, results=results)
    revised: dict[int, Finding | None] = dict(earlier.unresolved()) if earlier else {}
    return LineOutcome(claims.finding, state, revised=revised, has_premise=True)


def with_claims_apart(line: LineInContext) -> tuple[Statement, LineOutcome]:
    """In "m = k/2 + k/4 = 3k/4", one link is the condition, and the others are checked."""
    statement, clause = line.statement, line.statement.clause
    if clause is None:
        return statement, LineOutcome(None, replace(line.state, chains=()))
    claims = clause.part(-1)
    if len(clause.sides) > 2 and clause.is_equation and clause.sides[-1] == 0:
        is_unknown = line.letters.with_functions(clause.sides[0], {}).has(AppliedUndef)
        is_stated = is_unknown and not clause.sides[0].has(sp.Integral) and line.may_be_given
        statement, claims = statement.of(clause.part(-2)), clause.part(int(is_stated), -1)
    elif len(clause.sides) > 2 and clause.is_equation:
        statement, claims = statement.of(clause.part(0, 2)), clause.part(1)
    found = started(line, claims)
    chain = replace(found.state.chains[0], is_solving=True)
    if claims.sides[-1] != clause.sides[-1]:
        chain = replace(FormulaChain.starting(line.statement, clause.sides[-1]), is_solving=True)
    return statement, replace(
        found, state=replace(found.state, chains=(chain, *found.state.chains[1:]))
    )


def _may_be_a_system(line: LineInContext, solving: SolvingChain) -> bool:
    """Whether it is one more equation below a premise, with letters enough for them all."""
    functions = {each.function.name for each in line.state.equations}
    if any(differentiated_names(side) & functions for side in line.statement.sides):
        return False  # A function has one differential equation, so this is a step.
    if not solving.is_system and any(side.has(sp.Derivative) for side in line.earlier[-1].sides):
        return False  # One first-order condition is there to be solved.
    system = joined(solving.known, line.statement)
    count = count_equations(system)
    are_equations = 0 < count_equations(solving.known) < count
    has_letters = len(letters_behind(system, line.letters)) >= count
    return (
        solving.is_only_a_premise and are_equations and has_letters and bool(line.later_relations)
    )


def as_one_more_equation(line: LineInContext, solving: SolvingChain) -> LineOutcome | None:
    """The line as part of a system, if a later line needs it together with the premise.

    After a wrong step, the later lines follow from that step alone, or from the premise alone.
    """
    if not _may_be_a_system(line, solving):
        return None
    system = joined(solving.known, line.statement)

    def follows(earlier: Statement, later: Statement) -> bool:
        return bool(line.implication(earlier, later))

    parts, is_a_chain = [solving.known, line.statement], False
    for later in line.later_relations[:_LOOK_AHEAD]:
        if any(follows(part, later) for part in parts[:2]):
            is_a_chain = True
        elif any(follows(part, later) for part in parts[2:]):
            continue
        elif follows(system, later):
            return premise(line)
        else:
            parts.append(later)
            system = joined(system, later)
    is_an_answer = for_the_unknown(line.statement, letters_behind(solving.last, line.letters))
    if is_a_chain or is_an_answer:
        return None
    return premise(line).undecided(_SECOND_EQUATION)
