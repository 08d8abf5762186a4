"""`derive`: the paper's numbered equations, each computed when it is first asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.algebra.rearranging import factor_unless_exp, linear_root
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.symbolic import costs, demand, level, optimum, profile
from powerinv_sym.symbolic.demand import GENERAL, POWER, Pattern
from powerinv_sym.symbolic.equations import NUMBERS, Equations
from powerinv_sym.symbolic.patterns import read_pattern
from powerinv_sym.symbols import i, k, m, n, t, tau, ubar

_C = sp.Function("C")
_I1, _I2, _Ii = (sp.Function(name) for name in ("I_1", "I_2", "I_i"))
_PERIOD = (t, (i - 1) * tau, i * tau)

# Each equation's left side, and the function that derives its right side.
_EQUATIONS: dict[int, tuple[sp.Expr, Callable[[Pattern], sp.Expr]]] = {
    1: (sp.Derivative(level.LEVEL(t), t), demand.slope),
    2: (_I1(t), level.first_period),
    3: (_Ii(t), level.later_period),
    4: (level.LEVEL(t), level.level),
    5: (sp.Sum(sp.Integral(_Ii(t), _PERIOD), (i, 1, m)), costs.stock_area),
    6: (_I1(k, m), costs.average_stock),
    7: (sp.Sum(sp.Integral(-_Ii(t), _PERIOD), (i, m + 1, k)), costs.shortage_area),
    8: (_I2(k, m), costs.average_shortage),
    9: (sp.Function("C_1")(k, m), costs.holding),
    10: (sp.Function("C_2")(k, m), costs.backlogging),
    11: (sp.Function("C_3")(k), costs.ordering),
    12: (_C(k, m), costs.total),
    13: (_C(k, m), costs.total),
    14: (sp.Derivative(_C(k, m), m), optimum.slope_in_m),
    15: (sp.Derivative(_C(k, m), k), optimum.slope_in_k),
    16: (sp.S.Zero, optimum.slope_in_m),
    17: (sp.S.Zero, optimum.slope_in_k),
    18: (m, optimum.best_m),
    19: (symbols.k_0, optimum.k0),
    20: (symbols.m_0, optimum.m0),
    21: (symbols.C_0, optimum.least_cost),
    23: (symbols.k_m, profile.best_k),
    24: (_C(m), profile.relaxed_cost),
    25: (sp.Derivative(_C(m), m), profile.relaxed_slope),
    27: (sp.Derivative(_C(m), m, 2), profile.relaxed_curvature),
    28: (sp.Symbol("k_1", positive=True), lambda pattern: profile.best_k(pattern, 1)),
    29: (sp.Symbol("k_2", positive=True), lambda pattern: profile.best_k(pattern, 2)),
}


def equation_number(number: Any) -> int:
    """Return `number` as an int. Raises `InputError` if the paper has no such equation."""
    if isinstance(number, bool) or not isinstance(number, Integral) or int(number) not in NUMBERS:
        raise InputError(f"the equation number must be 1 to 29, not {quoted(number)}")
    return int(number)


def left_sides(number: Any) -> tuple[sp.Expr, ...]:
    """Return the quantities that an equation gives: one as a rule, two for (26), none for (22)."""
    if number in _EQUATIONS:
        return (_EQUATIONS[number][0],)
    return (symbols.b, symbols.c) if number == 26 else ()


@dataclass(frozen=True, repr=False)
class Derivation(Equations):
    """Everything that follows from equation (1), for one demand pattern."""

    _pattern: Pattern

    def equation(self, number: int) -> sp.Rel | sp.Tuple:
        """Give one of the paper's equations, as sympy derives it.

        Parameters
        ----------
        number : int
            The paper's number for it, from 1 to 29.

        Returns
        -------
        sympy.Rel or sympy.Tuple
            The equation, with the result on `.rhs`. (16) and (17) read 0 = ..., (22) is an
            inequality, and (26) is a pair of equations: b, then c.

        Raises
        ------
        InputError
            If the paper has no such equation.

        Examples
        --------
        >>> derive().equation(11)
        Eq(C_3(k), A/(k*tau))
        """
        number = equation_number(number)
        if number == 22:
            left, right = self._derive_for_pattern(lambda p: sp.Tuple(*optimum.condition(p).args))
            return sp.Gt(left, right, evaluate=False)
        if number == 26:
            b, c = self._derive_for_pattern(lambda p: sp.Tuple(*profile.quadratic(p)))
            return sp.Tuple(
                sp.Eq(symbols.b, b, evaluate=False), sp.Eq(symbols.c, c, evaluate=False)
            )
        left, step = _EQUATIONS[number]
        right = step(self._pattern) if number <= 4 else self._derive_for_pattern(step)
        return sp.Eq(left, right, evaluate=False)

    @property
    def hessian(self) -> sp.ImmutableMatrix:
        """The second derivatives of (12), in the order (k, m)."""
        return self._derive_for_pattern(optimum.hessian)

    @property
    def mean_time(self) -> sp.Expr:
        """The mean time of a sale, as a fraction of the basic period."""
        return costs.mean_time(self._pattern)

    @property
    def equivalent_n(self) -> sp.Expr:
        """The index of the power pattern that has the same costs: the `n` to hand to `solve`."""
        index = linear_root(costs.mean_time(POWER) - ubar, n)
        return factor_unless_exp(index.subs(ubar, self.mean_time))

    def _derive_for_pattern(self, step: Callable[..., Any]) -> Any:
        """Run a step of the derivation past (4). A user's pattern enters only as its mean time."""
        if self._pattern == POWER:
            return step(POWER)
        return step(GENERAL).xreplace({ubar: self.mean_time})

    def __repr__(self) -> str:
        share = self._pattern.share
        return "derive()" if share is None else f"derive(pattern={share})"


def derive(pattern: sp.Expr | sp.Lambda | None = None) -> Derivation:
    """Return the derivation for the paper's power pattern, or for a user's cumulative share."""
    return Derivation(POWER if pattern is None else read_pattern(pattern))
