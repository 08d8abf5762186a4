"""Where each of the paper's formulas is meant to hold."""

from functools import cache

from powerinv_sym.algebra.proving.domain import Domain, Sample
from powerinv_sym.symbolic import optimum
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbols import A, D, beta, h, i, k, m, n, q, t, tau, ubar, w, x

ANYWHERE = Domain(
    samples=(
        *(Sample(D, 2), Sample(tau, 2), Sample(n, 2), Sample(h, 1), Sample(w, 2)),
        *(Sample(A, 12, "large"), Sample(k, 3, "whole"), Sample(m, 2, "whole")),
        *(Sample(i, 1, "whole"), Sample(t, 1)),
        *(Sample(share, kind="share") for share in (q, ubar, x, beta)),
    )
)
FROM_ONE = ANYWHERE.where(m >= 1, m)
POLICIES = FROM_ONE.where(k >= m, k)
FIRST_PERIOD = ANYWHERE.where(t < tau, tau)
WITHIN_PERIOD = ANYWHERE.where(t > PERIOD_START, t).where(t < i * tau, tau)


@cache
def where_22_holds() -> Domain:
    """The domain of the parameters that satisfy condition (22)."""
    return ANYWHERE.where(optimum.condition(POWER), A)


def domain_of(number: int) -> Domain:
    """The domain on which equation `number` is meant to hold."""
    if number <= 4:
        return FIRST_PERIOD if number == 2 else WITHIN_PERIOD
    if number <= 13:
        return POLICIES
    if number in (19, 20, 21):
        return where_22_holds()
    return FROM_ONE if number >= 23 else ANYWHERE
