"""Where a working starts and ends, and whether it shows anything in between.

Every line of a sound working has the same value, so only its form can tell these things.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import all_operations, outermost_operation, substitute
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.working.reading import read_lines
from powerinv_sym.checking.working.report import LineCheck
from powerinv_sym.checking.working.rows import split_working
from powerinv_sym.checking.working.scope import Scope
from powerinv_sym.checking.working.steps import check_steps
from powerinv_sym.errors import InputError

_LEEWAY = 2  # In operations, between two ways to write one formula.


@dataclass(frozen=True)
class Stage:
    """One formula, or the two `sides` of one equation."""

    sides: tuple[sp.Expr, ...]

    @property
    def length(self) -> int:
        """The number of operations in the stage."""
        return sum(sp.count_ops(side) for side in self.sides)

    @property
    def calculus(self) -> list[str]:
        """The kinds of operator that are still to be worked out."""
        return sorted({kind.__name__ for side in self.sides for kind, _ in all_operations(side)})

    def bodies(self, kind: type) -> list[sp.Expr]:
        """List the integrands, or the like for another operator, that vary with its variable."""
        found = (each for side in self.sides for k, each in all_operations(side) if k is kind)
        return [each.body for each in found if each.body.has(each.variable)]

    @property
    def names(self) -> set[str]:
        """The names of the stage's letters."""
        return {symbol.name for side in self.sides for symbol in side.free_symbols}

    def has_term(self, text: str) -> bool:
        """Whether the formula in `text` is a term of the stage, once a common factor is put in."""
        (wanted,) = stage(text).sides
        sums = (part for part in sp.Mul.make_args(self.sides[-1]) if part.is_Add)
        terms = [self.sides[-1] / each * term for each in sums for term in each.args]
        return any(
            sp.cancel(term - wanted) == 0 for term in (*terms, *sp.Add.make_args(self.sides[-1]))
        )

    @property
    def names_a_result(self) -> bool:
        """Whether the stage only names one of the paper's results, such as I(t)."""
        value = self.sides[-1]
        return value.has(AppliedUndef) or any(map(Scope().is_named_result, value.free_symbols))

    def says(self, other: "Stage", lets: Sequence[str] = ()) -> bool:
        """Whether this stage is proved to have the value, or the solutions, of the `other`."""
        lines = [other.sides[0], self.sides[0]]
        if len(self.sides) > 1:  # With k alone on its left, the first line would only define k.
            gap = other.sides[0] - other.sides[1]
            lines = [sp.Eq(gap, 0, evaluate=False), sp.Eq(*self.sides, evaluate=False)]
        try:
            working = check_steps([*lets, *lines])
        except InputError:
            return False
        return bool(working) and not working.steps[-1]._is_premise

    def may_start(self, start: "Stage") -> bool:
        """Whether this stage is the `start`, with none of the work done yet."""
        if self.calculus != start.calculus or self.names_a_result:
            return False
        is_as_long = bool(start.calculus) or self.length >= start.length - _LEEWAY
        return is_as_long and self.says(start)

    def reaches(self, result: "Stage") -> bool:
        """Whether this stage is the `result`, with no work left to do."""
        if self.calculus or self.names_a_result or self.length > result.length + _LEEWAY:
            return False
        unknowns = {str(each.sides[0]).partition("_")[0] for each in (self, result)}  # k_m is a k.
        is_solved = len(result.sides) == 1 or len(unknowns) == 1
        return is_solved and self.says(result)

    def repeats(self, other: "Stage") -> bool:
        """Whether this stage is the `other` unchanged, with at most some padding such as + 0."""
        return any(
            all(map(_contains_as_terms_or_factors, sides, other.sides))
            for sides in (self.sides, self.sides[::-1])
        )


def stages_of(step: LineCheck, are_equations: bool) -> list[Stage]:
    """The stages of one line of working. Words, "let" and "assume" have none."""
    return [] if step._statement is None or step._order else _stages(step._statement, are_equations)


def _stages(statement: Statement, are_equations: bool) -> list[Stage]:
    """Split "a = b = c" into the formulas a, b and c, or the equations a = b and a = c."""
    statement = statement.as_written()
    if not are_equations:
        return [Stage((side,)) for side in statement.sides]
    clauses = [clause for clause in statement.clauses if clause.is_equation]
    return [Stage((clause.sides[0], side)) for clause in clauses for side in clause.sides[1:]]


@cache
def stage(line: str, are_equations: bool = False) -> Stage:
    """Read a line of a worked solution. A differential equation gives only its slope."""
    (read,), _ = read_lines(split_working([line]), user_symbols=(), has_paper=True)
    statement = read.statement
    return _stages(statement.of(statement.clauses[0]), are_equations)[-1]


def _contains_as_terms_or_factors(side: sp.Expr, other: sp.Expr) -> bool:
    side, other = _with_plain_variables(side), _with_plain_variables(other)
    return any(set(kind.make_args(other)) <= set(kind.make_args(side)) for kind in (sp.Add, sp.Mul))


def _with_plain_variables(expr: sp.Expr) -> sp.Expr:
    """Give the variables of integrals and sums standard names, so that renaming is no step."""
    found = outermost_operation(expr)
    if found is None:
        parts = [_with_plain_variables(part) for part in expr.args]
        return expr if parts == list(expr.args) else expr.func(*parts)
    if not found.ends:
        return expr
    variable = sp.Symbol(f"variable {len(all_operations(expr))}")
    body = substitute(_with_plain_variables(found.body), {found.variable: variable})
    return found.rebuild(body, variable, *found.ends)
