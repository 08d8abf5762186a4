"""Equations (6) to (13) of a model beyond the paper, built from its level and its two areas."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from powerinv_sym.errors import InputError
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.derivation import equation_number, left_sides
from powerinv_sym.symbolic.equations import Equations
from powerinv_sym.symbols import h, i, m, t, tau, w, x

# A model's level is derived in x, the fraction of its period. Equation (4) is in t.
FRACTION_TO_TIME = {x: (t - PERIOD_START) / tau}


class CycleFormulas(NamedTuple):
    """The formulas for one cycle that a model derives from its differential equation."""

    slope: sp.Expr
    level: sp.Expr
    stock_area: sp.Expr
    shortage_area: sp.Expr
    other_costs: sp.Expr = sp.S.Zero
    # The holding and backlogging costs of a cycle, if they are not h and w times the areas.
    holding: sp.Expr | None = None
    backlogging: sp.Expr | None = None
    # The costs of the stocked periods and of the stockout periods, if they give a shorter (12).
    stocked_and_stockout_costs: tuple[sp.Expr, sp.Expr] | None = None


def stocked_or_stockout(with_stock: sp.Expr, in_stockout: sp.Expr) -> sp.Expr:
    """Join two formulas for period i: one holds while i <= m, and the other in the stockout."""
    return sp.Piecewise((with_stock, i <= m), (in_stockout, True))


@dataclass(frozen=True, repr=False)
class ModelDerivation(Equations):
    """The equations of a model that changes (1), numbered as in the paper."""

    _name: str
    _numbers: Mapping[sp.Symbol, sp.Expr]  # The values of the model's own symbols.

    def equation(self, number: int) -> sp.Rel:
        """Give one of this model's equations.

        Parameters
        ----------
        number : int
            1, or 4 to 13. It is the number of the paper's equation that has the same role.

        Returns
        -------
        sympy.Eq
            The equation, with the result on `.rhs`.

        Raises
        ------
        InputError
            If the model has no such equation.

        Examples
        --------
        >>> from powerinv_sym import Losses, derive
        >>> derive(model=Losses).equation(11)
        Eq(C_3(k), A/(k*tau))
        """
        number = equation_number(number)
        if number not in self._right_sides:
            raise InputError(f"this model has equations (1) and (4) to (13), and no ({number})")
        right = self._with_numbers(self._right_sides[number])
        return sp.Eq(left_sides(number)[0], right, evaluate=False)

    @property
    def own_symbols(self) -> dict[sp.Symbol, sp.Expr]:
        """The further symbols that `check` knows for this model, and what each stands for."""
        return dict(self._numbers)

    @cached_property
    def _right_sides(self) -> dict[int, sp.Expr]:
        """The right side of each equation, by its number."""
        cycle = self._cycle_formulas()
        average_stock = cycle.stock_area / costs.CYCLE
        average_shortage = cycle.shortage_area / costs.CYCLE
        holding, backlogging = h * average_stock, w * average_shortage
        if cycle.holding is not None:
            holding = cycle.holding / costs.CYCLE
        if cycle.backlogging is not None:
            backlogging = cycle.backlogging / costs.CYCLE
        ordering = costs.ordering(POWER)
        total = holding + backlogging + cycle.other_costs / costs.CYCLE + ordering
        if cycle.stocked_and_stockout_costs is not None:
            total = sum(side / costs.CYCLE for side in cycle.stocked_and_stockout_costs) + ordering
        return {
            1: cycle.slope,
            4: cycle.level,
            5: cycle.stock_area,
            6: average_stock,
            7: cycle.shortage_area,
            8: average_shortage,
            9: holding,
            10: backlogging,
            11: ordering,
            12: total,
            13: total,
        }

    @abstractmethod
    def _cycle_formulas(self) -> CycleFormulas:
        """Derive the slope, the level and the areas of a cycle, in the model's own symbols."""

    def _with_numbers(self, expr: sp.Expr) -> sp.Expr:
        """Replace the model's own symbols in `expr` by their values."""
        return expr.xreplace(self._numbers)

    def __repr__(self) -> str:
        return f"derive(model={self._name})"
