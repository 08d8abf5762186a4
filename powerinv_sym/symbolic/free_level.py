"""Beyond the paper: the cost when the order level S need not be a multiple of D.

Stock now runs out within a period: after m whole ones and the fraction x of the next.
"""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER, sold
from powerinv_sym.symbols import D, S, h, k, m, tau, u, w, x


@cache
def order_level() -> sp.Expr:
    """The order level S that lasts for m + x periods."""
    return m * D + sold(POWER).subs(u, x * tau)


@cache
def cost_at_level() -> sp.Expr:
    """The cost per unit time, in S and in the time m + x at which S runs out."""
    lift = S - m * D  # The whole curve (4) stands this much higher.
    part = sp.integrate(lift - sold(POWER), (u, 0, x * tau))
    stock = costs.stock_area(POWER) + m * tau * lift + sp.powsimp(sp.expand(part))
    net = costs.sum_over_periods(costs.period_area(POWER), k) + k * tau * lift
    return (h * stock + w * (stock - net)) / costs.CYCLE + costs.ordering(POWER)


@cache
def best_stockout() -> sp.Expr:
    """The best time m + x for stock to run out, in periods, for a given k.

    Moving x alone changes no area, as the level is zero there, so dC/dS is the partial derivative.
    """
    return factored(linear_root(cost_at_level().diff(S), x) + m)


@cache
def cost() -> sp.Expr:
    """The cost per unit time in k, m and x."""
    # powsimp, because 0 ** (1 / n - 1) must not arise where stock ends with a period.
    return sp.powsimp(sp.expand(cost_at_level().subs(S, order_level())))
