"""The cost of one customer, from the differential equation of a model with four free functions.

The equation is linear, so the level is a sum over the customers, and each can be charged alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import antiderivative
from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.proving.one_variable import at_zero
from powerinv_sym.algebra.reading.formulas import name_of
from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.pieces import (
    IN_CASES,
    Pieces,
    SmoothPiece,
    cut,
    joined,
    jumps,
    slope,
)
from powerinv_sym.models.by_formula.one_customer.tidying import MOST_TERMS
from powerinv_sym.numeric.parameters import PARAMETERS
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import c_s, k, pi, t, tau, v

_EFFORT = 600_000
IN_THE_WAIT = ("backlog_cost", "waiting_share")  # The formulas in v.
_PAPERS_SLOPE = demand.slope(POWER)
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

    @property
    def letters(self) -> dict[str, sp.Symbol]:
        """Those of the symbols that are none of the shop's parameters, by name."""
        return {name_of(each): each for each in self.symbols if each.name not in PARAMETERS}


@cache
def unknown_functions() -> Functions:
    """Any model at all: what is derived for these holds for every one."""
    H, theta, B, beta = sp.symbols("H theta B beta", cls=sp.Function)
    return Functions(H(t), theta(t), c_s, B(v), beta(v), pi)


def stocked_slope(f: Functions, selling: sp.Expr = _PAPERS_SLOPE) -> sp.Expr:
    """Equation (1) while there is stock, which deteriorates. `selling` is the rest of it."""
    return selling - f.decay * LEVEL(t)


def stockout_slope(
    f: Functions, selling: sp.Expr = _PAPERS_SLOPE, delivery: sp.Expr = k * tau
) -> sp.Expr:
    """Equation (1) during a stockout, when a customer would wait until the `delivery`."""
    return f.waiting_share.xreplace({v: delivery - t}) * selling


def unused_name(expr: sp.Expr, names: str, **signs: bool) -> sp.Symbol:
    """A variable for an integral or a sum: the first of the `names` that `expr` does not have."""
    taken = {symbol.name for symbol in expr.atoms(sp.Symbol)}
    candidates = [*names.split(), *(f"z_{number}" for number in range(len(taken) + 1))]
    return sp.Symbol(next(name for name in candidates if name not in taken), **signs)


def of_powers(expr: sp.Expr) -> sp.Expr:
    """An `Integrator` that works out only the simplest integrals, and so is quick."""
    return _by_pieces(_of_powers, expr)


def in_closed_form(expr: sp.Expr) -> sp.Expr:
    """An `Integrator` that lets sympy look for an elementary result, within a bounded effort."""
    pieces = cut(expr, t) if expr.has(*IN_CASES) else None
    if pieces is None or not pieces.are_proved:
        return _in_closed_form(expr)
    return _by_pieces(_in_closed_form, expr)


def _by_pieces(integrate: Integrator, expr: sp.Expr) -> sp.Expr:
    """The integral over each earlier piece, and over part of the piece that t is in."""
    pieces = cut(expr, t)
    if pieces is None:
        return integrate(expr)
    earlier, cases = sp.S.Zero, []
    for piece in pieces.in_order:
        within_piece = integrate(piece.from_start)
        cases.append(piece._replace(formula=earlier + within_piece.xreplace({t: t - piece.start})))
        if piece.stop != sp.oo:
            earlier += within_piece.xreplace({t: piece.width})
    return joined(cases)


def _of_powers(expr: sp.Expr) -> sp.Expr:
    """The integral of a sum of powers and exponentials. Any other is left unevaluated."""
    age = unused_name(expr, "u y z", positive=True)
    body = expr.xreplace({t: age})
    if expanded_terms(body) > MOST_TERMS or body.has(*IN_CASES):
        return sp.Integral(body, (age, 0, t))
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(body, power_exp=False)):
        found = _of_one_term(sp.powsimp(term), age)
        if found is None:
            return sp.Integral(body, (age, 0, t))
        total += found
    return total


def _of_one_term(term: sp.Expr, age: sp.Symbol) -> sp.Expr | None:
    """The integral of a power of the age, or of an exponential that has a constant rate."""
    constant, power = term.as_coeff_exponent(age)
    if not constant.has(age):
        return constant * t ** (power + 1) / (power + 1) if (power + 1).is_positive else None
    constant, rest = term.as_independent(age, as_Add=False)
    rate = rest.exp / age if isinstance(rest, sp.exp) else age
    return constant / rate * (sp.exp(rate * t) - 1) if rate.is_number else None


def _in_closed_form(expr: sp.Expr) -> sp.Expr:
    """The integral of a smooth formula, as an elementary one if that is found."""
    standing = _of_powers(expr)
    if not isinstance(standing, sp.Integral) or expr.has(sp.Integral, sp.Abs, sp.sign, *IN_CASES):
        return standing
    (age,) = standing.variables
    found = within(_EFFORT, lambda: antiderivative(standing.function, age), otherwise=None)
    start = None if found is None else at_zero(found, age)
    return standing if start is None else (found - start).xreplace({age: t})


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
        return self.bought * (self._at_once() + self.integrate(slope(cost, t) * self.survival))

    def _at_once(self) -> sp.Expr:
        """What one item has been charged by t at single moments: on arrival, and at H's jumps."""
        cost = self.f.holding_cost
        pieces = (
            cut(cost, t) if cost.has(sp.Piecewise) else Pieces((SmoothPiece(t, 0, sp.oo, cost),))
        )
        if pieces is None:
            raise InputError("the order of holding_cost's cases must not depend on its letters")
        total = at_zero(pieces.in_order[0].formula, t)
        if total is None:
            raise InputError("holding_cost must have a finite value at t = 0")
        for place, size in jumps(pieces.in_order):
            if size is None:
                raise InputError(f"holding_cost must have a finite value at t = {place}")
            total += sp.Piecewise((0, t <= place), (size * self.survival.subs(t, place), True))
        return total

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

    @cached_property
    def lost(self) -> sp.Expr:
        """The share who leave. As one fraction, 1 - 1/(1 + v) keeps its digits at a short wait."""
        share = 1 - self.waits
        is_fraction = sp.denom(self.waits).has(v) and not self.waits.has(sp.exp, *IN_CASES)
        return sp.together(share) if is_fraction else share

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
