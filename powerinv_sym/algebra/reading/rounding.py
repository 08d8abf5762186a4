"""Decimals that may have been rounded, and the simple numbers that they may stand for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import sympy as sp

from powerinv_sym.errors import InputError, quoted

MACHINE_DIGITS = 15  # A decimal this long has come out of a computer's arithmetic.
_FRACTION = (sp.S, float)
# Ways to make a number from a fraction, each with the way back.
_FORMS: list[tuple[Callable[[sp.Rational], sp.Expr], Callable[[float], float]]] = [
    _FRACTION,
    (sp.sqrt, lambda value: value**2),
    (sp.log, math.exp),
    (sp.exp, math.log),
]


@dataclass(frozen=True)
class Rounded:
    """A decimal without its sign, as it was `written`."""

    written: str

    def __post_init__(self) -> None:
        exponent = self.written.lower().partition("e")[2]
        if len(self.written) > 100 or abs(int(exponent or 0)) > 300:
            raise InputError(f"the number {quoted(self.written)} has too many digits")

    @property
    def value(self) -> sp.Rational:
        """The exact value of the decimal as it was written."""
        return sp.Rational(self.written)

    @property
    def digits(self) -> int:
        """The number of significant digits. An integer, which was not rounded, has none."""
        digits = "".join(map(str, Decimal(self.written).as_tuple().digits))
        return 0 if self.value.is_Integer else len(digits.rstrip("0"))

    @property
    def error(self) -> sp.Rational:
        """Half a unit in the last place, or a few of a computer's roundings."""
        if self.digits >= MACHINE_DIGITS:
            return self.value / 10 ** (MACHINE_DIGITS - 1)
        return sp.S(10) ** Decimal(self.written).as_tuple().exponent / 2

    @property
    def widest_error(self) -> sp.Rational:
        """The rounding error if the zeros that end an integer such as 16000 are not significant."""
        if not self.written.isdigit():
            return self.error
        return self.error * 10 ** (len(self.written) - len(self.written.rstrip("0")))

    def simplest(self) -> sp.Expr:
        """The simplest fraction, root, logarithm or power of e that rounds to this, if any does.

        >>> [Rounded(text).simplest() for text in ("0.333", "0.693", "1.4142", "0.123")]
        [1/3, log(2), sqrt(2), 123/1000]
        """
        found = []
        largest = 10 ** min(self.digits // 3, 4) + 2  # Any decimal is near some long fraction.
        is_moderate = 1e-2 < self.value < 1e2  # Anything else can only be a fraction.
        for make, undo in _FORMS if is_moderate else [_FRACTION]:
            near = Fraction(undo(float(self.value))).limit_denominator(largest)
            number = make(sp.Rational(near))
            if 0 < abs(near) < largest**2 and abs(sp.N(number, 30) - self.value) <= self.error:
                found.append((abs(near.numerator) + near.denominator, number))
        return min(found, key=lambda pair: pair[0])[1] if found else self.value
