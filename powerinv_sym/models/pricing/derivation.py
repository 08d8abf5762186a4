"""What `derive` gives for `Pricing`: the profit from the inner model's cost, and its slope."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy as sp

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.by_formula.one_customer.arguments import StatedByFormulas
from powerinv_sym.models.interface import Model
from powerinv_sym.models.pricing.arguments import has_lost_sales, require_supported_objective
from powerinv_sym.models.pricing.demand import PRICE
from powerinv_sym.symbolic.equations import Equations
from powerinv_sym.symbols import D, tau

UNIT_COST = sp.Symbol("c", positive=True)
_ANY_DEMAND = sp.Function("D")(PRICE)
_LEFT_SIDES = {"profit": sp.Symbol("Pi"), "roi": sp.Symbol("R")}
_NAMES = (*_LEFT_SIDES, "condition_price")


def objective_formula(name: str, price: Any, rate: Any, unit_cost: Any, cost: Any) -> Any:
    """Return the "profit" or the "roi", in numbers or in symbols, from a `rate` of demand."""
    if name == "profit":
        return (price - unit_cost) * rate - cost
    return price * rate / (unit_cost * rate + cost) - 1


def with_purchases_and_margin(model: Any, unit_cost: sp.Expr, margin: sp.Expr) -> Model[Any]:
    """Charge the model for the purchase of each spoiled item, and the margin of each lost sale."""
    changes = {}
    if getattr(model, "decay", 0) != 0:
        changes["waste_cost"] = unit_cost + model.waste_cost
    if has_lost_sales(model):
        changes["lost_sale_cost"] = margin + model.lost_sale_cost
    return model.replace(**changes) if changes else model


def equation_name(name: object) -> str:
    """Return our spelling of an equation's name: "condition p" gives "condition_price"."""
    spelled = re.sub("[- ]", "_", name.strip().lower()) if isinstance(name, str) else ""
    spelled = "condition_price" if spelled in ("condition", "condition_p") else spelled
    if spelled not in _NAMES:
        raise InputError(
            f"this model's equations have names, and {quoted(name)} is none of them: "
            f"{', '.join(_NAMES)}. Its inner model has the others"
        )
    return spelled


@dataclass(frozen=True, repr=False)
class PricingDerivation(Equations):
    """The profit of a policy at the price p, a positive symbol, and the condition on that price."""

    _name: str
    _inner: Any
    _objective: str
    _demand: sp.Expr = _ANY_DEMAND
    _unit_cost: sp.Expr = UNIT_COST
    _constants: Mapping[str, Fraction] = field(default_factory=dict)
    _cost_equation = "profit"
    _possible_names = _NAMES

    def equation(self, name: str) -> sp.Rel:
        """Give one of this model's equations, as a formula in p and the inner model's decisions.

        Parameters
        ----------
        name : str
            "profit", per unit time. "roi", the return on investment, if no sale is lost. Or
            "condition_price", which says that the objective's slope in p is 0 for a given policy.

        Returns
        -------
        sympy.Eq
            The equation, with the result on `.rhs`. The condition has 0 there.

        Raises
        ------
        InputError
            If the model has no such equation.

        Examples
        --------
        >>> from powerinv_sym import ContinuousCycle, Pricing, derive
        >>> model = Pricing("100 - 2*p", 10, ContinuousCycle(shortages=False))
        >>> derive(model=model).equation("condition_price")
        Eq(2*T*h/(n + 1) - 4*p + 120, 0)
        """
        name = equation_name(name)
        if name == "condition_price":
            return sp.Eq(self._slope_in_price(), 0, evaluate=False)
        require_supported_objective(name, self._inner)
        cost = self._cost.xreplace({D: self._demand})
        right = objective_formula(name, PRICE, self._demand / tau, self._unit_cost, cost)
        return sp.Eq(_LEFT_SIDES[name], right, evaluate=False)

    @cached_property
    def _cost(self) -> sp.Expr:
        """The inner model's cost at the demand D, with what losses take from the profit."""
        from powerinv_sym.models.by_formula.custom.model import CustomModel

        inner = self._inner
        if asdict(inner) and not isinstance(inner, StatedByFormulas):
            inner = CustomModel(**asdict(inner))  # The same as `Losses`, but it can take symbols.
        # Stand-ins, since one of the inner model's letters may be spelled as one of ours is.
        purchase, margin = sp.symbols("purchase margin", positive=True)
        derivation = with_purchases_and_margin(inner, purchase, margin).derivation()
        cost = derivation.equation(derivation._cost_equation).rhs
        return cost.xreplace({purchase: self._unit_cost, margin: PRICE - self._unit_cost})

    def _slope_in_price(self) -> sp.Expr:
        """Differentiate the objective for a given policy, and drop the positive factors.

        The cost is a part that is `fixed`, and one for each customer, which depends on p only if
        sales are lost.
        """
        fixed, each = sp.Dummy(positive=True), sp.Function("g")(PRICE)
        rate = _ANY_DEMAND / tau
        objective = objective_formula(self._objective, PRICE, rate, UNIT_COST, fixed + each * rate)
        slope = sp.numer(sp.together(objective.diff(PRICE)))
        slope = sp.collect(sp.expand(slope), [_ANY_DEMAND.diff(PRICE), _ANY_DEMAND])
        per_customer = sp.Add(*(tau * term.diff(D) for term in sp.Add.make_args(self._cost)))
        values = {fixed: self._cost.xreplace({D: sp.S.Zero}), UNIT_COST: self._unit_cost}
        for unknown, formula in ((_ANY_DEMAND, self._demand), (each, per_customer)):
            values |= {unknown: formula, unknown.diff(PRICE): formula.diff(PRICE)}
        return slope.xreplace(values)

    def __repr__(self) -> str:
        return f"derive(model={self._name})"
