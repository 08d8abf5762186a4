"""What the shape of a line says of its part in an argument."""

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import operations
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.entries import is_definable


def named_parts(expr: sp.Expr) -> list[sp.Expr]:
    """What may be the name in a left side such as k_0 or k_0^2."""
    return [*expr.free_symbols, *expr.atoms(AppliedUndef)] if expr.is_Pow else [expr]


def has_equation(statement: Statement) -> bool:
    """Whether any of its clauses is one."""
    return any(clause.is_equation for each in statement.alternatives for clause in each)


def is_set_to_zero(statement: Statement) -> bool:
    """Whether the line is a first-order condition, such as dC/dm = 0."""
    clauses = [clause for each in statement.alternatives for clause in each]
    return bool(clauses) and all(
        c.is_equation and isinstance(c.sides[0], sp.Derivative) and c.sides[-1] == 0
        for c in clauses
    )


def differentiates(statement: Statement, name: sp.Symbol) -> bool:
    """Whether the line takes the derivative of this name."""
    found = (each for side in statement.sides for each in operations(side))
    return any(kind is sp.Derivative and each.body == name != each.variable for kind, each in found)


def goes_on_from(earlier: Statement, later: Statement) -> bool:
    """Whether the lines are a = b and b = c."""
    if earlier.clause is None or later.clause is None or not earlier.clause.is_equation:
        return False
    (first, *_, last), (opening, *_, closing) = earlier.clause.sides, later.clause.sides
    return opening == last != 0 and closing != first and not is_definable(opening)
