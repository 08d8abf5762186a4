"""Adding a quantity up over the customers of some periods, in sympy.

The integrals run over q, the share of a period's demand that has come. Over time, their integrand
would be infinite as a period opens, if n > 1. What has no closed form is left unevaluated.
"""

from collections import defaultdict
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.rearranging import factor_and_collect, linear_root
from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.formulas import unused_symbol
from powerinv_sym.models.by_formula.one_customer.pattern import (
    mean_of_power,
    share_exponent,
    share_sold_by,
)
from powerinv_sym.models.by_formula.one_customer.pieces import PIECEWISE_TYPES, cut_at_corners
from powerinv_sym.models.by_formula.one_customer.tidying import MOST_TERMS
from powerinv_sym.symbolic import costs
from powerinv_sym.symbols import D, i, t, tau, v

FRACTION = sp.Dummy("x", positive=True)  # How much of its period has passed when a customer comes.
HIGHEST_DEGREE = 12


class CycleSide(NamedTuple):
    """The `variable` of one side of the cycle, and its `value` for a customer of period i."""

    variable: sp.Symbol
    value: sp.Expr


# Periods with stock are counted on from the delivery, and stockout periods back from the next one.
STOCKED = CycleSide(t, (i - 1 + FRACTION) * tau)
STOCKOUT = CycleSide(v, (i - FRACTION) * tau)


def total_within_period(
    quantity: sp.Expr, side: CycleSide, start: sp.Expr = sp.S.Zero, stop: sp.Expr = sp.S.One
) -> sp.Expr:
    """Add a quantity up over the customers who come between two fractions of period i."""
    separable, rest = _split_separable(quantity, side)
    total = _integrate_each_case(rest, side, start, stop)
    for shape, factor in _factors_by_shape(separable, side).items():
        total += factor * _integrate_over_shares(shape, start, stop)
    return D * total


def total_over_periods(
    quantity: sp.Expr, side: CycleSide, last: sp.Expr, after: sp.Expr = sp.S.Zero
) -> sp.Expr:
    """Add a quantity up over the customers of the periods `after` + 1 to `last`."""
    constant, quantity = quantity.as_independent(side.variable, as_Add=False)
    separable, rest = _split_separable(quantity, side)
    count = sp.Dummy(positive=True)
    closed = sp.S.Zero
    for shape, factor in _factors_by_shape(separable, side).items():
        mean = _integrate_over_shares(shape, sp.S.Zero, sp.S.One)
        closed += mean * _sum_over_periods(factor, count)
    if closed.is_rational_function() and not closed.has(sp.Integral, sp.Sum, sp.Function):
        closed = factor_and_collect(closed, count)
    total = closed.xreplace({count: last})
    if after != 0:
        total -= closed.xreplace({count: after})
    if rest != 0:
        one_period = _integrate_each_case(rest, side, sp.S.Zero, sp.S.One)
        total += _unevaluated_sum(one_period, after, last)
    return constant * D * total


def _split_separable(quantity: sp.Expr, side: CycleSide) -> tuple[sp.Expr, sp.Expr]:
    """Return the sum of the terms that factor into period and fraction, and that of the rest."""
    if expanded_terms(quantity) > MOST_TERMS:
        return sp.S.Zero, quantity
    terms = [sp.powsimp(term) for term in sp.Add.make_args(sp.expand_mul(quantity, deep=False))]
    separable = [term for term in terms if _is_separable(term, side.variable)]
    if not separable:
        return sp.S.Zero, quantity
    return sp.Add(*separable), sp.Add(*(term for term in terms if term not in separable))


def _is_separable(term: sp.Expr, variable: sp.Symbol) -> bool:
    """Return whether a term is a polynomial, perhaps times the exponential of a line."""
    if term.has(sp.Integral, *PIECEWISE_TYPES):
        return False
    for factor in sp.Mul.make_args(term):
        is_exponential = isinstance(factor, sp.exp)
        inside = factor.exp if is_exponential else factor
        if not inside.is_polynomial(variable):
            return False
        if sp.degree(inside, variable) > (1 if is_exponential else HIGHEST_DEGREE):
            return False
    return True


def _factors_by_shape(separable: sp.Expr, side: CycleSide) -> dict[sp.Expr, sp.Expr]:
    """Map each function of the fraction alone in a formula to its factor in period i."""
    factors: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(separable.xreplace({side.variable: side.value}))):
        factor, shape = term.as_independent(FRACTION, as_Add=False)
        if factor != 0:
            factors[shape] += factor
    return factors


def _integrate_over_shares(shape: sp.Expr, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
    """Integrate a function of the elapsed fraction of a period, weighted by demand."""
    if not shape.is_polynomial(FRACTION):
        return _unevaluated_integral(shape, start, stop)
    power = sp.degree(shape, FRACTION)
    up_to = mean_of_power(power) * FRACTION ** (share_exponent() + power)
    return up_to.xreplace({FRACTION: stop}) - up_to.xreplace({FRACTION: start})


def _integrate_each_case(
    quantity: sp.Expr, side: CycleSide, start: sp.Expr, stop: sp.Expr
) -> sp.Expr:
    """Return the sum of one integral for each case, over the part of the period where it holds.

    In a sum, sympy would move a `Piecewise` out of its integral, though the conditions have q.
    """
    if not any(cases.has(side.variable) for cases in quantity.atoms(sp.Piecewise)):
        return _unevaluated_integral(quantity.xreplace({side.variable: side.value}), start, stop)
    pieces = cut_at_corners(quantity, side.variable)
    if pieces is None:
        raise InputError(
            "the order of a formula's cases depends on its letters. Give them values in constants"
        )
    first, last = (start, stop) if side.variable == t else (stop, start)

    def fraction(corner: sp.Expr) -> sp.Expr:
        if corner in (0, sp.oo):
            return first if corner == 0 else last
        place = sp.expand(linear_root(side.value - corner, FRACTION))
        return sp.Min(stop, sp.Max(start, place, evaluate=False), evaluate=False)

    total = sp.S.Zero
    for piece in pieces.in_order:
        ends = [fraction(piece.start), fraction(piece.stop)]
        if side.variable == v:  # A later customer waits less.
            ends.reverse()
        total += _unevaluated_integral(piece.formula.xreplace({side.variable: side.value}), *ends)
    return total


def _unevaluated_integral(body: sp.Expr, start: sp.Expr, stop: sp.Expr) -> sp.Expr:
    """Return an unevaluated integral over the shares q that come between two fractions."""
    if body == 0:
        return body
    share = unused_symbol(body, "q p", positive=True)
    in_shares = body.xreplace({FRACTION: share ** (1 / share_exponent())})
    return sp.Integral(in_shares, (share, share_sold_by(start), share_sold_by(stop)))


def _sum_over_periods(factor: sp.Expr, last: sp.Expr) -> sp.Expr:
    """Sum a formula in i from 1 to `last`, in closed form if it is polynomial or geometric."""
    if factor.is_polynomial(i):
        return costs.sum_over_periods(factor, last)
    ratio = sp.powsimp(sp.expand(sp.factor_terms(factor.subs(i, i + 1)) / sp.factor_terms(factor)))
    if isinstance(ratio, sp.exp) and not ratio.has(i):  # A geometric series, as one writes it.
        return sp.factor_terms(factor.subs(i, 1)) * (sp.exp(ratio.exp * last) - 1) / (ratio - 1)
    return _unevaluated_sum(factor, sp.S.Zero, last)


def _unevaluated_sum(term: sp.Expr, after: sp.Expr, last: sp.Expr) -> sp.Expr:
    """Return an unevaluated sum over i. If a limit has i in it, the index gets another name."""
    others = sp.Tuple(term.xreplace({i: sp.S.One}), after, last)
    index = unused_symbol(others, "i l", positive=True, integer=True)
    return sp.Sum(term.xreplace({i: index}), (index, after + 1, last))
