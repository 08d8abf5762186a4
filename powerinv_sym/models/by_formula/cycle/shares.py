"""Adding a quantity up over the customers of a cycle, in floats.

Customer q, a share of the cycle's demand, comes at the time T q**n. The integrals run over
z = -log(q), in which an early customer and a late one both keep their digits, whatever n is.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from heapq import heappop, heappush
from itertools import pairwise
from math import cos, exp, expm1, floor, frexp, fsum, inf, ldexp, log, log1p, pi
from operator import mul
from typing import NamedTuple

from powerinv_sym.algebra.evaluating.quadrature import Integrand, NoConvergence
from powerinv_sym.models.by_formula.cycle.curves import TOO_LARGE
from powerinv_sym.models.by_formula.one_customer.piece_functions import (
    NEAR_START,
    PieceFunction,
    smooth_integral,
)


class Stretch(NamedTuple):
    """A range of z, and an `integrand` that is smooth on it."""

    low: float
    high: float
    integrand: Integrand


# The sum of the integrals over some stretches.
Rule = Callable[[list[Stretch]], float]

TOLERANCE = 1e-10
_LAST_Z = 740  # Fewer customers come before it than a float can count.
_LAST_Z_WITH_STOCK = 40  # They cost no more than the later ones, so fewer still are of no account.
_STEPS, _MOST_PANELS = 16, 2_000
_ROUND_BITS = (5, 1)  # The binary digits of a round time, and of a rounder one.


def careful(stretches: list[Stretch]) -> float:
    """A `Rule` for any quantity, to about twelve digits."""
    total = 0.0
    for low, high, integrand in stretches:
        total += smooth_integral(integrand, low, high, allowed=max(1e-13 * total, 1e-290))
    return total


def quick(stretches: list[Stretch]) -> float:
    """A `Rule` for a quantity that only rises or only falls on each stretch.

    It is Clenshaw and Curtis's rule, on panels that are split where the error is largest. Its nodes
    include the ends, so it cannot miss a steep part of such a quantity.
    """
    panels: list[tuple[float, float, float, float, int]] = []
    waiting = [(each.low, each.high, index) for index, each in enumerate(stretches)]
    while len(panels) < _MOST_PANELS:
        for low, high, index in waiting:
            value, error = _clenshaw_curtis(stretches[index].integrand, low, high)
            heappush(panels, (-error, value, low, high, index))
        total = fsum(panel[1] for panel in panels)
        if -fsum(panel[0] for panel in panels) <= TOLERANCE * total + 1e-290:
            return total
        if total > TOO_LARGE**0.8:
            return TOO_LARGE
        _, _, low, high, index = heappop(panels)
        split = high / 4 if low == 0 else (low + high) / 2
        waiting = [(low, split, index), (split, high, index)]
    raise NoConvergence


def _clenshaw_curtis(f: Integrand, low: float, high: float) -> tuple[float, float]:
    """An integral, and how far it is from what every second node gives."""
    width = high - low
    values = [f(low + width * place) for place in _nodes()]
    fine = width * sum(map(mul, _weights(_STEPS), values))
    rough = width * sum(map(mul, _weights(_STEPS // 2), values[::2]))
    return fine, abs(fine - rough)


@cache
def _nodes() -> list[float]:
    return [(1 - cos(pi * step / _STEPS)) / 2 for step in range(_STEPS + 1)]


@cache
def _weights(steps: int) -> list[float]:
    """Those that integrate each polynomial of the degree `steps` over (0, 1)."""

    def weight(node: int) -> float:
        terms = [cos(2 * pi * j * node / steps) / (4 * j * j - 1) for j in range(1, steps // 2 + 1)]
        inner = (1 - 2 * sum(terms) + terms[-1]) / steps
        return inner / 2 if node in (0, steps) else inner

    return [weight(node) for node in range(steps + 1)]


def _ladder(low: float, high: float, n: float) -> Iterator[tuple[float, float]]:
    """A range of z in growing steps. The share changes over 1, and the time over 1/n."""
    edges, edge = [low], 2 * min(1, 1 / n)
    while edge < high:
        if edge > low:
            edges.append(edge)
        edge *= 4
    return pairwise([*edges, high]) if low < high else iter(())


def in_stock(each: PieceFunction, n: float, t1: float, rule: Rule, since: float = 0) -> float:
    """The total for the sales from `since` to t1, per sale from 0 to t1. `each` never falls."""

    if t1 == 0:
        return 0.0

    def z_at(time: float) -> float:
        return min(log(t1 / time) / n, _LAST_Z_WITH_STOCK) if time else _LAST_Z_WITH_STOCK

    def integrand(value: Integrand, z: float) -> float:
        return value(t1 * exp(-n * z)) * exp(-z)

    stretches = [
        Stretch(low, high, partial(integrand, branch.value))
        for branch in reversed([*each.between(since, t1)])
        for low, high in _ladder(z_at(branch.stop), z_at(branch.start), n)
    ]
    total = rule(stretches)
    if since == 0:
        # With a large n, many customers come before a float can tell. They must all cost the same.
        doubt = abs(each(NEAR_START**0.9) - each(0)) * min(NEAR_START / t1, 1) ** (1 / n)
        if doubt > TOLERANCE * total + NEAR_START**0.5:
            raise NoConvergence
    return total


def in_stockout(
    each: PieceFunction, n: float, T: float, z: tuple[float, float], rule: Rule
) -> float:
    """The total for the customers in a range of z, who would wait until T, per customer of all."""

    def z_at(wait: float) -> float:
        return -log1p(-wait / T) / n if wait < T else inf

    def integrand(value: Integrand, z: float) -> float:
        return value(-T * expm1(-n * z)) * exp(-z)

    first, last = z[0], min(z[1], _LAST_Z)
    stretches = [
        Stretch(low, high, partial(integrand, branch.value))
        for branch in each.between(0, T)
        for low, high in _ladder(max(z_at(branch.start), first), min(z_at(branch.stop), last), n)
    ]
    return rule(stretches)


class StockMeans:
    """The mean of a quantity over the sales up to any t1.

    It goes on from a rounder time, whose mean is kept. So each new t1 needs only a short integral.
    """

    def __init__(self, each: PieceFunction, n: float) -> None:
        self.each, self.n = each, n
        self._kept = cache(self.__call__)

    def __call__(self, t1: float) -> float:
        mantissa, exponent = frexp(t1)
        rounder = (ldexp(floor(ldexp(mantissa, bits)), exponent - bits) for bits in _ROUND_BITS)
        earlier = next((time for time in rounder if time < t1), 0)
        later = in_stock(self.each, self.n, t1, quick, since=earlier)
        return later + self._kept(earlier) * (earlier / t1) ** (1 / self.n) if earlier else later
