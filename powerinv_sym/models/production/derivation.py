"""The equations that `derive` returns for `Production`."""

import sympy as sp

from powerinv_sym.models.derivation import FRACTION_TO_TIME, CycleFormulas, ModelDerivation
from powerinv_sym.models.production import formulas
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import i, k, t, tau, x


class ProductionDerivation(ModelDerivation):
    """The equations for a lot that is made at a finite rate. Its areas have no closed form."""

    @property
    def lower_bound(self) -> sp.Expr:
        """A lower bound on the cost per unit time of every policy with k periods."""
        return self._with_numbers(formulas.lower_bound())

    def _cycle_formulas(self) -> CycleFormulas:
        is_making = t < formulas.production_time() * tau
        # The numbers go in first: sympy is slow to rebuild a minimum, and cannot simplify this one.
        levels = [self._with_numbers(level) for level in formulas.levels_during_and_after()]
        level = sp.Min(*levels, evaluate=False)
        return CycleFormulas(
            slope=sp.Piecewise(
                (formulas.production_slope(), is_making), (demand.slope(POWER), True)
            ),
            level=sp.Min(*(each.xreplace(FRACTION_TO_TIME) for each in levels), evaluate=False),
            stock_area=_area_above_zero(level),
            shortage_area=_area_above_zero(-level),
        )


def _area_above_zero(level: sp.Expr) -> sp.Expr:
    """The area under the positive part of a level over k periods, as an unevaluated integral."""
    return tau * sp.Sum(sp.Integral(sp.Max(level, 0, evaluate=False), (x, 0, 1)), (i, 1, k))
