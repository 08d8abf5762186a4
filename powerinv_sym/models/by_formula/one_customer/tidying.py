"""Making a derived formula short enough to print. Its value does not change."""

from collections import defaultdict
from functools import lru_cache

import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.size_limits import expanded_terms

MOST_TERMS = 100  # A formula that would multiply out to more is left as it is.
_EFFORT = 600_000


@lru_cache(maxsize=256)
def shortest_form(expr: sp.Expr) -> sp.Expr:
    """Return the shortest of a few arrangements of a formula, by gathering and factoring terms.

    >>> a, b, t = sp.symbols("a b t")
    >>> shortest_form(sp.exp(t) * (a - a * sp.exp(-t)) + b * (sp.exp(t) - 1))
    (a + b)*(exp(t) - 1)
    """
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((shortest_form(formula), where) for formula, where in expr.args))
    if expanded_terms(expr) > MOST_TERMS:
        return expr
    return run_with_call_limit(_EFFORT, lambda: _shortest_arrangement(expr), otherwise=expr)


def _shortest_arrangement(expr: sp.Expr) -> sp.Expr:
    """Return the shortest of a formula as given, factored, and gathered by its functions."""
    names: dict[sp.Expr, sp.Symbol] = defaultdict(sp.Dummy)
    # Under names, or sympy would take exp(2.37 t) for a power of degree 237.
    algebraic = _name_irrational_parts(_multiplied_out(expr), names)
    arrangements = [_factored(algebraic), sp.collect(algebraic, [*names.values()], _factored)]
    meanings = {name: part for part, name in names.items()}
    return min((*(each.xreplace(meanings) for each in arrangements), expr), key=_node_count)


def _factored(expr: sp.Expr) -> sp.Expr:
    """Factor a formula, writing 1 - a in place of -(a - 1)."""
    sign, factors = factored(expr).as_coeff_mul()
    difference = next((each for each in factors if each.is_Add and -1 in each.args), None)
    if sign > 0 or difference is None:
        return sp.Mul(sign, *factors)
    return sp.Mul(-sign, -difference, *(each for each in factors if each != difference))


def _multiplied_out(expr: sp.Expr) -> sp.Expr:
    """Expand products so that exp(a) meets exp(-a). Nothing changes inside a function."""
    if expr.is_Add or expr.is_Mul:
        return sp.expand_mul(expr.func(*map(_multiplied_out, expr.args)), deep=False)
    return expr


def _name_irrational_parts(expr: sp.Expr, names: dict[sp.Expr, sp.Symbol]) -> sp.Expr:
    """Replace each part that is not a rational function by its symbol in `names`."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return expr.func(*(_name_irrational_parts(part, names) for part in expr.args))
    return expr if expr.is_Symbol or expr.is_Rational else names[expr]


def _node_count(expr: sp.Expr) -> int:
    return sum(1 for _ in sp.preorder_traversal(expr))
