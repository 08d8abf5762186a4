"""The solver for `ContinuousCycle`: the cost of one customer, added up and handed to the search.

The cost of one customer is derived in sympy. The sums that make a policy of it, such as Q = S - s,
are typed here in floats. The audit tests them against the differential equation.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import cos, exp, inf, log, pi, sqrt
from typing import Any

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue
from powerinv_sym.algebra.evaluating.quadrature import NoConvergence
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.cycle import curves
from powerinv_sym.models.by_formula.cycle.length import OPTIMALITY_GAP, LengthSearch, SearchResult
from powerinv_sym.models.by_formula.cycle.policy import CyclePolicy
from powerinv_sym.models.by_formula.cycle.stockout_time import (
    NEGLIGIBLE_SHARE,
    CustomerCosts,
    StockMeans,
)
from powerinv_sym.models.by_formula.cycle.timing import CycleTimes, Timing
from powerinv_sym.models.by_formula.one_customer.formulas import (
    ModelFormulas,
    Sale,
    StockoutCustomer,
)
from powerinv_sym.models.by_formula.one_customer.means import (
    PatternSpan,
    mean_over_sales,
    mean_over_stockout,
)
from powerinv_sym.models.by_formula.one_customer.piece_functions import TOO_LARGE, PieceFunction
from powerinv_sym.models.by_formula.one_customer.shapes import (
    CostShape,
    area_below_limit_is_finite,
    sale_cost_shape,
    stockout_cost_shape,
)
from powerinv_sym.models.by_formula.one_customer.solving import (
    checked_sale_and_arrival,
    no_best_cycle,
)
from powerinv_sym.models.interface import InfeasiblePolicy, NoBestCycle, Solver, StockCurve
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbols import t, v

_ROUNDING = 1e-12  # By this share, a decision may miss a limit that is a fraction.
_POINTS = 60  # Of the stock curve, on each side of t1.


@lru_cache(maxsize=64)
def _compile_quantity(quantity: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> PieceFunction:
    """Compile a quantity for one customer as a function of floats, capped where it overflows."""
    # No total for one sale falls with its age, if the formulas are in their ranges.
    return curves.cap_overflow(
        PieceFunction.from_formula(quantity, variable, end=end), never_falls=variable == t
    )


@lru_cache(maxsize=64)
def _monotone_psi(psi: sp.Expr, end: sp.Expr, shape: CostShape) -> PieceFunction:
    """Compile psi in branches that only rise or only fall."""
    if shape.is_proved and not shape.falls:
        return _compile_quantity(psi, v, end)
    limit = None if shape.limit is None else float(shape.limit)
    return curves.cut_at_turns(_compile_quantity(psi, v, end), limit)


@contextmanager
def _integration_errors_explained() -> Iterator[None]:
    """Turn a failure of numerical integration into an `InputError` that names the formulas."""
    try:
        yield
    except (NoValue, NoConvergence, OverflowError):
        raise InputError(
            "holding_cost, decay, backlog_cost or waiting_share cannot be integrated over the "
            "cycle: one of them is infinite there, or changes too sharply"
        ) from None


@dataclass(frozen=True)
class CycleSolver(Solver[CycleTimes]):
    """The solver of a `ContinuousCycle` in one shop. The `formulas` have its numbers in them."""

    p: Parameters
    formulas: ModelFormulas
    timing: Timing

    def __post_init__(self) -> None:
        if not self.timing.shortages and self._max_age < self.timing.longest < sp.oo:
            raise InputError(
                f"length must be at most the shelf_life, which is the time "
                f"{format_value(float(self._max_age))}, if stock must not run out"
            )

    def cost(self, decisions: CycleTimes) -> float:
        return self._policy_fields(*self._feasible_times(decisions))["cost"]

    def optimum(self) -> CyclePolicy | NoBestCycle:
        with _integration_errors_explained():
            found = (
                self._search_fixed_length() if self.timing.length else self._search_free_length()
            )
            if found.T is None:
                return self._no_best_cycle(found)
            fields = self._policy_fields(found.T, self._customer_costs.best_stockout(found.T).t1)
        lower_bound = min(found.lower_bound, fields["cost"]) if self._has_proved_shapes else 0.0
        is_proved = self._has_proved_shapes and lower_bound >= (1 - OPTIMALITY_GAP) * fields["cost"]
        return CyclePolicy(
            **fields,
            optimality="proved" if is_proved else "tested",
            lower_bound=lower_bound,
            searched=None if is_proved else (found.shortest, found.longest),
        )

    def stock_curve(self, decisions: CycleTimes) -> StockCurve:
        T, t1 = self._feasible_times(decisions)
        bought = StockMeans(_compile_quantity(self._sale.bought, t, self._max_age), self._n)
        span = PatternSpan(self._n, T)
        waits = _compile_quantity(self._arrival.waits, v, self.timing.longest)

        def bought_until(time: float) -> float:
            return exp(-self._z_at(T, time)) * bought(time)

        def level(time: float) -> float:
            if time <= t1:  # What is left of the items for the customers who are still to come.
                return (bought_until(t1) - bought_until(time)) / bought.function(time)
            return -mean_over_stockout(
                waits, span, first_z=self._z_at(T, time), last_z=self._z_at(T, t1)
            )

        # Crowded toward both ends of each side, where the curve may be steep.
        steps = [(1 - cos(pi * step / _POINTS)) / 2 for step in range(_POINTS + 1)]
        times = sorted({*(t1 * x for x in steps), *(T - (T - t1) * x for x in steps[:-1])})
        with _integration_errors_explained():
            return StockCurve([(time, self._demand_rate * T * level(time)) for time in times])

    @property
    def _demand_rate(self) -> float:
        return float(self.p.D / self.p.tau)

    @property
    def _n(self) -> float:
        """The index of the demand pattern, as a float."""
        return float(self.p.n)

    def _z_at(self, T: float, time: float) -> float:
        """Return minus the logarithm of the share of the cycle's demand that has come by a time."""
        return log(T / time) / self._n if time else inf

    @cached_property
    def _max_age(self) -> sp.Expr:
        """The largest feasible t1, by the shelf life and the fixed length."""
        life = self.timing.shelf_life
        longest = self.timing.longest
        return longest if life is None else min(longest, sp.Rational(life * self.p.tau))

    @property
    def _sale(self) -> Sale:
        """The formulas for one sale from stock."""
        return checked_sale_and_arrival(self.formulas, self._max_age, self.timing.longest)[0]

    @property
    def _arrival(self) -> StockoutCustomer:
        """The formulas for one customer who finds no stock."""
        return checked_sale_and_arrival(self.formulas, self._max_age, self.timing.longest)[1]

    @cached_property
    def _shapes(self) -> dict[sp.Symbol, CostShape]:
        """The shape of phi under the key t and, if stock may run out, that of psi under v."""
        shapes = {t: sale_cost_shape(self._sale, self._max_age)}
        if self.timing.shortages:
            shapes[v] = stockout_cost_shape(self.formulas, self.timing.longest)
        return shapes

    @property
    def _has_proved_shapes(self) -> bool:
        return all(shape.is_proved for shape in self._shapes.values())

    @cached_property
    def _customer_costs(self) -> CustomerCosts:
        """The costs phi and psi as functions of floats, for the search."""
        stock = StockMeans(_compile_quantity(self._sale.cost, t, self._max_age), self._n)
        if not self.timing.shortages:
            return CustomerCosts(stock, None, False, float(self._max_age))
        shape = self._shapes[v]
        psi = _monotone_psi(self._arrival.cost, self.timing.longest, shape)
        return CustomerCosts(stock, psi, shape.falls or not shape.is_proved, float(self._max_age))

    @property
    def _limit_per_customer(self) -> sp.Expr:
        """The cost of a customer in an endless cycle, or infinity if no limit was found."""
        limits = (shape.limit for shape in self._shapes.values())
        return min((limit for limit in limits if limit is not None), default=sp.oo)

    def _feasible_times(self, decisions: CycleTimes) -> tuple[float, float]:
        """Return T and t1, filling in what the model fixes. Refuse them if not feasible."""
        length = self.timing.length
        T = length if decisions.T is None else decisions.T
        t1 = T if decisions.t1 is None and not self.timing.shortages else decisions.t1
        if T is None or t1 is None:
            raise InputError(f"give {'T' if T is None else 't1'} too, as in T=4, t1=1")
        if length is not None and abs(T - length) > _ROUNDING * length:
            raise InfeasiblePolicy(
                f"T must be the model's length, {format_value(length)}, not {format_value(T)}"
            )
        if t1 > T * (1 + _ROUNDING):
            raise InfeasiblePolicy(
                f"t1 must be a number from 0 to T = {format_value(T)}, not {format_value(t1)}"
            )
        if not self.timing.shortages and t1 < T * (1 - _ROUNDING):
            raise InfeasiblePolicy(
                f"with shortages=False, t1 must be T = {format_value(T)}, not {format_value(t1)}"
            )
        if t1 > (max_age := float(self._max_age)) * (1 + _ROUNDING):
            raise InfeasiblePolicy(
                f"t1 must be at most the shelf_life, which is the time {format_value(max_age)}, "
                f"not {format_value(t1)}"
            )
        return float(T), min(float(t1), float(T))

    def _policy_fields(self, T: float, t1: float) -> dict[str, Any]:
        """Return the lot, levels, losses and costs of a policy, by attribute name."""
        demand, z = self._demand_rate * T, self._z_at(T, t1)
        sale, arrival = self._sale, self._arrival

        def with_stock(quantity: sp.Expr) -> float:
            function = _compile_quantity(quantity, t, self._max_age)
            if function(t1) >= TOO_LARGE:
                raise InputError(
                    "with these formulas, the stock or the cost for t1 = "
                    f"{format_value(t1)} is too large "
                    "to compute"
                )
            return demand * exp(-z) * mean_over_sales(function, PatternSpan(self._n, t1))

        def in_stockout(quantity: sp.Expr) -> float:
            function = _compile_quantity(quantity, v, self.timing.longest)
            return demand * mean_over_stockout(function, PatternSpan(self._n, T), last_z=z)

        with _integration_errors_explained():
            holding, spoiled = with_stock(sale.holding), with_stock(sale.spoiled)
            backlogging, lost = in_stockout(arrival.backlogging), in_stockout(arrival.lost)
            backlog = in_stockout(arrival.waits)
        costs = {
            "holding": holding / T,
            "backlogging": backlogging / T,
            "ordering": float(self.p.A) / T,
            "spoilage": float(self.formulas.waste_cost) * spoiled / T,
            "lost_sales": float(self.formulas.lost_sale_cost) * lost / T,
        }
        level, total = demand * exp(-z) + spoiled, sum(costs.values())
        if total >= TOO_LARGE**0.8:
            raise InputError(
                f"with these formulas, the cost for T = {format_value(T)} is too large"
            )
        closing = (
            None if arrival.lost == 0 else float(self.formulas.lost_sale_cost) * self._demand_rate
        )
        return {
            **{"T": T, "t1": t1, "Q": level + backlog, "S": level, "s": 0.0 - backlog},
            **{"cost": total, **costs, "spoiled": spoiled, "lost": lost},
            "closing_cost": closing,
            "closing_is_cheaper": closing is not None and closing < total * (1 - _ROUNDING),
        }

    def _search_fixed_length(self) -> SearchResult:
        """Find the least cost over t1 for the model's fixed T, to bound every policy's cost."""
        T = float(self.timing.longest)
        cost = (
            float(self.p.A) / T
            + self._demand_rate * self._customer_costs.best_stockout(T).mean_cost
        )
        return SearchResult(T, cost * (1 - 10 * NEGLIGIBLE_SHARE), T, T)

    def _search_free_length(self) -> SearchResult:
        """Find the best T by branch and bound."""
        if self.p.A == 0:
            raise InputError(
                "A must be above 0 if T is free: with free orders a cycle would shrink to nothing. "
                "Give A, or fix the length"
            )
        longest = inf if self.timing.shortages else float(self._max_age)
        A, limit = float(self.p.A), self._demand_rate * float(self._limit_per_customer)
        search = LengthSearch(A, self._demand_rate, self._customer_costs, longest, limit)
        return search.run(first=sqrt(2 * A / (self._demand_rate * float(self.p.h))))  # The EOQ's.

    def _no_best_cycle(self, found: SearchResult) -> NoBestCycle:
        """Explain that no cycle is best. Raise `InputError` if one may just be too long to find."""
        if self._limit_per_customer == sp.oo or not self._savings_are_finite():
            raise InputError(
                f"the best cycle, if there is one, is too long to find: at T = {found.longest:.3g} "
                "the cost still falls, by less than can be computed. Fix the length, or lower A"
            )
        tested_for = "" if self._has_proved_shapes else f"T up to {found.longest:.3g}"
        return no_best_cycle(self._demand_rate * float(self._limit_per_customer), tested_for)

    def _savings_are_finite(self) -> bool:
        """Return whether the customers who cost less than the limit save a bounded amount."""
        if self.p.n > 1 and self._customer_costs.stock.function(0) < float(
            self._limit_per_customer
        ):
            return False  # Early demand grows with T, and its first customers cost less.
        costs = {t: self._sale.cost, v: self._arrival.cost}
        return all(
            area_below_limit_is_finite(costs[variable], variable, shape.limit)
            for variable, shape in self._shapes.items()
            if shape.limit == self._limit_per_customer
        )
