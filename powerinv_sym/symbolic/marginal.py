"""Beyond the paper: the marginal costs of the periods, which the exact solver rests on.

For any pattern, k C = a + (cost of m stocked periods) + (cost of j stockout periods). The
formulas use five numbers in place of the six parameters; `in_parameters` translates back.
"""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import linear_root, solve_for_square
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import GENERAL, POWER, sold
from powerinv_sym.symbols import A, D, h, j, k, lam, m, tau, u, ubar, w

a = sp.Symbol("a", nonnegative=True)
H, W = sp.symbols("H W", positive=True)
# 1 - ubar under a name of its own: in floats, the subtraction would lose a small n.
vbar = sp.Symbol("vbar", positive=True)

_SCALED = {A: a * tau, h: H / D, w: W / D}


@cache
def in_parameters() -> dict[sp.Symbol, sp.Expr]:
    """Express a, H, W, ubar and vbar in the six parameters, for the power pattern."""
    if (share := sp.radsimp(sold(POWER).subs(u, tau)) / D) != 1:
        raise ArithmeticError(
            f"the solvers need (1) to sell D in a period, but it sells {share * D}"
        )
    mean = costs.mean_time(POWER)
    inverse = {new: linear_root(old - _SCALED[old], new) for new, old in ((a, A), (H, h), (W, w))}
    return {**inverse, ubar: mean, vbar: factored(1 - mean)}


@cache
def stocked_total() -> sp.Expr:
    """The total cost of m stocked periods: k times the holding cost (9)."""
    return factored((k * costs.holding(GENERAL)).subs(_SCALED))


@cache
def stockout_total() -> sp.Expr:
    """The total cost of j stockout periods: k times the backlogging cost (10)."""
    total = (k * costs.backlogging(GENERAL)).subs(_SCALED)
    return factored(total.subs({k: m + j, ubar: 1 - vbar}))


@cache
def cycle_cost() -> sp.Expr:
    """The cost of a cycle divided by tau: k times the total cost (12)."""
    return (k * costs.ordering(GENERAL)).subs(_SCALED) + stocked_total() + stockout_total()


@cache
def stocked_marginal_cost() -> sp.Expr:
    """The marginal cost of the m-th stocked period."""
    return factored(stocked_total() - stocked_total().subs(m, m - 1))


@cache
def stockout_marginal_cost() -> sp.Expr:
    """The marginal cost of the j-th stockout period."""
    return factored(stockout_total() - stockout_total().subs(j, j - 1))


@cache
def periods_below() -> tuple[sp.Expr, sp.Expr]:
    """Two numbers whose ceilings count the stocked and stockout periods cheaper than `lam`."""
    return (
        sp.expand(linear_root(stocked_marginal_cost() - lam, m) - 1),
        sp.expand(linear_root(stockout_marginal_cost() - lam, j) - 1),
    )


@cache
def first_trial_squared(forced: bool) -> sp.Expr:
    """The square of a first trial average cost for the solver. A close one saves rounds.

    It is the continuous optimum under uniform demand. Where m >= 1 is `forced` and holding is
    the larger cost, the first stocked period is paid in every cycle, so it counts with the order.
    """
    gap = (cycle_cost() - lam * (m + j)).subs({ubar: sp.S.Half, vbar: sp.S.Half})
    lowest = gap.subs({count: linear_root(gap.diff(count), count) for count in (m, j)})
    square = solve_for_square(lowest, lam)
    if not forced:
        return square
    return square.subs(a, a + stocked_marginal_cost().subs(m, 1) * H / (H + W))


@cache
def stable_cost() -> sp.Expr:
    """The cost (12) built from non-negative parts alone, so that floats keep their digits."""

    def stable(total: sp.Expr, count: sp.Symbol) -> sp.Expr:
        earlier = sp.Dummy()
        per_period = sp.factor_terms(sp.expand(sp.cancel(total / count).subs(count, earlier + 1)))
        return count * per_period.subs(earlier, sp.UnevaluatedExpr(count - 1))

    order = cycle_cost().subs({m: 0, j: 0})
    return (order + stable(stocked_total(), m) + stable(stockout_total(), j)) / (m + j)
