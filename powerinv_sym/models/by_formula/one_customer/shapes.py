"""Proving how the cost of one customer rises and falls with the age or the wait."""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import derivative
from powerinv_sym.algebra.proving.one_variable import is_continuous, limit_at_infinity, sign_pattern
from powerinv_sym.models.by_formula.one_customer.formulas import (
    ModelFormulas,
    Sale,
    StockoutCustomer,
)
from powerinv_sym.models.by_formula.one_customer.pieces import (
    SmoothPiece,
    cut_at_corners,
    jump_between,
    smooth_pieces,
)
from powerinv_sym.models.by_formula.one_customer.ranges import stock_costs_never_fall
from powerinv_sym.symbols import t, v


class CostShape(NamedTuple):
    """What is known of how the cost of one customer changes with the age or the wait.

    If the shape `is_proved`, the cost never falls while it is below its `limit`. The limit is None
    unless a finite one was found. A cost that `falls` comes down to its limit from above.
    """

    is_proved: bool
    limit: sp.Expr | None = None
    falls: bool = False


@lru_cache(maxsize=64)
def sale_cost_shape(sale: Sale, max_age: sp.Expr) -> CostShape:
    """Return what can be proved of the shape of phi, for t up to `max_age`."""
    limit = _finite_limit(sale.cost, t) if max_age == sp.oo else None
    return CostShape(stock_costs_never_fall(sale.formulas, max_age), limit)


@lru_cache(maxsize=64)
def stockout_cost_shape(formulas: ModelFormulas, longest: sp.Expr = sp.oo) -> CostShape:
    """Return what the signs of psi's slope and jumps prove of its shape, up to `longest`."""
    cost = StockoutCustomer(formulas).cost
    limit = _finite_limit(cost, v) if longest == sp.oo else None
    directions = _rises_and_falls(cost, longest)
    if directions in ([], [1]):
        return CostShape(True, limit)
    if directions in ([-1], [1, -1]) and (limit is not None or longest != sp.oo):
        return CostShape(True, limit, falls=True)
    return CostShape(False, limit)


def area_below_limit_is_finite(cost: sp.Expr, variable: sp.Symbol, limit: sp.Expr) -> bool:
    """Return whether the area below a cost's limit and above the cost is proved finite."""
    gap = limit - smooth_pieces(cost, variable)[-1].formula
    found = limit_at_infinity(gap * variable ** sp.Rational(11, 10), variable)
    return found is not None and found != sp.oo


def _finite_limit(cost: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """Return a cost's limit at infinity, or None if no finite one is found."""
    last = smooth_pieces(cost, variable)[-1].formula
    if not last.has(variable):
        return last
    if last.has(sp.Integral) or last.is_polynomial(variable):
        return None
    limit = limit_at_infinity(last, variable)
    return limit if limit is not None and limit.is_finite else None


def _rises_and_falls(cost: sp.Expr, longest: sp.Expr) -> list[int] | None:
    """Return 1 for each rise of psi and -1 for each fall, in order, or None if not proved."""
    pieces = cut_at_corners(cost, v, longest)
    if pieces is None or not pieces.are_proved:
        return None
    signs: list[int] = []
    for before, piece in zip((None, *pieces.in_order), pieces.in_order, strict=False):
        jump = sp.S.Zero if before is None else jump_between(before, piece).size
        inside = _signs_of_slope(piece)
        if jump is None or inside is None:
            return None
        signs += [int(sp.sign(jump)), *inside]
    return [sign for sign, _ in groupby(filter(None, signs))]


def _signs_of_slope(piece: SmoothPiece) -> list[int] | None:
    """Return the signs that the slope takes along a piece, or None if they are not proved."""
    if not is_continuous(piece.on_positive_axis, v):
        return None
    found = sign_pattern(piece._replace(formula=derivative(piece.formula, v)).on_positive_axis, v)
    if found is None:
        return None
    return [found.final * (-1) ** later for later in range(found.changes, -1, -1)]
