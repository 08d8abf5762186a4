"""What `derive` gives for `ContinuousCycle`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy as sp

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.cycle.formulas import (
    demand_slope,
    level_in_stockout,
    level_with_stock,
    rate_in_stockout,
    rate_with_stock,
    stockout_cost_slope_in_T,
)
from powerinv_sym.models.by_formula.cycle.optimum import BestLength, best_length, best_stockout_time
from powerinv_sym.models.by_formula.cycle.timing import Timing
from powerinv_sym.models.by_formula.one_customer.equations import (
    CustomerEquations,
    tidy_formula_in_t,
)
from powerinv_sym.models.by_formula.one_customer.formulas import (
    ModelFormulas,
    stocked_slope,
    stockout_slope,
)
from powerinv_sym.models.by_formula.one_customer.tidying import shortest_form
from powerinv_sym.symbolic.equations import Equations
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import A, Q, S, T, s, t, t_1, tau, v

# The symbol of each result that is a formula in T and t1.
QUANTITIES = {
    "order_level": S,
    "reorder_point": s,
    "lot": Q,
    "holding": sp.Symbol("C_1"),
    "backlogging": sp.Symbol("C_2"),
    "ordering": sp.Symbol("C_3"),
    "spoilage": sp.Symbol("C_4"),
    "lost_sales": sp.Symbol("C_5"),
    "cost": sp.Symbol("C"),
}
_LEFT_SIDES = {
    "slope": sp.Derivative(LEVEL(t), t),
    "level": LEVEL(t),
    **QUANTITIES,
    "best_t1": t_1,
    "best_T": T,
    "best_lot": Q,
    "least_cost": sp.Symbol("C"),
}
_ORDERING = A / T  # One order in each cycle.
_CONDITIONS = ("condition_t1", "condition_T")
_OPTIMA = ("best_t1", "best_T", "best_lot", "least_cost")
_NAMES = ("slope", "level", *QUANTITIES, *_CONDITIONS, *_OPTIMA)
_OTHER_NAMES = {"S": "order_level", "s": "reorder_point", "Q": "lot", "total": "cost", "C": "cost"}
_OTHER_NAMES |= {"t1": "best_t1", "T": "best_T", "backlog": "backlogging"}


def equation_name(name: object) -> str:
    """Return our spelling of an equation's name: "best t_1" gives "best_t1"."""
    typed = name.strip() if isinstance(name, str) else ""
    spelled = re.sub("[- ]", "_", typed).replace("t_1", "t1")
    for spelling in (spelled, spelled.lower().removesuffix("_cost")):
        for own in _NAMES:
            if own.lower() == _OTHER_NAMES.get(spelling, spelling).lower():
                return own
    known = ", ".join(_NAMES)
    raise InputError(
        f"this model's equations have names, and {quoted(name)} is none of them: {known}"
    )


@dataclass(frozen=True, repr=False)
class CycleDerivation(CustomerEquations, Equations):
    """The equations of a cycle of any length, as formulas in `T` and `t_1`.

    A fixed length stands in them as its number, and without shortages `T` stands for `t_1` too. An
    integral with no closed form is left unevaluated. It runs over the customers' times.
    """

    _name: str
    _timing: Timing
    _functions: ModelFormulas
    _constants: Mapping[str, Fraction]
    _cost_equation = "cost"
    _possible_names = _NAMES

    def equation(self, name: str) -> sp.Rel:
        """Give one of this model's equations.

        Parameters
        ----------
        name : str
            "slope" (the differential equation), "level", "order_level", "reorder_point" or "lot".
            A cost per unit time: "holding", "backlogging", "ordering", "spoilage", "lost_sales", or
            their total, "cost". A first-order condition: "condition_t1" or "condition_T". Where it
            has a closed form, the optimum: "best_t1" (for a given T), "best_T", "best_lot" or
            "least_cost".

        Returns
        -------
        sympy.Eq
            The equation, with the result on `.rhs`. A condition has a formula on both sides.

        Raises
        ------
        InputError
            If the model has no such equation, or no closed form for it.

        Examples
        --------
        >>> from powerinv_sym import ContinuousCycle, derive
        >>> derive(model=ContinuousCycle()).equation("best_t1")
        Eq(t_1, T*w/(h + w))
        """
        name = equation_name(name)
        if name in _CONDITIONS:
            sides = self._condition_t1() if name == "condition_t1" else self._condition_T()
            return sp.Eq(*map(self._for_this_model, sides), evaluate=False)
        right = self._for_this_model(self._right_sides[name]())
        return sp.Eq(_LEFT_SIDES[name], right, evaluate=False)

    @property
    def own_symbols(self) -> dict[sp.Symbol, sp.Expr]:
        """The further symbols that `check` knows, each with what it stands for."""
        decisions = {each: each.xreplace(self._fixed_decisions) for each in (T, t_1)}
        return super().own_symbols | decisions

    @cached_property
    def _fixed_decisions(self) -> dict[sp.Symbol, sp.Expr]:
        """The value of T or t1, for each of them that the model fixes."""
        length = T if self._timing.length is None else sp.Rational(self._timing.length)
        fixed = {T: length, t_1: t_1 if self._timing.shortages else length}
        return {decision: value for decision, value in fixed.items() if value != decision}

    def _for_this_model(self, expr: sp.Expr) -> sp.Expr:
        """Put the model's fixed decisions and the user's own symbols into a formula."""
        return self._with_users_symbols(expr.xreplace(self._fixed_decisions))

    @cached_property
    def _right_sides(self) -> dict[str, Callable[[], sp.Expr]]:
        """A function that derives the right side of each equation, by the equation's name."""
        formulas, sale, arrival = self._positive_formulas, self._sale, self._arrival
        return {
            "slope": lambda: self._join_at_t1(
                stocked_slope(formulas, demand_slope()),
                stockout_slope(formulas, demand_slope(), delivery=T),
            ),
            "level": lambda: self._join_at_t1(
                level_with_stock(sale.bought), level_in_stockout(arrival.waits)
            ),
            "order_level": lambda: T * rate_with_stock(sale.bought),
            "reorder_point": lambda: -T * rate_in_stockout(arrival.waits),
            "lot": self._lot,
            "holding": lambda: rate_with_stock(sale.holding),
            "backlogging": lambda: rate_in_stockout(arrival.backlogging),
            "ordering": lambda: _ORDERING,
            "spoilage": lambda: rate_with_stock(formulas.waste_cost * sale.spoiled),
            "lost_sales": lambda: rate_in_stockout(formulas.lost_sale_cost * arrival.lost),
            "cost": lambda: self._cost,
            "best_t1": self._best_t1,
            "best_T": lambda: self._optimum.times(sp.S.One),
            "best_lot": lambda: self._optimum.times(self._lot_per_time),
            "least_cost": lambda: self._optimum.cost,
        }

    def _join_at_t1(self, stocked: sp.Expr, stockout: sp.Expr) -> sp.Expr:
        """Join the formulas for before and after t1, in two cases if they differ."""
        if not self._timing.shortages or sp.expand_mul(stocked - stockout) == 0:
            return stocked
        return sp.Piecewise((stocked, t <= t_1), (stockout, True))

    def _lot(self) -> sp.Expr:
        """Return the lot size Q = S - s."""
        lot = self._right_sides["order_level"]() - self._right_sides["reorder_point"]()
        return lot if lot.has(sp.Piecewise, sp.Integral) else shortest_form(lot)

    @cached_property
    def _psi(self) -> sp.Expr:
        """The cost of one customer who finds no stock, in its shortest form."""
        return shortest_form(self._arrival.cost)

    @cached_property
    def _stock_cost(self) -> sp.Expr:
        """The cost per unit time of the sales from stock, for holding and spoilage."""
        side = rate_with_stock(self._sale.cost)
        return side if self._timing.shortages else side.xreplace({t_1: T})

    @cached_property
    def _cost(self) -> sp.Expr:
        """The total cost per unit time, as a formula in T and t1."""
        stockout = rate_in_stockout(self._psi) if self._timing.shortages else 0
        return _ORDERING + self._stock_cost + stockout

    def _condition_t1(self) -> tuple[sp.Expr, sp.Expr]:
        """Return phi(t1) and psi(T - t1), which are equal where the cost is stationary in t1."""
        if not self._timing.shortages:
            raise InputError("with shortages=False, t1 is no decision, and has no condition")
        phi = tidy_formula_in_t(self._sale.cost)
        return phi.xreplace({t: t_1}), self._psi.xreplace({v: T - t_1})

    def _condition_T(self) -> tuple[sp.Expr, sp.Expr]:
        """Return the two sides of dC/dT = 0."""
        if self._timing.length is not None:
            raise InputError("with a fixed length, T is no decision, and has no condition")
        slope = self._stock_cost.diff(T)
        if self._timing.shortages:
            slope += stockout_cost_slope_in_T(self._psi)
        return _ORDERING.diff(T) + shortest_form(slope), sp.S.Zero

    def _best_t1(self) -> sp.Expr:
        """Return the best t1 for a given T. Raise `InputError` if it has no closed form."""
        if not self._timing.shortages:
            return T
        best = best_stockout_time(self._sale.cost, self._arrival.cost)
        if best is None:
            raise _no_closed_form("t1")
        life = self._timing.shelf_life
        return best if life is None else sp.Min(best, sp.Rational(life) * tau)

    @cached_property
    def _lot_per_time(self) -> sp.Expr:
        """The lot size at the best t1, divided by T."""
        return self._lot().xreplace({t_1: self._best_t1()}) / T

    @cached_property
    def _optimum(self) -> BestLength:
        """The least cost and the best T, in closed form. Without one, `InputError` is raised."""
        cost = self._cost.xreplace({t_1: self._best_t1()})
        if self._timing.length is not None:
            return BestLength(
                _ORDERING + shortest_form(cost - _ORDERING), lambda factor: factor * T
            )
        may_have_closed_form = self._timing.shelf_life is None and not self._lot_per_time.has(T)
        best = best_length(cost) if may_have_closed_form else None
        if best is None:
            raise _no_closed_form("T")
        return best

    def __repr__(self) -> str:
        return f"derive(model={self._name})"


def _no_closed_form(decision: str) -> InputError:
    """Return the error that says that the best value of a decision has no closed form."""
    return InputError(
        f"no closed form was found for the best {decision}. Its equation is "
        f'"condition_{decision}", and solve finds it in numbers'
    )
