"""Equations (5)-(13): the areas under the stock curve, and the costs paid on them."""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import factor_and_collect, factor_in_group, factor_unless_exp
from powerinv_sym.symbolic.demand import GENERAL, Pattern, sold
from powerinv_sym.symbolic.level import opening_level
from powerinv_sym.symbols import A, D, h, i, k, m, tau, u, ubar, w, x

CYCLE = k * tau


@cache
def mean_time(pattern: Pattern) -> sp.Expr:
    """The mean time of a sale, as a fraction of the period.

    By parts, the integral of x dF over [0, 1] is 1 less the integral of F.
    """
    share = sp.powsimp(sold(pattern).subs(u, x * tau) / D)
    return factor_unless_exp(1 - sp.integrate(share, (x, 0, 1)))


@cache
def period_area(pattern: Pattern) -> sp.Expr:
    """The integral of (4) over period i. An unknown pattern enters as its mean time, `ubar`."""
    fall = sp.powsimp(sold(pattern).subs(u, x * tau))
    mean_fall = D * (1 - ubar) if pattern == GENERAL else sp.integrate(fall, (x, 0, 1))
    return factored(tau * (opening_level(pattern) - mean_fall))


def sum_over_periods(term: sp.Expr, last: sp.Expr) -> sp.Expr:
    """Sum a polynomial in i, from 1 to `last`."""
    terms = sp.Poly(term, i).terms()
    return sum(factor * _sum_of_powers(power).subs(k, last) for (power,), factor in terms)


@cache
def _sum_of_powers(power: int) -> sp.Expr:
    """The sum of i**power for i from 1 to k."""
    # Summed apart from the coefficients, which sympy would spend most of its time simplifying.
    return sp.summation(i**power, (i, 1, k))


@cache
def _net_area(pattern: Pattern) -> sp.Expr:
    """The signed area under the first k periods."""
    return sum_over_periods(period_area(pattern), k)


@cache
def stock_area(pattern: Pattern) -> sp.Expr:
    """Equation (5): the area over periods 1 to m."""
    return factor_and_collect(_net_area(pattern).subs(k, m), m)


@cache
def shortage_area(pattern: Pattern) -> sp.Expr:
    """Equation (7): the area below zero, over periods m + 1 to k."""
    return factor_in_group(stock_area(pattern) - _net_area(pattern), k, k - m)


def average_stock(pattern: Pattern) -> sp.Expr:
    """Equation (6): the stock on hand, averaged over a cycle."""
    return stock_area(pattern) / CYCLE


def average_shortage(pattern: Pattern) -> sp.Expr:
    """Equation (8): the backlog, averaged over a cycle."""
    return shortage_area(pattern) / CYCLE


def holding(pattern: Pattern) -> sp.Expr:
    """Equation (9): the holding cost per unit time."""
    return h * average_stock(pattern)


def backlogging(pattern: Pattern) -> sp.Expr:
    """Equation (10): the backlogging cost per unit time."""
    return w * average_shortage(pattern)


def ordering(pattern: Pattern) -> sp.Expr:
    """Equation (11): the ordering cost per unit time, whatever the pattern."""
    return A / CYCLE


@cache
def total(pattern: Pattern) -> sp.Expr:
    """Equations (12) and (13): the total cost, (9) to (11), with w moved to the stock term."""
    moved = w * average_stock(pattern)
    return (
        factor_and_collect(holding(pattern) + moved, m)
        + factor_in_group(backlogging(pattern) - moved, k, k - 2 * m)
        + ordering(pattern)
    )
