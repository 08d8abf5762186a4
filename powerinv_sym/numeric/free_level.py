"""The optimum when the order level S may be any number from 0 to Q."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath
import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.numeric.compiling import PARAMETER_SYMBOLS, compile_rational
from powerinv_sym.numeric.parameters import Parameters, require_parameters
from powerinv_sym.printing.tables import Table, Tabular
from powerinv_sym.symbolic import free_level

# The cost holds x ** (1 / n), so it is not rational. Over the range of the parameters its terms
# cancel by up to 1e60, and neighbouring costs differ by as little as 1e-90 of themselves.
_DIGITS, _TIE = 300, mpmath.mpf("1e-180")


@dataclass(frozen=True)
class FreeLevelPolicy(Tabular):
    """A policy whose order level may be any number from 0 to the lot size.

    Attributes
    ----------
    k : int
        The number of basic periods in a cycle.
    S : float
        The order level, in items.
    cost : float
        The total cost, in money per unit time.
    """

    k: int
    S: float
    cost: float

    def _table(self) -> Table:
        rows = [("k", self.k), ("S", self.S), ("cost", self.cost)]
        return Table("Policy with a free order level", (), rows)


@cache
def _formulas() -> tuple[Callable[..., Fraction], Callable[..., Any]]:
    arguments = (*PARAMETER_SYMBOLS, symbols.k, symbols.m, symbols.x)
    results = [free_level.order_level(), free_level.cost()]
    stockout_time = compile_rational(free_level.best_stockout(), symbols.k)
    return stockout_time, sp.lambdify(arguments, results, "mpmath")


def _at_best_level(p: Parameters, k: int) -> Any:
    """(S, cost) for a cycle of k periods, at the working precision."""
    stockout, level_and_cost = _formulas()
    values: tuple[Any, ...] = (*astuple(p), k, *divmod(stockout(p, k), 1))
    return level_and_cost(*(mpmath.mpf(v.numerator) / v.denominator for v in values))


def solve_free_level(p: Parameters) -> FreeLevelPolicy:
    """Find the best policy when the order level S need not be a multiple of D.

    This goes beyond the paper. At its best S, the cost of a cycle is convex in k. So the first k at
    which the cost per unit time stops falling is the global optimum.

    Parameters
    ----------
    p : Parameters
        The shop.

    Returns
    -------
    FreeLevelPolicy
        The best integer k and real S, and their cost.

    Raises
    ------
    InputError
        If `p` is not `Parameters`.

    Examples
    --------
    >>> best = solve_free_level(Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600))
    >>> best.k, round(best.S, 4), round(best.cost, 6)
    (5, 57.7778, 253.925926)
    """
    require_parameters(p)

    def stops_falling(k: int) -> bool:
        _, cost = _at_best_level(p, k)
        _, next_cost = _at_best_level(p, k + 1)
        return bool(next_cost >= cost * (1 - _TIE))

    with mpmath.workdps(_DIGITS):
        # By hand, because `bisect` cannot index the 1e37 periods that a cycle may have.
        falls, stopped = 0, 1
        while not stops_falling(stopped):
            falls, stopped = stopped, 2 * stopped
        while stopped - falls > 1:
            middle = (falls + stopped) // 2
            if stops_falling(middle):
                stopped = middle
            else:
                falls = middle
        level, cost = _at_best_level(p, stopped)
        return FreeLevelPolicy(stopped, float(level), float(cost))
