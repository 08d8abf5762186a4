"""Where a working starts and ends, and whether it shows anything in between.

Every line of a sound working has the same value, so only its form can tell these things.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import operation, operations, substituted
from powerinv_sym.algebra.reading.chains import split_working
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.entries import read_entries
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.results import LineCheck
from powerinv_sym.checking.working import check_steps
from powerinv_sym.errors import InputError

_LEEWAY = 2  # In operations, between two ways to write one formula.


@dataclass(frozen=True)
class Stage:
    """One formula, or the two `sides` of one equation."""

    sides: tuple[sp.Expr, ...]

    @property
    def length(self) -> int:
        """The number of its operations."""
        return sum(sp.count_ops(side) for side in self.sides)

    @property
    def calculus(self) -> list[str]:
        """The kinds of operator that are still to be worked out."""
        return sorted({kind.__name__ for side in self.sides for kind, _ in operations(side)})

    def bodies(self, kind: type) -> list[sp.Expr]:
        """What its operators of this kind act on, if that varies with their variable."""
        found = (each for side in self.sides for k, each in operations(side) if k is kind)
        return [each.body for each in found if each.body.has(each.variable)]

    @property
    def names(self) -> set[str]:
        """Those of its letters."""
        return {symbol.name for side in self.sides for symbol in side.free_symbols}

    def has_term(self, text: str) -> bool:
        """Whether this is one of its terms, once any common factor is multiplied in."""
        (wanted,) = stage(text).sides
        sums = (part for part in sp.Mul.make_args(self.sides[-1]) if part.is_Add)
        terms = [self.sides[-1] / each * term for each in sums for term in each.args]
        return any(
            sp.cancel(term - wanted) == 0 for term in (*terms, *sp.Add.make_args(self.sides[-1]))
        )

    @property
    def names_a_result(self) -> bool:
        """Whether its value is one of the paper's by name, such as I(t)."""
        value = self.sides[-1]
        return value.has(AppliedUndef) or any(map(Letters().is_named_result, value.free_symbols))

    def says(self, other: "Stage", lets: Sequence[str] = ()) -> bool:
        """Whether it is proved to have the value, or the solutions, of the `other`."""
        try:
            working = check_steps([*lets, *(each._line() for each in (other, self))])
        except InputError:
            return False
        return bool(working) and not working.steps[-1]._has_premise

    def _line(self) -> sp.Basic:
        return self.sides[0] if len(self.sides) == 1 else sp.Eq(*self.sides, evaluate=False)

    def may_start(self, start: "Stage") -> bool:
        """Whether it is the `start`, with none of the work done yet."""
        if self.calculus != start.calculus or self.names_a_result:
            return False
        is_as_long = bool(start.calculus) or self.length >= start.length - _LEEWAY
        return is_as_long and self.says(start)

    def reaches(self, result: "Stage") -> bool:
        """Whether it is the `result`, with no work left to do."""
        if self.calculus or self.names_a_result or self.length > result.length + _LEEWAY:
            return False
        unknowns = {str(each.sides[0]).partition("_")[0] for each in (self, result)}  # k_m is a k.
        is_solved = len(result.sides) == 1 or len(unknowns) == 1
        return is_solved and self.says(result)

    def repeats(self, other: "Stage") -> bool:
        """Whether it holds the `other` unchanged, with at most some padding such as + 0."""
        return any(
            all(map(_holds_whole, sides, other.sides)) for sides in (self.sides, self.sides[::-1])
        )


def stages_of(step: LineCheck, are_equations: bool) -> list[Stage]:
    """Those of one line that is a step."""
    return [] if step._statement is None or step._order else _stages(step._statement, are_equations)


def _stages(statement: Statement, are_equations: bool) -> list[Stage]:
    """In "a = b = c" they are a, b and c, or else a = b and a = c."""
    statement = statement.as_written()
    if not are_equations:
        return [Stage((side,)) for side in statement.sides]
    clauses = [clause for clause in statement.clauses if clause.is_equation]
    return [Stage((clause.sides[0], side)) for clause in clauses for side in clause.sides[1:]]


@cache
def stage(line: str, are_equations: bool = False) -> Stage:
    """One of our own lines. Of a differential equation with its boundary, it is the slope."""
    (entry,), _ = read_entries(split_working([line]), own=(), has_paper=True)
    statement = entry.readings[0]
    return _stages(statement.of(statement.clauses[0]), are_equations)[-1]


def _holds_whole(side: sp.Expr, other: sp.Expr) -> bool:
    side, other = _with_plain_variables(side), _with_plain_variables(other)
    return any(set(kind.make_args(other)) <= set(kind.make_args(side)) for kind in (sp.Add, sp.Mul))


def _with_plain_variables(expr: sp.Expr) -> sp.Expr:
    """Renaming the variable of an integral or a sum changes nothing."""
    found = operation(expr)
    if found is None:
        parts = [_with_plain_variables(part) for part in expr.args]
        return expr if parts == list(expr.args) else expr.func(*parts)
    if not found.ends:
        return expr
    variable = sp.Symbol(f"variable {len(operations(expr))}")
    body = substituted(_with_plain_variables(found.body), {found.variable: variable})
    return found.rebuild(body, variable, *found.ends)
