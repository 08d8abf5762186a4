"""What the text of some lines has settled, with no proof: their names, and the open problem."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.working.lines import Line
from powerinv_sym.checking.working.shapes import (
    CONSTANTS,
    count_equations,
    indefinite_variable,
    is_definable,
    names_in,
    solved_letters,
    with_plain_unknowns,
)
from powerinv_sym.checking.working.words import Lead


class Form(Enum):
    """How a line is written, given the names above it."""

    WORDS = auto()
    FORMULA = auto()  # 2y + 1, or = 2y + 1
    NAMING = auto()  # Z(Q) = KD/Q, with a new Z
    DIFFERENTIAL_EQUATION = auto()  # dI/dt = -D, with an unknown I
    BOUNDARY = auto()  # I(T) = 0, for that equation
    SOLUTION = auto()  # I(t) = D(T - t), for that equation
    OPTIMUM = auto()  # Q* = ..., below the definition of Z(Q)
    RELATION = auto()  # Any other equation or inequality


class Meaning(NamedTuple):
    """The `letters` in the value of a name. A function's `parameters` are among them."""

    letters: frozenset[str]
    parameters: frozenset[str] = frozenset()


class OpenProblem(NamedTuple):
    """A problem's `letters`, the `slopes` that it sets to zero, and what it is `solved_for`."""

    letters: frozenset[str]
    has_equations: bool = True
    is_system: bool = False
    slopes: frozenset[sp.Symbol] = frozenset()
    solved_for: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Outline:
    """What is settled above a line."""

    arguments: Mapping[str, tuple[sp.Symbol, ...]]  # The usual ones of the reader's functions.
    meanings: Mapping[str, Meaning] = field(default_factory=dict)
    papers_results: frozenset[str] = frozenset()  # Those meanings that are such as C(k, m),
    papers_abbreviations: frozenset[str] = frozenset()  # and such as T.
    papers_letters: frozenset[str] = frozenset()
    own_model_of: str = ""  # The paper's quantity, if any, that was stated in other letters.
    seen: frozenset[str] = frozenset()
    solved: frozenset[str] = frozenset()
    ranges: frozenset[tuple[str, Form, tuple[Clause, ...]]] = frozenset()
    boundary_counts: Mapping[str, int] = field(default_factory=dict)  # By differential equation.
    constants: frozenset[str] = frozenset()  # Of integration.
    problem: OpenProblem | None = None
    system: tuple[Statement, ...] = ()  # The premises from which no step has been taken yet.
    objective: sp.Expr | None = None  # The name that was defined last.
    last: Statement | None = None  # The last line other than words, "let" and "assume".
    first_side: sp.Expr | None = None  # Of the present calculation.
    last_side: sp.Expr | None = None
    opened_with_equation: bool = False

    @property
    def named_quantities(self) -> set[str]:
        """The names that the reader has defined, and the paper's results."""
        return self.meanings.keys() - self.papers_abbreviations

    def letters_behind(self, *sides: sp.Expr) -> set[str]:
        """Return the letters that these sides vary with, once each name's meaning is put for it."""
        letters = {each.name for side in sides for each in side.free_symbols} & names_in(*sides)
        for call in (call for side in sides for call in side.atoms(AppliedUndef)):
            meaning = self.meanings.get(call.name, Meaning(frozenset({call.name})))
            letters |= meaning.letters - meaning.parameters
        written_out: set[str] = set()
        while names := letters & self.meanings.keys() - written_out:
            written_out |= names
            letters = letters.union(*(self.meanings[name].letters for name in names))
        return letters - self.named_quantities

    def is_new_name(self, side: sp.Expr) -> bool:
        """Whether a side is a name that no line has used, and that stands for no quantity."""
        return is_definable(side) and side.name not in self.seen | self.named_quantities

    def unknown_functions(self, *sides: sp.Expr) -> set[str]:
        """Return the names of the functions in these sides that have no formula."""
        calls = {call.name for side in sides for call in side.atoms(AppliedUndef)}
        return (calls | names_in(*sides) & self.arguments.keys()) - self.meanings.keys()

    def constants_in(self, solution: Statement) -> frozenset[str]:
        """The constants of integration in a solution: its letters that the problem did not have."""
        stated = self.seen - self.constants - self.boundary_counts.keys()
        stated |= self.letters_behind(*map(sp.Symbol, stated))
        letters = names_in(*solution.sides) - self.meanings.keys() - self.arguments.keys()
        variables = names_in(*(each for usual in self.arguments.values() for each in usual))
        return frozenset(letters - stated - variables)

    def slopes_set_to_zero(self, statement: Statement) -> frozenset[sp.Symbol]:
        """Find the letters whose slopes are set to zero: the m of "dC/dm = 0"."""
        lefts = [clause.sides[0] for clause in statement.clauses]
        if statement.opening == "=":
            is_worked_out = self.last_side != self.first_side or len(statement.sides) > 1
            lefts = [self.first_side] if is_worked_out and self.first_side is not None else []
        elif statement.opening or not all(clause.is_equation for clause in statement.clauses):
            return frozenset()
        are_zero = all(clause.sides[-1] == 0 for clause in statement.clauses)
        if not are_zero or not all(left.is_Derivative for left in lefts):
            return frozenset()
        return frozenset(left.variables[0] for left in lefts)

    def is_within_problem(self, statement: Statement) -> bool:
        """Whether an equation or an inequality is about the unknowns of the open problem."""
        problem = self.problem
        if problem is None or not statement.sides:  # It may be "no solution".
            return problem is not None
        if slopes := self.slopes_set_to_zero(statement):
            return slopes == problem.slopes and not problem.solved_for
        if bool(count_equations(statement)) != problem.has_equations:
            return False
        if problem.solved_for and not problem.is_system:
            plain = with_plain_unknowns(statement, problem.solved_for)
            return solved_letters(plain) == problem.solved_for
        plain = with_plain_unknowns(statement, problem.letters)
        if self.is_new_name(plain.sides[0]) and plain.sides[0].name not in problem.letters:
            return False
        return bool(self.letters_behind(*plain.sides) & problem.letters)

    def without_meanings(self, names: Iterable[str]) -> "Outline":
        """This outline, with these names free again."""
        names = set(names)
        return replace(
            self,
            meanings={name: each for name, each in self.meanings.items() if name not in names},
            papers_results=self.papers_results - names,
            papers_abbreviations=self.papers_abbreviations - names,
        )

    def after(self, line: Line, form: Form, opens_problem: bool, is_step: bool) -> "Outline":
        """Return the outline with one more line."""
        statement, lead = line.statement, line.lead
        if lead is Lead.ASSUME:
            return self
        outline = self
        if form is Form.NAMING:
            outline = self._after_naming(line)
        elif form in (Form.DIFFERENTIAL_EQUATION, Form.BOUNDARY):
            outline = self._after_differential_equation(line, form)
        elif form is Form.SOLUTION:
            outline = self._after_solution(statement)
        elif opens_problem:
            outline = self._after_premise(statement)
        elif form is Form.OPTIMUM:
            outline = self._with_meaning(*statement.sides[:2])
        elif form is Form.RELATION and is_step:
            outline = self._after_step(statement)
        elif form is Form.FORMULA and not is_step:
            outline = replace(self, problem=None, system=())
        outline = replace(outline, seen=self.seen | names_in(*statement.sides))
        if lead in (Lead.LET, Lead.REASON):
            return outline
        return outline._with_calculation(statement, is_continued=is_step or opens_problem)

    def _with_calculation(self, statement: Statement, is_continued: bool) -> "Outline":
        """Note where the line leaves the present calculation, or that it starts another."""
        sides = statement.as_written().sides if statement.clause else [None]
        outline = replace(self, last=statement, last_side=sides[-1])
        if statement.is_formula and is_continued:
            return outline
        return replace(outline, first_side=sides[0], opened_with_equation=not statement.is_formula)

    def _with_meaning(self, name: sp.Expr, value: sp.Expr) -> "Outline":
        parameters = names_in(*(name.args or self.arguments.get(name.name, ())))
        letters = self.letters_behind(value) - {name.name}
        earlier = self.meanings.get(name.name, Meaning(frozenset())).letters
        meaning = Meaning(
            frozenset(letters | earlier if name.args else letters), frozenset(parameters)
        )
        # Once C(Q, B) is defined, C_QB is its second derivative.
        slopes = {f"{name.name}_{first}{second}" for first in parameters for second in parameters}
        outline = self.without_meanings([name.name])
        meanings = {**outline.meanings, **dict.fromkeys({name.name, *slopes}, meaning)}
        return replace(outline, meanings=meanings)

    def _after_naming(self, line: Line) -> "Outline":
        outline, statement = self, line.statement
        for name, value, *_ in (clause.sides for clause in statement.clauses):
            ranges = {(name.name, Form.NAMING, line.conditions)} if line.conditions else set()
            outline = outline._with_meaning(name, value)
            outline = replace(outline, objective=name, ranges=outline.ranges | ranges)
        # As the first line, "y = 2x + 1" may be one equation of a system.
        is_equation = self.last is None and name.is_Symbol and names_in(value)
        if is_equation and line.lead is not Lead.LET:
            return replace(outline, system=(statement,))
        return replace(outline, system=self.system if self.problem else ())

    def _after_premise(self, statement: Statement) -> "Outline":
        sides = statement.sides
        if statement.opening and self.last_side is not None:
            sides = [self.last_side, *sides]
        letters = frozenset(self.letters_behind(*sides))
        system = (*self.system, statement) if self.problem else (statement,)
        if len(system) > 1 and self.problem:
            letters |= self.problem.letters
        count = sum(map(count_equations, system)) or len(statement.opening)
        problem = OpenProblem(letters, count > 0, count > 1, self.slopes_set_to_zero(statement))
        solved = self.solved - letters if letters <= self.solved else self.solved
        return replace(self, problem=problem, system=system, solved=solved)

    def _after_step(self, statement: Statement) -> "Outline":
        assert self.problem is not None
        outline, plain = self, with_plain_unknowns(statement, self.problem.letters)
        solved_for = frozenset(solved_letters(plain) - self.named_quantities)
        name = statement.sides[0] if statement.clause else None
        if solved_for and plain != statement and name is not None and self.is_new_name(name):
            outline = self._with_meaning(name, statement.sides[1])  # As in "Q* = ...".
        solved = self.solved | solved_for if self.problem.has_equations else self.solved
        problem = self.problem._replace(solved_for=solved_for)
        return replace(outline, problem=problem, system=(), solved=solved)

    def _after_differential_equation(self, line: Line, form: Form) -> "Outline":
        """Note an equation, or boundary conditions. One below a solution is to be solved."""
        outline, counts, clauses = self, dict(self.boundary_counts), line.statement.clauses
        if form is Form.DIFFERENTIAL_EQUATION:
            first, *clauses = clauses
            name = function_differentiated_in(first)
            counts.setdefault(name, 0)
            outline = self.without_meanings({name, "C", "c"} & (self.papers_letters | {name}))
            ranges = {(name, form, line.conditions)} if line.conditions else set()
            problem = OpenProblem(frozenset({name}))
            outline = replace(outline, problem=problem, system=(), ranges=self.ranges | ranges)
        elif names_in(*line.statement.sides) & counts.keys() & self.meanings.keys():
            outline = replace(self, system=())._after_premise(line.statement)
        for clause in clauses:
            for name in names_in(clause.sides[0]) & counts.keys():
                counts[name] += 1
        return replace(outline, boundary_counts=counts)

    def _after_solution(self, statement: Statement) -> "Outline":
        """A boundary condition that is not used up is left as a problem, to fix a letter."""
        name = min(names_in(statement.sides[0]) & self.boundary_counts.keys())
        constants = self.constants_in(statement)
        if any(map(indefinite_variable, statement.sides)):
            constants |= CONSTANTS - self.seen
        parameters = names_in(*self.arguments.get(name, ()))
        letters = frozenset(self.letters_behind(*statement.sides) - {name} | constants)
        pieces = sum(each[:2] == (name, Form.DIFFERENTIAL_EQUATION) for each in self.ranges)
        is_open = self.boundary_counts[name] > (0 if constants else max(pieces, 1))
        return replace(
            self,
            meanings={**self.meanings, name: Meaning(letters, frozenset(parameters))},
            constants=self.constants | constants,
            problem=OpenProblem(constants or letters - parameters) if is_open else None,
            system=(),
        )


def function_differentiated_in(equation: Clause) -> str:
    """The name of the function whose derivative stands first in an equation, or "" if none does."""
    bodies = (
        each.expr for side in equation.sides for each in sp.ordered(side.atoms(sp.Derivative))
    )
    return next((body.name for body in bodies if isinstance(body, sp.Symbol | AppliedUndef)), "")
