"""The marginal costs of one side of the cycle, with what has been proved about their shape."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from math import ceil, inf
from typing import Any

import sympy as sp

from powerinv_sym.models.by_formula.custom.customers import CycleSide
from powerinv_sym.models.by_formula.custom.tallies import Tally, tally
from powerinv_sym.models.by_formula.one_customer.shapes import Shape, nears_its_limit_fast
from powerinv_sym.numeric.marginal_costs import count_below
from powerinv_sym.numeric.parameters import Parameters

_NOISE = Fraction(1, 10**11)  # A share of a cost that numerical integration cannot resolve.
_SINGLES, _FARTHEST = 200, 10**100
LAST_SAMPLE = 1_000_000  # How far out a sequence of unknown shape is looked at.


def as_fraction(number: sp.Expr) -> Fraction:
    """Exactly if it is rational, and otherwise to 30 digits."""
    return Fraction(str(number if number.is_Rational else number.evalf(30)))


@dataclass(frozen=True)
class CostSequence:
    """The marginal costs: the mean cost of a period's customers, times the rate of demand."""

    cost: sp.Expr
    side: CycleSide
    p: Parameters
    shape: Shape
    most: float = inf  # The most periods that are feasible.

    @cached_property
    def tally(self) -> Tally:
        """The mean cost of a customer, period by period."""
        end = sp.oo if self.most == inf else sp.Rational(int(self.most) * self.p.tau)
        return tally(self.cost, self.side, self.p.tau, self.p.n, end)

    @cached_property
    def rate(self) -> Fraction:
        """The mean rate of demand."""
        return self.p.D / self.p.tau

    def __getstate__(self) -> dict[str, Any]:
        """A lambdified function cannot be pickled, and is made again when it is needed."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def at(self, number: int) -> Fraction:
        """The marginal cost of one period."""
        return self.rate * self.tally.period(number)

    def total(self, count: int) -> Fraction:
        """The sum of the first marginal costs."""
        return self.rate * self.tally.total(count)

    @cached_property
    def limit(self) -> Fraction | None:
        """The marginal cost that late periods approach, if it is finite."""
        return None if self.shape.limit is None else self.rate * as_fraction(self.shape.limit)

    @cached_property
    def ceiling(self) -> Fraction | None:
        """The highest trial cost with which the periods can be compared: all but the limit."""
        if self.limit is None or self.tally.is_exact:
            return self.limit
        return self.limit * (1 - _NOISE)

    def most_saving(self, trial: Fraction) -> Fraction | float:
        """What the periods below `trial` save against it, or a little more if they never fall.

        Far out, each block of periods is costed as if all were like its first.
        """
        if self.tally.is_exact and self.shape.is_proved:
            if self.most == inf and self.at(_FARTHEST) < trial:
                return inf
            count = count_below(self.at, trial, self.most)
            return count * trial - self.total(count)
        saving = Fraction()
        for first, size in blocks(_SINGLES, self.most):
            if self.at(first) < trial:
                saving += size * (trial - self.at(first))
            elif self.shape.is_proved or first > LAST_SAMPLE:
                return saving
        return saving if self.most < _FARTHEST else inf

    def saves_a_finite_amount(self, trial: Fraction) -> bool:
        """Whether the saving stays finite as `trial`, the lowest ceiling, rises to its limit."""
        if self.ceiling is None or self.ceiling > trial:
            return True
        return nears_its_limit_fast(self.cost, self.side.variable, self.shape.limit)


def blocks(singles: int, last: float) -> Iterator[tuple[int, int]]:
    """The first period and the size of each block: some `singles`, then each a twentieth longer."""
    first = 1
    while first <= min(last, _FARTHEST):
        size = 1 if first <= singles else int(min(ceil(Fraction(first, 20)), last - first + 1))
        yield first, size
        first += size
