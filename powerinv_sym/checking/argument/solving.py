"""Equations and inequalities: a problem to solve, a step in solving it, or a claim beside it."""

import re
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.argument.claims import claim, papers_name
from powerinv_sym.checking.argument.context import LineInContext, LineOutcome
from powerinv_sym.checking.argument.definitions import definition
from powerinv_sym.checking.argument.premises import (
    as_one_more_equation,
    is_taken_up,
    premise,
    with_claims_apart,
)
from powerinv_sym.checking.letters import letter
from powerinv_sym.checking.shapes import (
    count_equations,
    is_definable,
    is_set_to_zero,
    named_parts,
    names_of,
    variables_set_to_zero,
)
from powerinv_sym.checking.solving_chain import (
    SolvingChain,
    for_the_unknown,
    letters_behind,
)

_NEW_PROBLEM = (
    "It does not follow from the lines above. "
    'If it starts a new problem, open it with "given". If it is a condition, use "assume".'
)
_BESIDE_THE_POINT = "It is true by itself, but it does not solve the line above."
_NOT_STATIONARY = "It is not shown to make the derivative of {} zero. To define it, use let."


def relation_line(line: LineInContext) -> LineOutcome:
    """What becomes of an equation or an inequality that defines nothing."""
    if line.may_be_given:
        return _given(line)
    if _is_condition(line) and is_taken_up(line) and not _is_step(line):
        found = claim(line)
        return found if found.finding else premise(line)
    if line.state.solving is not None:
        return _in_solving(line, line.state.solving)
    return _claim_or_unmarked(line, claim(line))


def _given(line: LineInContext) -> LineOutcome:
    """A premise with no letters is true or false, and so is a first line that nothing solves."""
    statement, clause = line.statement, line.statement.clause
    if statement.sides and not names_of(statement):
        return claim(line)
    is_equation = clause is not None and clause.is_equation
    if line.entry.line.role is Role.PREMISE or (line.later_relations and not is_equation):
        return premise(line)
    found = claim(line)
    is_for_a_letter = is_equation and is_definable(statement.sides[0]) and bool(line.later)
    if found.finding or not (is_for_a_letter or is_set_to_zero(statement) or is_taken_up(line)):
        return found
    return replace(premise(line), note=found.note)


def _is_condition(line: LineInContext) -> bool:
    """Whether the line sets a derivative, or the last result, to zero, or says what "we need"."""
    clause, chains = line.statement.clause, line.state.chains
    if is_set_to_zero(line.statement):
        return True
    if clause is None:
        return False
    if not clause.is_equation:
        is_free = line.state.solving is None or line.state.solving.is_solved
        return is_free and "need" in line.entry.line.remark.lower()
    left = clause.sides[0]
    is_last_result = any(left == chain.last.expr and not chain.is_solving for chain in chains[:1])
    is_named = any(map(line.letters.is_named_result, named_parts(left))) and bool(left.free_symbols)
    return clause.sides[-1] == 0 and (is_last_result or is_named)


def _is_step(line: LineInContext) -> bool:
    """After "dC/dm = 0", the line "d/dm (...) = 0" is no second condition, but a step."""
    solving = line.state.solving
    if solving is None or solving.is_solved:
        return False
    is_same_variable = variables_set_to_zero(line.statement) == variables_set_to_zero(solving.last)
    return is_same_variable or (
        not is_set_to_zero(line.statement) and bool(_step(line, solving).finding)
    )


def _step(line: LineInContext, solving: SolvingChain) -> LineOutcome:
    """The line as the next in solving. If it gives Q* for Q, then Q* has that value from now on."""
    renamed = for_the_unknown(line.statement, letters_behind(solving.last, line.letters))
    condition, claims = with_claims_apart(replace(line, statement=renamed or line.statement))
    finding, solving, revised = solving.extended(
        line.letters, line.index, condition, line.provided, line.state.results
    )
    letters, solved = claims.state.letters, solving.last.clause
    if renamed and solved and solved.is_equation and solving.last.is_solved:
        name, value = line.statement.sides[0], solved.sides[-1]
        if name.is_Symbol and not letters.is_papers(name.name) and not value.has(PLUS_OR_MINUS):
            letters = letters.defining(name, value)
    state = replace(claims.state, solving=solving, letters=letters)
    return LineOutcome(claims.worst_with(finding), state, revised=dict(revised))


def _in_solving(line: LineInContext, solving: SolvingChain) -> LineOutcome:
    """A step if it can be one. Otherwise a side calculation, a check, or one more equation."""
    if _gives_what_was_let(line, solving):
        return _step(line, solving)
    if _is_about_a_value(line, solving):
        return _claim_or_step(line, solving)
    step = _step(line, solving)
    if _is_sure(step, solving):
        return step
    found = claim(
        line.with_state(solving=None) if _must_keep_the_solutions(line, solving) else line
    )
    found = replace(found, state=replace(found.state, solving=solving))
    if found.finding:
        is_finished = solving.is_solved and not _is_untouched(solving)
        if is_finished or solving.is_system or line.later_relations:
            return found
        return step if line.statement.is_solved else found.undecided(_BESIDE_THE_POINT)
    return _other_than_a_step(line, solving, step, found) or step


def _claim_or_step(line: LineInContext, solving: SolvingChain) -> LineOutcome:
    """A claim if it holds, else a step if that is sure, and else the claim's failure."""
    found = claim(line)
    if found.finding:
        return found
    step = _step(line, solving)
    return step if _is_sure(step, solving) else found


def _other_than_a_step(
    line: LineInContext, solving: SolvingChain, step: LineOutcome, as_claim: LineOutcome
) -> LineOutcome | None:
    """What a line may still be, if it is neither a sure step nor true by itself."""
    if _is_a_check(line, solving) and (finding := line.implication(line.statement, solving.last)):
        return LineOutcome(finding, line.state)
    if not step.finding and (system := as_one_more_equation(line, solving)):
        return system
    return _claim_or_unmarked(line, as_claim) if _is_another_problem(line, solving) else None


def _is_a_check(line: LineInContext, solving: SolvingChain) -> bool:
    """As "check: y = 3" is, below y > 2. Below an equation, it would hide a lost solution."""
    row = (entry.line for entry in line.entries if entry.line.number == line.entry.line.number)
    says_so = any(re.search(r"(?i)\b(?:check|verif|test|try)", each.remark) for each in row)
    is_a_range = solving.is_solved and not count_equations(solving.last)
    return says_so and is_a_range and count_equations(line.statement) > 0


def _gives_what_was_let(line: LineInContext, solving: SolvingChain) -> bool:
    """A value that was let must still solve the equation, and is not true by definition."""
    left, letters = next(iter(line.statement.sides), None), line.letters
    is_let = left in letters.values and left not in letters.constants
    return is_let and any(side.has(left) for side in solving.last.sides)


def _is_about_a_value(line: LineInContext, solving: SolvingChain) -> bool:
    """As "C(4, 1) = 770/3" is."""
    statement, letters = line.statement, line.letters
    if not line.gives_a_value(statement):
        return False
    left = statement.sides[0]
    is_alike = left.has(*OPERATORS) and any(side.has(*OPERATORS) for side in solving.last.sides)
    has_unknown = letters.with_functions(left, {}).has(AppliedUndef)
    is_renamed = for_the_unknown(statement, letters_behind(solving.last, letters)) is not None
    return not is_renamed and not (is_alike and has_unknown)


def _is_sure(step: LineOutcome, before: SolvingChain) -> bool:
    """Whether a step is proved, and leaves no new solutions for a later line to remove."""
    after = step.state.solving
    return bool(step.finding) and after is not None and after.gain in (None, before.gain)


def _must_keep_the_solutions(line: LineInContext, solving: SolvingChain) -> bool:
    """After "y = 3", the line "y = ±3" is an answer, which must do more than follow.

    So must the first step from a premise such as "y = 2z", which is still to be worked on.
    """
    statement = line.statement
    is_same_kind = bool(count_equations(statement)) == bool(count_equations(solving.last))
    return is_same_kind and (statement.is_solved or _is_untouched(solving))


def _is_untouched(solving: SolvingChain) -> bool:
    return solving.is_only_a_premise and len(solving.last.letters) > 1


def _is_another_problem(line: LineInContext, solving: SolvingChain) -> bool:
    """Whether it has other letters, or comes after the answer and is solved in its turn."""
    letters = letters_behind(line.statement, line.letters)
    if not line.statement.sides:
        return False
    if not letters & letters_behind(solving.known, line.letters):
        return bool(letters) or solving.is_solved
    is_finished = solving.is_solved and not solving.is_only_a_premise
    return is_finished and not line.statement.is_solved and is_taken_up(line)


def _claim_or_unmarked(line: LineInContext, found: LineOutcome) -> LineOutcome:
    """A claim that fails may be a premise that was not marked as one. Then it is undecided."""
    statement = line.statement
    if found.finding or not statement.letters or line.gives_a_value(statement) or papers_name(line):
        return found
    if statement.is_solved or is_taken_up(line):
        return premise(line).undecided(_NEW_PROBLEM)
    # "b^2 - 4ac = 1" is about some values, while "(a + b)^2 = a^2 + b^2" is meant for all.
    sides = [side.free_symbols & statement.letters for side in statement.sides]
    return found if sides[0] & sides[-1] else found.undecided(_NEW_PROBLEM)


def as_stationary_point(line: LineInContext) -> LineOutcome | None:
    """Below "Z(Q) = ...", the line "Q* = ..." says where the derivative of Z is zero."""
    objective, name = line.state.objective, line.statement.sides[0]
    if objective is None or line.may_be_given or not name.name.endswith("_star"):
        return None
    variable = letter(name.name.removesuffix("_star"))
    if variable not in letters_behind(Statement.that(Clause((objective,), ())), line.letters):
        return None
    slope = Clause((sp.Derivative(objective, variable), sp.S.Zero), ("=",))
    solving = SolvingChain.starting(line.index, Statement.that(slope))
    step = _step(line, solving)
    if not _is_sure(step, solving):
        return definition(line).undecided(_NOT_STATIONARY.format(objective))
    return replace(step, note=f"It is where the derivative of {objective} is zero.")
