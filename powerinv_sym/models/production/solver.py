"""The solver for `Production`: a search of the values of k that a lower bound leaves open."""

from collections.abc import Callable
from dataclasses import astuple
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache
from math import floor, isqrt
from typing import NamedTuple

import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.errors import InputError
from powerinv_sym.models.periods import PeriodSolver
from powerinv_sym.models.production import formulas
from powerinv_sym.models.production.areas import Areas, PreciseAreas
from powerinv_sym.models.production.policy import ProductionPolicy
from powerinv_sym.numeric.compiling import (
    PARAMETER_SYMBOLS,
    Formula,
    compile_ratio,
    compile_rational,
    decimal,
)
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import show

_DIGITS = 130  # Enough for the square of the longest cycle.
MOST_WORK = 20_000  # Policies costed, and periods cut at a crossing.
# In units of (h + w) D / k: what the search's floats may get wrong, and what counts as a tie.
_SEARCH_ERROR, _TIE = Decimal("1e-11"), Fraction(1, 10**26)


class _Guides(NamedTuple):
    """The formulas that steer the search."""

    lower_bound: Callable[..., Decimal]
    lowest_k_squared: Formula  # Where that bound is least.
    stockout_share: Formula  # A first guess at (k - m) / k.


@cache
def _guides() -> _Guides:
    k, P = symbols.k, symbols.P
    bound = formulas.lower_bound()
    falling, rising = sp.expand(bound).coeff(k, -1), sp.expand(bound).coeff(k)
    stockout_share = (formulas.triangle_height() - formulas.best_top()) / symbols.D / k
    return _Guides(
        lower_bound=compile_ratio(bound, *PARAMETER_SYMBOLS, P, k),
        lowest_k_squared=compile_rational(sp.factor(falling / rising), P),
        stockout_share=compile_rational(sp.factor(stockout_share), P),
    )


class _Costs(NamedTuple):
    """The three costs per unit time of one policy."""

    holding: Fraction
    backlogging: Fraction
    ordering: Fraction
    are_exact: bool

    @property
    def total(self) -> Fraction:
        return self.holding + self.backlogging + self.ordering


class _Search:
    """Quick costs in decimals, for the policies that the lower bound leaves open."""

    def __init__(self, p: Parameters, rate: Fraction, areas: Areas, least_m: int) -> None:
        self.p, self.rate, self.areas, self.least_m = p, rate, areas, least_m
        self.numbers = [decimal(value) for value in (*astuple(p), rate)]
        self.D, self.tau, _, self.h, self.w, self.A, _ = self.numbers
        self.stockout_share = _guides().stockout_share(p, rate)
        self.costs: dict[tuple[int, int], Decimal] = {}

    def cost(self, k: int, m: int) -> Decimal:
        """To within `error(k)`."""
        if (k, m) not in self.costs:
            self.areas.spend(1)
            stock, backlog = self.areas.of(k, m)
            per_cycle = self.A / self.tau + self.D * (self.h * stock + self.w * backlog)
            self.costs[k, m] = per_cycle / k
        return self.costs[k, m]

    def error(self, k: int) -> Decimal:
        return _SEARCH_ERROR * (self.h + self.w) * self.D / k

    def lower_bound(self, k: int) -> Decimal:
        return _guides().lower_bound(*self.numbers, k)

    def least_cost(self, k: int) -> Decimal:
        """The least cost with k periods. It is convex in m, so walk downhill."""
        guess = round(k * (1 - self.stockout_share))
        m = min(max(guess, self.least_m), k)
        for step in (1, -1):
            while self.least_m <= m + step <= k and self.cost(k, m + step) < self.cost(k, m):
                m += step
        return self.cost(k, m)

    def window(self) -> tuple[int, int]:
        """Go outward from the bound's lowest point until it passes the best cost, both ways."""
        square = _guides().lowest_k_squared(self.p, self.rate)
        first = last = max(isqrt(max(floor(square), 0)), 1)
        best = self.least_cost(first)
        while first > 1 and self._could_beat(first - 1, best):
            first -= 1
            best = min(best, self.least_cost(first))
        while self._could_beat(last + 1, best):
            last += 1
            best = min(best, self.least_cost(last))
        return first, last

    def _could_beat(self, k: int, best: Decimal) -> bool:
        return self.lower_bound(k) <= best + self.error(k)


class ProductionSolver(PeriodSolver):
    """The cost has several local minima in k, so a window of k is searched whole."""

    def __init__(self, p: Parameters, rate: Fraction) -> None:
        self.p, self.rate = p, rate
        self.relative_rate = rate * p.tau / p.D
        self.work = 0
        if self.relative_rate <= 1:
            raise InputError(
                f"rate must be above the mean rate of demand, D/tau = {show(p.D / p.tau)}, "
                f"not {show(rate)}"
            )

    def integer_cost(self, k: int, m: int) -> float:
        return float(self._precise_costs(k, m).total)

    def best_policy(self, least_m: int) -> ProductionPolicy:
        p = self.p
        with localcontext(Context(prec=_DIGITS)):
            areas = Areas(decimal(p.n), decimal(self.relative_rate), self._spend)
            search = _Search(p, self.rate, areas, least_m)
            first, last = search.window()
            bound = min(search.lower_bound(k) for k in (first - 1, last + 1) if k > 0)
            near_enough = min(search.costs.values()) + search.error(first)
        finalists = {
            cycle: self._precise_costs(*cycle)
            for cycle, quick_cost in search.costs.items()
            if quick_cost <= near_enough
        }
        tie = min(costs.total for costs in finalists.values()) + _TIE * (p.h + p.w) * p.D / first
        m, k = min((m, k) for (k, m), costs in finalists.items() if costs.total <= tie)
        best = finalists[k, m]
        return ProductionPolicy(
            k=k,
            m=m,
            T=float(k * p.tau),
            Q=float(k * p.D),
            S=float(p.D * self._precise_areas().highest(k, m)),
            s=float((m - k) * p.D),
            cost=float(best.total),
            holding=float(best.holding),
            backlogging=float(best.backlogging),
            ordering=float(best.ordering),
            exact_cost=best.total if best.are_exact else None,
            window=(first, last),
            bound=float(bound),
        )

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > MOST_WORK:
            raise InputError(
                "the search would take too long: the rate is too near D/tau, or h and w are too "
                "far apart"
            )

    def _precise_areas(self) -> PreciseAreas:
        return PreciseAreas(self.p.n, self.relative_rate, self._spend)

    def _precise_costs(self, k: int, m: int) -> _Costs:
        p, areas = self.p, self._precise_areas()
        stock, backlog = (max(area, Fraction()) for area in areas.of(k, m))
        return _Costs(
            holding=p.h * p.D * stock / k,
            backlogging=p.w * p.D * backlog / k,
            ordering=p.A / p.tau / k,
            are_exact=areas.exact,
        )
