"""Equations (23)-(29): the best k for a fixed m, and the cost C(m) that results.

The root (23) is carried as the positive symbol `k_m` and written out last, which keeps every
step a matter of polynomials.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import (
    collect_powers,
    factor_and_collect,
    linear_root,
    solve_for_square,
    unevaluated_product,
    unsplit_sqrt,
)
from powerinv_sym.symbolic.costs import total
from powerinv_sym.symbolic.demand import Pattern
from powerinv_sym.symbolic.optimum import slope_in_k
from powerinv_sym.symbols import A, D, h, k, k_m, m, w


@cache
def km_squared(pattern: Pattern) -> sp.Expr:
    """The radicand of (23): the square of the k at which the slope (15) vanishes."""
    return factor_and_collect(solve_for_square(slope_in_k(pattern), k), A)


@cache
def best_k(pattern: Pattern, at: sp.Expr = m) -> sp.Expr:
    """Equation (23): the best real k for a given m. At m = 1 and m = 2 it is (28) and (29)."""
    return unsplit_sqrt(factor_and_collect(km_squared(pattern).subs(m, at), A))


@cache
def relaxed_cost(pattern: Pattern) -> sp.Expr:
    """Equation (24): the cost (12) at k = k_m."""
    root = best_k(pattern)
    over_root = sp.Pow(root, -1, evaluate=False)
    return sp.Add(
        *(
            unevaluated_product(term * k, over_root) if term.has(1 / k) else term.subs(k, root)
            for term in sp.Add.make_args(total(pattern))
        )
    )


@cache
def relaxed_cost_in_km(pattern: Pattern) -> sp.Expr:
    """Equation (24) again, linear in `k_m`: at the best k, 1 / k is k over the radicand."""
    terms = sp.Add.make_args(collect_powers(total(pattern), k))
    lifted = (term * k**2 / km_squared(pattern) if term.has(1 / k) else term for term in terms)
    return collect_powers(sp.Add(*lifted), k).subs(k, k_m)


def _total_derivative(pattern: Pattern, expr: sp.Expr) -> sp.Expr:
    """Differentiate by m an expression in m and in `k_m`, which moves with m."""
    return expr.diff(m) + expr.diff(k_m) * km_squared(pattern).diff(m) / (2 * k_m)


@cache
def _slope_parts(pattern: Pattern) -> tuple[sp.Expr, sp.Expr]:
    """Find p and q such that dC/dm is p / k_m - q."""
    first = _total_derivative(pattern, relaxed_cost_in_km(pattern))
    rest, with_root = collect_powers(first, k_m).as_independent(k_m, as_Add=True)
    return factored(with_root * k_m), -rest


@cache
def relaxed_slope(pattern: Pattern) -> sp.Expr:
    """Equation (25): the slope of C(m). The positive part of p goes under the root, as printed."""
    p, q = _slope_parts(pattern)
    positive = factored(p.diff(m))
    root = unsplit_sqrt(factor_and_collect(positive**2 / km_squared(pattern), A))
    return sp.Add(
        unevaluated_product(factor_and_collect(p / positive, m), root), -q, evaluate=False
    )


@cache
def quadratic(pattern: Pattern) -> tuple[sp.Expr, sp.Expr]:
    """Equation (26): b and c, such that C(m) rises where m**2 + b m + c > 0."""
    p, q = _slope_parts(pattern)
    leading, middle, last = sp.Poly(p**2 - q**2 * km_squared(pattern), m).all_coeffs()
    return factored(middle / leading), collect_powers(last / leading, A)


@cache
def discriminant(pattern: Pattern) -> sp.Expr:
    """The discriminant of the quadratic in (26)."""
    b, c = quadratic(pattern)
    return factor_and_collect(b**2 - 4 * c, A)


@cache
def relaxed_curvature(pattern: Pattern) -> sp.Expr:
    """Equation (27): the second derivative of C(m), as a rational factor times k_m."""
    p, q = _slope_parts(pattern)
    second = _total_derivative(pattern, p / k_m - q)
    factor = factored(second / k_m).subs(k_m, sp.sqrt(km_squared(pattern)))
    return unevaluated_product(factor_and_collect(factor, A), best_k(pattern))


ALPHA, DELTA, SHIFTED_M = sp.symbols("alpha delta y", real=True)


class Rescaled(NamedTuple):
    """The cost (12) as w D `row` + `constant`, and the square of (23), in few symbols.

    They are `k`, and the three whose `meanings` are given: alpha, delta and y, a shifted m.
    """

    row: sp.Expr
    constant: sp.Expr
    km_squared: sp.Expr
    meanings: dict[sp.Symbol, sp.Expr]


@cache
def rescaled(pattern: Pattern) -> Rescaled:
    """Rewrite (12) and (23) in two parameters for the six, by completing the square in (23)."""
    alpha, delta, y = ALPHA, DELTA, SHIFTED_M
    leading, middle, last = sp.Poly(km_squared(pattern), m).all_coeffs()
    shift = factored(middle / leading / 2)
    meanings = {alpha: leading, delta: factored(last - leading * shift**2), y: m + shift}
    replaced = ((m, y), (A, delta), (h, alpha))
    back = [(old, linear_root(meanings[new] - new, old)) for old, new in replaced]
    cost = collect_powers(total(pattern).subs(back) / (w * D), k, y)
    constant, row = cost.as_independent(k, y, as_Add=True)
    return Rescaled(row, w * D * constant, factored(km_squared(pattern).subs(back)), meanings)
