"""Numbers of the form a + sqrt(q), compared and rounded without error."""

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, sqrt


def _sign(value: Fraction) -> int:
    if value == 0:
        return 0
    return 1 if value > 0 else -1


def _sign_with_root(a: Fraction, q: Fraction) -> int:
    """Return the sign of a + sqrt(q), exactly."""
    return _sign(q - a * a) if a < 0 else _sign(a + q)


@dataclass(frozen=True)
class Surd:
    """The number `offset + sqrt(square)`: the shape of k_m, C(m), k0, m0 and C0.

    >>> Surd(Fraction(-1), Fraction(4)).compare(1)
    0
    """

    offset: Fraction
    square: Fraction

    def compare(self, other: "Surd | Fraction | int") -> int:
        """Return -1, 0 or 1, as this number is below, at or above `other`."""
        if not isinstance(other, Surd):
            return _sign_with_root(self.offset - other, self.square)
        # a + sqrt(p) against sqrt(q): if the first is not negative, square both.
        a, p, q = self.offset - other.offset, self.square, other.square
        if _sign_with_root(a, p) < 0:
            return -1
        side = _sign(a) or 1
        return side * _sign_with_root(side * (a * a + p - q), 4 * a * a * p)

    def __float__(self) -> float:
        root = sqrt(self.square)
        if self.offset >= 0:
            return float(self.offset) + root
        # By the conjugate: the plain sum may cancel every digit.
        return float(self.square - self.offset**2) / (root - float(self.offset))


def floor_and_ceiling_of_root(square: Fraction) -> tuple[int, int]:
    """Return the floor and the ceiling of the square root of a fraction, exactly."""
    floor = isqrt(square.numerator // square.denominator)
    return floor, floor if floor * floor == square else floor + 1
