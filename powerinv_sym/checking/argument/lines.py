"""Which kind of line is this? Each kind has a module that gives its verdict."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.argument.claims import claim, formula_line
from powerinv_sym.checking.argument.context import LineInContext, LineOutcome, State
from powerinv_sym.checking.argument.definitions import defines, definition
from powerinv_sym.checking.argument.differential import differential_line, restated_solution
from powerinv_sym.checking.argument.premises import is_taken_up, premise
from powerinv_sym.checking.argument.solving import as_stationary_point, relation_line
from powerinv_sym.checking.condition_steps import facts_of
from powerinv_sym.checking.entries import ReadLine
from powerinv_sym.checking.shapes import differentiated_names, is_set_to_zero, names_of

_IN_A_SENTENCE = (
    "Its sentence holds an equation that is not true by itself. "
    'To use it, put it on a line that opens with "given", "let" or "assume".'
)


def outcome_of(
    entries: Sequence[ReadLine], index: int, statement: Statement, state: State
) -> LineOutcome:
    """What becomes of one reading of the line at this `index`, in the `state` before it."""
    conditions = entries[index].provided
    beside = tuple(fact for each in conditions for fact in facts_of(each.alternatives[0], sp.S))
    line = LineInContext(entries, index, statement, state, beside)
    if line.entry.is_aside:
        return _aside(line)
    line = _with_range_apart(_with_places(line))
    found = _by_kind(line)
    after = replace(found.state, seen=state.seen | names_of(statement), provided=line.beside)
    if found.state.solved_side is state.solved_side and found.state.equations is state.equations:
        after = replace(after, solved_side=None)
    if not line.beside:
        after = replace(after, unconditional=after.chains)
    elif _has_a_range_of_its_own(line, statement):
        after = replace(after, provided=())
    return replace(found, state=after)


def _has_a_range_of_its_own(line: LineInContext, statement: Statement) -> bool:
    """The range beside "I(t) = ..." counts for the next line only if that is a formula."""
    is_function = bool(statement.sides) and isinstance(statement.sides[0], AppliedUndef)
    return is_function and not (line.later and line.later[0].is_formula)


def _by_kind(line: LineInContext) -> LineOutcome:
    """A formula, a part of a differential equation, a definition, or else a relation."""
    if line.statement.is_formula:
        return restated_solution(line) or _formula(line)
    if found := differential_line(line):
        return found
    line = _with_new_name_first(line)
    if not defines(line):
        return relation_line(line)
    return as_stationary_point(line) or _definition(line)


def _formula(line: LineInContext) -> LineOutcome:
    """A chain that opens with a derivative may end in "= 0", which is an equation to solve."""
    found, clause, chains = formula_line(line), line.statement.clause, line.state.chains
    assert clause is not None
    if found.status == Status.PROVED or line.statement.opening != "=" or not chains:
        return found
    slope = Statement.that(Clause((chains[0].first.expr, clause.sides[-1]), ("=",)))
    if not is_set_to_zero(slope):
        return found
    before = LineOutcome(None, line.state)
    if clause.relations:
        before = formula_line(line.saying(clause.part(0, -1)))
    last = before.state.chains[0].last.as_written().expr
    condition = Statement.that(Clause((last, sp.S.Zero), ("=",)))
    return _as_equation(replace(line, statement=condition), before) or found


def _as_equation(equation: LineInContext, before: LineOutcome) -> LineOutcome | None:
    """The last link of a line as a premise, after the links `before` it, if it is solved below."""
    equation = replace(equation, state=before.state)
    return replace(premise(equation), finding=before.finding) if is_taken_up(equation) else None


def _definition(line: LineInContext) -> LineOutcome:
    """In "g(y) = y^2 - 4 = 0", the last link is an equation to solve."""
    clause = line.statement.clause
    assert clause is not None
    found = definition(line)
    if found.status == Status.PROVED or not clause.is_equation or clause.sides[-1] != 0:
        return found
    named = definition(line.saying(clause.part(0, -1)))
    return _as_equation(line.saying(clause.part(-2)), named) or found


def _aside(line: LineInContext) -> LineOutcome:
    """An equation in a sentence, or "dv = 2y dy", is checked, and no chain goes on from it."""
    finding, solving = claim(line.with_state(chains=())).finding, line.state.solving
    assert finding is not None
    if not finding and solving is not None:
        finding = line.implication(solving.known, line.statement) or finding
    found = LineOutcome(finding, line.state)
    is_certain = line.entry.line.role is not Role.ASIDE or not line.statement.letters
    return found if finding or is_certain else found.undecided(_IN_A_SENTENCE)


def _with_places(line: LineInContext) -> LineInContext:
    """With "I = 0 at t = T" as I(T) = 0."""
    places = [
        each.clause for each in line.entry.provided if each.clause and each.clause.is_equation
    ]
    if len(line.statement.alternatives) != 1 or line.statement.is_formula or len(places) != 1:
        return line
    *others, last = line.statement.clauses
    left, (variable, *_, place) = last.sides[0], places[0].sides
    if line.letters.arguments.get(getattr(left, "name", "")) != (variable,):
        return line
    boundary = last._replace(sides=(sp.Function(left.name)(place), *last.sides[1:]))
    beside = tuple(fact for fact in line.beside if not fact.is_equation)
    return replace(line.saying(*others, boundary), beside=beside)


def _with_range_apart(line: LineInContext) -> LineInContext:
    """In "I(t) = Q - Dt, 0 <= t <= T", the inequalities say where the equation holds."""
    statement = line.statement
    if len(statement.alternatives) != 1 or len(statement.clauses) < 2:
        return line
    first = statement.clauses[0]
    is_function = isinstance(first.sides[0], AppliedUndef) or differentiated_names(first.sides[0])
    ranges = [clause for clause in statement.as_written().clauses if not clause.is_equation]
    if not first.is_equation or not is_function or not ranges:
        return line
    equations = [clause for clause in statement.clauses if clause.is_equation]
    return replace(line.saying(*equations), beside=line.beside + facts_of(ranges, sp.S))


def _with_new_name_first(line: LineInContext) -> LineInContext:
    """The line "I(0) = Q = ..." defines Q, if I is known and Q is new."""
    clause = line.statement.clause
    if clause is None or not clause.is_equation or not isinstance(clause.sides[0], AppliedUndef):
        return line
    call, name, *others = clause.sides
    if not (others and name.is_Symbol and line.letters.is_named_result(call) and line.is_new(name)):
        return line
    return line.saying(clause._replace(sides=(name, call, *others)))
