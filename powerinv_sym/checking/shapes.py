"""What the shape of a line says of its part in an argument."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import operations
from powerinv_sym.algebra.reading.statements import Clause, Statement


def names_of(statement: Statement) -> set[str]:
    """Those of its letters and of its functions."""
    calls = (call for side in statement.sides for call in side.atoms(AppliedUndef))
    return {each.name for each in (*statement.letters, *calls)}


def named_parts(expr: sp.Expr) -> list[sp.Expr]:
    """What may be the name in a left side such as k_0 or k_0^2."""
    return [*expr.free_symbols, *expr.atoms(AppliedUndef)] if expr.is_Pow else [expr]


def is_definable(side: Any) -> bool:
    """Whether a side is a letter, or a function of different letters."""
    if isinstance(side, AppliedUndef):
        return all(part.is_Symbol for part in side.args) and len(set(side.args)) == len(side.args)
    return bool(side.is_Symbol) and side.name.isidentifier()


def count_equations(statement: Statement) -> int:
    """The most equations that it says hold together."""
    counts = (sum(clause.is_equation for clause in each) for each in statement.alternatives)
    return max(counts, default=0)


def is_set_to_zero(statement: Statement) -> bool:
    """Whether the line is a first-order condition, such as dC/dm = 0."""
    return bool(statement.clauses) and all(map(_is_first_order, statement.clauses))


def _is_first_order(clause: Clause) -> bool:
    left = clause.sides[0]
    is_slope = left.is_Derivative and left.derivative_count == 1 and not left.expr.is_Derivative
    return clause.is_equation and bool(is_slope) and clause.sides[-1] == 0


def variables_set_to_zero(statement: Statement) -> set[sp.Symbol]:
    """The m of dC/dm = 0."""
    return {clause.sides[0].variables[0] for clause in statement.clauses if _is_first_order(clause)}


def differentiated_names(expr: sp.Expr) -> set[str]:
    """The z of dz/dy, and the I of I'(t)."""
    bodies = (each.expr for each in expr.atoms(sp.Derivative))
    return {body.name for body in bodies if isinstance(body, sp.Symbol | AppliedUndef)}


def indefinite_variable(expr: sp.Expr) -> sp.Symbol | None:
    """That of the first integral in `expr` that has no limits."""
    found = (each for kind, each in operations(expr) if kind is sp.Integral and not each.ends)
    return next((each.variable for each in found), None)
