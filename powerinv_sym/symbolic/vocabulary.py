"""The names in which the model's formulas are written: what each abbreviates, and measures."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym import symbols
from powerinv_sym.algebra.binding import OPERATORS, Operation, all_operations, substitute
from powerinv_sym.algebra.calculus.working_out import Calculus
from powerinv_sym.algebra.dimensions import Dimensions
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.facts import ValueRequirement
from powerinv_sym.algebra.pieces import rewrite_cases_as_switches
from powerinv_sym.algebra.reading.formulas import Reading, require_finite
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic import costs, level, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.derivation import NUMBERS, derive, left_sides
from powerinv_sym.symbols import A, D, M, P, beta, c_s, h, i, k, m, n, pi, rho, t, tau, theta, w

PARAMETERS = (D, tau, n, h, w, A)
_ABBREVIATIONS = {
    symbols.r: lambda: D / tau,
    symbols.T: lambda: k * tau,
    symbols.Q: lambda: k * D,
    symbols.S: lambda: m * D,
    symbols.s: lambda: (m - k) * D,
    symbols.j: lambda: k - m,
    symbols.ubar: lambda: costs.mean_time(POWER),
}
_EFFORT = 3_000_000
_COEFFICIENTS = (symbols.b, symbols.c)  # Of (26).
# The quantities that the paper names, such as k_0 and C(k, m), and the equation of each.
RESULTS = {
    left: number
    for number in NUMBERS
    for left in left_sides(number)
    if isinstance(left, AppliedUndef) or number in (19, 20, 21, 23, 28, 29)
}
BASIC = Vocabulary(
    (*PARAMETERS, k, m, t, i, *_ABBREVIATIONS),
    # The range of t, after (2), (3) and (4).
    aside=r",? ?\b(?:if|for) (?:0|\(i ?- ?1\) ?\{?tau\}?) ?<=? ?t ?<=? ?i? ?\{?tau\}?"
    r"(?: ?, for i ?=[\d,.⋯ ]*k)?",
    result=r"[A-Z]+C(\(.*\))?",  # TC and the like stand for some total cost, and are no product.
)
NAMES = replace(
    BASIC,
    symbols=(*BASIC.symbols, *(result for result in RESULTS if result.is_Symbol)),
    functions=tuple(result for result in RESULTS if not result.is_Symbol),
)
# What the models beyond the paper add.
NEW_SYMBOLS = (theta, M, c_s, beta, pi, P, rho)
DIMENSIONS = Dimensions(
    ("money", "items", "time"),
    {
        name: powers
        for names, powers in {
            "n k m i j q x b c M beta rho ubar k_0 k_1 k_2 k_m m_0": (0, 0, 0),
            "D Q S s I I_1 I_2 I_i": (0, 1, 0),
            "tau t u v T": (0, 0, 1),
            "C C_0 C_1 C_2 C_3 lambda": (1, 0, -1),
            "h w": (1, -1, -1),
            "A": (1, 0, 0),
            "r P": (0, 1, -1),
            "theta": (0, 0, -1),
            "c_s pi": (1, -1, 0),
        }.items()
        for name in names.split()
    },
)


def meaning_of(symbol: sp.Symbol) -> sp.Expr | None:
    """Return what the paper abbreviates by this symbol, in the basic symbols, or else None."""
    if symbol in _ABBREVIATIONS:
        return _ABBREVIATIONS[symbol]()
    if symbol in RESULTS:
        return derive().equation(RESULTS[symbol]).rhs
    if symbol in _COEFFICIENTS:
        return profile.quadratic(POWER)[_COEFFICIENTS.index(symbol)]
    return D / (P * tau) if symbol == rho else None


def expand_abbreviations(expr: sp.Expr) -> sp.Expr:
    """Replace each abbreviation and name of a result by its formula, and leave calculus undone."""
    for kind, found in all_operations(expr):
        if kind is sp.Derivative and meaning_of(found.variable) is not None:
            raise InputError(f"cannot differentiate by the abbreviation {found.variable}")
        if kind is sp.Integral and not found.ends:
            raise InputError("an integral needs its two limits here")
        require_one_period(kind, found)
    expr = rewrite_cases_as_switches(expr).replace(
        lambda part: isinstance(part, AppliedUndef), _expand_call
    )
    meanings = {symbol: meaning_of(symbol) for symbol in expr.free_symbols}
    used = {symbol: meaning for symbol, meaning in meanings.items() if meaning is not None}
    return substitute(expr, used) if expr.has(*OPERATORS) else expr.xreplace(used)


def expand_and_work_out(expr: sp.Expr) -> sp.Expr:
    """Replace each abbreviation and name of a result by its formula, and work out the calculus."""
    expr = expand_abbreviations(expr)
    if not expr.has(*OPERATORS):
        return expr
    result = run_with_call_limit(_EFFORT, lambda: Calculus().work_out(expr), otherwise=None)
    if result is None:
        raise InputError("its integrals, sums or limits take too long: work some of them out")
    require_finite(result)
    return result


def require_one_period(kind: type, found: Operation) -> None:
    """Refuse to integrate the level across periods, since (4) holds within one."""
    levels = {call.name for call in found.body.atoms(AppliedUndef)} & {"I", "I_i"}
    starts = {symbol.name for end in found.ends for symbol in end.free_symbols}
    if kind is sp.Integral and levels and "i" not in starts:
        raise InputError("integrate the level one period at a time, from (i-1)tau to i tau")


def requirements_of(*readings: Reading) -> list[ValueRequirement]:
    """List what must hold for these readings to have a value, in the basic symbols."""
    needs = (need for reading in readings for need in reading.needs if not need.is_operator)
    return [need.rewritten(expand_and_work_out) for need in needs]


def _expand_call(call: sp.Expr) -> sp.Expr:
    """Replace a call such as C(k, 1) or I(0) by its derived formula."""
    if call.func == level.LEVEL:
        return _level_between_periods(expand_and_work_out(call.args[0]))
    (usual,) = (f for f in NAMES.functions if (f.func, len(f.args)) == (call.func, len(call.args)))
    formula = expand_and_work_out(derive().equation(RESULTS[usual]).rhs)
    return substitute(formula, dict(zip(usual.args, call.args, strict=True)))


def _level_between_periods(time: sp.Expr) -> sp.Expr:
    """The level I(time) at the boundary of two periods. Raises `InputError` at any other time."""
    periods = sp.cancel(time / tau)
    if not periods.is_integer:
        raise InputError(f"I({time}) is no boundary value; I(...) takes a time such as (i-1)tau")
    return level.opening_level(POWER).subs(i, periods + 1)
