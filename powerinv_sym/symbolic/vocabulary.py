"""The names in which the model's formulas are written: what each abbreviates, and measures."""

import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.algebra.dimensions import Dimensions
from powerinv_sym.algebra.vocabulary import Vocabulary
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic import costs, level, optimum, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import A, D, h, i, k, m, n, t, tau, w

PARAMETERS = (D, tau, n, h, w, A)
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
NAMES = Vocabulary(
    (*PARAMETERS, k, m, t, i, *_ABBREVIATIONS),
    functions=(level.LEVEL,),
    given=PARAMETERS,
    # The range of t, after (2), (3) and (4).
    aside=r",? ?\b(?:if|for) (?:0|\(i ?- ?1\) ?tau) ?<=? ?t ?<=? ?i? ?tau"
    r"(?: ?, for i ?=[\d,. ]*k)?",
)
DIMENSIONS = Dimensions(
    ("money", "items", "time"),
    {
        name: powers
        for names, powers in {
            "n k m i j q x b c ubar k_0 k_1 k_2 k_m m_0": (0, 0, 0),
            "D Q S s I I_1 I_2 I_i": (0, 1, 0),
            "tau t u T": (0, 0, 1),
            "C C_0 C_1 C_2 C_3 lambda": (1, 0, -1),
            "h w": (1, -1, -1),
            "A": (1, 0, 0),
            "r": (0, 1, -1),
        }.items()
        for name in names.split()
    },
)


def written_out(expr: sp.Expr) -> sp.Expr:
    """`expr` in the basic symbols alone."""
    used = {name: meaning() for name, meaning in _ABBREVIATIONS.items() if expr.has(name)}
    return expr.xreplace(used).replace(level.LEVEL, _level_between_periods)


def _level_between_periods(time: sp.Expr) -> sp.Expr:
    periods = sp.cancel(time / tau)
    if not periods.is_integer:
        raise InputError(f"I({time}) is no boundary value; I(...) takes a time such as (i-1)tau")
    return level.opening_level(POWER).subs(i, periods + 1)
