"""The derivation of `RandomDemand`: one period with the demand X and the opening net stock z.

Each quantity has three cases: the period has no stock, its stock runs out, or its stock lasts. They
differ only in the fraction x of the period at which the stock is gone.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp
from sympy.printing.latex import LatexPrinter

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import A, D, S, X, h, s, tau, u, w, x, z

# G(y) is the expected cost of a period, given the inventory position y one lead time before.
# mu(j) is the expected number of periods in a cycle that open at the position S - j.
G, MU = sp.Function("G"), sp.Function("mu")
DEPTH = sp.Symbol("j", integer=True, nonnegative=True)
# sympy simplifies a power of z only if it knows that z is positive.
POSITIVE_Z = sp.Symbol("z", positive=True)


class Cases(NamedTuple):
    """A formula for each of z <= 0, 0 < z < X and z >= X."""

    no_stock: sp.Expr
    runs_out: sp.Expr
    lasts: sp.Expr

    def piecewise(self) -> sp.Expr:
        """Join the three cases into one `Piecewise` formula."""
        return sp.Piecewise((self.no_stock, z <= 0), (self.runs_out, z < X), (self.lasts, True))


class Expectation(sp.Function):
    """The expected value over the demand X, left unevaluated."""

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        written = rf"\operatorname{{E}}\left[{printer._print(self.args[0])}\right]"
        return str(printer._do_exponent(written, exp))


def slope() -> sp.Expr:
    """Equation (1), with the period's random demand X in place of D."""
    return demand.slope(POWER).subs(D, X)


@cache
def level() -> sp.Expr:
    """The net stock at the fraction x of the period."""
    return z - demand.sold(POWER).subs({D: X, u: x * tau})


@cache
def time_in_stock() -> Cases:
    """The fraction of the period that has stock."""
    (root,) = sp.solve(level().subs(z, POSITIVE_Z), x, check=False, simplify=False)
    return Cases(sp.S.Zero, root.subs(POSITIVE_Z, z), sp.S.One)


@cache
def area() -> sp.Expr:
    """The integral of the level up to the fraction x."""
    return sp.integrate(level(), (x, 0, x))


def _at_end_of_stock(so_far: sp.Expr) -> Cases:
    """Evaluate a cumulative quantity at the fraction x where the stock ends, in each case."""
    # Where the stock runs out the level is 0, which takes X out of the formula.
    at_zero = factored(sp.expand(so_far.subs(X, linear_root(level(), X))))
    ends = time_in_stock()
    return Cases(
        so_far.subs(x, ends.no_stock),
        at_zero.subs(x, ends.runs_out),
        _factor_each_term(so_far.subs(x, ends.lasts)),
    )


def _factor_each_term(expr: sp.Expr) -> sp.Expr:
    return sp.Add(*map(factored, sp.Add.make_args(expr)))


@cache
def mean_stock() -> Cases:
    """The stock on hand, averaged over the period."""
    return _at_end_of_stock(area())


@cache
def mean_level() -> sp.Expr:
    """The net stock, averaged over the period."""
    return _factor_each_term(area().subs(x, 1))


@cache
def mean_backlog() -> Cases:
    """The backlog, averaged over the period. Net stock is stock less backlog."""
    return Cases(*(stock - mean_level() for stock in mean_stock()))


@cache
def served() -> Cases:
    """The demand that is met from stock at once."""
    return _at_end_of_stock(z - level())


def closing_stock() -> sp.Expr:
    """The stock on hand as the period ends."""
    return sp.Max(level().subs(x, 1), 0)


def closing_backlog() -> sp.Expr:
    """The backlog as the period ends."""
    return sp.Max(-level().subs(x, 1), 0)


def period_cost() -> Cases:
    """The holding and backlogging cost of the period, per unit time."""
    pairs = zip(mean_stock(), mean_backlog(), strict=True)
    return Cases(*(h * stock + w * backlog for stock, backlog in pairs))


@cache
def best_time_in_stock() -> sp.Expr:
    """The expected share of the time with stock at which the cost is stationary in z.

    Moving the end x of the stock changes no area, as the level is zero there. So the slope in z
    is the partial derivative. It is linear in x, so only the mean of x matters.
    """
    cost = h * area() + w * (area() - mean_level())
    return factored(linear_root(cost.diff(z), x))


@cache
def mean_stock_ratio() -> sp.Expr:
    """The ratio of the mean stock from z to that from z + 1, if both run out. It is free of X."""
    stock = mean_stock().runs_out.subs(z, POSITIVE_Z)
    return sp.powsimp(sp.expand_power_base(stock / stock.subs(POSITIVE_Z, POSITIVE_Z + 1))).subs(
        POSITIVE_Z, z
    )


def rule_cost() -> sp.Expr:
    """The cost per unit time of an (s, S) rule: a cycle's expected cost over its length."""
    positions = (DEPTH, 0, S - s - 1)
    periods = sp.Sum(MU(DEPTH), positions)
    return (A / tau + sp.Sum(MU(DEPTH) * G(S - DEPTH), positions)) / periods
