"""Lines that give a name to a formula, as "TC = A/T + hT" and "Z(Q) = KD/Q" do."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.argument.claims import claim, continued, papers_name, started
from powerinv_sym.checking.argument.context import LineInContext, LineOutcome
from powerinv_sym.checking.names import is_label
from powerinv_sym.checking.shapes import differentiated_names, is_definable, names_of
from powerinv_sym.checking.solving_chain import for_the_unknown, letters_behind

TAKEN_AS_OWN = (
    "This differs from the paper's {0}, so {0} is taken as your own. "
    "To drop all the paper's meanings, give paper=False."
)


def defines(line: LineInContext) -> bool:
    """Whether the line names something new: a function, a word, or a letter not met before."""
    clause = line.statement.clause
    if clause is None or clause.relations[0] not in ("=", "≈") or not is_definable(clause.sides[0]):
        return False
    name, value = clause.sides[:2]
    is_on_both_sides = any(each.name == name.name for each in value.atoms(AppliedUndef))
    if (
        value.has(name, PLUS_OR_MINUS)
        or is_on_both_sides
        or name.name in differentiated_names(value)
    ):
        return False
    if any(name == chain.constant for chain in line.state.chains):  # That of an integral above.
        return name not in line.letters.values
    if papers_name(line) and line.letters.is_named_result(name):
        return line.may_be_given and bool(line.later) and not claim(line).finding
    if not line.is_new(name):
        is_data = _gives_a_parameter(line, name, value)
        return is_data or _adds_a_piece(line, name) or _is_differentiated_later(line, name)
    solving = line.state.solving
    if solving and for_the_unknown(line.statement, letters_behind(solving.last, line.letters)):
        return False
    return not (line.may_be_given and _is_solved_later(line, name))


def _gives_a_parameter(line: LineInContext, name: sp.Expr, value: sp.Expr) -> bool:
    """As "D = 1200" does, if D has not been used yet and is not worked on next."""
    is_unused = name.name not in line.state.seen and name not in line.letters.values
    is_number = not value.free_symbols - line.statement.decimals.keys()
    is_free = is_unused and not papers_name(line) and line.state.solving is None
    return is_free and is_number and bool(line.later) and not _is_solved_later(line, name)


def _adds_a_piece(line: LineInContext, name: sp.Expr) -> bool:
    """As in "f(y) = 0, y < 0" and then "f(y) = y, y >= 0"."""
    ranges = [where for function, where in line.letters.ranges if function == name.name]
    return bool(ranges and line.beside) and line.beside not in ranges and name.is_Function


def _is_differentiated_later(line: LineInContext, name: sp.Expr) -> bool:
    """One of the paper's letters is the reader's own in "h = y^2" and then "dh/dy = 2y"."""
    later = (side for statement in line.later for side in statement.sides)
    is_varied = any(name.name in differentiated_names(side) for side in later)
    return is_varied and name.name not in line.state.seen and name not in line.letters.values


def _is_solved_later(line: LineInContext, name: sp.Expr) -> bool:
    """After "y = 2z + 1", the line "z = (y - 1)/2" shows that it was an equation to work on."""
    following = next(iter(line.later_relations), None)
    if following is None or not name.is_Symbol or is_label(name.name):
        return False
    if _is_differentiated_later(line, name) or name.name not in names_of(following):
        return False
    left = following.sides[0]
    names_another = is_definable(left) and left.name not in names_of(line.statement)
    return not names_another and not left.has(*OPERATORS)


def definition(line: LineInContext) -> LineOutcome:
    """The name stands for the next side, and any further links are checked."""
    clause = line.statement.clause
    assert clause is not None
    name, rest = clause.sides[0], clause.part(1)
    found = started(line, rest, is_open=True)
    is_unnamed = any(chain.is_open and chain.name is None for chain in line.state.chains[:1])
    if is_unnamed and not line.may_be_given:
        above = continued(line, "=", rest)  # It may name the formula above.
        found = above if above.finding else replace(found, has_premise=True)
    else:
        found = replace(found, has_premise=True)
    where = line.beside if isinstance(name, AppliedUndef) else ()
    value = line.statement.as_written().sides[1]
    letters = found.state.letters.defining(name, value, where)
    chains = (replace(found.state.chains[0], name=name), *found.state.chains[1:])
    state = replace(found.state, letters=letters, chains=chains, objective=name)
    note = TAKEN_AS_OWN.format(name.name) if papers_name(line) and line.may_be_given else ""
    return replace(found, state=state, note=note)
