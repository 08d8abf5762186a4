"""The cost of a cycle that the pattern spans, from the cost of one customer.

Every total is an integral over the time of arrival, weighted by the rate of demand. A power of the
time has a closed form for every n. What has none is left unevaluated.
"""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.models.by_formula.one_customer.equations import tidy_in_time
from powerinv_sym.models.by_formula.one_customer.formulas import unused_name
from powerinv_sym.models.by_formula.one_customer.pattern import mean_of_power, share_sold_by
from powerinv_sym.models.by_formula.one_customer.pieces import IN_CASES, cut, joined
from powerinv_sym.models.by_formula.one_customer.tidying import MOST_TERMS, tidied
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, T, i, t, t_1, tau, v

# The paper's period becomes the whole cycle, at the same mean rate of demand.
_ONE_PERIOD = {i: sp.S.One, tau: T, D: D * T / tau}
_MEAN_RATE = D / tau


@cache
def selling() -> sp.Expr:
    """Equation (1) for such a cycle, in which nothing spoils and everyone waits."""
    return sp.powsimp(demand.slope(POWER).xreplace(_ONE_PERIOD), combine="exp").replace(
        sp.Pow, lambda base, exponent: base ** sp.expand(exponent)
    )


def over_customers(each: sp.Expr, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
    """The total of a formula in t over the customers between two times, divided by T."""
    constant, each = each.as_independent(t, as_Add=False)
    powers, rest = _powers_and_rest(each)
    closed = sp.Add(*(_of_power(term, stop) - _of_power(term, start) for term in powers))
    return sp.Mul(_MEAN_RATE, constant, tidied(closed) + _unevaluated(rest, start, stop))


def _powers_and_rest(each: sp.Expr) -> tuple[list[sp.Expr], sp.Expr]:
    """The terms that are powers of t, and the sum of the others."""
    powers: list[sp.Expr] = []
    others = []
    for term in sp.Add.make_args(each):
        is_small = expanded_terms(term) <= MOST_TERMS and not term.has(sp.Integral, *IN_CASES)
        parts = sp.Add.make_args(sp.expand(term, power_exp=False)) if is_small else [term]
        if all(_is_power(part) for part in parts):
            powers += map(sp.powsimp, parts)
        else:
            others.append(term)
    return powers, sp.Add(*others)


def _is_power(term: sp.Expr) -> bool:
    constant, power = sp.powsimp(term).as_coeff_exponent(t)
    return not constant.has(t) and not power.has(t) and bool(power.is_nonnegative)


def _of_power(term: sp.Expr, time: sp.Expr) -> sp.Expr:
    """The integral of a power of t, over the shares that have come by a time."""
    if time == 0:
        return time
    _, power = term.as_coeff_exponent(t)
    return mean_of_power(power) * term.xreplace({t: time}) * share_sold_by(time / T)


def _unevaluated(each: sp.Expr, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
    if each == 0:
        return each
    time = unused_name(each, "u y z", positive=True)
    constant, body = (-selling() * each / (_MEAN_RATE * T)).as_independent(t, as_Add=False)
    return sp.powsimp(constant, combine="exp") * sp.Integral(
        body.xreplace({t: time}), (time, start, stop)
    )


def with_stock(each: sp.Expr) -> sp.Expr:
    """The same for the sales up to t1. It has a case for each piece of the formula."""
    each = tidy_in_time(each)
    pieces = cut(each, t) if each.has(sp.Piecewise) else None
    if pieces is None or not pieces.are_proved:
        return over_customers(each, sp.S.Zero, t_1)
    earlier, cases = sp.S.Zero, []
    for piece in pieces.in_order:
        total = earlier + over_customers(piece.formula, piece.start, t_1)
        cases.append(piece._replace(variable=t_1, formula=total))
        if piece.stop != sp.oo:
            earlier = total.xreplace({t_1: piece.stop})
    return joined(cases)


def level_with_stock(bought: sp.Expr) -> sp.Expr:
    """The stock at t, for the sales up to t1. It has a case for each piece of t and of t1."""
    pieces = cut(bought, t) if bought.has(sp.Piecewise) else None
    if pieces is None or not pieces.are_proved:
        return T / bought * over_customers(bought, t, t_1)
    cases = []
    for index, now in enumerate(pieces.in_order):
        earlier, start = sp.S.Zero, t
        for last in pieces.in_order[index:]:
            total = earlier + over_customers(last.formula, start, t_1)
            cases.append((T / now.formula * total, _is_by(t, now.stop) & _is_by(t_1, last.stop)))
            if last.stop != sp.oo:
                earlier, start = total.xreplace({t_1: last.stop}), last.stop
    return sp.Piecewise(*cases)


def _is_by(time: sp.Symbol, stop: sp.Expr) -> sp.Basic:
    return sp.true if stop == sp.oo else time <= stop


def in_stockout(each: sp.Expr) -> sp.Expr:
    """The same for a formula in v, and the customers who come after t1."""
    return over_customers(each.xreplace({v: T - t}), t_1, T)


def level_in_stockout(waits: sp.Expr) -> sp.Expr:
    """Return I(t) after t1: minus the customers who have come since t1, and who wait."""
    return -T * over_customers(waits.xreplace({v: T - t}), t_1, t)


def stockout_cost_slope_in_T(psi: sp.Expr) -> sp.Expr:
    """Differentiate the stockout's cost per unit time by T, without losing a jump of psi."""
    if not psi.has(sp.Piecewise):
        return in_stockout(psi).diff(T)
    wait = unused_name(psi, "u y z", positive=True)
    weight, last = -selling().xreplace({t: T - wait}) / T, T - t_1
    psi = psi.xreplace({v: wait})
    moving = sp.Integral(psi * sp.factor(weight.diff(T)), (wait, 0, last))
    return moving + (psi * weight).xreplace({wait: last})
