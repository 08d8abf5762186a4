"""The equations that `derive` returns for `Losses`."""

import sympy as sp

from powerinv_sym.models.derivation import (
    FRACTION_TO_TIME,
    CycleFormulas,
    ModelDerivation,
    stocked_or_stockout,
)
from powerinv_sym.models.losses import formulas
from powerinv_sym.symbolic import costs, level
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import M, beta, c_s, j, k, m, pi, theta


class LossesDerivation(ModelDerivation):
    """The equations for deterioration and partial backlogging."""

    @property
    def moment(self) -> sp.Expr:
        """M, the one number through which the pattern enters the cost of deteriorating stock."""
        return formulas.moment().xreplace(self._numbers)

    @property
    def own_symbols(self) -> dict[sp.Symbol, sp.Expr]:
        """The symbols theta, c_s, beta, pi and M, each with its value if the model has numbers."""
        symbols = {each: each for each in (theta, c_s, beta, pi)}
        return {**symbols, **self._numbers, M: self.moment}

    def _cycle_formulas(self) -> CycleFormulas:
        if self._numbers.get(theta) == 0:  # The formulas for deterioration divide by theta.
            stocked_level, stock_area = level.level(POWER), costs.stock_area(POWER)
            spoiled = sp.S.Zero
        else:
            stocked_level = formulas.stocked_level(formulas.weighted_demand())
            stock_area, spoiled = formulas.stock_area(), formulas.spoiled()
        return CycleFormulas(
            slope=stocked_or_stockout(formulas.stocked_slope(), formulas.stockout_slope()),
            level=stocked_or_stockout(stocked_level, formulas.stockout_level()).xreplace(
                FRACTION_TO_TIME
            ),
            stock_area=stock_area,
            shortage_area=formulas.shortage_area(),
            other_costs=c_s * spoiled + pi * formulas.lost_sales(),
        )

    def _with_numbers(self, expr: sp.Expr) -> sp.Expr:
        meanings = {j: k - m, **formulas.growth_substitution()}
        if self._numbers:
            meanings[M] = formulas.moment()
        return super()._with_numbers(expr.xreplace(meanings))
