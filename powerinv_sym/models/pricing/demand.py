"""A demand curve in numbers: whether it makes sense, and the prices at which anything is sold."""

from functools import cached_property
from itertools import pairwise
from math import inf, isnan, log, nan

import sympy as sp

from powerinv_sym.algebra.proving.definedness import is_never_negative
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.pieces import Pieces, cut_at_corners, find_jumps
from powerinv_sym.numeric.in_floats import compile_in_floats
from powerinv_sym.numeric.one_dimension import split_point
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbols import v

PRICE = sp.Symbol("p", positive=True)
# Every price, and every demand that an inner model is solved for, lies between these.
SMALLEST, LARGEST = 1e-12, 1e15
_SAMPLES = 1000
_ROUNDING = 1e-9


class DemandCurve:
    """A period's demand as a function of the price, from `low` to `high`. It must never rise."""

    def __init__(self, formula: sp.Expr, low: float, high: float) -> None:
        self._formula, self._function = formula, compile_in_floats(formula, (PRICE,))
        self._ends = (low, high)
        self.low, self.high = max(low, SMALLEST), min(high, LARGEST)
        ratio = self.high / self.low
        prices = [self.low * ratio ** (step / _SAMPLES) for step in range(_SAMPLES)] + [self.high]
        for piece in self._pieces.in_order[1:] if self._pieces else ():
            corner = low + float(piece.start)  # A jump may lie between two samples.
            prices += [corner * (1 - _ROUNDING), corner * (1 + _ROUNDING)]
        prices.sort()
        if rises := [(a, b) for a, b in pairwise(prices) if self(b) > self(a) * (1 + _ROUNDING)]:
            raise self._rise_error(*min(rises, key=lambda pair: abs(log(pair[0]))))
        if self(self.low) < SMALLEST:
            within = "" if high == inf else f" from {format_value(low)} to {format_value(high)}"
            raise InputError(f"demand is not positive at any price{within}")

    def __call__(self, price: float) -> float:
        """Return the demand at a price. It is 0 where the formula is negative or has no value."""
        value = self._value(price)
        return value if value > 0 else 0.0

    def _value(self, price: float) -> float:
        try:
            return float(self._function(price))
        except (ValueError, TypeError, ZeroDivisionError):  # TypeError: the value is complex.
            return nan
        except OverflowError:  # Such as exp(p) in a denominator, or a negative power near 0.
            return inf if price < 1 else 0.0

    def _rise_error(self, cheap: float, expensive: float) -> InputError:
        first, second = (f"{format_value(self(p))} at p = {p:.4g}" for p in (cheap, expensive))
        fault = f"must never rise with the price, but is {first} and {second}"
        if isnan(self._value(cheap)):
            fault = f"has no value at p = {cheap:.4g}"
        return InputError(
            f"demand {fault}. If it is meant only for some prices, give those as prices"
        )

    def highest_price_selling(self, demand: float) -> float:
        """Find the highest price with at least this demand, or the lowest if there is none."""
        low, high = self.low, self.high
        if self(high) >= demand:
            return high
        while low < (middle := split_point(low, high)) < high:
            low, high = (middle, high) if self(middle) >= demand else (low, middle)
        return low

    @cached_property
    def _pieces(self) -> Pieces | None:
        """The formula's smooth pieces, in the price's distance v from the lowest."""
        low, high = (sp.oo if end == inf else sp.Rational(str(end)) for end in self._ends)
        return cut_at_corners(self._formula.xreplace({PRICE: low + v}), v, high - low)

    @cached_property
    def is_proved_never_to_rise(self) -> bool:
        """Whether the formula is proved, and not only sampled, to fall or stay level."""
        pieces = self._pieces
        if pieces is None or not pieces.are_proved:
            return False
        in_order = pieces.in_order
        return all(jump.size and jump.size.is_negative for jump in find_jumps(in_order)) and all(
            is_never_negative(-each.from_start.diff(v), v, each.width) for each in in_order
        )
