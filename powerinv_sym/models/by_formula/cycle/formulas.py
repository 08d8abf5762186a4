"""The cost of a cycle that the pattern spans, from the cost of one customer.

Every total is an integral over the time of arrival, weighted by the rate of demand. A power of the
time has a closed form for every n. What has none is left unevaluated.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import sympy as sp

from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.models.by_formula.one_customer import formulas
from powerinv_sym.models.by_formula.one_customer.equations import sale_of, tidy_in_time
from powerinv_sym.models.by_formula.one_customer.formulas import (
    Arrival,
    Functions,
    Sale,
    unused_name,
)
from powerinv_sym.models.by_formula.one_customer.pieces import IN_CASES, cut, joined
from powerinv_sym.models.by_formula.one_customer.tidying import MOST_TERMS, tidied
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import A, D, T, i, t, t_1, tau, u, v

# The paper's period becomes the whole cycle, at the same mean rate of demand.
_ONE_PERIOD = {i: sp.S.One, tau: T, D: D * T / tau}
_MEAN_RATE = D / tau


@cache
def selling() -> sp.Expr:
    """Equation (1) for such a cycle, in which nothing spoils and everyone waits."""
    return sp.powsimp(demand.slope(POWER).xreplace(_ONE_PERIOD), combine="exp").replace(
        sp.Pow, lambda base, exponent: base ** sp.expand(exponent)
    )


@cache
def _exponent() -> sp.Expr:
    """The power of the time with which the demand so far grows."""
    return sp.cancel(u * demand.sold(POWER).diff(u) / demand.sold(POWER))


def share_by(time: sp.Expr) -> sp.Expr:
    """The share of the cycle's demand that has come by a time."""
    return (time / T) ** _exponent()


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
    mean = sp.factor(_exponent() / (_exponent() + power))
    return mean * term.xreplace({t: time}) * share_by(time)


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


def _left_for_later(bought: sp.Expr) -> sp.Expr:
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


@dataclass(frozen=True)
class AnyLength:
    """The level and the costs of a cycle, as formulas in T and t1. Stock may run out."""

    f: Functions

    @property
    def sale(self) -> Sale:
        """One sale from stock."""
        return sale_of(self.f)

    @cached_property
    def arrival(self) -> Arrival:
        """One customer who finds no stock."""
        return Arrival(self.f)

    def slopes(self) -> tuple[sp.Expr, sp.Expr]:
        """The differential equation up to t1, and after it."""
        stocked = formulas.stocked_slope(self.f, selling())
        return stocked, formulas.stockout_slope(self.f, selling(), delivery=T)

    def levels(self) -> tuple[sp.Expr, sp.Expr]:
        """What is left of the items for the customers to come, and then minus those who wait."""
        stock = _left_for_later(self.sale.bought)
        waiting = over_customers(self.arrival.waits.xreplace({v: T - t}), t_1, t)
        return stock, -T * waiting

    def order_level(self) -> sp.Expr:
        """S: all that is bought for the sales up to t1."""
        return T * with_stock(self.sale.bought)

    def reorder_point(self) -> sp.Expr:
        """s: minus all who wait."""
        return -T * in_stockout(self.arrival.waits)

    def holding(self) -> sp.Expr:
        """The cost of holding stock, per unit time."""
        return with_stock(self.sale.holding)

    def backlogging(self) -> sp.Expr:
        """The cost of the customers who wait."""
        return in_stockout(self.arrival.backlogging)

    def spoilage(self) -> sp.Expr:
        """The cost of the items that spoil."""
        return with_stock(self.f.waste_cost * self.sale.spoiled)

    def lost_sales(self) -> sp.Expr:
        """The cost of the customers who leave."""
        return in_stockout(self.f.lost_sale_cost * self.arrival.lost)

    def ordering(self) -> sp.Expr:
        """The cost of one order a cycle."""
        return A / T

    def stock_side(self) -> sp.Expr:
        """What the sales from stock cost, per unit time."""
        return with_stock(self.sale.cost)

    def stockout_side(self) -> sp.Expr:
        """What the other customers cost."""
        return in_stockout(self.arrival.cost)

    def stockout_slope_in_T(self) -> sp.Expr:
        """The derivative of that by T. A jump of psi must not be differentiated away."""
        psi = self.arrival.cost
        if not psi.has(sp.Piecewise):
            return self.stockout_side().diff(T)
        wait = unused_name(psi, "u y z", positive=True)
        weight, last = -selling().xreplace({t: T - wait}) / T, T - t_1
        psi = psi.xreplace({v: wait})
        moving = sp.Integral(psi * sp.factor(weight.diff(T)), (wait, 0, last))
        return moving + (psi * weight).xreplace({wait: last})
