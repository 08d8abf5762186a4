"""Looking for a point at which a statement certainly fails. Finding none proves nothing."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NotReal, NoValue, Unsure, enclosure
from powerinv_sym.algebra.evaluating.values import SIGNS, approximately, sign_at
from powerinv_sym.algebra.proving.domain import Point


@dataclass(frozen=True)
class Counterexample:
    """A point with exact coordinates, and two formulas or truth values that differ there."""

    point: Point
    left: sp.Basic
    right: sp.Basic

    def where(self) -> str:
        """The point, as "D = 2, tau = 1/2"."""
        return ", ".join(f"{symbol} = {value}" for symbol, value in self.point.items())

    def sentence(self, clause: str) -> str:
        """The clause as a sentence that opens with the point. Plain numbers have no point."""
        return f"At {self.where()}, {clause}" if self.point else clause[0].upper() + clause[1:]

    def values(self) -> tuple[str, str]:
        """Both values, with as many digits as it takes to tell them apart."""
        if self.left in (sp.true, sp.false):
            return str(self.left).lower(), str(self.right).lower()
        digits = 6
        while digits < 400 and self._decimal(self.left, digits) == self._decimal(
            self.right, digits
        ):
            digits *= 2
        return self._written(self.left, digits), self._written(self.right, digits)

    def _decimal(self, side: sp.Expr, digits: int) -> str:
        if not is_real_at(side, self.point):
            return "not real"
        return sp.sstr(approximately(side, digits, self.point), full_prec=False)

    def _written(self, side: sp.Expr, digits: int) -> str:
        value = enclosure(side, self.point, digits=30) if is_real_at(side, self.point) else None
        if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < 10**6:
            return str(value)
        return self._decimal(side, digits)


def is_real_at(expr: sp.Expr, point: Point) -> bool:
    """False if it takes a root or logarithm of a negative number. It may raise as `enclosure`."""
    try:
        enclosure(expr, point, digits=30)
    except NotReal:
        return False
    return True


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
            fails = _fails(left, relation, right, point, noise)
        except (NoValue, Unsure):  # No value is no evidence either way.
            continue
        tried += 1
        if fails:
            used = {symbol: value for symbol, value in point.items() if symbol in symbols}
            return Counterexample(used, left, right), tried
    return None, tried


def _fails(left: sp.Expr, relation: str, right: sp.Expr, point: Point, noise: sp.Expr) -> bool:
    are_real = [is_real_at(left, point), is_real_at(right, point)]
    if not any(are_real):
        raise NotReal
    if not all(are_real):
        return True
    gap = sp.Add(left, -right, evaluate=False)
    if noise != 0 and sign_at(sp.Abs(gap, evaluate=False) - noise, point, prove_zero=False) != 1:
        return False
    found = sign_at(gap, point, prove_zero=0 not in SIGNS[relation])
    return found is not None and found not in SIGNS[relation]
