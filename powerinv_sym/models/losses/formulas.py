"""The derivation of `Losses`: equation (1) with deterioration and partial backlogging.

Stock lasts for m periods and is out for j, as in the paper. Exponential decay goes back to Ghare
and Schrader (1963).
"""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.symbolic import costs, demand
from powerinv_sym.symbolic.demand import PERIOD_START, POWER, sold
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import D, M, beta, c_s, h, i, j, lam, m, pi, t, tau, theta, u, w, x

# exp(theta tau) - 1. In this symbol sympy sums the periods, and sees signs, with no cases.
GROWTH = sp.Symbol("g", positive=True)
TERM_INDEX = sp.Symbol("l", integer=True, nonnegative=True)  # The index of a term in a series.


def stocked_slope() -> sp.Expr:
    """Equation (1) while there is stock, which decays at the rate theta."""
    return demand.slope(POWER) - theta * LEVEL(t)


def stockout_slope() -> sp.Expr:
    """Equation (1) during a stockout, when only the share beta of customers waits."""
    return beta * demand.slope(POWER)


@cache
def integrating_factor() -> sp.Expr:
    """The integrating factor exp(theta u) of the equation for deteriorating stock."""
    return sp.exp(sp.integrate(-stocked_slope().diff(LEVEL(t)), u))


def growth_substitution() -> dict[sp.Symbol, sp.Expr]:
    """The substitution that replaces the symbol `GROWTH` by exp(theta tau) - 1."""
    return {GROWTH: integrating_factor().subs(u, tau) - 1}


@cache
def series_term() -> sp.Expr:
    """The general term of the power series of `weighted_demand`.

    sympy's answer for the whole integral has complex branches. So the exponential's series is
    integrated term by term.
    """
    rate = -stocked_slope().subs(LEVEL(t), 0).subs(t, PERIOD_START + u)
    term = sp.log(integrating_factor()) ** TERM_INDEX / sp.factorial(TERM_INDEX)
    integrand = sp.powsimp(sp.expand_power_base(term * rate / D))
    constant, power = integrand.as_independent(u)
    antiderivative = constant * sp.integrate(power, u, conds="none")
    term = factored(sp.powsimp(sp.expand_power_base(antiderivative.subs(u, x * tau))))
    return term.replace(sp.Pow, lambda base, power: base ** sp.expand(power))


@cache
def term_ratio() -> sp.Expr:
    """The ratio of consecutive terms in the power series of `weighted_demand`."""
    return factored(sp.hypersimp(series_term(), TERM_INDEX))


@cache
def weighted_demand() -> sp.Expr:
    """The integral of exp(theta u) times the demand rate / D, to the fraction x of a period.

    Its series is hypergeometric, and the ratio of the terms gives the function's parameters.
    """
    ratio = term_ratio() * (TERM_INDEX + 1)
    top, bottom = sp.fraction(sp.cancel(ratio))
    above = [-root for root in sp.roots(top, TERM_INDEX)]
    below = [-root for root in sp.roots(bottom, TERM_INDEX)]
    argument = sp.cancel(ratio * (TERM_INDEX + below[0]) / (TERM_INDEX + above[0]))
    return sp.powsimp(series_term().subs(TERM_INDEX, 0)) * sp.hyper(above, below, argument)


def moment() -> sp.Expr:
    """The factor M: deteriorating stock that is to last exactly one period must start at M D."""
    return weighted_demand().subs(x, 1)


@cache
def order_level() -> sp.Expr:
    """The order level S that lasts exactly m periods, found by going back from a level of 0."""
    opening, closing = sp.symbols("opening closing")
    back = linear_root((1 + GROWTH) * closing - (opening - D * M), opening)
    return factored(sp.summation(back.subs(closing, 0) * back.diff(closing) ** (i - 1), (i, 1, m)))


def stocked_level(series: sp.Expr) -> sp.Expr:
    """The level at the fraction x of stocked period i. `series` stands for `weighted_demand`."""
    opening = order_level().subs(m, m - i + 1)
    return (opening - D * series) / integrating_factor().subs(u, x * tau)


@cache
def stockout_level() -> sp.Expr:
    """The level at the fraction x of period i, where i > m."""
    within = -stockout_slope() / demand.slope(POWER) * sold(POWER)
    return (i - 1 - m) * within.subs(u, tau) + within.subs(u, x * tau)


@cache
def spoiled() -> sp.Expr:
    """The units of a cycle that are stocked and never sold."""
    return order_level() - m * sold(POWER).subs(u, tau)


@cache
def stock_area() -> sp.Expr:
    """The area under the stock curve. By equation (1), theta times that area is what spoils."""
    return spoiled() / -stocked_slope().diff(LEVEL(t))


@cache
def shortage_area() -> sp.Expr:
    """The area below zero, over j stockout periods."""
    one_period = sp.expand(
        -tau * sp.integrate(sp.powsimp(stockout_level()), (x, 0, 1)).subs(i, m + i)
    )
    return factored(costs.sum_over_periods(one_period, j))


@cache
def backlog() -> sp.Expr:
    """The backlog at the end of a cycle, when the order arrives."""
    return factored(-stockout_level().subs({i: m + j, x: 1}))


@cache
def lost_sales() -> sp.Expr:
    """The lost sales of a cycle: the demand in the stockout that does not wait."""
    return factored(j * sold(POWER).subs(u, tau) - backlog())


@cache
def stocked_total() -> sp.Expr:
    """The holding and spoilage costs of m stocked periods, divided by tau."""
    return factored((h * stock_area() + c_s * spoiled()) / spoiled() / tau) * spoiled()


@cache
def stockout_total() -> sp.Expr:
    """The backlogging and lost-sale costs of j stockout periods, divided by tau."""
    return (w * shortage_area() + pi * lost_sales()) / tau


@cache
def stocked_marginal_cost() -> sp.Expr:
    """The marginal cost of the m-th stocked period."""
    power = sp.Dummy(positive=True)
    total = stocked_total().subs((1 + GROWTH) ** m, power * (1 + GROWTH))
    before = total.subs({m: m - 1, power: power / (1 + GROWTH)}, simultaneous=True)
    return factored(total - before).subs(power, (1 + GROWTH) ** (m - 1))


@cache
def stockout_marginal_cost() -> sp.Expr:
    """The marginal cost of the j-th stockout period."""
    return sp.collect(
        sp.expand(stockout_total() - stockout_total().subs(j, j - 1)), [w, pi], factored
    )


@cache
def growth_at_trial() -> sp.Expr:
    """The value of exp(theta tau (m - 1)) at which stocked period m has the marginal cost `lam`."""
    power = sp.Dummy(positive=True)
    return linear_root(stocked_marginal_cost().subs((1 + GROWTH) ** (m - 1), power) - lam, power)


@cache
def stockout_periods_below() -> sp.Expr:
    """A number whose ceiling counts the stockout periods cheaper than `lam`, if beta > 0."""
    return linear_root(stockout_marginal_cost() - lam, j) - 1


@cache
def closing_cost() -> sp.Expr:
    """The cost per unit time of a shop that turns every customer away."""
    return stockout_marginal_cost().subs(beta, 0)
