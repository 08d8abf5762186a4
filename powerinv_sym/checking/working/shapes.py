"""Questions on how a line is written, which need no proof to answer."""

from collections.abc import Set
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import all_operations
from powerinv_sym.algebra.reading.statements import Statement

# The letters that stand for a constant of integration.
CONSTANTS = frozenset(("C", "c", "K", "C_0", "C_1", "C_2", "c_1", "c_2"))


def names_in(*sides: sp.Expr) -> set[str]:
    """The names of the letters and the functions in these sides. A decimal's symbol is none."""
    parts = (part for side in sides for part in (*side.free_symbols, *side.atoms(AppliedUndef)))
    return {part.name for part in parts if part.name.isidentifier()}


def is_definable(side: Any) -> bool:
    """Whether a side is a letter, or a function of different letters."""
    if isinstance(side, AppliedUndef):
        return all(map(is_definable, side.args)) and len(side.free_symbols) == len(side.args)
    return bool(side.is_Symbol) and side.name.isidentifier()


def count_equations(statement: Statement) -> int:
    """Return the most equations that the statement says hold together."""
    counts = (sum(clause.is_equation for clause in each) for each in statement.alternatives)
    return max(counts, default=0)


def solved_letters(statement: Statement) -> set[str]:
    """The letters that a line such as "y = 2 or y = 3" or "1 < y < 3" solves for, or else none."""
    solved = set()
    for clause in statement.clauses:
        left, *others = clause.sides
        if others and not names_in(left):  # As in "3 = y" and "1 < y < 3".
            left, *others = others
        if not left.is_Symbol or left.name in names_in(*others) or not clause.relations:
            return set()
        solved |= names_in(left)
    return solved


def differentiated_names(*sides: sp.Expr) -> set[str]:
    """Find the names that are differentiated: the z of dz/dy, and the I of I'(t)."""
    bodies = (each.expr for side in sides for each in side.atoms(sp.Derivative))
    return {body.name for body in bodies if isinstance(body, sp.Symbol | AppliedUndef)}


def indefinite_variable(expr: sp.Expr) -> sp.Symbol | None:
    """Return the variable of the first integral in `expr` that has no limits."""
    found = (each for kind, each in all_operations(expr) if kind is sp.Integral and not each.ends)
    return next((each.variable for each in found), None)


def with_plain_unknowns(statement: Statement, unknowns: Set[str]) -> Statement:
    """Put k for a k_m or k* on the left side, if k is among the `unknowns` and not in the line."""
    free = unknowns - names_in(*statement.sides)
    renamed = {}
    for name in {name for clause in statement.clauses for name in clause.sides[0].free_symbols}:
        bases = (name.name.removesuffix("_star"), name.name.partition("_")[0])
        base = next((each for each in bases if each in free), None)
        if base and name.name not in unknowns:
            renamed[name] = sp.Symbol(base, real=True)
    plain = statement.with_values(renamed)
    if len(renamed) > len(set(renamed.values())) and len(plain.alternatives) == 1:
        # x_1 = 2 and x_2 = 3 are two solutions, not one.
        return replace(plain, alternatives=tuple((clause,) for clause in plain.clauses))
    return plain
