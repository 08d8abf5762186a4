"""The optimum of a cycle of any length, where it has a closed form."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.models.by_formula.one_customer.tidying import shortest_form
from powerinv_sym.symbols import A, T, t, t_1, v


class BestLength(NamedTuple):
    """The least `cost` per unit time. `times(factor)` is the best T times a factor, as one root."""

    cost: sp.Expr
    times: Callable[[sp.Expr], sp.Expr]


def best_stockout_time(phi: sp.Expr, psi: sp.Expr) -> sp.Expr | None:
    """Return the best t1 for a given T if phi and psi are lines or one power, or else None."""
    if _is_rising_line(phi, t) and (_is_rising_line(psi, v) or not psi.has(v)):
        root = linear_root(phi.xreplace({t: t_1}) - psi.xreplace({v: T - t_1}), t_1)
        if not root.is_positive:
            root = sp.Max(0, root)
        return root if factored(T - root).is_positive else sp.Min(T, root)
    (a, power), (b, other) = phi.as_coeff_exponent(t), psi.as_coeff_exponent(v)
    if power == other and power.is_positive and a.is_positive and b.is_positive:
        return None if a.has(t) or b.has(v) else T / (1 + (a / b) ** (1 / power))
    return None


def _is_rising_line(cost: sp.Expr, variable: sp.Symbol) -> bool:
    if not cost.is_polynomial(variable) or cost.has(sp.Integral):
        return False
    slope = factored(cost.diff(variable))
    return not slope.has(variable) and bool(slope.is_positive)


def best_length(cost: sp.Expr) -> BestLength | None:
    """Minimise a cost of the form A/T + a + b T**p over T. Return None for any other form."""
    if cost.has(sp.Integral, sp.Max, sp.Min, sp.Piecewise):
        return None
    terms = sp.Add.make_args(sp.expand(cost - A / T, power_exp=False, power_base=False))
    constant = sp.Add(*(term for term in terms if not term.has(T)))
    parts = [sp.powsimp(term).as_coeff_exponent(T) for term in terms if term.has(T)]
    powers = {power for _, power in parts}
    factor = shortest_form(sp.Add(*(each for each, _ in parts)))
    if len(powers) != 1 or factor.has(T) or not (power := powers.pop()).is_positive:
        return None
    # The slope of A/T + factor T**power is zero where T**(power + 1) has this value.
    raised = A / (power * factor)

    def root(radicand: sp.Expr) -> sp.Expr:
        factors = sp.Mul.make_args(sp.factor_terms(radicand))
        split = sp.Mul(*(sp.expand_power_base(each, deep=False) for each in factors))
        return sp.Pow(sp.powsimp(split, combine="exp"), 1 / (power + 1), evaluate=False)

    def times_length(multiple: sp.Expr) -> sp.Expr:
        return root(multiple ** (power + 1) * raised)

    # There the last term is A/(power T).
    paid = (factored(1 + 1 / power) * A) ** (power + 1) / raised
    return BestLength(shortest_form(constant) + root(paid), times_length)
