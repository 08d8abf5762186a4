"""Section 2 and equation (1): how demand falls within one basic period.

Equation (1) is the only formula of the paper that the derivation is given.
"""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from powerinv_sym.symbols import D, i, n, t, tau, u, x


@dataclass(frozen=True)
class Pattern:
    """A demand pattern: the share of D sold by the fraction x of the period.

    The paper's pattern has no `share`, because it is found by integrating (1).
    """

    share: sp.Expr | None = None


POWER = Pattern()
# Any pattern at all: F is left unknown, so what is derived for it holds for every one.
F = sp.Function("F")
GENERAL = Pattern(F(x))

PERIOD_START = (i - 1) * tau


@cache
def slope(pattern: Pattern) -> sp.Expr:
    """Equation (1): dI/dt during period i."""
    elapsed = t - PERIOD_START
    if pattern.share is None:
        return -(D / tau) * elapsed ** ((1 - n) / n) / (n * tau ** ((1 - n) / n))
    return -D / tau * pattern.share.diff(x).subs(x, elapsed / tau)


@cache
def sold(pattern: Pattern) -> sp.Expr:
    """The paper's f: demand in the first u time units of a period, the integral of (1)."""
    if pattern.share is not None:
        return D * pattern.share.subs(x, u / tau)
    # In u rather than t, sympy can see that the base of the power is positive.
    rate = -slope(pattern).subs(t, PERIOD_START + u)
    antiderivative = sp.powsimp(sp.factor(sp.expand(sp.integrate(rate, u))))
    return antiderivative - antiderivative.subs(u, 0)
