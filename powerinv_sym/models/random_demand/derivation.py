"""The equations that `derive` returns for `RandomDemand`."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from powerinv_sym.errors import InputError
from powerinv_sym.models.random_demand import formulas
from powerinv_sym.symbolic.demand import PERIOD_START
from powerinv_sym.symbolic.derivation import equation_number
from powerinv_sym.symbolic.equations import Equations
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbols import S, X, s, t, tau, x, z

_SIDES: dict[int, Callable[[], tuple[sp.Expr, sp.Expr]]] = {
    1: lambda: (LEVEL(t).diff(t), formulas.slope()),
    4: lambda: (LEVEL(t), formulas.level().subs(x, (t - PERIOD_START) / tau)),
    6: lambda: (sp.Function("I_1")(z, X), formulas.mean_stock().piecewise()),
    8: lambda: (sp.Function("I_2")(z, X), formulas.mean_backlog().piecewise()),
    12: lambda: (sp.Function("C")(s, S), formulas.rule_cost()),
    16: lambda: (
        formulas.Expectation(formulas.time_in_stock().piecewise()),
        formulas.best_time_in_stock(),
    ),
}
# Where costs are on the closing level, these take the place of those above.
_AT_THE_END: dict[int, Callable[[], tuple[sp.Expr, sp.Expr]]] = {
    6: lambda: (_SIDES[6]()[0], formulas.closing_stock()),
    8: lambda: (_SIDES[8]()[0], formulas.closing_backlog()),
    16: lambda: (formulas.Expectation(sp.Piecewise((0, z < X), (1, True))), _SIDES[16]()[1]),
}


@dataclass(frozen=True, repr=False)
class RandomDerivation(Equations):
    """The equations of a period that has the total demand X and opens with the net stock z.

    They hold for every distribution of X, and for every lead time.

    Attributes
    ----------
    end_of_period : bool
        Whether (6), (8) and (16) are for the end of a period, and not for its mean.
    """

    end_of_period: bool = False

    def equation(self, number: int) -> sp.Rel:
        """Give one of this model's equations.

        Parameters
        ----------
        number : int
            The number of the paper's equation that has the same role. 1 is the slope, 4 the level,
            6 the mean stock and 8 the mean backlog. 12 is the cost of an (s, S) rule, in the G and
            mu of chapter 18. 16 is the condition on the best level when orders are free: the
            expected share of the time with stock, and what it must be.

        Returns
        -------
        sympy.Eq
            The equation, with the result on `.rhs`.

        Raises
        ------
        InputError
            If the model has no such equation.

        Examples
        --------
        >>> from powerinv_sym import RandomDemand, derive
        >>> derive(model=RandomDemand).equation(16).rhs
        w/(h + w)
        """
        number = equation_number(number)
        if number not in _SIDES:
            known = ", ".join(f"({each})" for each in _SIDES)
            raise InputError(f"this model has the equations {known}, and no ({number})")
        sides = _SIDES | _AT_THE_END if self.end_of_period else _SIDES
        return sp.Eq(*sides[number](), evaluate=False)

    def __repr__(self) -> str:
        return f"derive(model=RandomDemand{'(end_of_period=True)' if self.end_of_period else ''})"
