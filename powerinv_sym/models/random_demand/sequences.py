"""Arithmetic on long sequences of floats. It needs no numpy, which the book's Python lacks."""

from array import array
from collections.abc import Callable, Iterable
from functools import cache
from operator import mul
from typing import TypeAlias

Floats: TypeAlias = "array[float]"

_NUMPY_LENGTH = 1000  # With shorter sums, a solve takes less time than importing numpy.
_GROWTH_STEP = 16


def float_array(values: Iterable[float]) -> Floats:
    """Pack the values in an array of doubles, which `dot` reads fastest."""
    return array("d", values)


def dot(first: Floats, second: Floats) -> float:
    """Return the dot product of two sequences of one length."""
    if len(first) > _NUMPY_LENGTH:
        return _fastest_dot()(first, second)
    return _plain_dot(first, second)


def _plain_dot(first: Floats, second: Floats) -> float:
    return sum(map(mul, first, second))


@cache
def _fastest_dot() -> Callable[[Floats, Floats], float]:
    """Return numpy's dot product if numpy is installed, or else the plain one."""
    try:
        import numpy as np
    except ImportError:
        return _plain_dot
    # Not np.dot, whose threads take longer to start than the sum does.
    return lambda first, second: float(np.einsum("i,i", first, second))


def convolve(first: Floats, second: Floats) -> Floats:
    """Return the convolution: for each k, the sum of first[i] * second[k - i]."""
    backward, sums = second[::-1], float_array([])
    for shift in range(1 - len(second), len(first)):
        start, stop = max(shift, 0), min(shift + len(second), len(first))
        sums.append(dot(first[start:stop], backward[start - shift : stop - shift]))
    return sums


class ValueTable:
    """A cache of a function on a range of consecutive integers, which grows at either end."""

    def __init__(self, function: Callable[[int], float]) -> None:
        self._function, self._highest, self._values = function, 0, float_array([])

    def __call__(self, at: int) -> float:
        return self.descending(at, 1)[0]

    def descending(self, highest: int, count: int) -> Floats:
        """Return the function's values at `highest`, highest - 1, and so on, `count` in all."""
        if not self._values:
            self._highest = highest
        if highest > self._highest:  # Inserting at the front is slow, so add several at once.
            above = range(highest + _GROWTH_STEP, self._highest, -1)
            self._values[:0] = float_array(map(self._function, above))
            self._highest = above[0]
        below = range(self._highest - len(self._values), highest - count, -1)
        self._values.extend(map(self._function, below))
        start = self._highest - highest
        return self._values[start : start + count]
