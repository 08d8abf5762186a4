"""The costs of the stocked periods of `Losses`, with deterioration and without.

Deteriorating stock is costed in long decimals, because floats would lose their digits to
cancellation as the rate tends to 0.
"""

from decimal import Context, Decimal, localcontext
from fractions import Fraction
from math import ceil, log, log10

import sympy as sp

from powerinv_sym.errors import InputError
from powerinv_sym.models.losses import formulas
from powerinv_sym.numeric.compiling import compile_quotient, exact_value, to_decimal
from powerinv_sym.numeric.exact import PaperCosts
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import D, M, c_s, h, lam, m, n, tau, theta, x

# Past these exponents, a period's or a cycle's growth would overflow a float.
_MAX_PERIOD_EXPONENT, _MAX_CYCLE_EXPONENT = 200, 500
_SYMBOLS = (D, tau, h, c_s, theta, M, formulas.GROWTH)


class NonPerishableStock:
    """The exact costs of stock that does not deteriorate, as in the paper."""

    def __init__(self, p: Parameters) -> None:
        self.p, self.paper = p, PaperCosts(p)

    def marginal_cost(self, m: int) -> Fraction:
        """Return the cost that the m-th stocked period adds to a cycle, divided by tau."""
        return self.paper.stocked_marginal_cost(m)

    def total_cost(self, m: int) -> Fraction:
        """Return the sum of the first m marginal costs."""
        return self.paper.stocked_total(m)

    def area(self, m: int) -> Fraction:
        """Return the area under the stock curve over m periods."""
        return exact_value(costs.stock_area(POWER), self.p, m=m)

    def spoiled(self, m: int) -> Fraction:
        """Return the number of items that spoil in m periods, which is 0."""
        return Fraction()

    def periods_below(self, trial: Fraction) -> int:
        """Count the stocked periods whose marginal cost is below `trial`."""
        return self.paper.count_stocked_below(trial)


class DeterioratingStock:
    """The costs of stock that deteriorates. Its methods are those of `NonPerishableStock`."""

    def __init__(self, p: Parameters, decay: Fraction, waste_cost: Fraction) -> None:
        exponent = decay * p.tau
        if exponent > _MAX_PERIOD_EXPONENT:
            raise InputError(
                "decay "
                f"times tau is {format_value(exponent)}, and may be at most {_MAX_PERIOD_EXPONENT}"
            )
        self.largest_m = _MAX_CYCLE_EXPONENT / exponent
        # The total cancels to the exponent's square, and m can be as large as its inverse. A
        # large exponent makes the cycle long instead, and its last period must still be seen.
        lost_digits = 3 * max(0, -log10(exponent)) + log10(1 + p.n) + exponent / 4
        self.context = Context(prec=32 + ceil(lost_digits))
        with localcontext(self.context):
            self.exponent = to_decimal(exponent)
            given = map(to_decimal, (p.D, p.tau, p.h, waste_cost, decay))
            moment = self._sum_moment_series(to_decimal(p.n))
            self.numbers = (*given, moment, self.exponent.exp() - 1)  # The values of _SYMBOLS.

    def marginal_cost(self, m: int) -> Fraction:
        return self._evaluate(formulas.stocked_marginal_cost(), m)

    def total_cost(self, m: int) -> Fraction:
        return self._evaluate(formulas.stocked_total(), m)

    def area(self, m: int) -> Fraction:
        return self._evaluate(formulas.stock_area(), m)

    def spoiled(self, m: int) -> Fraction:
        return self._evaluate(formulas.spoiled(), m)

    def periods_below(self, trial: Fraction) -> int:
        """Count the stocked periods whose marginal cost is below `trial`."""
        growth_at_trial = compile_quotient(formulas.growth_at_trial(), *_SYMBOLS, lam)
        with localcontext(self.context):
            growth = growth_at_trial(*self.numbers, to_decimal(trial))
            # A decimal logarithm is slow, and is needed only near an integer number of periods.
            periods = log(growth) / float(self.exponent)
            rounding = 1e-12 * (abs(periods) + 1 / float(self.exponent))
            if abs(periods - round(periods)) > rounding:
                return max(ceil(periods), 0)
            return max(ceil(growth.ln() / self.exponent), 0)

    def _sum_moment_series(self, index: Decimal) -> Decimal:
        """Compute the factor M from its series, until further terms no longer change the sum."""
        term_ratio = compile_quotient(formulas.term_ratio(), n, theta, tau, x, formulas.TERM_INDEX)
        total = term = Decimal(1)
        order = 0
        while True:
            term *= term_ratio(index, self.exponent, 1, 1, order)  # Only theta tau matters.
            if total + term == total and order > self.exponent:
                return total
            total += term
            order += 1

    def _evaluate(self, expr: sp.Expr, periods: int) -> Fraction:
        """Evaluate a formula in m at so many stocked periods, in long decimals."""
        if periods == 0:
            return Fraction()
        if periods > self.largest_m:
            raise InputError(
                f"with this decay, the stock for m = {periods} is too large to compute"
            )
        with localcontext(self.context):
            return Fraction(compile_quotient(expr, *_SYMBOLS, m)(*self.numbers, periods))
