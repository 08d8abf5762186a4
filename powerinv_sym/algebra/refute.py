"""Looking for a point at which a statement fails. Finding none proves nothing."""

from dataclasses import dataclass

import sympy as sp

from powerinv_sym.algebra.domain import Domain, Point

_MOST_BITS = 50_000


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
    if not value.is_finite:
        return "no finite value"
    return sp.sstr(sp.N(value, digits), full_prec=False) if value.is_real else "no real value"


def _written(value: sp.Expr, digits: int) -> str:
    short = value.is_Rational and max(abs(value.p), value.q) < 10**6
    return str(value) if short else _decimal(value, digits)


def value_at(expr: sp.Expr, point: Point) -> sp.Expr:
    """The exact value of `expr`. Raises `OverflowError` before it builds an enormous power."""
    if expr.is_Atom:
        return point.get(expr, expr)
    arguments = [value_at(argument, point) for argument in expr.args]
    if expr.is_Pow and all(argument.is_finite for argument in arguments):
        base, exponent = arguments
        bits = sum(abs(r.p).bit_length() + r.q.bit_length() for r in base.atoms(sp.Rational))
        degree = exponent.q if exponent.is_Rational else 1
        if bits * max(abs(sp.N(exponent)), degree) > _MOST_BITS:
            raise OverflowError
    return expr.func(*arguments)


def sign_of(number: sp.Expr) -> int:
    """The sign of a real number, or 0 if 2,000 digits cannot tell it from zero."""
    if number.is_Rational:
        return int(sp.sign(number))
    try:
        return int(sp.sign(sp.re(number.evalf(5, maxn=2000, strict=True))))
    except sp.PrecisionExhausted:
        return 0


SIGNS = {"==": {0}, ">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}}


def search(
    left: sp.Expr, relation: str, right: sp.Expr, domain: Domain, how_many: int
) -> tuple[Counterexample | None, int]:
    """The first counterexample to "left relation right", and how many points were tried."""
    tried = 0
    symbols = left.free_symbols | right.free_symbols
    for point in domain.points(symbols, how_many):
        try:
            values = value_at(left, point), value_at(right, point)
        except OverflowError:
            continue
        real = [bool(value.is_real) for value in values]
        if not any(real) or sp.nan in values:  # 0/0 is no evidence either way.
            continue
        tried += 1
        if not all(real) or sign_of(values[0] - values[1]) not in SIGNS[relation]:
            used = {symbol: value for symbol, value in point.items() if symbol in symbols}
            return Counterexample(used, *values), tried
    return None, tried
