"""The share of a demand pattern's customers who have come by each time, from equation (1)."""

from functools import cache

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.symbolic.demand import POWER, sold
from powerinv_sym.symbols import u


@cache
def share_exponent() -> sp.Expr:
    """Return 1/n: the power of the time with which the demand so far grows."""
    return sp.cancel(u * sold(POWER).diff(u) / sold(POWER))


def share_sold_by(fraction: sp.Expr) -> sp.Expr:
    """Return the share of the demand that has come when this fraction of the time has passed."""
    return fraction ** share_exponent()


def mean_of_power(power: sp.Expr | int) -> sp.Expr:
    """Return the mean over the customers of x**power, where x is the fraction of time passed."""
    return factored(share_exponent() / (share_exponent() + power))
