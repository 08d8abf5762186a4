"""The solver for `Production`: a search of the values of k that a lower bound leaves open."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache, cached_property
from itertools import count
from math import floor, isqrt
from typing import Any

import sympy as sp

from powerinv_sym.errors import InputError
from powerinv_sym.numeric.compiling import PARAMETERS, compile_ratio, compile_rational, decimal
from powerinv_sym.numeric.model_policy import ProductionPolicy
from powerinv_sym.numeric.models import Production
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.production_areas import Areas, PreciseAreas
from powerinv_sym.symbolic import production
from powerinv_sym.symbols import P
from powerinv_sym.symbols import k as _k
from powerinv_sym.tables import show

_DIGITS = 130  # Enough for the square of the longest cycle.
MOST_WORK = 20_000  # Policies costed, and periods cut at a crossing.
# In units of (h + w) D / k: what the search's floats may get wrong, and what counts as a tie.
_SEARCH_ERROR, _TIE = Decimal("1e-11"), Fraction(1, 10**26)


@cache
def _formulas() -> tuple[Callable[..., Any], Callable[..., Fraction], Callable[..., Fraction]]:
    """The lower bound, the square of the k at which it is least, and a first guess at k - m."""
    bound = production.lower_bound()
    shared, growing = sp.expand(bound).coeff(_k, -1), sp.expand(bound).coeff(_k)
    short = (production.triangle_height() - production.best_top()) / PARAMETERS[0] / _k
    exact = (compile_rational(sp.factor(expr), P) for expr in (shared / growing, short))
    return compile_ratio(bound, *PARAMETERS, P, _k), next(exact), next(exact)


@dataclass
class _Shop:
    """One shop's costs: quick ones for the search, and precise ones for the best that it finds."""

    p: Parameters
    model: Production
    work: int = 0
    costs: dict[tuple[int, int], Decimal] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.rate: Fraction = self.model.rate * self.p.tau / self.p.D
        if self.rate <= 1:
            raise InputError(
                f"rate must be above the mean rate of demand, D/tau = "
                f"{show(self.p.D / self.p.tau)}, "
                f"not {show(self.model.rate)}"
            )

    @cached_property
    def decimals(self) -> list[Decimal]:
        return [*map(decimal, (*self.p._values().values(), self.model.rate))]

    @cached_property
    def quick(self) -> Areas:
        return Areas(decimal(self.p.n), decimal(self.rate), self.spend)

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MOST_WORK:
            raise InputError(
                "the search would take too long: the rate is too near D/tau, or h and w are too "
                "far apart"
            )

    @property
    def precise(self) -> PreciseAreas:
        return PreciseAreas(self.p.n, self.rate, self.spend)

    def parts(self, k: int, m: int) -> tuple[list[Fraction], bool]:
        """The holding, backlogging and ordering costs, and whether they are exact."""
        p, areas = self.p, self.precise
        stock, backlog = (max(area, Fraction()) for area in areas.of(k, m))
        return [p.h * p.D * stock / k, p.w * p.D * backlog / k, p.A / p.tau / k], areas.exact

    def cost(self, k: int, m: int) -> Decimal:
        """Quickly, to within `_SEARCH_ERROR`."""
        if (k, m) not in self.costs:
            self.spend(1)
            (D, tau, _, h, w, A, _), (stock, backlog) = self.decimals, self.quick.of(k, m)
            self.costs[k, m] = (A / tau + D * (h * stock + w * backlog)) / k
        return self.costs[k, m]

    def error(self, k: int) -> Decimal:
        D, _, _, h, w, *_ = self.decimals
        return _SEARCH_ERROR * (h + w) * D / k

    def bound(self, k: int) -> Any:
        return _formulas()[0](*self.decimals, k)

    def row(self, k: int, guess: int, least_m: int) -> Decimal:
        """The least cost with k periods. It is convex in m, so walk downhill."""
        m = min(max(guess, least_m), k)
        for step in (1, -1):
            while least_m <= m + step <= k and self.cost(k, m + step) < self.cost(k, m):
                m += step
        return self.cost(k, m)

    def search(self, least_m: int) -> tuple[int, int]:
        """Go outward from the bound's lowest point until it passes the best cost, both ways."""
        square, short = (formula(self.p, self.model.rate) for formula in _formulas()[1:])
        start = max(isqrt(max(floor(square), 0)), 1)
        best, ends = self.row(start, round(start * (1 - short)), least_m), []
        for step in (-1, 1):
            for k in count(start + step, step):
                if k < 1 or self.bound(k) > best + self.error(k):
                    ends.append(k - step)
                    break
                best = min(best, self.row(k, round(k * (1 - short)), least_m))
        return ends[0], ends[1]


def cost(p: Parameters, k: int, m: int, model: Production) -> float:
    """The cost per unit time of a whole policy."""
    return float(sum(_Shop(p, model).parts(k, m)[0]))


def solve(p: Parameters, least_m: int, model: Production) -> ProductionPolicy:
    """The best policy. The cost has several local minima in k, so a window is searched whole."""
    shop = _Shop(p, model)
    with localcontext(Context(prec=_DIGITS)):
        first, last = shop.search(least_m)
        bound = min(shop.bound(k) for k in (first - 1, last + 1) if k)
        least = min(shop.costs.values())
        near = [policy for policy, cost in shop.costs.items() if cost <= least + shop.error(first)]
    parts = {policy: shop.parts(*policy) for policy in near}
    totals = {policy: sum(costs, Fraction()) for policy, (costs, _) in parts.items()}
    tie = min(totals.values()) + _TIE * (p.h + p.w) * p.D / first
    m, k = min((m, k) for (k, m), total in totals.items() if total <= tie)
    (holding, backlogging, ordering), is_exact = parts[k, m]
    return ProductionPolicy(
        k=k,
        m=m,
        T=float(k * p.tau),
        Q=float(k * p.D),
        S=float(p.D * shop.precise.highest(k, m)),
        s=float((m - k) * p.D),
        cost=float(totals[k, m]),
        holding=float(holding),
        backlogging=float(backlogging),
        ordering=float(ordering),
        exact_cost=totals[k, m] if is_exact else None,
        window=(first, last),
        bound=float(bound),
    )
