"""A quantity for one customer, added up period by period for a shop.

A polynomial has a closed form, and is exact. Anything else is integrated numerically.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache, partial
from math import inf

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.quadrature import TOLERANCE, NoConvergence
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.custom.customers import (
    HIGHEST_DEGREE,
    STOCKED,
    CycleSide,
    over_periods,
)
from powerinv_sym.models.by_formula.one_customer.means import (
    ROUNDING,
    PatternSpan,
    mean_over_sales,
    mean_over_stockout,
)
from powerinv_sym.models.by_formula.one_customer.pattern import mean_of_power
from powerinv_sym.models.by_formula.one_customer.piece_functions import TOO_LARGE, PieceFunction
from powerinv_sym.numeric.compiling import Formula, compile_rational
from powerinv_sym.numeric.marginal_costs import LONGEST_CYCLE, require_short_cycle
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbols import D, j, n

_STEPS = (4, 8, 16)
_SMALLEST_BLOCK, _BLOCK_TOLERANCE = 64, 1e-11


class Tally(ABC):
    """The mean of the quantity over the customers of a period, for period 1, 2 and so on."""

    is_exact: bool
    longest: float  # The most periods that can be added up.

    @abstractmethod
    def period(self, number: int) -> Fraction:
        """The mean in one period."""

    @abstractmethod
    def total(self, count: int) -> Fraction:
        """The sum of the first means."""


@lru_cache(maxsize=32)
def tally(each: sp.Expr, side: CycleSide, tau: Fraction, index: Fraction, end: sp.Expr) -> Tally:
    """The tally of a formula with no symbol but the side's variable, which goes up to `end`."""
    p = Parameters(D=1, tau=tau, n=index, h=1, w=1, A=0)  # A mean depends on tau and n alone.
    if each.is_polynomial(side.variable) and not each.has(sp.Integral):
        polynomial = each.as_poly(side.variable, domain=sp.QQ)
        if polynomial is not None and polynomial.degree() <= HIGHEST_DEGREE:
            return _ExactTally(polynomial.as_expr(), side, p)
    return _IntegratedTally(each, side, p, end)


@lru_cache(maxsize=64)
def _closed_form(polynomial: sp.Expr, side: CycleSide) -> Formula:
    return compile_rational(over_periods(polynomial, side, j) / D, j)


class _ExactTally(Tally):
    is_exact, longest = True, inf

    def __init__(self, polynomial: sp.Expr, side: CycleSide, p: Parameters) -> None:
        self.p, self.formula = p, _closed_form(polynomial, side)

    def period(self, number: int) -> Fraction:
        return self.total(number) - self.total(number - 1)

    def total(self, count: int) -> Fraction:
        return self.formula(self.p, count)


@lru_cache(maxsize=64)
def _weights(steps: int, index: float) -> list[float]:
    """The weights that give a polynomial's mean from its values at equal steps through a period."""
    means = [mean_of_power(power).xreplace({n: sp.Rational(index)}) for power in range(steps + 1)]
    return [float(weight) for weight in _to_coefficients(steps).T * sp.Matrix(means)]


@cache
def _to_coefficients(steps: int) -> sp.Matrix:
    powers = sp.Matrix(steps + 1, steps + 1, lambda step, power: (step / sp.S(steps)) ** power)
    return powers.to_DM().inv().to_Matrix()


@lru_cache(maxsize=64)
def _sum_weights(steps: int, size: int) -> list[float]:
    """The weights that give a polynomial's sum over 0 to `size` - 1, from its values as above."""
    ends = (
        sp.bernoulli(power + 1, size) - sp.bernoulli(power + 1, 0) for power in range(steps + 1)
    )
    sums = [end / ((power + 1) * size**power) for power, end in enumerate(ends)]
    return [float(weight) for weight in _to_coefficients(steps).T * sp.Matrix(sums)]


def _if_settled(
    value: Callable[[float], float], weights: Callable[[int], list[float]], tolerance: float
) -> float | None:
    """A weighted sum of values at equal steps from 0 to 1, if halving the steps leaves it alone."""
    values: dict[float, float] = {}
    before = inf
    for steps in _STEPS:
        places = [step / steps for step in range(steps + 1)]
        values |= {x: value(x) for x in places if x not in values}
        found = sum(weight * values[x] for weight, x in zip(weights(steps), places, strict=True))
        if abs(found - before) <= tolerance * found < inf:
            return found
        before = found
    return None


class _IntegratedTally(Tally):
    is_exact, longest = False, LONGEST_CYCLE

    def __init__(self, each: sp.Expr, side: CycleSide, p: Parameters, end: sp.Expr) -> None:
        self.side, self.tau, self.n = side, float(p.tau), float(p.n)
        self.function = PieceFunction.of(each, side.variable, self.tau, end)
        self.means: dict[int, Fraction] = {}
        self.totals = {0: Fraction()}

    def period(self, number: int) -> Fraction:
        if number not in self.means:
            try:
                self.means[number] = Fraction(min(self._mean(number), TOO_LARGE))
            except OverflowError:
                self.means[number] = Fraction(TOO_LARGE)
            except (NoValue, NoConvergence):
                is_stocked = self.side == STOCKED
                names = "holding_cost and decay" if is_stocked else "backlog_cost and waiting_share"
                raise InputError(
                    f"{names} cannot be integrated from {self.side.variable} = 0 to "
                    f"{number * self.tau:g}: one of them is infinite there, or changes too sharply"
                ) from None
        return self.means[number]

    def total(self, count: int) -> Fraction:
        require_short_cycle(count)
        if count not in self.totals:
            size = count & -count  # The highest power of 2 that divides it.
            self.totals[count] = self.total(count - size) + self._block(count - size, size)
        return self.totals[count]

    def _block(self, after: int, size: int) -> Fraction:
        """The sum of the means of some periods. Far out they are smooth, and a few will do."""
        if size == 1:
            return self.period(after + 1)
        branches = [*self.function.between((after - 1) * self.tau, (after + size) * self.tau)]
        if _SMALLEST_BLOCK <= size <= after and len(branches) == 1:
            found = _if_settled(
                lambda x: float(self.period(after + size - int(x * size))),
                partial(_sum_weights, size=size),
                _BLOCK_TOLERANCE,
            )
            if found is not None:
                return Fraction(found)
        half = size // 2
        return self._block(after, half) + self._block(after + half, half)

    def _mean(self, number: int) -> float:
        start, stop = (number - 1) * self.tau, number * self.tau
        branches = [*self.function.between(start * (1 + ROUNDING), stop * (1 - ROUNDING))]
        if number > 1 and len(branches) == 1:
            # Over a later period most formulas are like a polynomial, and a few values will do.
            def value_at(passed: float) -> float:
                offset = passed if self.side == STOCKED else 1 - passed
                return branches[0].value((number - 1 + offset) * self.tau)

            mean = _if_settled(value_at, partial(_weights, index=self.n), TOLERANCE)
            if mean is not None:
                return mean
        span = PatternSpan(self.n, self.tau, start)
        if self.side == STOCKED:
            return mean_over_sales(self.function, span)
        return mean_over_stockout(self.function, span)
