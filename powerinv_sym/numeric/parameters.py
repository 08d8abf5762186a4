"""The six parameters of the model, checked and held exactly."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.arguments import (
    NOT_NEGATIVE,
    POSITIVE,
    Arguments,
    argument,
    declared_arguments,
)
from powerinv_sym.numeric.exact_numbers import Number


@dataclass(frozen=True, init=False, repr=False)
class Parameters(Arguments):
    """The six numbers that describe a shop, as in section 2 of the paper.

    Use any units of items, time and money, but keep to one of each. A value may be an int, float,
    Fraction or Decimal, a numpy or sympy number, or text such as "1/2". A float means the decimal
    that it prints as, and an irrational sympy number is taken to 30 digits. Each is held as an
    exact `Fraction`, in the attribute of the same name.

    Parameters
    ----------
    D : number or str
        Demand in one basic period, in items.
    tau : number or str
        Length of the basic period, in units of time.
    n : number or str
        Index of the demand pattern, a pure number. Demand comes early in each period if n > 1,
        late if n < 1, and at a steady rate if n = 1.
    h : number or str
        Holding cost, in money per item per unit time.
    w : number or str
        Backlogging cost, in money per waiting item per unit time.
    A : number or str
        Cost of placing one order, in money.

    Raises
    ------
    InputError
        If a value is not a number from 1e-15 to 1e15. `A` may also be 0.

    Examples
    --------
    >>> shop = Parameters(D=40, tau=1, n=0.5, h=4, w=2, A=600)
    >>> shop.n
    Fraction(1, 2)
    """

    D: Fraction = argument("demand in a basic period", unit="items", allowed=POSITIVE, symbol="D")
    tau: Fraction = argument(
        "length of the basic period", unit="time", allowed=POSITIVE, symbol="tau"
    )
    n: Fraction = argument("index of the demand pattern", unit="", allowed=POSITIVE, symbol="n")
    h: Fraction = argument(
        "holding cost per unit and unit time", unit="money", allowed=POSITIVE, symbol="h"
    )
    w: Fraction = argument(
        "backlogging cost per unit and unit time", unit="money", allowed=POSITIVE, symbol="w"
    )
    A: Fraction = argument("cost of an order", unit="money", allowed=NOT_NEGATIVE, symbol="A")

    # Written out, so that type checkers see any number going in and a Fraction coming out.
    def __init__(
        self, *, D: Number, tau: Number, n: Number, h: Number, w: Number, A: Number
    ) -> None:
        vars(self).update(D=D, tau=tau, n=n, h=h, w=w, A=A)
        self.__post_init__()

    @cached_property
    def _integer_ratios(self) -> tuple[int, ...]:
        values = (getattr(self, name) for name in PARAMETERS)
        return tuple(part for value in values for part in value.as_integer_ratio())


PARAMETERS = declared_arguments(Parameters)


def integer_ratios(p: Parameters) -> tuple[int, ...]:
    """Return the numerator and denominator of each parameter in turn, for a compiled formula."""
    return p._integer_ratios


def require_parameters(p: object) -> None:
    """Refuse anything but `Parameters`, before it fails obscurely inside a formula."""
    if not isinstance(p, Parameters):
        raise InputError(f"p must be Parameters(D=, tau=, n=, h=, w=, A=), not {quoted(p)}")
