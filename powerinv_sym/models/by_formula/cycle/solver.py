"""The solver for `ContinuousCycle`: the cost of one customer, added up and handed to the search."""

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
from powerinv_sym.models.by_formula.cycle.length import GAP, Found, LengthSearch
from powerinv_sym.models.by_formula.cycle.policy import CyclePolicy
from powerinv_sym.models.by_formula.cycle.stockout_time import OVERLOOKED, CustomerCosts, StockMeans
from powerinv_sym.models.by_formula.cycle.timing import CycleTimes, Timing
from powerinv_sym.models.by_formula.one_customer.formulas import Arrival, Functions, Sale
from powerinv_sym.models.by_formula.one_customer.means import (
    PatternSpan,
    mean_over_sales,
    mean_over_stockout,
)
from powerinv_sym.models.by_formula.one_customer.piece_functions import TOO_LARGE, PieceFunction
from powerinv_sym.models.by_formula.one_customer.shapes import (
    Shape,
    nears_its_limit_fast,
    stocked_shape,
    stockout_shape,
)
from powerinv_sym.models.by_formula.one_customer.solving import customers, no_best_cycle
from powerinv_sym.models.interface import NoBestCycle, Solver, StockCurve
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import show
from powerinv_sym.symbols import t, v

_ROUNDING = 1e-12  # By this share, a decision may miss a limit that is a fraction.
_POINTS = 60  # Of the stock curve, on each side of t1.


@lru_cache(maxsize=64)
def _function(each: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> PieceFunction:
    # No total for one sale falls with its age, if the formulas are in their ranges.
    return curves.capped(PieceFunction.of(each, variable, end=end), never_falls=variable == t)


@lru_cache(maxsize=64)
def _monotone_psi(psi: sp.Expr, end: sp.Expr, shape: Shape) -> PieceFunction:
    """psi, in branches that only rise or only fall."""
    if shape.is_proved and not shape.falls:
        return _function(psi, v, end)
    limit = None if shape.limit is None else float(shape.limit)
    return curves.cut_at_turns(_function(psi, v, end), limit)


@contextmanager
def _integrating() -> Iterator[None]:
    try:
        yield
    except (NoValue, NoConvergence, OverflowError):
        raise InputError(
            "holding_cost, decay, backlog_cost or waiting_share cannot be integrated over the "
            "cycle: one of them is infinite there, or changes too sharply"
        ) from None


@dataclass(frozen=True)
class CycleSolver(Solver[CycleTimes]):
    """One shop's costs. The formulas `f` have its numbers in them."""

    p: Parameters
    f: Functions
    timing: Timing

    def __post_init__(self) -> None:
        if not self.timing.shortages and self._oldest < self.timing.longest < sp.oo:
            raise InputError(
                f"length must be at most the shelf_life, which is the time "
                f"{show(float(self._oldest))}, if stock must not run out"
            )

    def cost(self, decisions: CycleTimes) -> float:
        return self._outcome(*self._times(decisions))["cost"]

    def optimum(self) -> CyclePolicy | NoBestCycle:
        with _integrating():
            found = self._with_fixed_length() if self.timing.length else self._with_free_length()
            if found.T is None:
                return self._no_best_cycle(found)
            outcome = self._outcome(found.T, self._costs.best_split(found.T).t1)
        lower_bound = min(found.lower_bound, outcome["cost"]) if self._has_proved_shapes else 0.0
        is_proved = self._has_proved_shapes and lower_bound >= (1 - GAP) * outcome["cost"]
        return CyclePolicy(
            **outcome,
            optimality="proved" if is_proved else "tested",
            lower_bound=lower_bound,
            searched=None if is_proved else (found.shortest, found.longest),
        )

    def stock_curve(self, decisions: CycleTimes) -> StockCurve:
        T, t1 = self._times(decisions)
        bought = StockMeans(_function(self._sale.bought, t, self._oldest), self._n)
        span = PatternSpan(self._n, T)
        waits = _function(self._arrival.waits, v, self.timing.longest)

        def bought_until(time: float) -> float:
            return exp(-self._z(T, time)) * bought(time)

        def level(time: float) -> float:
            if time <= t1:  # What is left of the items for the customers who are still to come.
                return (bought_until(t1) - bought_until(time)) / bought.function(time)
            return -mean_over_stockout(waits, span, first_z=self._z(T, time), last_z=self._z(T, t1))

        # Crowded toward both ends of each side, where the curve may be steep.
        steps = [(1 - cos(pi * step / _POINTS)) / 2 for step in range(_POINTS + 1)]
        times = sorted({*(t1 * x for x in steps), *(T - (T - t1) * x for x in steps[:-1])})
        with _integrating():
            return StockCurve([(time, self._r * T * level(time)) for time in times])

    @property
    def _r(self) -> float:
        return float(self.p.D / self.p.tau)

    @property
    def _n(self) -> float:
        return float(self.p.n)

    def _z(self, T: float, time: float) -> float:
        """Minus the logarithm of the share of the cycle's demand that has come by this time."""
        return log(T / time) / self._n if time else inf

    @cached_property
    def _oldest(self) -> sp.Expr:
        """The most that t1 can be."""
        life = self.timing.shelf_life
        longest = self.timing.longest
        return longest if life is None else min(longest, sp.Rational(life * self.p.tau))

    @property
    def _sale(self) -> Sale:
        return customers(self.f, self._oldest, self.timing.longest)[0]

    @property
    def _arrival(self) -> Arrival:
        return customers(self.f, self._oldest, self.timing.longest)[1]

    @cached_property
    def _shapes(self) -> dict[sp.Symbol, Shape]:
        """The shape of phi and, if stock may run out, that of psi. Each is under its variable."""
        shapes = {t: stocked_shape(self._sale, self._oldest)}
        if self.timing.shortages:
            shapes[v] = stockout_shape(self.f, self.timing.longest)
        return shapes

    @property
    def _has_proved_shapes(self) -> bool:
        return all(shape.is_proved for shape in self._shapes.values())

    @cached_property
    def _costs(self) -> CustomerCosts:
        stock = StockMeans(_function(self._sale.cost, t, self._oldest), self._n)
        if not self.timing.shortages:
            return CustomerCosts(stock, None, False, float(self._oldest))
        shape = self._shapes[v]
        psi = _monotone_psi(self._arrival.cost, self.timing.longest, shape)
        return CustomerCosts(stock, psi, shape.falls or not shape.is_proved, float(self._oldest))

    @property
    def _limit(self) -> sp.Expr:
        """What a customer of an endless cycle would cost. It is infinite if none was found."""
        limits = (shape.limit for shape in self._shapes.values())
        return min((limit for limit in limits if limit is not None), default=sp.oo)

    def _times(self, decisions: CycleTimes) -> tuple[float, float]:
        """T and t1, if they are feasible. One that the model fixes need not be given."""
        length = self.timing.length
        T = length if decisions.T is None else decisions.T
        t1 = T if decisions.t1 is None and not self.timing.shortages else decisions.t1
        if T is None or t1 is None:
            raise InputError(f"give {'T' if T is None else 't1'} too, as in T=4, t1=1")
        if length is not None and abs(T - length) > _ROUNDING * length:
            raise InputError(f"T must be the model's length, {show(length)}, not {show(T)}")
        if t1 > T * (1 + _ROUNDING):
            raise InputError(f"t1 must be a number from 0 to T = {show(T)}, not {show(t1)}")
        if not self.timing.shortages and t1 < T * (1 - _ROUNDING):
            raise InputError(f"with shortages=False, t1 must be T = {show(T)}, not {show(t1)}")
        if t1 > (oldest := float(self._oldest)) * (1 + _ROUNDING):
            raise InputError(
                f"t1 must be at most the shelf_life, which is the time {show(oldest)}, "
                f"not {show(t1)}"
            )
        return float(T), min(float(t1), float(T))

    def _outcome(self, T: float, t1: float) -> dict[str, Any]:
        """The attributes of a policy, but for those that say whether it is the best."""
        demand, z = self._r * T, self._z(T, t1)
        sale, arrival = self._sale, self._arrival

        def with_stock(each: sp.Expr) -> float:
            function = _function(each, t, self._oldest)
            if function(t1) >= TOO_LARGE:
                raise InputError(
                    f"with these formulas, the stock or the cost for t1 = {show(t1)} is too large "
                    "to compute"
                )
            return demand * exp(-z) * mean_over_sales(function, PatternSpan(self._n, t1))

        def without(each: sp.Expr) -> float:
            function = _function(each, v, self.timing.longest)
            return demand * mean_over_stockout(function, PatternSpan(self._n, T), last_z=z)

        with _integrating():
            holding, spoiled = with_stock(sale.holding), with_stock(sale.spoiled)
            backlogging, lost = without(arrival.backlogging), without(arrival.lost)
            backlog = without(arrival.waits)
        costs = {
            "holding": holding / T,
            "backlogging": backlogging / T,
            "ordering": float(self.p.A) / T,
            "spoilage": float(self.f.waste_cost) * spoiled / T,
            "lost_sales": float(self.f.lost_sale_cost) * lost / T,
        }
        level, total = demand * exp(-z) + spoiled, sum(costs.values())
        if total >= TOO_LARGE**0.8:
            raise InputError(f"with these formulas, the cost for T = {show(T)} is too large")
        closing = None if arrival.lost == 0 else float(self.f.lost_sale_cost) * self._r
        return {
            **{"T": T, "t1": t1, "Q": level + backlog, "S": level, "s": 0.0 - backlog},
            **{"cost": total, **costs, "spoiled": spoiled, "lost": lost},
            "closing_cost": closing,
            "closing_is_cheaper": closing is not None and closing < total * (1 - _ROUNDING),
        }

    def _with_fixed_length(self) -> Found:
        T = float(self.timing.longest)
        cost = float(self.p.A) / T + self._r * self._costs.best_split(T).mean_cost
        return Found(T, cost * (1 - 10 * OVERLOOKED), T, T)

    def _with_free_length(self) -> Found:
        if self.p.A == 0:
            raise InputError(
                "A must be above 0 if T is free: with free orders a cycle would shrink to nothing. "
                "Give A, or fix the length"
            )
        longest = inf if self.timing.shortages else float(self._oldest)
        A, limit = float(self.p.A), self._r * float(self._limit)
        search = LengthSearch(A, self._r, self._costs, longest, limit)
        return search.run(first=sqrt(2 * A / (self._r * float(self.p.h))))  # The EOQ's.

    def _no_best_cycle(self, found: Found) -> NoBestCycle:
        """Refuse, unless it is plain that no cycle of any length gets below the limit."""
        if self._limit == sp.oo or not self._savings_are_finite():
            raise InputError(
                f"the best cycle, if there is one, is too long to find: at T = {found.longest:.3g} "
                "the cost still falls, by less than can be computed. Fix the length, or lower A"
            )
        tested_for = "" if self._has_proved_shapes else f"T up to {found.longest:.3g}"
        return no_best_cycle(self._r * float(self._limit), tested_for)

    def _savings_are_finite(self) -> bool:
        """Whether the customers who cost less than the limit save a bounded amount, as T grows."""
        if self.p.n > 1 and self._costs.stock.function(0) < float(self._limit):
            return False  # Early demand grows with T, and its first customers cost less.
        costs = {t: self._sale.cost, v: self._arrival.cost}
        return all(
            nears_its_limit_fast(costs[variable], variable, shape.limit)
            for variable, shape in self._shapes.items()
            if shape.limit == self._limit
        )
