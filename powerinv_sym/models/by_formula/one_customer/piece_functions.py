"""A formula in one variable as a function of floats, piece by piece.

A rule of integration is slow at a corner, and may step over one. So it is given a branch at a time.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import inf, nextafter
from typing import NamedTuple, Self

import sympy as sp

from powerinv_sym.algebra.evaluating.floats import FloatFunction
from powerinv_sym.models.by_formula.one_customer.pieces import SmoothPiece, smooth_pieces

NEAR_START = 1e-200  # At the start itself, a valid formula such as t log t may have no value.
TOO_LARGE = 1e250  # It stands for any value that is as large, or overflows.


class Branch(NamedTuple):
    """A function that is smooth from `start` to `stop`, with its inner limit at each end."""

    start: float
    stop: float
    value: Callable[[float], float]


class PieceFunction:
    """A function of floats made of `branches`. A call may raise `NoValue` or `OverflowError`.

    >>> t = sp.Symbol("t", nonnegative=True)
    >>> function = PieceFunction.from_formula(sp.Max(t - 2, 0), t)
    >>> function(3), [branch[:2] for branch in function.between(1, 5)]
    (1.0, [(1, 2.0), (2.0, 5)])
    """

    def __init__(self, branches: Sequence[Branch]) -> None:
        self.branches = branches
        self._corners = [branch.stop for branch in branches[:-1]]

    @classmethod
    def from_formula(
        cls, expr: sp.Expr, variable: sp.Symbol, scale: float = 1, end: sp.Expr = sp.oo
    ) -> Self:
        """Compile a formula. Its integrals are prepared for places from about `scale` to `end`."""
        return cls([_compile_piece(piece, scale) for piece in smooth_pieces(expr, variable, end)])

    def __call__(self, place: float) -> float:
        return self.branches[bisect_left(self._corners, place)].value(place)

    def between(self, low: float, high: float) -> Iterator[Branch]:
        """Yield the parts of the branches from `low` to `high`. The last branch has no end."""
        for branch, stop in zip(self.branches, [*self._corners, inf], strict=True):
            if branch.start < high and low < stop:
                yield Branch(max(low, branch.start), min(high, stop), branch.value)


def _compile_piece(piece: SmoothPiece, scale: float) -> Branch:
    """Compile a smooth piece, counting from its start so that no digits cancel past a corner."""
    start, width = float(piece.start), float(piece.width)
    formula = piece.from_start.replace(
        lambda part: isinstance(part, sp.Integral) and not part.free_symbols,
        lambda constant: sp.Rational(FloatFunction(constant, [])()),
    )
    function = FloatFunction(formula, [piece.variable], min(scale, width), width)
    at_start, last = cache(lambda: function(NEAR_START)), nextafter(width, 0)

    def value(place: float) -> float:
        since = place - start
        return function(min(since, last)) if since > NEAR_START else at_start()

    return Branch(start, float(piece.stop), value)
