"""The models beyond the paper, with their results under the numbers of the paper's equations."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from powerinv_sym.errors import InputError
from powerinv_sym.symbolic import costs, demand, level, losses, production
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.derivation import equation_number, left_sides
from powerinv_sym.symbols import M, c_s, h, i, j, k, m, pi, t, tau, theta, w, x

_WITHIN = {x: (t - PERIOD_START) / tau}


@dataclass(frozen=True, repr=False)
class ModelDerivation:
    """What follows from a changed equation (1). The model's own symbols take these `_values`."""

    _name: str
    _values: Mapping[sp.Symbol, sp.Expr]

    def equation(self, number: int) -> Any:
        """This model's (1), or one of (4) to (13), with the result on `.rhs`."""
        number = equation_number(number)
        if number in (2, 3) or number > 13:
            raise InputError(f"this model has equations (1) and (4) to (13), and no ({number})")
        return sp.Eq(left_sides(number)[0], self._valued(self._right(number)), evaluate=False)

    def _right(self, number: int) -> sp.Expr:
        slope, net, stock, shortage, other = self._parts()
        held, owed, ordering = stock / costs.CYCLE, shortage / costs.CYCLE, costs.ordering(POWER)
        total = h * held + w * owed + other / costs.CYCLE + ordering
        results = (net, stock, held, shortage, owed, h * held, w * owed, ordering, total, total)
        return slope if number == 1 else results[number - 4]

    def _parts(self) -> tuple[sp.Expr, ...]:
        """The slope, the level, the areas of stock and of backlog, and a cycle's other costs."""
        raise NotImplementedError

    def _valued(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(self._values)

    def __repr__(self) -> str:
        return f"derive(model={self._name})"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {sp.latex(self.equation(12))}$"


class LossesDerivation(ModelDerivation):
    """Goods that spoil and customers who leave."""

    @property
    def moment(self) -> sp.Expr:
        """M, the one number through which the pattern enters the cost of decaying stock."""
        return losses.moment().xreplace(self._values)

    def _parts(self) -> tuple[sp.Expr, ...]:
        if self._values.get(theta) == 0:
            stocked, stock, spoiled = level.level(POWER), costs.stock_area(POWER), 0
        else:
            stocked, stock, spoiled = (
                losses.stocked_level(losses.drawn()),
                losses.stock_area(),
                losses.spoiled(),
            )
        slope = sp.Piecewise((losses.stocked_slope(), i <= m), (losses.short_slope(), True))
        net = sp.Piecewise((stocked, i <= m), (losses.short_level(), True)).xreplace(_WITHIN)
        return slope, net, stock, losses.shortage_area(), c_s * spoiled + pi * losses.lost()

    def _valued(self, expr: sp.Expr) -> sp.Expr:
        moment = {M: losses.moment()} if self._values else {}
        return super()._valued(expr.xreplace({j: k - m, **losses.growth(), **moment}))


class ProductionDerivation(ModelDerivation):
    """A lot that is made at a finite rate. Its areas have no closed form."""

    @property
    def lower_bound(self) -> sp.Expr:
        """No policy with k periods costs less."""
        return self._valued(production.lower_bound())

    def _parts(self) -> tuple[sp.Expr, ...]:
        making, net = t < production.making_time() * tau, production.net_level()
        slope = sp.Piecewise((production.making_slope(), making), (demand.slope(POWER), True))
        stock, shortage = (
            tau * sp.Sum(sp.Integral(sp.Max(side, 0), (x, 0, 1)), (i, 1, k)) for side in (net, -net)
        )
        return slope, net.xreplace(_WITHIN), stock, shortage, sp.S.Zero
