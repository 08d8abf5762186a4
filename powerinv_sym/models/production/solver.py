"""The solver for `Production`: an enumeration of k, cut short by a lower bound.

The cost has several local minima in k, and is convex in m. So the search starts at the k that
minimises the lower bound, and widens a window of k until the bound on both sides is above the best
cost found. The policies that come close to that cost are then priced precisely. Chapter 14 derives
the bound.
"""

from dataclasses import astuple
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from math import floor, isqrt
from typing import NamedTuple

from powerinv_sym import symbols
from powerinv_sym.errors import InputError
from powerinv_sym.models.periods import PeriodSolver
from powerinv_sym.models.production import formulas
from powerinv_sym.models.production.areas import Areas, PreciseAreas
from powerinv_sym.models.production.policy import ProductionPolicy
from powerinv_sym.numeric.compiling import (
    PARAMETER_SYMBOLS,
    compile_quotient,
    exact_value,
    to_decimal,
)
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import format_value

_DIGITS = 130  # Enough for the square of the longest cycle.
_MAX_WORK = 20_000  # Policies costed, and periods cut at a crossing.
# In units of (h + w) D / k: what the search's floats may get wrong, and what counts as a tie.
_SEARCH_ERROR, _TIE = Decimal("1e-11"), Fraction(1, 10**26)


class _PolicyCosts(NamedTuple):
    """The three costs per unit time of one policy."""

    holding: Fraction
    backlogging: Fraction
    ordering: Fraction
    are_exact: bool

    @property
    def total(self) -> Fraction:
        return self.holding + self.backlogging + self.ordering


class _WindowSearch:
    """A search of the values of k that the lower bound does not rule out, in decimals."""

    def __init__(self, p: Parameters, rate: Fraction, areas: Areas, least_m: int) -> None:
        self.p, self.rate, self.areas, self.least_m = p, rate, areas, least_m
        self.numbers = [to_decimal(value) for value in (*astuple(p), rate)]
        self.D, self.tau, _, self.h, self.w, self.A, _ = self.numbers
        self.backlog_share = exact_value(formulas.best_backlog_share(), p, P=rate)
        self.costs: dict[tuple[int, int], Decimal] = {}

    def cost(self, k: int, m: int) -> Decimal:
        """Return the cost per unit time of a policy, to within `error_bound(k)`."""
        if (k, m) not in self.costs:
            self.areas.count_work(1)
            stock, backlog = self.areas.stock_and_backlog(k, m)
            per_cycle = self.A / self.tau + self.D * (self.h * stock + self.w * backlog)
            self.costs[k, m] = per_cycle / k
        return self.costs[k, m]

    def error_bound(self, k: int) -> Decimal:
        """Return the largest rounding error in the cost of a policy with k periods."""
        return _SEARCH_ERROR * (self.h + self.w) * self.D / k

    def lower_bound(self, k: int) -> Decimal:
        """Return a cost that no policy with k periods can go below."""
        bound = compile_quotient(formulas.lower_bound(), *PARAMETER_SYMBOLS, symbols.P, symbols.k)
        return bound(*self.numbers, k)

    def least_cost(self, k: int) -> Decimal:
        """Return the least cost over m with k periods. It is convex in m, so descent finds it."""
        guess = round(k * (1 - self.backlog_share))
        m = min(max(guess, self.least_m), k)
        for step in (1, -1):
            while self.least_m <= m + step <= k and self.cost(k, m + step) < self.cost(k, m):
                m += step
        return self.cost(k, m)

    def search_window(self) -> tuple[int, int]:
        """Search every k that could be optimal, and return the first and the last of them."""
        square = exact_value(formulas.best_k_squared(), self.p, P=self.rate)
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
        """Tell whether the lower bound allows a policy with k periods to cost `best` or less."""
        return self.lower_bound(k) <= best + self.error_bound(k)


class ProductionSolver(PeriodSolver):
    """The cost and the optimum of `Production` for one shop."""

    def __init__(self, p: Parameters, rate: Fraction) -> None:
        self.p, self.rate = p, rate
        self.relative_rate = rate * p.tau / p.D
        self.work = 0
        if self.relative_rate <= 1:
            raise InputError(
                f"rate must be above the mean rate of demand, D/tau = {format_value(p.D / p.tau)}, "
                f"not {format_value(rate)}"
            )

    def integer_cost(self, k: int, m: int) -> float:
        return float(self._precise_costs(k, m).total)

    def best_policy(self, least_m: int) -> ProductionPolicy:
        p = self.p
        with localcontext(Context(prec=_DIGITS)):
            areas = Areas(to_decimal(p.n), to_decimal(self.relative_rate), self._count_work)
            search = _WindowSearch(p, self.rate, areas, least_m)
            first, last = search.search_window()
            bound = min(search.lower_bound(k) for k in (first - 1, last + 1) if k > 0)
            near_enough = min(search.costs.values()) + search.error_bound(first)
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
            S=float(p.D * self._precise_areas().highest_level(k, m)),
            s=float((m - k) * p.D),
            cost=float(best.total),
            holding=float(best.holding),
            backlogging=float(best.backlogging),
            ordering=float(best.ordering),
            exact_cost=best.total if best.are_exact else None,
            window=(first, last),
            bound=float(bound),
        )

    def _count_work(self, work: int) -> None:
        """Add to the count of steps taken, and refuse to go on past the limit."""
        self.work += work
        if self.work > _MAX_WORK:
            raise InputError(
                "the search would take too long: the rate is too near D/tau, or h and w are too "
                "far apart"
            )

    def _precise_areas(self) -> PreciseAreas:
        return PreciseAreas(self.p.n, self.relative_rate, self._count_work)

    def _precise_costs(self, k: int, m: int) -> _PolicyCosts:
        """Price a policy in fractions, exactly or to about thirty digits."""
        p, areas = self.p, self._precise_areas()
        stock, backlog = (max(area, Fraction()) for area in areas.stock_and_backlog(k, m))
        return _PolicyCosts(
            holding=p.h * p.D * stock / k,
            backlogging=p.w * p.D * backlog / k,
            ordering=p.A / p.tau / k,
            are_exact=areas.is_exact,
        )
