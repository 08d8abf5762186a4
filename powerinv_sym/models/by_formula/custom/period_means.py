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
    total_over_periods,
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


class PeriodMeans(ABC):
    """The mean of a quantity over the customers of a period, for period 1, 2 and so on."""

    is_exact: bool
    longest: float  # The most periods that can be added up.

    @abstractmethod
    def period(self, number: int) -> Fraction:
        """Return the mean over the customers of the period with this number."""

    @abstractmethod
    def total(self, count: int) -> Fraction:
        """Return the sum of the means of the first `count` periods."""


@lru_cache(maxsize=32)
def period_means(
    quantity: sp.Expr, side: CycleSide, tau: Fraction, index: Fraction, end: sp.Expr
) -> PeriodMeans:
    """Return a formula's means by period. Its one symbol is the side's variable, up to `end`."""
    p = Parameters(D=1, tau=tau, n=index, h=1, w=1, A=0)  # A mean depends on tau and n alone.
    if quantity.is_polynomial(side.variable) and not quantity.has(sp.Integral):
        polynomial = quantity.as_poly(side.variable, domain=sp.QQ)
        if polynomial is not None and polynomial.degree() <= HIGHEST_DEGREE:
            return _ExactTally(polynomial.as_expr(), side, p)
    return _IntegratedTally(quantity, side, p, end)


@lru_cache(maxsize=64)
def _compiled_total(polynomial: sp.Expr, side: CycleSide) -> Formula:
    """Compile the exact sum of a polynomial's means over the first j periods."""
    return compile_rational(total_over_periods(polynomial, side, j) / D, j)


class _ExactTally(PeriodMeans):
    """The means of a polynomial, from their closed form."""

    is_exact, longest = True, inf

    def __init__(self, polynomial: sp.Expr, side: CycleSide, p: Parameters) -> None:
        self.p, self.formula = p, _compiled_total(polynomial, side)

    def period(self, number: int) -> Fraction:
        return self.total(number) - self.total(number - 1)

    def total(self, count: int) -> Fraction:
        return self.formula(self.p, count)


@lru_cache(maxsize=64)
def _mean_weights(steps: int, index: float) -> list[float]:
    """Return weights that give a polynomial's mean over a period from equally spaced values."""
    means = [mean_of_power(power).xreplace({n: sp.Rational(index)}) for power in range(steps + 1)]
    return [float(weight) for weight in _inverse_vandermonde(steps).T * sp.Matrix(means)]


@cache
def _inverse_vandermonde(steps: int) -> sp.Matrix:
    """Return the matrix that turns a polynomial's equally spaced values into its coefficients."""
    powers = sp.Matrix(steps + 1, steps + 1, lambda step, power: (step / sp.S(steps)) ** power)
    return powers.to_DM().inv().to_Matrix()


@lru_cache(maxsize=64)
def _sum_weights(steps: int, size: int) -> list[float]:
    """Return weights that give a polynomial's sum over 0 to `size` - 1 from spaced values."""
    ends = (
        sp.bernoulli(power + 1, size) - sp.bernoulli(power + 1, 0) for power in range(steps + 1)
    )
    sums = [end / ((power + 1) * size**power) for power, end in enumerate(ends)]
    return [float(weight) for weight in _inverse_vandermonde(steps).T * sp.Matrix(sums)]


def _equal_step_rule(
    value: Callable[[float], float], weights: Callable[[int], list[float]], tolerance: float
) -> float | None:
    """Return a weighted sum of values at equal steps from 0 to 1, once halving them settles it.

    Return None if it does not settle.
    """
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


class _IntegratedTally(PeriodMeans):
    """The means of any formula, by numerical integration."""

    is_exact, longest = False, LONGEST_CYCLE

    def __init__(self, quantity: sp.Expr, side: CycleSide, p: Parameters, end: sp.Expr) -> None:
        self.side, self.tau, self.n = side, float(p.tau), float(p.n)
        self.function = PieceFunction.from_formula(quantity, side.variable, self.tau, end)
        self.means: dict[int, Fraction] = {}
        self.totals = {0: Fraction()}

    def period(self, number: int) -> Fraction:
        if number not in self.means:
            try:
                self.means[number] = Fraction(min(self._integrate_period(number), TOO_LARGE))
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
            self.totals[count] = self.total(count - size) + self._block_total(count - size, size)
        return self.totals[count]

    def _block_total(self, after: int, size: int) -> Fraction:
        """Sum the means of the `size` periods that follow `after`. Far out, a sample will do."""
        if size == 1:
            return self.period(after + 1)
        branches = [*self.function.between((after - 1) * self.tau, (after + size) * self.tau)]
        if _SMALLEST_BLOCK <= size <= after and len(branches) == 1:
            found = _equal_step_rule(
                lambda x: float(self.period(after + size - int(x * size))),
                partial(_sum_weights, size=size),
                _BLOCK_TOLERANCE,
            )
            if found is not None:
                return Fraction(found)
        half = size // 2
        return self._block_total(after, half) + self._block_total(after + half, half)

    def _integrate_period(self, number: int) -> float:
        """Integrate the formula over the customers of one period, to give its mean."""
        start, stop = (number - 1) * self.tau, number * self.tau
        branches = [*self.function.between(start * (1 + ROUNDING), stop * (1 - ROUNDING))]
        if number > 1 and len(branches) == 1:
            # Over a later period most formulas are like a polynomial, and a few values will do.
            def value_at(passed: float) -> float:
                offset = passed if self.side == STOCKED else 1 - passed
                return branches[0].value((number - 1 + offset) * self.tau)

            mean = _equal_step_rule(value_at, partial(_mean_weights, index=self.n), TOLERANCE)
            if mean is not None:
                return mean
        span = PatternSpan(self.n, self.tau, start)
        if self.side == STOCKED:
            return mean_over_sales(self.function, span)
        return mean_over_stockout(self.function, span)
