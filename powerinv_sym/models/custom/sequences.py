"""The marginal costs of one side of the cycle, with what has been proved about their shape."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil, inf
from typing import Any, NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import derivative
from powerinv_sym.algebra.proving.one_variable import at_infinity, is_continuous, sign_pattern
from powerinv_sym.models.custom.customers import CycleSide
from powerinv_sym.models.custom.tallies import Tally, tally
from powerinv_sym.models.one_customer.formulas import Arrival, Functions, Sale
from powerinv_sym.models.one_customer.ranges import stock_costs_never_fall
from powerinv_sym.numeric.marginal_costs import count_below
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbols import t, v

_NOISE = Fraction(1, 10**11)  # A share of a cost that numerical integration cannot resolve.
_SINGLES, _FARTHEST = 200, 10**100
LAST_SAMPLE = 1_000_000  # How far out a sequence of unknown shape is looked at.


def as_fraction(number: sp.Expr) -> Fraction:
    """Exactly if it is rational, and otherwise to 30 digits."""
    return Fraction(str(number if number.is_Rational else number.evalf(30)))


class Shape(NamedTuple):
    """How the cost of one customer goes on, as the time grows.

    If it `is_proved`, the cost never falls while it is below its `limit`. That is None unless a
    finite one was found. One that `falls` to its limit does so from above.
    """

    is_proved: bool
    limit: sp.Expr | None = None
    falls: bool = False


def _finite_limit(cost: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    if cost.has(sp.Integral) or (cost.has(variable) and cost.is_polynomial(variable)):
        return None
    limit = at_infinity(cost, variable)
    return limit if limit is not None and limit.is_finite else None


@lru_cache(maxsize=64)
def stocked_shape(sale: Sale, oldest: sp.Expr) -> Shape:
    """The shape of phi, for t up to `oldest`."""
    limit = _finite_limit(sale.cost, t) if oldest == sp.oo else None
    return Shape(stock_costs_never_fall(sale.f, oldest), limit)


@lru_cache(maxsize=64)
def stockout_shape(f: Functions) -> Shape:
    """The shape of psi, from the signs of its slope."""
    cost = Arrival(f).cost
    limit = _finite_limit(cost, v)
    slope = sign_pattern(derivative(cost, v), v) if is_continuous(cost, v) else None
    if slope is not None and slope.final >= 0 and slope.changes == 0:
        return Shape(True, limit)
    if slope is not None and slope.final < 0 and slope.changes <= 1 and limit is not None:
        return Shape(True, limit, falls=True)
    return Shape(False, limit)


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
        limit = self.shape.limit
        if limit is None:
            return None
        return self.rate * as_fraction(limit)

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
        gap = self.shape.limit - self.cost
        time = self.side.variable
        found = at_infinity(gap * time ** sp.Rational(11, 10), time)
        return found is not None and found != sp.oo


def blocks(singles: int, last: float) -> Iterator[tuple[int, int]]:
    """The first period and the size of each block: some `singles`, then each a twentieth longer."""
    first = 1
    while first <= min(last, _FARTHEST):
        size = 1 if first <= singles else int(min(ceil(Fraction(first, 20)), last - first + 1))
        yield first, size
        first += size
