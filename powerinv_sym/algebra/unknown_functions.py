"""Functions that are not given by a formula, such as the z of dz/dy.

At one point, a function's value and its derivatives can be any numbers: a polynomial will take
them all. So once the calculus is done, each of them is just another real symbol.
"""

from collections.abc import Iterable
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import Evaluated
from powerinv_sym.algebra.evaluating.estimates import differentiated, substituted_ends
from powerinv_sym.algebra.evaluating.values import Values, value_at

_KINDS = (sp.Subs, sp.Derivative, AppliedUndef)


def named_calls(expr: sp.Expr) -> sp.Expr:
    """With a symbol for each value of an unknown function or of its derivative.

    >>> y = sp.Symbol("y")
    >>> z = sp.Function("z")
    >>> sorted(map(str, named_calls((z(y) ** 2).diff(y)).free_symbols))
    ["z'(y)", 'z(y)']
    """
    if not expr.has(AppliedUndef) or isinstance(expr, sp.Integral | sp.Sum | sp.Limit):
        return expr
    if isinstance(expr, _KINDS):
        return sp.Symbol(_name(expr), real=True)
    return expr.func(*map(named_calls, expr.args))


def _name(part: sp.Expr) -> str:
    """As a reader would write it: z(y), z'(y) or z''(0)."""
    places: dict[sp.Expr, sp.Expr] = {}
    if isinstance(part, sp.Subs):
        part, places = part.expr, dict(zip(part.variables, part.point, strict=True))
    call, variables = (part.expr, part.variables) if part.is_Derivative else (part, ())
    if not isinstance(call, AppliedUndef):
        return f"({part.subs(places)})"
    arguments = ", ".join(str(sp.expand(each.xreplace(places))) for each in call.args)
    marks = "'" * len(variables)
    if len(call.args) > 1 and variables:
        marks = "_" + "".join(sorted(str(call.args.index(each) + 1) for each in variables))
    return f"{call.name}{marks}({arguments})"


def is_named_call(symbol: sp.Symbol) -> bool:
    """Whether `named_calls` made this symbol."""
    return symbol.name.endswith(")")


def as_evaluable(expr: sp.Expr) -> sp.Expr:
    """A formula as it was read, with the symbols of `named_calls` for its unknown functions."""
    if not expr.has(AppliedUndef):
        return expr
    return named_calls(differentiated(expr).replace(Evaluated, substituted_ends))


def are_consistent(calls: Iterable[sp.Expr], point: Values) -> bool:
    """Whether no two of these calls of one function have the same arguments at the point."""
    for first, second in combinations(calls, 2):
        if first.name == second.name and len(first.args) == len(second.args):
            gaps = (named_calls(a - b) for a, b in zip(first.args, second.args, strict=True))
            if all(value_at(gap, point) == 0 for gap in gaps):
                return False
    return True
