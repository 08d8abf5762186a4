"""The periods with stock, with deterioration and without.

Deteriorating stock is costed in long decimals. They hold what floats would lose as the rate tends
to 0.
"""

from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache
from math import ceil, log, log10
from typing import NamedTuple

from powerinv_sym.errors import InputError
from powerinv_sym.models.losses import formulas
from powerinv_sym.numeric.compiling import Formula, compile_ratio, compile_rational, decimal
from powerinv_sym.numeric.exact import PaperCosts
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import show
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, M, c_s, h, lam, m, n, tau, theta, x

# Past these exponents, a period's or a cycle's growth would overflow a float.
_MOST_IN_A_PERIOD, _MOST_IN_A_CYCLE = 200, 500

DecimalFormula = Callable[..., Decimal]


@cache
def _holding_without_decay() -> Formula:
    return compile_rational(h * costs.stock_area(POWER) / tau, m)


class LastingStock:
    """Stock that does not deteriorate, as in the paper. Its costs are exact."""

    def __init__(self, p: Parameters) -> None:
        self.p, self.paper = p, PaperCosts(p)

    def marginal_cost(self, m: int) -> Fraction:
        """That of the m-th period."""
        return self.paper.stocked(m)

    def total(self, m: int) -> Fraction:
        """The sum of the first m marginal costs."""
        return self.holding(m)

    def holding(self, m: int) -> Fraction:
        """The part of the total that is paid for holding."""
        return _holding_without_decay()(self.p, m)

    def spoiled(self, m: int) -> Fraction:
        """The units that spoil in m periods."""
        return Fraction()

    def periods_below(self, trial: Fraction) -> int:
        """How many periods have a marginal cost below `trial`."""
        return self.paper.stocked_below(trial)


class _DecayFormulas(NamedTuple):
    marginal_cost: DecimalFormula
    total: DecimalFormula
    holding: DecimalFormula
    spoiled: DecimalFormula
    growth_at_trial: DecimalFormula
    term_ratio: DecimalFormula


@cache
def _with_decay() -> _DecayFormulas:
    numbers = (D, tau, h, c_s, theta, M, formulas.GROWTH)
    term_ratio = formulas.term_ratio().subs({x: 1, tau: 1})
    return _DecayFormulas(
        marginal_cost=compile_ratio(formulas.stocked_period(), *numbers, m),
        total=compile_ratio(formulas.stocked_total(), *numbers, m),
        holding=compile_ratio(h * formulas.stock_area() / tau, *numbers, m),
        spoiled=compile_ratio(formulas.spoiled(), *numbers, m),
        growth_at_trial=compile_ratio(formulas.growth_at_trial(), *numbers, lam),
        term_ratio=compile_ratio(term_ratio, n, theta, formulas.ORDER),
    )


class DecayingStock:
    """Stock that deteriorates. It has the methods of `LastingStock`."""

    def __init__(self, p: Parameters, decay: Fraction, waste_cost: Fraction) -> None:
        exponent = decay * p.tau
        if exponent > _MOST_IN_A_PERIOD:
            raise InputError(
                f"decay times tau is {show(exponent)}, and may be at most {_MOST_IN_A_PERIOD}"
            )
        self.longest = _MOST_IN_A_CYCLE / exponent
        # The total cancels to the exponent's square, and m can be as large as its inverse. A
        # large exponent makes the cycle long instead, and its last period must still be seen.
        lost_digits = 3 * max(0, -log10(exponent)) + log10(1 + p.n) + exponent / 4
        self.context = Context(prec=32 + ceil(lost_digits))
        with localcontext(self.context):
            self.exponent = decimal(exponent)
            given = map(decimal, (p.D, p.tau, p.h, waste_cost, decay))
            self.numbers = (*given, self._moment(decimal(p.n)), self.exponent.exp() - 1)

    def marginal_cost(self, m: int) -> Fraction:
        return self._value(_with_decay().marginal_cost, m)

    def total(self, m: int) -> Fraction:
        return self._value(_with_decay().total, m)

    def holding(self, m: int) -> Fraction:
        return self._value(_with_decay().holding, m)

    def spoiled(self, m: int) -> Fraction:
        return self._value(_with_decay().spoiled, m)

    def periods_below(self, trial: Fraction) -> int:
        with localcontext(self.context):
            growth = _with_decay().growth_at_trial(*self.numbers, decimal(trial))
            # A decimal logarithm is slow, and is needed only near a whole number of periods.
            periods = log(growth) / float(self.exponent)
            rounding = 1e-12 * (abs(periods) + 1 / float(self.exponent))
            if abs(periods - round(periods)) > rounding:
                return max(ceil(periods), 0)
            return max(ceil(growth.ln() / self.exponent), 0)

    def _moment(self, index: Decimal) -> Decimal:
        """M, by summing its series until the terms have peaked and no longer count."""
        total = term = Decimal(1)
        order = 0
        while True:
            term *= _with_decay().term_ratio(index, self.exponent, order)
            if total + term == total and order > self.exponent:
                return total
            total += term
            order += 1

    def _value(self, formula: DecimalFormula, m: int) -> Fraction:
        if m == 0:
            return Fraction()
        if m > self.longest:
            raise InputError(f"with this decay, the stock for m = {m} is too large to compute")
        with localcontext(self.context):
            return Fraction(formula(*self.numbers, m))
