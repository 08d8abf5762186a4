"""Equations (14)-(22): the optimum when k and m need not be integers."""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import (
    collect_powers,
    factor_and_collect,
    linear_root,
    solve_for_square,
    unsplit_sqrt,
)
from powerinv_sym.symbolic.costs import total
from powerinv_sym.symbolic.demand import Pattern
from powerinv_sym.symbols import A, k, m, tau


@cache
def slope_in_m(pattern: Pattern) -> sp.Expr:
    """Equations (14) and (16): the derivative of the cost (12) with respect to m."""
    return collect_powers(total(pattern).diff(m), m, k)


@cache
def slope_in_k(pattern: Pattern) -> sp.Expr:
    """Equations (15) and (17): the derivative of the cost (12) with respect to k."""
    terms = sp.Add.make_args(collect_powers(total(pattern).diff(k), k, A))
    return sp.Add(*(factor_and_collect(term, m) for term in terms))


@cache
def best_m(pattern: Pattern) -> sp.Expr:
    """Equation (18): the best real m for a given k, which solves (16)."""
    return collect_powers(linear_root(slope_in_m(pattern), m), k)


@cache
def k0_squared(pattern: Pattern) -> sp.Expr:
    """The radicand of (19): (17) along the line (18) holds k only as its square."""
    return collect_powers(solve_for_square(slope_in_k(pattern).subs(m, best_m(pattern)), k), A)


def k0(pattern: Pattern) -> sp.Expr:
    """Equation (19): the best real number of periods in a cycle."""
    return unsplit_sqrt(k0_squared(pattern))


@cache
def m0(pattern: Pattern) -> sp.Expr:
    """Equation (20): the best real m, which is (18) at k0 with k's coefficient under the root."""
    offset, growth = best_m(pattern).as_independent(k, as_Add=True)
    return unsplit_sqrt(collect_powers((growth / k) ** 2 * k0_squared(pattern), A)) + offset


@cache
def cost_on_line(pattern: Pattern) -> sp.Expr:
    """The cost (12) along the line (18), in which k is the only decision left."""
    return collect_powers(total(pattern).subs(m, best_m(pattern)), k)


@cache
def least_cost(pattern: Pattern) -> sp.Expr:
    """Equation (21): the cost at (k0, m0), which is k0 times a positive factor."""
    ratio = factored(cost_on_line(pattern) / k).subs(k, sp.sqrt(k0_squared(pattern)))
    square = factored(ratio**2 * k0_squared(pattern))
    # The paper opens its bracket with 2A / tau.
    outside = factored(square.diff(A) * tau / 2)
    return unsplit_sqrt(outside * collect_powers(square / outside, A))


@cache
def hessian(pattern: Pattern) -> sp.ImmutableMatrix:
    """The second derivatives of (12), in the order (k, m)."""
    second = sp.hessian(total(pattern), (k, m))
    return sp.ImmutableMatrix(second.applyfunc(lambda entry: factor_and_collect(entry, A)))


@cache
def hessian_determinant(pattern: Pattern) -> sp.Expr:
    """The determinant of the Hessian. It does not depend on m."""
    (in_k, mixed), (_, in_m) = hessian(pattern).tolist()
    return factor_and_collect(in_k * in_m - mixed**2, A)


def positive_when(expr: sp.Expr) -> sp.StrictGreaterThan:
    """Find the inequality in A under which `expr` is positive, by dropping its positive factors."""
    number, factors = factored(expr).as_coeff_mul()
    deciding = sp.sign(number) * sp.Mul(*(factor for factor in factors if not factor.is_positive))
    rest, with_A = collect_powers(deciding, A).as_independent(A, as_Add=True)
    return sp.Gt(with_A, factored(-rest), evaluate=False)


@cache
def condition(pattern: Pattern) -> sp.StrictGreaterThan:
    """Condition (22) for the continuous optimum to exist: the radicand of (19) is positive."""
    return positive_when(k0_squared(pattern))


def condition_margin(pattern: Pattern) -> sp.Expr:
    """The margin in condition (22): its left side less its right."""
    return condition(pattern).lhs - condition(pattern).rhs
