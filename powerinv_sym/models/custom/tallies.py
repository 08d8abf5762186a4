"""A quantity for one customer, added up period by period for a shop.

A polynomial has a closed form, and is exact. Anything else is integrated numerically.
"""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cache, lru_cache
from math import exp, expm1, inf, log, log1p

import sympy as sp

from powerinv_sym.algebra.evaluating.floats import FloatFunction
from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.quadrature import TOLERANCE, NoConvergence, integral
from powerinv_sym.errors import InputError
from powerinv_sym.models.custom.customers import (
    FRACTION,
    HIGHEST_DEGREE,
    STOCKED,
    CycleSide,
    integral_of_power,
    over_periods,
)
from powerinv_sym.numeric.compiling import Formula, compile_rational
from powerinv_sym.numeric.marginal_costs import LONGEST_CYCLE, require_short_cycle
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbols import D, j, n

TOO_LARGE = Fraction(10**250)  # It stands for any mean that is as large, or overflows.
_EARLIEST = 1e-100  # No fraction of a period is taken to be smaller, so that none underflows.
_STEPS = (4, 8, 16)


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
    at_end = {FRACTION: sp.S.One, n: sp.Rational(index)}
    means = [integral_of_power(power).xreplace(at_end) for power in range(steps + 1)]
    return [float(weight) for weight in _to_coefficients(steps).T * sp.Matrix(means)]


@cache
def _to_coefficients(steps: int) -> sp.Matrix:
    powers = sp.Matrix(steps + 1, steps + 1, lambda step, power: (step / sp.S(steps)) ** power)
    return powers.to_DM().inv().to_Matrix()


class _IntegratedTally(Tally):
    is_exact, longest = False, LONGEST_CYCLE

    def __init__(self, each: sp.Expr, side: CycleSide, p: Parameters, end: sp.Expr) -> None:
        self.side, self.tau, self.n = side, float(p.tau), float(p.n)
        self.function = FloatFunction(each, [side.variable], self.tau, float(end))
        self.means: dict[int, Fraction] = {}
        self.totals = [Fraction()]

    def period(self, number: int) -> Fraction:
        if number not in self.means:
            try:
                self.means[number] = min(Fraction(self._mean(number)), TOO_LARGE)
            except OverflowError:
                self.means[number] = TOO_LARGE
            except (NoValue, NoConvergence):
                raise self._error(number) from None
        return self.means[number]

    def total(self, count: int) -> Fraction:
        require_short_cycle(count)
        while len(self.totals) <= count:
            self.totals.append(self.totals[-1] + self.period(len(self.totals)))
        return self.totals[count]

    def _mean(self, number: int) -> float:
        if number > 1 and (mean := self._mean_if_smooth(number)) is not None:
            return mean
        mean = integral(lambda q: self._at_share(number, log(q), log1p(-q)), 0, 0.5)
        if number == 1 and self.side == STOCKED:
            self._require_settled_start(mean)
        return mean

    def _mean_if_smooth(self, number: int) -> float | None:
        """Over a later period most formulas are like a polynomial, and a few values will do."""
        values: dict[float, float] = {}
        before = inf
        for steps in _STEPS:
            places = [step / steps for step in range(steps + 1)]
            values |= {x: self._at(number, x, 1 - x) for x in places if x not in values}
            weights = _weights(steps, self.n)
            mean = sum(weight * values[x] for weight, x in zip(weights, places, strict=True))
            if abs(mean - before) <= TOLERANCE * mean < inf:
                return mean
            before = mean
        return None

    def _at_share(self, number: int, *log_shares: float) -> float:
        """The sum of the values at some shares q. As a logarithm, a q near 1 keeps its digits."""
        exponents = (self.n * log_share for log_share in log_shares)
        return sum(self._at(number, exp(each), -expm1(each)) for each in exponents)

    def _at(self, number: int, passed: float, left: float) -> float:
        """The value in a period, of which these fractions have passed and are left."""
        fraction = passed if self.side == STOCKED else left
        return self.function((number - 1 + max(fraction, _EARLIEST)) * self.tau)

    def _require_settled_start(self, mean: float) -> None:
        """With a large n, many customers come before `_EARLIEST`. They must all cost the same."""
        early, later = (self._at(1, _EARLIEST**power, 1) for power in (1, 0.9))
        if abs(later - early) * _EARLIEST ** (1 / self.n) > 100 * TOLERANCE * mean:
            raise NoConvergence

    def _error(self, number: int) -> InputError:
        names = (
            "holding_cost and decay" if self.side == STOCKED else "backlog_cost and waiting_share"
        )
        return InputError(
            f"{names} cannot be integrated from {self.side.variable} = 0 to {number * self.tau:g}: "
            "one of them is infinite there, or changes too sharply"
        )
