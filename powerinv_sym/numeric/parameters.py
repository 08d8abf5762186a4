"""The six parameters of the model, checked and held exactly."""

import sys
from dataclasses import dataclass, fields
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cached_property
from numbers import Rational, Real
from typing import Any

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.tables import Table, Tabular

SMALLEST, LARGEST = Fraction(1, 10**15), Fraction(10**15)
MEANINGS = {
    "D": "demand in a basic period",
    "tau": "length of the basic period",
    "n": "index of the demand pattern",
    "h": "holding cost per unit and unit time",
    "w": "backlogging cost per unit and unit time",
    "A": "cost of an order",
}
_MOST_DIGITS = 400


def exact_number(value: Any) -> Fraction | None:
    """`value` as a fraction, or None if it is no finite real number of a sensible length."""
    try:
        return _fraction(value)
    except (InvalidOperation, ValueError, ZeroDivisionError, TypeError):
        return None


def _fraction(value: Any) -> Fraction | None:
    numpy, sympy = sys.modules.get("numpy"), sys.modules.get("sympy")
    if numpy and isinstance(value, numpy.ndarray) and value.ndim == 0:
        value = value[()]
    # numpy counts a duration as an integer, which would read a week as so many nanoseconds.
    if isinstance(value, bool) or (numpy and isinstance(value, numpy.timedelta64)):
        return None
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real | Decimal):
        return _decimal(str(value))
    if isinstance(value, str):
        top, slash, bottom = value.replace("−", "-").partition("/")
        return _decimal(top) / _decimal(bottom) if slash else _decimal(top)
    if sympy and isinstance(value, sympy.Expr) and value.is_number:
        # An integral may be real in value but not in form, and then `is_real` cannot tell.
        real, imaginary = value.evalf(50).as_real_imag()
        if imaginary == 0 or (value.is_real is None and abs(imaginary) < abs(real) * 1e-40):
            return _decimal(str(real.evalf(30)))
    return None


def _decimal(text: str) -> Fraction:
    number = Decimal(text) if len(text) <= _MOST_DIGITS else Decimal("nan")
    # Checked first, because the fraction for 1e999999999 would take minutes to build.
    if not number.is_finite() or abs(number.adjusted()) > _MOST_DIGITS:
        raise ValueError(text)
    return Fraction(number)


def range_error(name: str, value: Any, where: str = "") -> InputError:
    """The error for a value that parameter `name` cannot take."""
    allowed = "0 or a number" if name == "A" else "a number"
    return InputError(
        f"{name}{where} ({MEANINGS[name]}) must be {allowed} from 1e-15 to 1e15, "
        f"not {quoted(value)}"
    )


def checked(name: str, value: Any, where: str = "") -> Fraction:
    """`value` as a fraction, if parameter `name` can take it."""
    number = exact_number(value)
    if number is None or not (SMALLEST <= number <= LARGEST or (name == "A" and number == 0)):
        raise range_error(name, value, where)
    return number


def written(value: Fraction) -> str:
    """Python that gives this value back."""
    if value.denominator == 1:
        return str(value)
    return repr(float(value) if exact_number(float(value)) == value else str(value))


@dataclass(frozen=True, init=False, repr=False)
class Parameters(Tabular):
    """The inputs of section 2, each held as an exact fraction.

    A value may be an int, float, Fraction or Decimal, a numpy or sympy number, or text such as
    "1/2". A float means the decimal that it prints as, and an irrational sympy number is taken
    to 30 digits. Each lies in [1e-15, 1e15], and `A` may also be 0.

    >>> Parameters(D=40, tau=1, n=0.5, h=4, w=2, A=600).n
    Fraction(1, 2)
    """

    D: Fraction
    tau: Fraction
    n: Fraction
    h: Fraction
    w: Fraction
    A: Fraction

    def __init__(self, *, D: Any, tau: Any, n: Any, h: Any, w: Any, A: Any) -> None:
        for name, value in zip(MEANINGS, (D, tau, n, h, w, A), strict=True):
            object.__setattr__(self, name, checked(name, value))

    def replace(self, **changes: Any) -> "Parameters":
        """A copy with some values changed."""
        if unknown := sorted(changes.keys() - MEANINGS.keys()):
            raise InputError(f"{unknown[0]} is no parameter; they are {', '.join(MEANINGS)}")
        return Parameters(**{**self._values(), **changes})

    def substitutions(self) -> dict[Any, Any]:
        """The values by sympy symbol, ready for `expr.subs`."""
        import sympy

        from powerinv_sym import symbols

        return {getattr(symbols, name): sympy.Rational(v) for name, v in self._values().items()}

    @cached_property
    def _integers(self) -> tuple[int, ...]:
        """Each numerator followed by its denominator, as the exact formulas take them."""
        return tuple(part for v in self._values().values() for part in v.as_integer_ratio())

    def _values(self) -> dict[str, Fraction]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={written(v)}" for name, v in self._values().items())
        return f"Parameters({values})"

    def _table(self) -> Table:
        rows = [(name, value, MEANINGS[name]) for name, value in self._values().items()]
        return Table("Parameters", (), rows)


def require_parameters(p: object) -> None:
    """Refuse anything but `Parameters`, before it fails obscurely inside a formula."""
    if not isinstance(p, Parameters):
        raise InputError(f"p must be Parameters(D=, tau=, n=, h=, w=, A=), not {quoted(p)}")


def require_flag(name: str, value: object) -> bool:
    """Refuse a flag such as "no", which Python would take for true."""
    numpy = sys.modules.get("numpy")
    scalar = isinstance(value, int) or (numpy and isinstance(value, numpy.bool_ | numpy.integer))
    if not scalar or value not in (True, False):
        raise InputError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value)
