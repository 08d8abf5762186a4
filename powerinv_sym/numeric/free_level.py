"""The optimum when the order level S may be any number from 0 to Q."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import cache
from typing import Any

import mpmath
import sympy as sp

from powerinv_sym import symbols
from powerinv_sym.numeric.compiling import PARAMETER_SYMBOLS, exact_value
from powerinv_sym.numeric.marginal_costs import count_while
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
def _level_and_cost_formula() -> Callable[..., Any]:
    """Compile the order level and the cost for mpmath, in the parameters and k, m and x."""
    arguments = (*PARAMETER_SYMBOLS, symbols.k, symbols.m, symbols.x)
    return sp.lambdify(arguments, [free_level.order_level(), free_level.cost()], "mpmath")


def _best_level_and_cost(p: Parameters, k: int) -> Any:
    """Return the best order level S for a cycle of k periods, and its cost, as mpmath numbers."""
    m, x = divmod(exact_value(free_level.best_stockout(), p, k=k), 1)
    values = (mpmath.mpf(value.numerator) / value.denominator for value in (*astuple(p), k, m, x))
    return _level_and_cost_formula()(*values)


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

    def longer_cycle_is_cheaper(k: int) -> bool:
        _, cost = _best_level_and_cost(p, k)
        _, next_cost = _best_level_and_cost(p, k + 1)
        return bool(next_cost < cost * (1 - _TIE))

    with mpmath.workdps(_DIGITS):
        k = count_while(longer_cycle_is_cheaper) + 1
        level, cost = _best_level_and_cost(p, k)
        return FreeLevelPolicy(k, float(level), float(cost))
