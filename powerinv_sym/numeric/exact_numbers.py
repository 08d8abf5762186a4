"""Converts a user's number, in whatever form it comes, to an exact fraction."""

import sys
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, SupportsFloat

# An int, float, Fraction or Decimal, a numpy or sympy number, or text such as "1/2".
Number = SupportsFloat | str

_MAX_DIGITS = 400


def exact_number(value: Any) -> Fraction | None:
    """Convert `value` to a fraction. None if it is no finite real number of a sensible length."""
    try:
        return _to_fraction(value)
    except (InvalidOperation, ValueError, ZeroDivisionError, TypeError):
        return None


def _to_fraction(value: Any) -> Fraction | None:
    """Convert a Python, numpy or sympy number, or text, to a fraction. Bad text raises."""
    numpy, sympy = sys.modules.get("numpy"), sys.modules.get("sympy")
    if numpy and isinstance(value, numpy.ndarray) and value.ndim == 0:
        value = value[()]
    # numpy counts a duration as an integer, which would read a week as so many nanoseconds.
    if isinstance(value, bool) or (numpy and isinstance(value, numpy.timedelta64)):
        return None
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real | Decimal):
        return _parse_decimal(str(value))
    if isinstance(value, str):
        top, slash, bottom = value.replace("−", "-").partition("/")
        return _parse_decimal(top) / _parse_decimal(bottom) if slash else _parse_decimal(top)
    if sympy and isinstance(value, sympy.Expr) and value.is_number:
        # An integral may be real in value but not in form, and then `is_real` cannot tell.
        real, imaginary = value.evalf(50).as_real_imag()
        if imaginary == 0 or (value.is_real is None and abs(imaginary) < abs(real) * 1e-40):
            return _parse_decimal(str(real.evalf(30)))
    return None


def _parse_decimal(text: str) -> Fraction:
    """Parse decimal text exactly, and raise if it is not finite or is extremely long."""
    number = Decimal(text) if len(text) <= _MAX_DIGITS else Decimal("nan")
    # Checked first, because the fraction for 1e999999999 would take minutes to build.
    if not number.is_finite() or abs(number.adjusted()) > _MAX_DIGITS:
        raise ValueError(text)
    return Fraction(number)


def number_to_source(number: Fraction | int) -> str:
    """Return Python source for an exact number, such as 40, 0.5 or '1/3'."""
    value = Fraction(int(number.numerator), int(number.denominator))
    if value.denominator == 1:
        return str(value)
    is_short_decimal = exact_number(float(value)) == value
    return repr(float(value) if is_short_decimal else str(value))
