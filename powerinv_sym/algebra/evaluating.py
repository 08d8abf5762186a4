"""Exact values at a point, and their signs."""

from collections.abc import Mapping

import sympy as sp

SIGNS = {"==": {0}, "!=": {-1, 1}, ">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}}
_MOST_BITS = 50_000


def value_at(expr: sp.Expr, point: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The exact value of `expr`, or nan if any part of it has none.

    Raises `OverflowError` before it builds an enormous power.
    """
    if expr.is_Atom:
        return point.get(expr, expr)
    arguments = [value_at(argument, point) for argument in expr.args]
    if sp.nan in arguments:
        return sp.nan
    if expr.is_Pow or isinstance(expr, sp.exp):
        base, exponent = arguments if expr.is_Pow else (sp.S(3), *arguments)
        bits = sum(abs(r.p).bit_length() + r.q.bit_length() for r in base.atoms(sp.Rational))
        degree = exponent.q if exponent.is_Rational and expr.is_Pow else 1
        if exponent.is_number and max(bits, 2) * max(abs(sp.N(exponent)), degree) > _MOST_BITS:
            raise OverflowError
    value = expr.func(*arguments)
    return sp.nan if value is sp.zoo or value.is_infinite else value


def sign_of(number: sp.Expr, digits: int = 2000) -> int:
    """The sign of a real number, or 0 if so many digits cannot tell it from zero."""
    if number.is_Rational:
        return int(sp.sign(number))
    try:
        return int(sp.sign(sp.re(number.evalf(5, maxn=digits, strict=True))))
    except sp.PrecisionExhausted:
        return 0


def is_real_number(number: sp.Expr) -> bool:
    """Whether a number is real, as far as 40 digits show."""
    if number.is_Atom:
        return bool(number.is_real)
    real, imaginary = sp.N(number, 50).as_real_imag()
    return bool(real.is_finite and abs(imaginary) <= (1 + abs(real)) / 10**40)
