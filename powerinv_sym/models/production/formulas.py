"""Beyond the paper: the lot is made at the rate P, from the paper's reorder point on.

Times are counted in periods: the fraction x of period i.
"""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.symbolic import costs, demand, level
from powerinv_sym.symbolic.demand import PERIOD_START, POWER, sold
from powerinv_sym.symbols import A, D, P, h, i, k, q, t, tau, u, w, x

# The most that a ripple of mean zero and of height D can put above zero, over a period, is this
# share of D tau. The audit proves it.
RIPPLE = sp.Rational(1, 4)
TOP = sp.Symbol("top", real=True)


def making_slope() -> sp.Expr:
    """Equation (1) while the lot is being made. After that it is the paper's."""
    return P + demand.slope(POWER)


@cache
def share() -> sp.Expr:
    """The share of D that is sold by x."""
    return sp.powsimp(sold(POWER).subs(u, x * tau) / D)


def _at(expr: sp.Expr) -> sp.Expr:
    return sp.powsimp(expr.subs(t, PERIOD_START + u).subs(u, x * tau))


@cache
def making_level() -> sp.Expr:
    """The level while the lot is being made."""
    rise = sp.integrate(making_slope() - demand.slope(POWER), (u, 0, x * tau)) - D * share()
    return level.opening_level(POWER).subs(i, k + 1) + (i - 1) * rise.subs(x, 1) + rise


@cache
def falling_level() -> sp.Expr:
    """The level once it is made, which is the paper's (4)."""
    return _at(level.level(POWER))


@cache
def making_time() -> sp.Expr:
    """The periods that it takes to make the lot k D."""
    return linear_root(P * tau * x - k * D, x)


def two_levels() -> tuple[sp.Expr, sp.Expr]:
    """The level at any time is the lower of these. Until the lot is made, that is the first."""
    return making_level(), falling_level()


@cache
def area(curve: sp.Expr) -> sp.Expr:
    """The area under a level, from the start of its period to x, where the share q is sold."""
    return sp.expand(tau * sp.integrate(curve, (x, 0, x))).subs(share(), q)


@cache
def area_of_periods(curve: sp.Expr) -> sp.Expr:
    """The area under a level, over the whole of periods 1 to i."""
    return sp.factor(costs.summed(area(curve).subs({x: 1, q: 1}), i))


@cache
def turning_point() -> sp.Expr:
    """The x at which demand runs as fast as production. Where n = 1 there is none."""
    (power,) = (p for p in sp.powsimp(share().diff(x)).atoms(sp.Pow) if p.base == x)
    name = sp.Dummy(positive=True)
    slope = sp.powsimp(making_level().diff(x)).subs(power, name)
    return linear_root(slope, name) ** sp.factor(1 / power.exp)


@cache
def ripple() -> sp.Expr:
    """What the pattern adds to the level of steady demand, less its mean."""
    added = D * (x - share())
    return added - sp.factor(sp.integrate(added, (x, 0, 1)))


@cache
def triangle_height() -> sp.Expr:
    """How far the level rises while the lot is made, the ripple aside."""
    return sp.factor(sp.expand(making_level() - ripple()).diff(x) * making_time())


@cache
def triangle_cost() -> sp.Expr:
    """The cost of a triangle that peaks at `TOP`. It spends as long at one level as at another."""
    y = sp.Dummy(real=True)
    paid = sp.integrate(h * y, (y, 0, TOP)) + sp.integrate(-w * y, (y, TOP - triangle_height(), 0))
    return paid / triangle_height()


def best_top() -> sp.Expr:
    """The peak of the cheapest triangle."""
    return linear_root(triangle_cost().diff(TOP), TOP)


@cache
def lower_bound() -> sp.Expr:
    """No policy of k periods costs less: the cheapest triangle, less all that a ripple can save."""
    return (A / tau - (h + w) * D * RIPPLE) / k + sp.factor(triangle_cost().subs(TOP, best_top()))
