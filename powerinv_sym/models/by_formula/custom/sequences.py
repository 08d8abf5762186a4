"""The marginal costs of one side of the cycle, with what has been proved about their shape."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from math import ceil, inf
from typing import Any

import sympy as sp

from powerinv_sym.models.by_formula.custom.customers import CycleSide
from powerinv_sym.models.by_formula.custom.period_means import PeriodMeans, period_means
from powerinv_sym.models.by_formula.one_customer.shapes import CostShape, area_below_limit_is_finite
from powerinv_sym.numeric.marginal_costs import count_below
from powerinv_sym.numeric.parameters import Parameters

_NOISE = Fraction(1, 10**11)  # A share of a cost that numerical integration cannot resolve.
_SINGLES, _FARTHEST = 200, 10**100
LAST_SAMPLE = 1_000_000  # How far out a sequence of unknown shape is looked at.


def as_fraction(number: sp.Expr) -> Fraction:
    """Convert a sympy number to a fraction: exactly if it is rational, or else to 30 digits."""
    return Fraction(str(number if number.is_Rational else number.evalf(30)))


@dataclass(frozen=True)
class CostSequence:
    """The marginal costs of one side: the mean cost of a period's customers, times D/tau."""

    cost: sp.Expr
    side: CycleSide
    p: Parameters
    shape: CostShape
    most_periods: float = inf

    @cached_property
    def tally(self) -> PeriodMeans:
        """The mean cost of a customer, period by period."""
        most = self.most_periods
        end = sp.oo if most == inf else sp.Rational(int(most) * self.p.tau)
        return period_means(self.cost, self.side, self.p.tau, self.p.n, end)

    @cached_property
    def rate(self) -> Fraction:
        """The mean rate of demand."""
        return self.p.D / self.p.tau

    def __getstate__(self) -> dict[str, Any]:
        """Pickle only the fields: a lambdified function cannot be pickled, and is made again."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def marginal_cost(self, number: int) -> Fraction:
        """Return the cost that the period with this number adds to a cycle."""
        return self.rate * self.tally.period(number)

    def total(self, count: int) -> Fraction:
        """Return the sum of the first `count` marginal costs."""
        return self.rate * self.tally.total(count)

    @cached_property
    def limit(self) -> Fraction | None:
        """The marginal cost that late periods approach, if it is finite."""
        return None if self.shape.limit is None else self.rate * as_fraction(self.shape.limit)

    @cached_property
    def ceiling(self) -> Fraction | None:
        """The limit, less the noise of integration: the highest trial cost that can be used."""
        if self.limit is None or self.tally.is_exact:
            return self.limit
        return self.limit * (1 - _NOISE)

    def most_saving(self, trial: Fraction) -> Fraction | float:
        """Return what the periods below `trial` save against it, or a little more.

        Far out, each block of periods is costed as if all were like its first.
        """
        if self.tally.is_exact and self.shape.is_proved:
            if self.most_periods == inf and self.marginal_cost(_FARTHEST) < trial:
                return inf
            count = count_below(self.marginal_cost, trial, self.most_periods)
            return count * trial - self.total(count)
        saving = Fraction()
        for first, size in growing_blocks(_SINGLES, self.most_periods):
            if self.marginal_cost(first) < trial:
                saving += size * (trial - self.marginal_cost(first))
            elif self.shape.is_proved or first > LAST_SAMPLE:
                return saving
        return saving if self.most_periods < _FARTHEST else inf

    def saves_a_finite_amount(self, trial: Fraction) -> bool:
        """Return whether the saving stays finite as the lowest ceiling nears its limit."""
        if self.ceiling is None or self.ceiling > trial:
            return True
        return area_below_limit_is_finite(self.cost, self.side.variable, self.shape.limit)


def growing_blocks(singles: int, last: float) -> Iterator[tuple[int, int]]:
    """Yield each block's first period and size: `singles` of one period, then ever longer ones."""
    first = 1
    while first <= min(last, _FARTHEST):
        size = 1 if first <= singles else int(min(ceil(Fraction(first, 20)), last - first + 1))
        yield first, size
        first += size
