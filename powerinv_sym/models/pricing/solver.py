"""The solver of `Pricing`. At each price it calls the inner model's solver."""

from dataclasses import dataclass, replace
from functools import partial
from math import inf, isclose
from typing import Any

import sympy as sp

from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.reading import substitute_safely
from powerinv_sym.models.interface import InfeasiblePolicy, Model, NoBestCycle, Solver
from powerinv_sym.models.pricing.arguments import PriceAndPolicy, has_lost_sales
from powerinv_sym.models.pricing.demand import LARGEST, PRICE, SMALLEST, DemandCurve
from powerinv_sym.models.pricing.derivation import objective_formula, with_purchases_and_margin
from powerinv_sym.models.pricing.policy import PricedPolicy
from powerinv_sym.models.pricing.search import PricePoint, PriceSearch, find_peak
from powerinv_sym.models.solving import find_optimum
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import format_value

_PROVED_GAP = 1e-3
_NEAR_AN_END = 1e3  # A best price or demand within this factor of its limit is no true maximum.


@dataclass(frozen=True)
class NoProfit(NoBestCycle):
    """The result when no price gives a profit."""

    closing_cost: float = 0.0
    reason: str = "No price gives a profit: the purchases and the costs always exceed the takings."
    in_brief = "no price gives a profit"


class PricingSolver(Solver[PriceAndPolicy]):
    """The best price and policy of one shop."""

    def __init__(
        self,
        shop: Parameters,
        inner: Model[Any],
        aim: str,
        demand: sp.Expr,
        unit_cost: sp.Expr,
        prices: Any,
    ) -> None:
        """Put the shop's numbers into the formulas. The `aim` is "profit" or "roi"."""
        self.shop, self.inner, self.aim, self._has_range = shop, inner, aim, prices is not None
        if not (paid := self._in_numbers("unit_cost", unit_cost)).is_nonnegative:
            raise InputError(f"unit_cost must not be negative, and is {paid}")
        self.unit_cost = float(paid)
        self.demand = DemandCurve(
            self._in_numbers("demand", demand), *map(float, prices or (0, inf))
        )

    def _in_numbers(self, name: str, stated: sp.Expr) -> sp.Expr:
        """Put the shop's parameters into an argument's formula. No letter but p may be left."""
        formula = substitute_safely(stated, self.shop.substitutions())
        if letters := sorted(map(str, formula.free_symbols - {PRICE})):
            raise InputError(
                f"{name} has the symbol {letters[0]}, which has no value. Write p for the price, "
                f'or give a value, as in constants="{letters[0]}=2"'
            )
        return formula

    def objective(self, name: str, price: float, demand: float, cost: float) -> float:
        """Work out the "profit" or the "roi", where `cost` includes what losses take away."""
        try:
            return objective_formula(
                name, price, demand / float(self.shop.tau), self.unit_cost, cost
            )
        except ZeroDivisionError:  # Nothing at all is paid out.
            return inf

    def solve_at(self, price: float, allow_zero_stock: bool = False) -> PricePoint:
        """Find the most profitable policy at one price."""
        demand, margin = self.demand(price), price - self.unit_cost
        amounts = (sp.Rational(repr(each)) for each in (self.unit_cost, max(margin, 0.0)))
        try:
            inner = with_purchases_and_margin(self.inner, *amounts)
            found = find_optimum(self.shop.replace(D=demand), allow_zero_stock, inner)
        except InputError as error:
            raise InputError(f"at the price {format_value(price)}, {error}") from None
        if isinstance(found, NoBestCycle):
            # A little more, so that rounding cannot give a closed shop a profit.
            return PricePoint(price, demand, found.closing_cost * (1 + 1e-12), 0.0, found)
        is_proved = getattr(found, "optimality", "proved") == "proved"
        lower_bound = getattr(found, "lower_bound", found.cost if is_proved else 0.0)
        return PricePoint(price, demand, found.cost, lower_bound, found)

    def cost(self, decisions: PriceAndPolicy) -> float:
        price, inner = float(decisions.price), self.inner
        if self.demand(price) < SMALLEST:
            raise InfeasiblePolicy(f"nothing is sold at the price {format_value(price)}")
        solver = inner.solver(self.shop.replace(D=self.demand(price)))
        return solver.cost(inner.decisions.from_values(decisions.policy))

    def optimum(self) -> PricedPolicy | NoBestCycle:
        return self._search(allow_zero_stock=False)

    def optimum_with_zero_stock(self) -> PricedPolicy | NoBestCycle:
        return self._search(allow_zero_stock=True)

    def _search(self, allow_zero_stock: bool) -> PricedPolicy | NoBestCycle:
        """Search the prices, from the one that would be best if stock cost nothing."""
        lowest = max(self.unit_cost, self.demand.low)
        if lowest > self.demand.high or self.demand(lowest) < SMALLEST:
            return NoProfit()
        solve_at = partial(self.solve_at, allow_zero_stock=allow_zero_stock)
        search = PriceSearch(self.demand, partial(self.objective, self.aim), solve_at, lowest)
        ends = search.points[0].price, search.points[-1].price
        margin = find_peak(partial(self.objective, "profit", cost=0.0), self.demand, *ends)
        at_end = self.objective("profit", LARGEST, self.demand(LARGEST), 0.0)
        if not self._has_range and at_end >= margin.value * (1 - 1e-6):
            raise self._no_maximum_error()
        search.run(margin.price)
        if (best := self._checked_best(search)) is None:
            return NoProfit()
        if isinstance(best.optimum, NoBestCycle):
            price = format_value(best.price)
            return replace(best.optimum, reason=f"The best price is {price}. {best.optimum.reason}")
        # With lost sales no chord is used, and the bound is the margin before any cost of stock.
        bound = margin.bound if has_lost_sales(self.inner) else search.upper_bound()
        is_proved = bound <= search.value(best) * (1 + _PROVED_GAP)
        is_proved = is_proved and self.demand.is_proved_never_to_rise
        return PricedPolicy(
            price=best.price,
            demand=best.demand,
            profit=self.objective("profit", best.price, best.demand, best.cost),
            roi=self._return_on_investment(best),
            upper_bound=bound,
            optimality="proved" if is_proved else "tested",
            searched=None if is_proved else ends,
            policy=self._with_own_costs(best),
            _model=self.inner,
        )

    def _checked_best(self, search: PriceSearch) -> PricePoint | None:
        """Return the search's best point, or raise if a better one may lie where it cannot go."""
        best = search.best
        if best is None:
            # With lost sales, a cycle that is too long to find is one of a shop all but closed.
            if search.refusal and not has_lost_sales(self.inner):
                raise search.refusal
            return None
        if search.refusal and not any(x.optimum and x.price > best.price for x in search.points):
            raise search.refusal
        is_small, is_large = (
            best.demand < _NEAR_AN_END * SMALLEST,
            max(best.demand, best.price) > LARGEST / _NEAR_AN_END,
        )
        if is_small or is_large:
            raise self._no_maximum_error()
        return best

    def _no_maximum_error(self) -> InputError:
        name = "profit" if self.aim == "profit" else "return on investment"
        return InputError(
            f"the {name} keeps growing toward an end of the prices, so no price is best. Give a "
            "range throughout which something is sold, as in prices=(20, 45) or --prices 20 45"
        )

    def _return_on_investment(self, best: PricePoint) -> float:
        """Return the profit over the outlay, which is the takings less the profit."""
        policy, rate = best.optimum, best.demand / float(self.shop.tau)
        takings = best.price * (rate - getattr(policy, "lost", 0) / policy.T)
        profit = self.objective("profit", best.price, best.demand, best.cost)
        return profit / (takings - profit) if takings > profit else inf

    def _with_own_costs(self, best: PricePoint) -> Any:
        """Take the purchases and the lost margin out of the best policy's costs again.

        By its own costs alone it need not be the cheapest, so it loses its evidence for that.
        """
        policy = best.optimum
        purchases = self.unit_cost * getattr(policy, "spoiled", 0) / policy.T
        margin = (best.price - self.unit_cost) * getattr(policy, "lost", 0) / policy.T
        if not purchases and not has_lost_sales(self.inner):
            return policy
        evidence: dict[str, Any] = {
            "certificate": None,
            "exact_cost": None,
            "closing_cost": None,
            "lower_bound": 0.0,
        }
        if "lower_bound" in vars(policy):
            evidence |= {"optimality": "tested", "searched": (policy.T, policy.T)}
        return replace(
            policy,
            cost=policy.cost - purchases - margin,
            spoilage=_less(policy.spoilage, purchases),
            lost_sales=_less(policy.lost_sales, margin),
            **{name: value for name, value in evidence.items() if name in vars(policy)},
        )


def _less(total: float, part: float) -> float:
    """Subtract a part from a total. What only rounding leaves is 0."""
    return 0.0 if isclose(total, part) else total - part
