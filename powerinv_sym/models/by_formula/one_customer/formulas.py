"""The cost of one customer, from the differential equation of a model with four free functions.

The equation is linear, so the level is a sum over the customers, and each can be charged alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import antiderivative
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.proving.one_variable import limit_at_zero
from powerinv_sym.algebra.reading.formulas import name_of
from powerinv_sym.algebra.size_limits import expanded_terms
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.pieces import (
    PIECEWISE_TYPES,
    Pieces,
    SmoothPiece,
    cut_at_corners,
    find_jumps,
    join_pieces,
    slope_between_corners,
)
from powerinv_sym.models.by_formula.one_customer.tidying import MOST_TERMS
from powerinv_sym.numeric.parameters import PARAMETERS
from powerinv_sym.symbolic import demand
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import c_s, k, pi, t, tau, v

_EFFORT = 600_000
FORMULAS_IN_V = ("backlog_cost", "waiting_share")  # The formulas in v.
_PAPERS_SLOPE = demand.slope(POWER)
# The integral from 0 to t of a formula in t.
Integrator = Callable[[sp.Expr], sp.Expr]


class ModelFormulas(NamedTuple):
    """The six formulas that state a model, named as `CustomModel`'s arguments are."""

    holding_cost: sp.Expr
    decay: sp.Expr
    waste_cost: sp.Expr
    backlog_cost: sp.Expr
    waiting_share: sp.Expr
    lost_sale_cost: sp.Expr

    @property
    def symbols(self) -> set[sp.Symbol]:
        """The symbols in the formulas, other than t and v."""
        return set().union(*(each.free_symbols for each in self)) - {t, v}

    @property
    def letters(self) -> dict[str, sp.Symbol]:
        """The user's own symbols in the formulas, by name: all but the shop's parameters."""
        return {name_of(each): each for each in self.symbols if each.name not in PARAMETERS}


@cache
def general_formulas() -> ModelFormulas:
    """Return formulas made of undefined functions, whose results hold for every model."""
    H, theta, B, beta = sp.symbols("H theta B beta", cls=sp.Function)
    return ModelFormulas(H(t), theta(t), c_s, B(v), beta(v), pi)


def stocked_slope(formulas: ModelFormulas, selling: sp.Expr = _PAPERS_SLOPE) -> sp.Expr:
    """Return dI/dt while there is stock: the slope due to `selling`, less deterioration."""
    return selling - formulas.decay * LEVEL(t)


def stockout_slope(
    formulas: ModelFormulas, selling: sp.Expr = _PAPERS_SLOPE, delivery: sp.Expr = k * tau
) -> sp.Expr:
    """Return dI/dt in a stockout, when only some customers wait until the `delivery`."""
    return formulas.waiting_share.xreplace({v: delivery - t}) * selling


def unused_symbol(expr: sp.Expr, names: str, **signs: bool) -> sp.Symbol:
    """Return a symbol for an integral or a sum: the first of the `names` that `expr` lacks."""
    taken = {symbol.name for symbol in expr.atoms(sp.Symbol)}
    candidates = [*names.split(), *(f"z_{number}" for number in range(len(taken) + 1))]
    return sp.Symbol(next(name for name in candidates if name not in taken), **signs)


def integrate_simple_terms(expr: sp.Expr) -> sp.Expr:
    """Integrate from 0 to t quickly: only powers and exponentials are worked out."""
    return _integrate_by_pieces(_integrate_simple_terms, expr)


def integrate_in_closed_form(expr: sp.Expr) -> sp.Expr:
    """Integrate from 0 to t, letting sympy seek an elementary result with a bounded effort."""
    pieces = cut_at_corners(expr, t) if expr.has(*PIECEWISE_TYPES) else None
    if pieces is None or not pieces.are_proved:
        return _integrate_smooth_formula(expr)
    return _integrate_by_pieces(_integrate_smooth_formula, expr)


def _integrate_by_pieces(integrate: Integrator, expr: sp.Expr) -> sp.Expr:
    """Integrate a formula with corners from 0 to t, applying `integrate` to each smooth piece."""
    pieces = cut_at_corners(expr, t)
    if pieces is None:
        return integrate(expr)
    earlier, cases = sp.S.Zero, []
    for piece in pieces.in_order:
        within_piece = integrate(piece.from_start)
        cases.append(piece._replace(formula=earlier + within_piece.xreplace({t: t - piece.start})))
        if piece.stop != sp.oo:
            earlier += within_piece.xreplace({t: piece.width})
    return join_pieces(cases)


def _integrate_simple_terms(expr: sp.Expr) -> sp.Expr:
    """Integrate a sum of powers and exponentials from 0 to t. Leave any other unevaluated."""
    age = unused_symbol(expr, "u y z", positive=True)
    body = expr.xreplace({t: age})
    if expanded_terms(body) > MOST_TERMS or body.has(*PIECEWISE_TYPES):
        return sp.Integral(body, (age, 0, t))
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(body, power_exp=False)):
        found = _integrate_term(sp.powsimp(term), age)
        if found is None:
            return sp.Integral(body, (age, 0, t))
        total += found
    return total


def _integrate_term(term: sp.Expr, age: sp.Symbol) -> sp.Expr | None:
    """Integrate a power of the age, or an exponential, from 0 to t. Otherwise return None."""
    constant, power = term.as_coeff_exponent(age)
    if not constant.has(age):
        return constant * t ** (power + 1) / (power + 1) if (power + 1).is_positive else None
    constant, rest = term.as_independent(age, as_Add=False)
    rate = rest.exp / age if isinstance(rest, sp.exp) else age
    return constant / rate * (sp.exp(rate * t) - 1) if rate.is_number else None


def _integrate_smooth_formula(expr: sp.Expr) -> sp.Expr:
    """Integrate a smooth formula from 0 to t, in elementary functions if sympy can."""
    simple = _integrate_simple_terms(expr)
    if not isinstance(simple, sp.Integral) or expr.has(
        sp.Integral, sp.Abs, sp.sign, *PIECEWISE_TYPES
    ):
        return simple
    (age,) = simple.variables
    found = run_with_call_limit(
        _EFFORT, lambda: antiderivative(simple.function, age), otherwise=None
    )
    start = None if found is None else limit_at_zero(found, age)
    return simple if start is None else (found - start).xreplace({age: t})


@dataclass(frozen=True)
class Sale:
    """One item that is sold from stock at the time t, with the items that spoil on its account."""

    formulas: ModelFormulas
    integrate: Integrator

    @cached_property
    def bought(self) -> sp.Expr:
        """The items that must be delivered for this one sale: the integrating factor."""
        return sp.exp(self.integrate(-stocked_slope(self.formulas).diff(LEVEL(t))))

    @property
    def survival(self) -> sp.Expr:
        """The share of a delivery that would be left at t, if nothing were sold."""
        return 1 / self.bought

    @property
    def spoiled(self) -> sp.Expr:
        """The items that are bought for this sale and spoil before it."""
        return self.bought - 1

    @property
    def stock_area(self) -> sp.Expr:
        """The part of the area under the stock level that is due to this sale."""
        return self.bought * self.integrate(self.survival)

    @cached_property
    def holding(self) -> sp.Expr:
        """The holding cost of this sale: each item costs H(0) on arrival, and then H'."""
        cost = self.formulas.holding_cost
        if self.bought == 1:
            return cost
        return self.bought * (
            self._lump_holding_cost()
            + self.integrate(slope_between_corners(cost, t) * self.survival)
        )

    def _lump_holding_cost(self) -> sp.Expr:
        """Return what one item has been charged by t in lumps: on arrival, and at H's jumps."""
        cost = self.formulas.holding_cost
        pieces = (
            cut_at_corners(cost, t)
            if cost.has(sp.Piecewise)
            else Pieces((SmoothPiece(t, 0, sp.oo, cost),))
        )
        if pieces is None:
            raise InputError("the order of holding_cost's cases must not depend on its letters")
        total = limit_at_zero(pieces.in_order[0].formula, t)
        if total is None:
            raise InputError("holding_cost must have a finite value at t = 0")
        for place, size in find_jumps(pieces.in_order):
            if size is None:
                raise InputError(f"holding_cost must have a finite value at t = {place}")
            total += sp.Piecewise((0, t <= place), (size * self.survival.subs(t, place), True))
        return total

    @property
    def cost(self) -> sp.Expr:
        """The cost phi(t) of this sale, for holding and for spoilage."""
        return self.holding + self.formulas.waste_cost * self.spoiled


@dataclass(frozen=True)
class StockoutCustomer:
    """One customer who finds no stock, at the time v before the next delivery."""

    formulas: ModelFormulas

    @cached_property
    def waits(self) -> sp.Expr:
        """The share of such customers who wait, and so join the backlog."""
        return (stockout_slope(self.formulas) / demand.slope(POWER)).xreplace({t: k * tau - v})

    @cached_property
    def lost(self) -> sp.Expr:
        """The share of such customers who leave."""
        # As one fraction, 1 - 1/(1 + v) keeps its digits at a short wait.
        share = 1 - self.waits
        is_fraction = sp.denom(self.waits).has(v) and not self.waits.has(sp.exp, *PIECEWISE_TYPES)
        return sp.together(share) if is_fraction else share

    @property
    def shortage_area(self) -> sp.Expr:
        """The part of the area of backlog that is due to this customer, on average."""
        return self.waits * v

    @property
    def backlogging(self) -> sp.Expr:
        """The mean cost of this customer's wait, which is 0 for one who leaves."""
        return self.waits * self.formulas.backlog_cost

    @property
    def cost(self) -> sp.Expr:
        """The mean cost psi(v) of this customer, for waiting and for a lost sale."""
        return self.backlogging + self.formulas.lost_sale_cost * self.lost
