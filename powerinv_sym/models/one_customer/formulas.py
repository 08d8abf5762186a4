"""The cost of one customer, from the differential equation of a model with four free functions.

The equation is linear, so the level is a sum over the customers, and each can be charged alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import antiderivative, derivative
from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.proving.one_variable import at_zero
from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.errors import InputError
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import c_s, k, pi, t, tau, v

MOST_TERMS = 100  # A formula that would multiply out to more is left as it is.
_EFFORT = 600_000
# The integral from 0 to t of a formula in t.
Integrator = Callable[[sp.Expr], sp.Expr]


class Functions(NamedTuple):
    """What a model is stated by. The names are those of `CustomModel`'s arguments."""

    holding_cost: sp.Expr
    decay: sp.Expr
    waste_cost: sp.Expr
    backlog_cost: sp.Expr
    waiting_share: sp.Expr
    lost_sale_cost: sp.Expr

    @property
    def symbols(self) -> set[sp.Symbol]:
        """All that they use, but for t and v."""
        return set().union(*(each.free_symbols for each in self)) - {t, v}


@cache
def unknown_functions() -> Functions:
    """Any model at all: what is derived for these holds for every one."""
    H, theta, B, beta = sp.symbols("H theta B beta", cls=sp.Function)
    return Functions(H(t), theta(t), c_s, B(v), beta(v), pi)


def stocked_slope(f: Functions) -> sp.Expr:
    """Equation (1) while there is stock, which deteriorates."""
    return demand.slope(POWER) - f.decay * LEVEL(t)


def stockout_slope(f: Functions) -> sp.Expr:
    """Equation (1) during a stockout, when a customer would wait until k tau."""
    return f.waiting_share.xreplace({v: k * tau - t}) * demand.slope(POWER)


def unused_name(expr: sp.Expr, names: str, **signs: bool) -> sp.Symbol:
    """A variable for an integral or a sum: the first of the `names` that `expr` does not have."""
    taken = {symbol.name for symbol in expr.atoms(sp.Symbol)}
    candidates = [*names.split(), *(f"z_{number}" for number in range(len(taken) + 1))]
    return sp.Symbol(next(name for name in candidates if name not in taken), **signs)


def of_powers(expr: sp.Expr) -> sp.Expr:
    """An `Integrator` that works out a sum of powers, and leaves all else to numerical work."""
    age = unused_name(expr, "u y z", positive=True)
    body = expr.xreplace({t: age})
    if expanded_terms(body) > MOST_TERMS:
        return sp.Integral(body, (age, 0, t))
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(body, power_exp=False)):
        constant, power = sp.powsimp(term).as_coeff_exponent(age)
        if constant.has(age) or not (power + 1).is_positive:
            return sp.Integral(body, (age, 0, t))
        total += constant * t ** (power + 1) / (power + 1)
    return total


def in_closed_form(expr: sp.Expr) -> sp.Expr:
    """An `Integrator` that lets sympy look for an elementary result, within a bounded effort."""
    standing = of_powers(expr)
    if not isinstance(standing, sp.Integral) or expr.has(sp.Integral, sp.Abs, sp.sign):
        return standing
    (age,) = standing.variables
    found = within(_EFFORT, lambda: antiderivative(standing.function, age), otherwise=None)
    start = None if found is None else at_zero(found, age)
    return standing if start is None else (found - start).xreplace({age: t})


def _slope(expr: sp.Expr) -> sp.Expr:
    """The derivative by t. That of |x| is written as the sign of x, which has a value at a kink."""
    slope = derivative(expr, t)
    insides = {bar: bar.args[0] for bar in slope.atoms(sp.Abs)}
    return slope.xreplace({bar: x * sp.sign(x, evaluate=False) for bar, x in insides.items()})


@dataclass(frozen=True)
class Sale:
    """One item that is sold from stock at the time t, with the items that spoil on its account."""

    f: Functions
    integrate: Integrator

    @cached_property
    def bought(self) -> sp.Expr:
        """The items that must be delivered for it: the equation's integrating factor."""
        return sp.exp(self.integrate(-stocked_slope(self.f).diff(LEVEL(t))))

    @property
    def survival(self) -> sp.Expr:
        """The share of a delivery that would be left at t, if nothing were sold."""
        return 1 / self.bought

    @property
    def spoiled(self) -> sp.Expr:
        """The items that are bought for it and never sold."""
        return self.bought - 1

    @property
    def stock_area(self) -> sp.Expr:
        """Its part of the area under the level."""
        return self.bought * self.integrate(self.survival)

    @cached_property
    def holding(self) -> sp.Expr:
        """Each item costs H(0) on arrival, and then H' for as long as it is there."""
        cost = self.f.holding_cost
        if self.bought == 1:
            return cost
        on_arrival = at_zero(cost, t)
        if on_arrival is None:
            raise InputError("holding_cost must have a finite value at t = 0")
        return self.bought * (on_arrival + self.integrate(_slope(cost) * self.survival))

    @property
    def cost(self) -> sp.Expr:
        """phi(t)."""
        return self.holding + self.f.waste_cost * self.spoiled


@dataclass(frozen=True)
class Arrival:
    """One customer who finds no stock, at the time v before the next delivery."""

    f: Functions

    @cached_property
    def waits(self) -> sp.Expr:
        """The share of such customers by which the backlog grows."""
        return (stockout_slope(self.f) / demand.slope(POWER)).xreplace({t: k * tau - v})

    @property
    def lost(self) -> sp.Expr:
        """The share who leave."""
        return 1 - self.waits

    @property
    def shortage_area(self) -> sp.Expr:
        """Their part of the area below zero."""
        return self.waits * v

    @property
    def backlogging(self) -> sp.Expr:
        """The cost of those who wait."""
        return self.waits * self.f.backlog_cost

    @property
    def cost(self) -> sp.Expr:
        """psi(v)."""
        return self.backlogging + self.f.lost_sale_cost * self.lost
