"""The derivation of `Production`: the lot is made at the rate P, from the reorder point on.

Times are counted in periods: the fraction x of period i.
"""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.symbolic import costs, demand, level
from powerinv_sym.symbolic.demand import PERIOD_START, POWER, sold
from powerinv_sym.symbols import A, D, P, h, i, k, q, t, tau, u, w, x

# The most that a ripple of mean zero and of height D can put above zero, over a period, is this
# share of D tau. The audit proves it.
MAX_RIPPLE_AREA = sp.Rational(1, 4)
PEAK = sp.Symbol("top", real=True)


def production_slope() -> sp.Expr:
    """Equation (1) while the lot is being made. After that it is the paper's."""
    return P + demand.slope(POWER)


@cache
def share_sold() -> sp.Expr:
    """The share of a period's demand D that is sold by the fraction x of the period."""
    return sp.powsimp(sold(POWER).subs(u, x * tau) / D)


@cache
def level_during_production() -> sp.Expr:
    """The level while the lot is being made."""
    rise = (
        sp.integrate(production_slope() - demand.slope(POWER), (u, 0, x * tau)) - D * share_sold()
    )
    return level.opening_level(POWER).subs(i, k + 1) + (i - 1) * rise.subs(x, 1) + rise


@cache
def level_after_production() -> sp.Expr:
    """The level after production has stopped, which is the paper's equation (4)."""
    return sp.powsimp(level.level(POWER).subs(t, PERIOD_START + u).subs(u, x * tau))


@cache
def production_time() -> sp.Expr:
    """The number of periods that it takes to produce the lot k D."""
    return linear_root(P * tau * x - k * D, x)


def levels_during_and_after() -> tuple[sp.Expr, sp.Expr]:
    """The levels during production and after it. The true level is always the lower of the two."""
    return level_during_production(), level_after_production()


@cache
def area(curve: sp.Expr) -> sp.Expr:
    """The area under a level from the start of its period to x. q is the share sold by x."""
    return sp.expand(tau * sp.integrate(curve, (x, 0, x))).subs(share_sold(), q)


@cache
def area_of_periods(curve: sp.Expr) -> sp.Expr:
    """The area under a level, over the whole of periods 1 to i."""
    return factored(costs.sum_over_periods(area(curve).subs({x: 1, q: 1}), i))


@cache
def stationary_time() -> sp.Expr:
    """The fraction x of a period at which the demand rate equals P. With n = 1 there is none."""
    (power,) = (p for p in sp.powsimp(share_sold().diff(x)).atoms(sp.Pow) if p.base == x)
    name = sp.Dummy(positive=True)
    slope = sp.powsimp(level_during_production().diff(x)).subs(power, name)
    return linear_root(slope, name) ** factored(1 / power.exp)


@cache
def ripple() -> sp.Expr:
    """The deviation of the level from that under steady demand, shifted to have the mean 0."""
    added = D * (x - share_sold())
    return added - factored(sp.integrate(added, (x, 0, 1)))


@cache
def triangle_height() -> sp.Expr:
    """The rise of the level during production under steady demand, when the curve is a triangle."""
    return factored(sp.expand(level_during_production() - ripple()).diff(x) * production_time())


@cache
def triangle_cost() -> sp.Expr:
    """The holding and backlogging cost per unit time of a triangular curve that peaks at `PEAK`.

    The curve spends as long at one level as at another, so the cost is a mean over the levels.
    """
    y = sp.Dummy(real=True)
    paid = sp.integrate(h * y, (y, 0, PEAK)) + sp.integrate(
        -w * y, (y, PEAK - triangle_height(), 0)
    )
    return paid / triangle_height()


def best_peak() -> sp.Expr:
    """The peak level of the triangular stock curve that costs least."""
    return linear_root(triangle_cost().diff(PEAK), PEAK)


@cache
def lower_bound() -> sp.Expr:
    """A lower bound on the cost with k periods: the best triangle's, less what a ripple saves."""
    return (A / tau - (h + w) * D * MAX_RIPPLE_AREA) / k + factored(
        triangle_cost().subs(PEAK, best_peak())
    )


@cache
def best_k_squared() -> sp.Expr:
    """The square of the real k that minimises `lower_bound`."""
    bound = sp.expand(lower_bound())
    return factored(bound.coeff(k, -1) / bound.coeff(k))


@cache
def best_backlog_share() -> sp.Expr:
    """The ratio (k - m) / k of the best triangular stock curve."""
    return factored((triangle_height() - best_peak()) / D / k)
