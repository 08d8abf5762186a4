"""Equations (2)-(4): the net stock level, from (1) and its boundary conditions."""

from functools import cache

import sympy as sp

from powerinv_sym.symbolic.demand import PERIOD_START, F, Pattern, sold
from powerinv_sym.symbols import D, i, m, t, tau, u

LEVEL = sp.Function("I")


def _solution(pattern: Pattern, opening: sp.Expr) -> sp.Expr:
    """The solution of (1) over period i that starts at the level `opening`."""
    return opening - sold(pattern).subs(u, t - PERIOD_START)


def first_period(pattern: Pattern) -> sp.Expr:
    """Equation (2): the solution with I(0) = S = m D."""
    return _solution(pattern, m * D).subs(i, 1)


def later_period(pattern: Pattern) -> sp.Expr:
    """Equation (3): each period starts where the one before it ended."""
    return _solution(pattern, LEVEL(PERIOD_START))


@cache
def opening_level(pattern: Pattern) -> sp.Expr:
    """The level as period i begins: S less the demand of i - 1 whole periods."""
    whole_period = sold(pattern).subs(u, tau).subs(F(1), 1)
    return D * sp.expand((m * D - (i - 1) * sp.radsimp(whole_period)) / D)


@cache
def level(pattern: Pattern) -> sp.Expr:
    """Equation (4): the level at time t of period i."""
    return _solution(pattern, opening_level(pattern))
