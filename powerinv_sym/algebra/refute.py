"""Looking for a point at which a statement fails. Finding none proves nothing."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from powerinv_sym.algebra.domain import Point
from powerinv_sym.algebra.evaluating import SIGNS, is_real_number, sign_of, value_at


@dataclass(frozen=True)
class Counterexample:
    """A point with rational coordinates, and the exact values of two sides there."""

    point: Point
    left: sp.Expr
    right: sp.Expr

    def where(self) -> str:
        """The point, as "D = 2, tau = 1/2"."""
        return ", ".join(f"{symbol} = {value}" for symbol, value in self.point.items())

    def values(self) -> tuple[str, str]:
        """Both values, with as many digits as it takes to tell them apart."""
        if self.left in (sp.true, sp.false):
            return str(self.left).lower(), str(self.right).lower()
        digits = 6
        while digits < 400 and _decimal(self.left, digits) == _decimal(self.right, digits):
            digits *= 2
        return _written(self.left, digits), _written(self.right, digits)


def _decimal(value: sp.Expr, digits: int) -> str:
    if not is_real_number(value):
        return "not real"
    return sp.sstr(sp.re(sp.N(value, digits)), full_prec=False)


def _written(value: sp.Expr, digits: int) -> str:
    short = value.is_Rational and max(abs(value.p), value.q) < 10**6
    return str(value) if short else _decimal(value, digits)


def search(
    left: sp.Expr, relation: str, right: sp.Expr, points: Iterable[Point], noise: sp.Expr
) -> tuple[Counterexample | None, int]:
    """The first counterexample to "left relation right", and how many points were tried.

    Sides that differ by no more than `noise` count as equal.
    """
    tried = 0
    symbols = left.free_symbols | right.free_symbols
    for point in points:
        try:
            values, slack = (value_at(left, point), value_at(right, point)), value_at(noise, point)
        except OverflowError:
            continue
        real = [is_real_number(value) for value in values]
        if not any(real) or sp.nan in (*values, slack):  # No value is no evidence either way.
            continue
        tried += 1
        gap = values[0] - values[1]
        if all(real) and slack != 0 and sign_of(abs(gap) - slack) <= 0:
            continue
        # Where zero will do, a sign too small to see is no counterexample, so give up early.
        digits = 250 if 0 in SIGNS[relation] else 2000
        if not all(real) or sign_of(gap, digits) not in SIGNS[relation]:
            used = {symbol: value for symbol, value in point.items() if symbol in symbols}
            return Counterexample(used, *values), tried
    return None, tried
