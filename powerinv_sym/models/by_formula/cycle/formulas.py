"""The cost of a cycle that the pattern spans, from the cost of one customer.

Every total is an integral over the time of arrival, weighted by the rate of demand. A power of the
time has a closed form for every n. What has none is left unevaluated.
"""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.models.by_formula.one_customer.equations import tidy_formula_in_t
from powerinv_sym.models.by_formula.one_customer.formulas import unused_symbol
from powerinv_sym.models.by_formula.one_customer.pattern import mean_of_power, share_sold_by
from powerinv_sym.models.by_formula.one_customer.pieces import (
    PIECEWISE_TYPES,
    cut_at_corners,
    join_pieces,
)
from powerinv_sym.models.by_formula.one_customer.tidying import MOST_TERMS, shortest_form
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, T, i, t, t_1, tau, v

# The paper's period becomes the whole cycle, at the same mean rate of demand.
_ONE_PERIOD = {i: sp.S.One, tau: T, D: D * T / tau}
_MEAN_RATE = D / tau


@cache
def demand_slope() -> sp.Expr:
    """Return the slope that demand alone gives the level: equation (1) for the whole cycle."""
    return sp.powsimp(demand.slope(POWER).xreplace(_ONE_PERIOD), combine="exp").replace(
        sp.Pow, lambda base, exponent: base ** sp.expand(exponent)
    )


def rate_between(quantity: sp.Expr, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
    """Add a formula in t up over the customers between two times, and divide by T."""
    constant, quantity = quantity.as_independent(t, as_Add=False)
    powers, rest = _split_off_powers(quantity)
    closed = sp.Add(
        *(_integrate_power(term, stop) - _integrate_power(term, start) for term in powers)
    )
    return sp.Mul(
        _MEAN_RATE, constant, shortest_form(closed) + _unevaluated_integral(rest, start, stop)
    )


def _split_off_powers(quantity: sp.Expr) -> tuple[list[sp.Expr], sp.Expr]:
    """Return the terms of a formula that are powers of t, and the sum of the others."""
    powers: list[sp.Expr] = []
    others = []
    for term in sp.Add.make_args(quantity):
        is_small = expanded_terms(term) <= MOST_TERMS and not term.has(
            sp.Integral, *PIECEWISE_TYPES
        )
        parts = sp.Add.make_args(sp.expand(term, power_exp=False)) if is_small else [term]
        if all(_is_power_of_t(part) for part in parts):
            powers += map(sp.powsimp, parts)
        else:
            others.append(term)
    return powers, sp.Add(*others)


def _is_power_of_t(term: sp.Expr) -> bool:
    constant, power = sp.powsimp(term).as_coeff_exponent(t)
    return not constant.has(t) and not power.has(t) and bool(power.is_nonnegative)


def _integrate_power(term: sp.Expr, time: sp.Expr) -> sp.Expr:
    """Integrate a power of t over the share of the customers who have come by a time."""
    if time == 0:
        return time
    _, power = term.as_coeff_exponent(t)
    return mean_of_power(power) * term.xreplace({t: time}) * share_sold_by(time / T)


def _unevaluated_integral(quantity: sp.Expr, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
    """Return an unevaluated integral over time of a formula times the density of demand."""
    if quantity == 0:
        return quantity
    time = unused_symbol(quantity, "u y z", positive=True)
    constant, body = (-demand_slope() * quantity / (_MEAN_RATE * T)).as_independent(t, as_Add=False)
    return sp.powsimp(constant, combine="exp") * sp.Integral(
        body.xreplace({t: time}), (time, start, stop)
    )


def rate_with_stock(quantity: sp.Expr) -> sp.Expr:
    """Add a formula in t up over the sales up to t1, per unit time, with a case for each piece."""
    quantity = tidy_formula_in_t(quantity)
    pieces = cut_at_corners(quantity, t) if quantity.has(sp.Piecewise) else None
    if pieces is None or not pieces.are_proved:
        return rate_between(quantity, sp.S.Zero, t_1)
    earlier, cases = sp.S.Zero, []
    for piece in pieces.in_order:
        total = earlier + rate_between(piece.formula, piece.start, t_1)
        cases.append(piece._replace(variable=t_1, formula=total))
        if piece.stop != sp.oo:
            earlier = total.xreplace({t_1: piece.stop})
    return join_pieces(cases)


def level_with_stock(bought: sp.Expr) -> sp.Expr:
    """Return I(t) up to t1, with a case for each piece that t and t1 may lie in."""
    pieces = cut_at_corners(bought, t) if bought.has(sp.Piecewise) else None
    if pieces is None or not pieces.are_proved:
        return T / bought * rate_between(bought, t, t_1)
    cases = []
    for index, now in enumerate(pieces.in_order):
        earlier, start = sp.S.Zero, t
        for last in pieces.in_order[index:]:
            total = earlier + rate_between(last.formula, start, t_1)
            cases.append(
                (T / now.formula * total, _is_at_most(t, now.stop) & _is_at_most(t_1, last.stop))
            )
            if last.stop != sp.oo:
                earlier, start = total.xreplace({t_1: last.stop}), last.stop
    return sp.Piecewise(*cases)


def _is_at_most(time: sp.Symbol, stop: sp.Expr) -> sp.Basic:
    """Return the condition `time <= stop`, which always holds if `stop` is infinite."""
    return sp.true if stop == sp.oo else time <= stop


def rate_in_stockout(quantity: sp.Expr) -> sp.Expr:
    """Add a formula in the wait v up over the customers who come after t1, per unit time."""
    return rate_between(quantity.xreplace({v: T - t}), t_1, T)


def level_in_stockout(waits: sp.Expr) -> sp.Expr:
    """Return I(t) after t1: minus the customers who have come since t1, and who wait."""
    return -T * rate_between(waits.xreplace({v: T - t}), t_1, t)


def stockout_cost_slope_in_T(psi: sp.Expr) -> sp.Expr:
    """Differentiate the stockout's cost per unit time by T, without losing a jump of psi."""
    if not psi.has(sp.Piecewise):
        return rate_in_stockout(psi).diff(T)
    wait = unused_symbol(psi, "u y z", positive=True)
    weight, last = -demand_slope().xreplace({t: T - wait}) / T, T - t_1
    psi = psi.xreplace({v: wait})
    moving = sp.Integral(psi * factored(weight.diff(T)), (wait, 0, last))
    return moving + (psi * weight).xreplace({wait: last})
