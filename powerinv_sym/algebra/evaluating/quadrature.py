"""Numerical integration in plain floats, to about twelve digits.

The rule is the tanh-sinh rule of Takahasi and Mori (1974).
The book's Python has no scipy. mpmath's rule for floats rounds the nodes that lie nearest to an
end, and those are the ones that an integrand such as 1/sqrt(t) needs.
"""

from bisect import bisect_right
from collections.abc import Callable
from functools import cache
from itertools import count
from math import cosh, exp, inf, isfinite, pi, sinh
from typing import NamedTuple

from mpmath import mp

Integrand = Callable[[float], float]

TOLERANCE = 1e-12
_REACH = 5  # The outermost nodes are about 1e-101 of the range from its ends.
_FIRST_LEVEL, _LAST_LEVEL = 3, 5
_MOST_PIECES, _MOST_PANELS = 400, 4_000
_NOTHING = 1e-290  # Below this, floats lose their digits.


class NoConvergence(ArithmeticError):
    """The integral may be infinite, or its integrand is too rough."""


class _Estimate(NamedTuple):
    """The `value` of an integral, and an estimate of its `error`."""

    value: float
    error: float
    size: float  # The integral of the absolute value.


@cache
def _tanh_sinh_nodes(level: int) -> list[tuple[float, float]]:
    """Return the nodes that a level adds: each one's distance from an end, and its weight."""
    steps = range(1, _REACH * 2**level + 1, 2 if level else 1)
    nodes = []
    for place in (step / 2**level for step in steps):
        distance = 1 / (1 + exp(pi * sinh(place)))
        nodes.append((distance, pi * cosh(place) * distance * (1 - distance)))
    return nodes


def _integrate_tanh_sinh(f: Integrand, low: float, high: float, allowed: float) -> _Estimate:
    """Integrate by the tanh-sinh rule, halving the step until two levels agree."""
    width = high - low
    total = pi / 4 * f(low + width / 2)
    size, before = abs(total), inf
    for level in count():
        for distance, weight in _tanh_sinh_nodes(level):
            for place in (low + width * distance, high - width * distance):
                if low != place != high:
                    term = weight * f(place)
                    total += term
                    size += abs(term)
        step = width / 2**level
        found = _Estimate(total * step, abs(total * step - before), abs(size * step))
        if not isfinite(found.size):
            raise OverflowError("the integral is too large")
        is_settled = found.error <= max(allowed, TOLERANCE * found.size)
        if level == _LAST_LEVEL or (level >= _FIRST_LEVEL and is_settled):
            break
        before = found.value
    return found


def integrate_numerically(
    f: Integrand,
    low: float,
    high: float,
    allowed: float = _NOTHING,
    most_pieces: int = _MOST_PIECES,
) -> float:
    """Integrate `f`, to within `TOLERANCE` of its size or the `allowed` error, if that is more.

    `f` may be infinite at an end that is 0. A range with a kink inside is halved, again and again.

    >>> round(integrate_numerically(lambda t: t**-0.5 + abs(t - 0.3), 0, 1), 11)
    2.29
    """
    total, pieces = 0.0, [(low, high)]
    for _ in range(most_pieces):
        left, right = pieces.pop()
        found = _Estimate(0, 0, 0)
        if left != right:
            found = _integrate_tanh_sinh(f, left, right, allowed)
        allowed = max(allowed, TOLERANCE * found.size)
        if found.error <= allowed:
            total += found.value
        else:
            middle = (left + right) / 2
            pieces += [(middle, right), (left, middle)]
        if not pieces:
            return total
    raise NoConvergence


@cache
def _gauss_nodes() -> list[tuple[float, float]]:
    """Return the places and weights of the ten-point Gauss-Legendre rule on (0, 1)."""
    places, weights = mp.gauss_quadrature(10, "legendre01")
    return [(float(place), float(weight)) for place, weight in zip(places, weights, strict=True)]


def _integrate_gauss(f: Integrand, low: float, high: float) -> float:
    width = high - low
    return width * sum(weight * f(low + width * place) for place, weight in _gauss_nodes())


class RunningIntegral:
    """The integral of `f` from 0 to any t up to `end`, for an integral that is needed at many t.

    The axis is cut into panels on which one short Gauss rule is enough. They start where the
    integral is still negligible beside its value at t = `scale`.

    >>> round(RunningIntegral(lambda t: 1 / (1 + t) ** 2, scale=1)(99), 11)
    0.99
    """

    def __init__(self, f: Integrand, scale: float, end: float = inf) -> None:
        self.f, self.scale, self.end = f, scale, end
        self.edges: list[float] = []
        self.totals: list[float] = []  # The integral up to each edge.

    def __call__(self, t: float) -> float:
        """Return the integral from 0 to t: the stored panels, and one Gauss rule for the rest."""
        if t <= 0:
            return integrate_numerically(self.f, 0, t)
        if not self.edges:
            self._add_first_edge()
        while self.edges[-1] < min(t, self.end):
            self._add_panel()
        panel = bisect_right(self.edges, t) - 1
        if panel < 0:
            return _integrate_gauss(self.f, 0, t)
        return self.totals[panel] + _integrate_gauss(self.f, self.edges[panel], t)

    def _add_first_edge(self) -> None:
        """Start the panels so near to 0 that the integral up to there is negligible."""
        edge, total = self.scale, integrate_numerically(self.f, 0, self.scale)
        negligible = TOLERANCE * abs(total) / 100
        while abs(total) > negligible and edge > _NOTHING**0.5:
            edge /= 1000
            total = integrate_numerically(self.f, 0, edge)
        self.edges.append(edge)
        self.totals.append(total)

    def _add_panel(self) -> None:
        """Store the next panel: at most twice as wide as the last, and halved until smooth."""
        left, total = self.edges[-1], self.totals[-1]
        width = min(left, 2 * (left - self.edges[-2])) if len(self.edges) > 1 else left
        right = min(left + width, self.end)
        while (area := self._area_if_smooth(left, right)) is None:
            right = (left + right) / 2
            if right - left < 1e-15 * left:
                raise NoConvergence
        if len(self.edges) > _MOST_PANELS:
            raise NoConvergence
        self.edges.append(right)
        self.totals.append(total + area)

    def _area_if_smooth(self, left: float, right: float) -> float | None:
        """Return a panel's integral by Gauss's rule, or None if the tanh-sinh rule disagrees."""
        allowed = max(TOLERANCE * abs(self.totals[-1]), _NOTHING)
        by_gauss = _integrate_gauss(self.f, left, right)
        found = _integrate_tanh_sinh(self.f, left, right, inf)
        do_agree = abs(by_gauss - found.value) <= max(allowed, TOLERANCE * found.size)
        return by_gauss if do_agree else None
