"""Arithmetic on long sequences of floats. It needs no numpy, which the book's Python lacks."""

from array import array
from collections.abc import Callable, Iterable
from functools import cache
from operator import mul
from typing import TypeAlias

Floats: TypeAlias = "array[float]"

_LONG = 1000  # A problem whose sums are shorter is solved before numpy could be imported.
_BATCH = 16


def floats(values: Iterable[float]) -> Floats:
    """The values in the form that `dot` reads fastest."""
    return array("d", values)


def dot(first: Floats, second: Floats) -> float:
    """The sum of the products of two sequences of one length."""
    return _long_dot()(first, second) if len(first) > _LONG else _plain_dot(first, second)


def _plain_dot(first: Floats, second: Floats) -> float:
    return sum(map(mul, first, second))


@cache
def _long_dot() -> Callable[[Floats, Floats], float]:
    try:
        import numpy as np
    except ImportError:
        return _plain_dot
    # Not np.dot, whose threads take longer to start than the sum does.
    return lambda first, second: float(np.einsum("i,i", first, second))


def convolved(first: Floats, second: Floats) -> Floats:
    """For each k, the sum of first[i] * second[k - i]."""
    backward, sums = second[::-1], floats([])
    for shift in range(1 - len(second), len(first)):
        start, stop = max(shift, 0), min(shift + len(second), len(first))
        sums.append(dot(first[start:stop], backward[start - shift : stop - shift]))
    return sums


class Tabulated:
    """A function of an integer. Its values are kept in one run, which grows at either end."""

    def __init__(self, function: Callable[[int], float]) -> None:
        self._function, self._highest, self._values = function, 0, floats([])

    def __call__(self, at: int) -> float:
        return self.downward(at, 1)[0]

    def downward(self, highest: int, count: int) -> Floats:
        """The values at `highest`, at one less, and so on."""
        if not self._values:
            self._highest = highest
        if highest > self._highest:  # The whole run must move, so it moves by several places.
            above = range(highest + _BATCH, self._highest, -1)
            self._values[:0] = floats(map(self._function, above))
            self._highest = above[0]
        below = range(self._highest - len(self._values), highest - count, -1)
        self._values.extend(map(self._function, below))
        start = self._highest - highest
        return self._values[start : start + count]
