"""A root and a minimum of a function of one positive number, which may be of any size.

The book's Python has no scipy.
"""

from collections.abc import Callable
from math import copysign, hypot, inf, sqrt

Function = Callable[[float], float]

_WIDE = 4  # A range whose ends differ by a greater factor is split on a logarithmic scale.
_SMALLEST, _LARGEST = 1e-150, 1e150
_ROOT_PRECISION, _MINIMUM_PRECISION = 1e-14, 1e-11
_GOLDEN = (3 - sqrt(5)) / 2


def split_point(low: float, high: float) -> float:
    """Return a place at which to split a range in two. The range may start at 0 or have no end.

    >>> split_point(2, 4), split_point(4, 400), split_point(0, 0.01), split_point(0, inf)
    (3.0, 40.0, 0.0001, 1)
    """
    if high <= _WIDE * low:
        return (low + high) / 2
    if low < 1 / 2 and high > 2:
        return 1
    if low == 0:
        return min(high / _WIDE, high**2)
    if high == inf:
        return max(_WIDE * low, low**2)
    return sqrt(low) * sqrt(high)


def find_root(f: Function, low: float, high: float) -> float:
    """Find where `f` changes sign in a range, by Ridders' method. It may do so by a jump.

    >>> round(find_root(lambda x: 2 - x * x, 0, inf), 12)
    1.414213562373
    """
    at_low, at_high = f(low), f(high)
    place = inf
    while at_low != 0 and at_high != 0 and high > _SMALLEST and low < _LARGEST:
        before, centre = place, split_point(low, high)
        place, value = centre, f(centre)
        tried = [(centre, value)]
        if high <= _WIDE * low and value != 0:
            size = hypot(value, sqrt(abs(at_low)) * sqrt(abs(at_high)))
            place = centre + (centre - low) * copysign(1, at_low) * value / size
            if abs(place - before) <= _ROOT_PRECISION * place:
                return place
            tried.append((place, f(place)))
        for each, value in tried:
            if not low <= each <= high:
                continue
            if (value > 0) == (at_low > 0):
                low, at_low = each, value
            else:
                high, at_high = each, value
    return low if at_low == 0 or high <= _SMALLEST else high


def golden_section_minimum(f: Function, low: float, inside: float, high: float) -> float:
    """Find the place of a local minimum. `f` must be no higher `inside` than at the ends.

    >>> round(golden_section_minimum(lambda x: abs(x - 2), 1, 3, 7), 9)
    2.0
    """
    least = f(inside)
    while high - low > _MINIMUM_PRECISION * high:
        farther = high if high - inside > inside - low else low
        place = inside + _GOLDEN * (farther - inside)
        if (value := f(place)) < least:
            low, high = sorted((inside, farther))
            inside, least = place, value
        elif farther == high:
            high = place
        else:
            low = place
    return inside
