"""What `derive` gives for `CustomModel`."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from powerinv_sym.models.by_formula.custom.customers import (
    FRACTION,
    STOCKED,
    STOCKOUT,
    CycleSide,
    total_over_periods,
    total_within_period,
)
from powerinv_sym.models.by_formula.one_customer.equations import (
    CustomerEquations,
    sale_in_closed_form,
    tidy_formula_in_t,
)
from powerinv_sym.models.by_formula.one_customer.formulas import (
    ModelFormulas,
    Sale,
    StockoutCustomer,
    stocked_slope,
    stockout_slope,
)
from powerinv_sym.models.derivation import (
    FRACTION_TO_TIME,
    CycleFormulas,
    ModelDerivation,
    stocked_or_stockout,
)
from powerinv_sym.symbols import i, k, m, tau, v, x


@dataclass(frozen=True, repr=False)
class CustomDerivation(CustomerEquations, ModelDerivation):
    """The equations of a model that is stated by formulas.

    An integral with no closed form is left unevaluated. It runs over q, the share of a period's
    demand that has come, which is at the fraction q**n of the period.
    """

    _functions: ModelFormulas
    _constants: Mapping[str, Fraction]

    def _cycle_formulas(self) -> CycleFormulas:
        return _cycle(self._positive_formulas)

    def _with_numbers(self, expr: sp.Expr) -> sp.Expr:
        return self._with_users_symbols(expr)


@lru_cache(maxsize=32)
def _cycle(formulas: ModelFormulas) -> CycleFormulas:
    """Derive the slope, the level, the areas and the costs of a cycle from a model's formulas."""
    sale, arrival = sale_in_closed_form(formulas), StockoutCustomer(formulas)

    def in_stock(each: sp.Expr) -> sp.Expr:
        return total_over_periods(tidy_formula_in_t(each), STOCKED, m)

    def in_stockout(each: sp.Expr) -> sp.Expr:
        return total_over_periods(each, STOCKOUT, k - m)

    slope = stocked_or_stockout(stocked_slope(formulas), stockout_slope(formulas))
    level = _stocked_level(sale)
    if slope.has(sp.Piecewise):  # With one equation throughout, one solution will do.
        level = stocked_or_stockout(level, _stockout_level(arrival))
    return CycleFormulas(
        slope=slope,
        level=level,
        stock_area=in_stock(sale.stock_area),
        shortage_area=in_stockout(arrival.shortage_area),
        holding=in_stock(sale.holding),
        backlogging=in_stockout(arrival.backlogging),
        stocked_and_stockout_costs=(in_stock(sale.cost), in_stockout(arrival.cost)),
    )


def _stocked_level(sale: Sale) -> sp.Expr:
    """Return I(t) with stock: what is left of the items for the customers still to come."""
    this_period = total_within_period(sale.bought, STOCKED, start=FRACTION_TO_TIME[x])
    return sale.survival * (this_period + total_over_periods(sale.bought, STOCKED, m, after=i))


def _stockout_level(arrival: StockoutCustomer) -> sp.Expr:
    """Return I(t) in a stockout: minus the customers who have come and are waiting."""
    in_period_i = CycleSide(v, (k - i + 1 - FRACTION) * tau)
    this_period = total_within_period(arrival.waits, in_period_i, stop=FRACTION_TO_TIME[x])
    return -this_period - total_over_periods(arrival.waits, STOCKOUT, k - m, after=k - i + 1)
