"""What can be proved about how the cost of one customer goes on, as the time grows."""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import derivative
from powerinv_sym.algebra.proving.one_variable import at_infinity, is_continuous, sign_pattern
from powerinv_sym.models.by_formula.one_customer.formulas import Arrival, Functions, Sale
from powerinv_sym.models.by_formula.one_customer.pieces import (
    SmoothPiece,
    cut,
    jump_between,
    pieces_of,
)
from powerinv_sym.models.by_formula.one_customer.ranges import stock_costs_never_fall
from powerinv_sym.symbols import t, v


class Shape(NamedTuple):
    """How the cost of one customer goes on, as the time grows.

    If it `is_proved`, the cost never falls while it is below its `limit`. That is None unless a
    finite one was found. One that `falls` to its limit does so from above.
    """

    is_proved: bool
    limit: sp.Expr | None = None
    falls: bool = False


@lru_cache(maxsize=64)
def stocked_shape(sale: Sale, oldest: sp.Expr) -> Shape:
    """The shape of phi, for t up to `oldest`."""
    limit = _finite_limit(sale.cost, t) if oldest == sp.oo else None
    return Shape(stock_costs_never_fall(sale.f, oldest), limit)


@lru_cache(maxsize=64)
def stockout_shape(f: Functions, longest: sp.Expr = sp.oo) -> Shape:
    """The shape of psi for v up to `longest`, from the signs of its slope and of its jumps."""
    cost = Arrival(f).cost
    limit = _finite_limit(cost, v) if longest == sp.oo else None
    directions = _directions(cost, longest)
    if directions in ([], [1]):
        return Shape(True, limit)
    if directions in ([-1], [1, -1]) and (limit is not None or longest != sp.oo):
        return Shape(True, limit, falls=True)
    return Shape(False, limit)


def nears_its_limit_fast(cost: sp.Expr, variable: sp.Symbol, limit: sp.Expr) -> bool:
    """Whether the area between the cost and its limit is proved finite, where the cost is less."""
    gap = limit - pieces_of(cost, variable)[-1].formula
    found = at_infinity(gap * variable ** sp.Rational(11, 10), variable)
    return found is not None and found != sp.oo


def _finite_limit(cost: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    last = pieces_of(cost, variable)[-1].formula
    if not last.has(variable):
        return last
    if last.has(sp.Integral) or last.is_polynomial(variable):
        return None
    limit = at_infinity(last, variable)
    return limit if limit is not None and limit.is_finite else None


def _directions(cost: sp.Expr, longest: sp.Expr) -> list[int] | None:
    """1 for each rise and -1 for each fall, in order. None if they are not proved."""
    pieces = cut(cost, v, longest)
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
    if not is_continuous(piece.stretched, v):
        return None
    found = sign_pattern(piece._replace(formula=derivative(piece.formula, v)).stretched, v)
    if found is None:
        return None
    return [found.final * (-1) ** later for later in range(found.changes, -1, -1)]
