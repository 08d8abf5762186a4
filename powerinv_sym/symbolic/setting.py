"""The setting in which the paper's formulas are read: its abbreviations, and where each holds."""

from functools import cache

import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic import costs, level, optimum, profile
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.domain import ANYWHERE, FROM_ONE, POLICIES, Domain
from powerinv_sym.symbols import A, D, i, k, m, t, tau

BASIC_NAMES = ("D", "tau", "n", "h", "w", "A", "k", "m", "t", "i")
_ABBREVIATIONS = {
    symbols.r: lambda: D / tau,
    symbols.T: lambda: k * tau,
    symbols.Q: lambda: k * D,
    symbols.S: lambda: m * D,
    symbols.s: lambda: (m - k) * D,
    symbols.j: lambda: k - m,
    symbols.ubar: lambda: costs.mean_time(POWER),
    symbols.k_0: lambda: optimum.k0(POWER),
    symbols.m_0: lambda: optimum.m0(POWER),
    symbols.k_m: lambda: profile.best_k(POWER),
}
NAMES = (*BASIC_NAMES, *(symbol.name for symbol in _ABBREVIATIONS))

FIRST_PERIOD = ANYWHERE.where(t < tau, tau)
WITHIN_PERIOD = ANYWHERE.where(t > PERIOD_START, t).where(t < i * tau, tau)


def written_out(expr: sp.Expr) -> sp.Expr:
    """`expr` in the basic symbols alone."""
    used = {name: meaning() for name, meaning in _ABBREVIATIONS.items() if expr.has(name)}
    return expr.xreplace(used).replace(level.LEVEL, _level_between_periods)


def _level_between_periods(time: sp.Expr) -> sp.Expr:
    periods = sp.cancel(time / tau)
    if not periods.is_integer:
        raise InputError(f"I({time}) is no boundary value; I(...) takes a time such as (i-1)tau")
    return level.opening_level(POWER).subs(i, periods + 1)


@cache
def under_condition() -> Domain:
    """The parameters that satisfy (22)."""
    return ANYWHERE.where(optimum.condition(POWER), A)


def domain_of(number: int) -> Domain:
    """Where equation `number` is meant to hold."""
    if number <= 4:
        return FIRST_PERIOD if number == 2 else WITHIN_PERIOD
    if number <= 13:
        return POLICIES
    return under_condition() if number in (19, 20, 21) else FROM_ONE if number >= 23 else ANYWHERE
