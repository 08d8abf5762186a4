"""Dimensions: what a formula is measured in, as powers of items, time and money."""

from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef


class MixedDimensions(ValueError):
    """A formula adds unlike things, or has an exponent that is not a pure number."""


class Dimension(NamedTuple):
    """The three exponents. They may hold n, as in (1)."""

    money: sp.Expr = sp.S.Zero
    items: sp.Expr = sp.S.Zero
    time: sp.Expr = sp.S.Zero

    def __str__(self) -> str:
        above: list[str] = []
        below: list[str] = []
        for name, power in self._asdict().items():
            negative = sp.S(power).could_extract_minus_sign()
            size = -power if negative else power
            if size != 0:
                word = name.removesuffix("s") if negative else name
                raised = f"{word}^{size}" if sp.S(size).is_Integer else f"{word}^({size})"
                (below if negative else above).append(word if size == 1 else raised)
        if not above and not below:
            return "pure numbers"
        return " per ".join([" times ".join(above) or "one", *below])


_NUMBER = Dimension()
_ITEMS, _TIME, _RATE = Dimension(items=1), Dimension(time=1), Dimension(money=1, time=-1)
# Every other symbol is a count or a ratio.
_BY_NAME = {
    **dict.fromkeys(["D", "Q", "S", "s", "I", "I_1", "I_2", "I_i"], _ITEMS),
    **dict.fromkeys(["tau", "t", "u", "T"], _TIME),
    **dict.fromkeys(["C", "C_0", "C_1", "C_2", "C_3", "lambda"], _RATE),
    **dict.fromkeys(["h", "w"], Dimension(money=1, items=-1, time=-1)),
    "A": Dimension(money=1),
    "r": Dimension(items=1, time=-1),
}


def dimension(expr: sp.Expr) -> Dimension:
    """What `expr` is measured in. Raises `MixedDimensions` if it has no one dimension.

    >>> from powerinv_sym.symbols import D, h
    >>> str(dimension(h * D / 2))
    'money per time'
    """
    if isinstance(expr, sp.Symbol | AppliedUndef):
        return _BY_NAME.get(expr.name, _NUMBER)
    if expr.is_Mul:
        return _product(*((factor, 1) for factor in expr.args))
    if expr.is_Pow:
        if dimension(expr.exp) != _NUMBER:
            raise MixedDimensions(f"has an exponent in {dimension(expr.exp)}")
        return _product(expr.args)
    if isinstance(expr, sp.Derivative):
        return _product((expr.expr, 1), *((variable, -1) for variable in expr.variables))
    if isinstance(expr, sp.Integral):
        return _product((expr.function, 1), *((variable, 1) for variable in expr.variables))
    if isinstance(expr, sp.Sum):
        return dimension(expr.function)
    return common_dimension(*expr.args)


def common_dimension(*terms: sp.Basic) -> Dimension:
    """The dimension that all the terms share. Zero goes with any."""
    found = [dimension(term) for term in terms if isinstance(term, sp.Expr) and term != 0]
    for other in found:
        if other != found[0]:
            raise MixedDimensions(f"mixes {found[0]} with {other}")
    return found[0] if found else _NUMBER


def _product(*powers: tuple[sp.Expr, sp.Expr]) -> Dimension:
    scaled = [[part * exponent for part in dimension(base)] for base, exponent in powers]
    totals = (sp.Add(*parts) for parts in zip(*scaled, strict=True))
    return Dimension(*(total if total.is_number else sp.cancel(total) for total in totals))
