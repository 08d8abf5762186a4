"""What each line of a working is for, by its own text and the lines above it.

No proof is tried here, so a step that fails can never become a premise. Only
`is_further_equation` looks at the lines below.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Self

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.working.forms import form_of, with_own_model_noted
from powerinv_sym.checking.working.lines import Line, LineReading
from powerinv_sym.checking.working.outline import Form, Outline
from powerinv_sym.checking.working.shapes import count_equations, names_in, solved_letters
from powerinv_sym.checking.working.words import Lead


class Kind(StrEnum):
    """What a line is for. `obligations` says what a line of each kind must satisfy."""

    CLAIM = auto()
    GIVEN = auto()
    DEFINITION = auto()
    CONDITION = auto()
    STEP = auto()
    REMARK = auto()
    UNREAD = auto()


@dataclass(frozen=True, kw_only=True)
class ClassifiedLine(Line):
    """A line at some `place`, with its `kind`, its `form`, and the outline of the lines `above`."""

    place: int
    kind: Kind
    form: Form
    above: Outline
    is_further_equation: bool = False

    @property
    def opens_problem(self) -> bool:
        """Whether it is an equation or an inequality that the lines below are to solve."""
        is_stated = self.kind is Kind.GIVEN and self.lead is not Lead.ASSUME
        return self.kind is Kind.CONDITION or (is_stated and self.form is Form.RELATION)

    def with_statement(self, statement: Statement) -> Self:
        """This line as if it made another statement."""
        return replace(self, readings=(LineReading(statement, statement, self.conditions),))


def _is_let_or_assumed(line: Line, form: Form, above: Outline) -> bool:
    return line.lead in (Lead.LET, Lead.ASSUME)


def _relates_only_numbers(line: Line, form: Form, above: Outline) -> bool:
    """Whether the line relates numbers alone, as 2 + 2 = 4 does, or f(3) = 7 once f is defined."""
    sides = line.statement.sides
    return form is Form.RELATION and bool(sides) and not above.letters_behind(*sides)


def _says_given(line: Line, form: Form, above: Outline) -> bool:
    return line.lead is Lead.GIVEN


def _does_calculus(line: Line, form: Form, above: Outline) -> bool:
    """Whether the line states what a derivative, integral, sum or limit of a known formula is."""
    if form is not Form.RELATION or not line.statement.clauses:
        return False
    lefts = [clause.sides[0] for clause in line.statement.clauses]
    is_known = all(left.has(*OPERATORS) and not above.unknown_functions(left) for left in lefts)
    return is_known and not above.slopes_set_to_zero(line.statement)


def _is_first(line: Line, form: Form, above: Outline) -> bool:
    """Whether only words, "let" and "assume" come before the line."""
    return above.last is None


def _gives_a_meaning(line: Line, form: Form, above: Outline) -> bool:
    return form in (Form.NAMING, Form.DIFFERENTIAL_EQUATION)


def _is_a_reason(line: Line, form: Form, above: Outline) -> bool:
    """Whether the line gives a reason, as "since T = k tau" does."""
    return line.lead is Lead.REASON


def _goes_on_with_problem(line: Line, form: Form, above: Outline) -> bool:
    return form is Form.RELATION and above.is_within_problem(line.statement)


def _sets_a_condition(line: Line, form: Form, above: Outline) -> bool:
    """Whether the line sets a slope or the last result to zero, or a named formula to a value."""
    statement = line.statement
    if form is Form.BOUNDARY or above.slopes_set_to_zero(statement):
        return True
    if form is not Form.RELATION or not statement.clause or not statement.clause.is_equation:
        return False
    left, *_, right = statement.as_written().sides
    if {left, right} == {above.last_side, 0} or (right == 0 and above.is_new_name(left)):
        return True
    is_named = bool(names_in(left) & above.named_quantities)
    still_varies = bool(above.letters_behind(left) - above.solved)
    is_value = not names_in(right) or isinstance(right, sp.Symbol | AppliedUndef)
    return is_named and still_varies and is_value and (len(statement.sides) == 2 or right == 0)


def _starts_a_calculation(line: Line, form: Form, above: Outline) -> bool:
    """Whether the line is a bare formula below an equation, and asks for a named value."""
    if form is not Form.FORMULA or line.statement.opening or not above.opened_with_equation:
        return False
    named = names_in(line.statement.sides[0]) & (above.named_quantities | above.solved)
    return bool(named if above.last_side is None else named - names_in(above.last_side))


def _is_a_formula_or_solution(line: Line, form: Form, above: Outline) -> bool:
    return form in (Form.FORMULA, Form.SOLUTION, Form.OPTIMUM)


# The first row that fits gives the kind. Any other equation or inequality is a side calculation,
# which is a claim.
KINDS: list[tuple[Callable[[Line, Form, Outline], bool], Kind]] = [
    (_is_let_or_assumed, Kind.GIVEN),
    (_relates_only_numbers, Kind.CLAIM),
    (_says_given, Kind.GIVEN),
    (_does_calculus, Kind.CLAIM),
    (_is_first, Kind.GIVEN),
    (_gives_a_meaning, Kind.DEFINITION),
    (_is_a_reason, Kind.CLAIM),
    (_goes_on_with_problem, Kind.STEP),
    (_sets_a_condition, Kind.CONDITION),
    (_starts_a_calculation, Kind.GIVEN),
    (_is_a_formula_or_solution, Kind.STEP),
]


def classify_lines(lines: Sequence[Line], above: Outline) -> list[ClassifiedLine]:
    """Give each line its kind, starting from the outline of an empty working."""
    found = []
    for place, line in enumerate(lines):
        form, kind = Form.WORDS, Kind.UNREAD if line.error else Kind.REMARK
        if line.readings:
            above = with_own_model_noted(line, above)
            form = form_of(line, above)
            kind = next((kind for fits, kind in KINDS if fits(line, form, above)), Kind.CLAIM)
        found.append(ClassifiedLine(**vars(line), place=place, kind=kind, form=form, above=above))
        if kind in (Kind.STEP, Kind.CLAIM) and is_further_equation(lines[place:], form, above):
            found[-1] = replace(found[-1], kind=Kind.GIVEN, is_further_equation=True)
        if line.readings:
            above = above.after(line, form, found[-1].opens_problem, found[-1].kind is Kind.STEP)
    return found


def is_further_equation(lines: Sequence[Line], form: Form, above: Outline) -> bool:
    """Whether the first of these lines is one more equation of a system, though it is unmarked.

    It must come right below the system's other equations. The lines below must then eliminate one
    of its unknowns, and there must be unknowns enough for all the equations.
    """
    line, *below = lines
    statement, system = line.statement, above.system
    if form is not Form.RELATION or not system or line.lead is not Lead.NONE:
        return False
    has_calculus = any(side.has(*OPERATORS) for each in (*system, statement) for side in each.sides)
    if has_calculus or not all(map(count_equations, (*system, statement))):
        return False

    def letters_of(equation: Statement) -> set[str]:
        return above.letters_behind(*equation.sides) | {each.name for each in equation.letters}

    own = letters_of(statement)
    letters = own.union(*map(letters_of, system))
    later = []
    for each in (each for each in below if each.readings and count_equations(each.statement)):
        has_slope = any(side.has(sp.Derivative) for side in each.statement.sides)
        if has_slope or each.lead in (Lead.GIVEN, Lead.LET):
            break
        later.append(each.statement)
    used = [each for each in map(letters_of, later) if each and each <= letters]
    unknowns = letters & set().union(*map(solved_letters, later))
    if len(letters) <= 3 and any(len(each) == 1 for each in used):
        unknowns = letters
    is_eliminated = any(own & unknowns - each for each in used)
    return is_eliminated and sum(map(count_equations, (*system, statement))) <= len(unknowns)
