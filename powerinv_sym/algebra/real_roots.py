"""Odd roots of negative numbers, which a reader takes to be real and sympy does not."""

from math import copysign
from typing import Any

import sympy as sp


class RealRoot(sp.Function):
    """The real root of odd degree. Its arguments are a base and an exponent such as 1/3.

    It becomes an ordinary power as soon as the sign of its base is known.
    """

    @classmethod
    def eval(cls, base: sp.Expr, exponent: sp.Rational) -> sp.Expr | None:
        """Simplify the root if the sign of its base allows. sympy calls this as a root is built."""
        if base.is_nonnegative:
            return base**exponent
        if base.is_nonpositive or base.could_extract_minus_sign():
            return -cls(-base, exponent)
        if base.is_Pow and base.exp.is_Integer and base.exp % exponent.q == 0:
            return base.base ** (base.exp * exponent)
        return None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        """Differentiate the root with respect to its base."""
        base, exponent = self.args
        return exponent * self / base if argindex == 1 else sp.S.Zero

    @staticmethod
    def _imp_(base: float, exponent: float) -> float:
        """Evaluate the root in floats, for `lambdify`."""
        return copysign(1, base) * abs(base) ** exponent

    def _eval_power(self, power: sp.Expr) -> sp.Expr | None:
        base, exponent = self.args
        return base ** (exponent * power) if power.is_Integer and power % exponent.q == 0 else None

    def _eval_is_real(self) -> bool | None:
        return self.args[0].is_real

    def _sympystr(self, printer: Any) -> str:
        return "({})**({})".format(*map(printer._print, self.args))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        root = rf"\sqrt[{self.args[1].q}]{{{printer._print(self.args[0])}}}"
        return root if exp is None else rf"\left({root}\right)^{{{exp}}}"


def is_odd_root(exponent: sp.Expr) -> bool:
    """Whether an exponent is a fraction with an odd denominator, such as 1/3 or -2/5."""
    return bool(exponent.is_Rational and exponent.q > 1 and exponent.q % 2 == 1)


def real_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """Raise `base` to a power, taking an odd root of a negative number to be real.

    >>> real_power(sp.S(-8), sp.Rational(1, 3)), real_power(sp.S(-8), sp.Rational(2, 3))
    (-2, 4)
    """
    if is_odd_root(exponent) and not base.is_nonnegative:
        return RealRoot(base, sp.Rational(1, exponent.q)) ** exponent.p
    return base**exponent
