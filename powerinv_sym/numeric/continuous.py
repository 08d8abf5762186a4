"""The continuous relaxation of section 4, in which k and m need not be integers."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from powerinv_sym.numeric.compiling import compile_surd, exact_value
from powerinv_sym.numeric.parameters import Parameters, require_parameters
from powerinv_sym.numeric.surd import Surd
from powerinv_sym.printing.tables import Table, Tabular
from powerinv_sym.symbolic import optimum
from powerinv_sym.symbolic.demand import POWER


@dataclass(frozen=True)
class ContinuousOptimum(Tabular):
    """The stationary point of the cost, with k and m taken as real numbers.

    Attributes
    ----------
    k : float
        The paper's k0, equation (19): basic periods in a cycle.
    m : float
        The paper's m0, equation (20): basic periods with stock.
    cost : float
        The paper's C0, equation (21), in money per unit time. No integer policy costs less.
    feasible : bool
        Whether 1 <= m0 <= k0.
    """

    k: float
    m: float
    cost: float
    feasible: bool

    def _table(self) -> Table:
        rows = [("k0", self.k), ("m0", self.m), ("C0", self.cost), ("1 <= m0 <= k0", self.feasible)]
        return Table("Continuous optimum", (), rows)


def condition_sides(p: Parameters) -> list[Fraction]:
    """Evaluate the left and right sides of condition (22)."""
    return [exact_value(side, p) for side in optimum.condition(POWER).args]


def condition_holds(p: Parameters) -> bool:
    """Tell whether condition (22) holds, so that the cost has a stationary point."""
    left, right = condition_sides(p)
    return left > right


class StationaryPoint(NamedTuple):
    """The paper's k0, m0 and C0, exactly."""

    k: Surd
    m: Surd
    cost: Surd


@cache
def _stationary_point_formulas() -> list[Callable[..., Surd]]:
    """Compile k0, m0 and C0 to exact functions of the parameters."""
    return [compile_surd(step(POWER)) for step in (optimum.k0, optimum.m0, optimum.least_cost)]


def stationary_point(p: Parameters) -> StationaryPoint:
    """Evaluate k0, m0 and C0 of equations (19) to (21) exactly. Condition (22) must hold."""
    return StationaryPoint(*(formula(p) for formula in _stationary_point_formulas()))


def continuous_optimum(p: Parameters) -> ContinuousOptimum | None:
    """Find the optimum when k and m need not be integers: equations (19) to (21).

    Parameters
    ----------
    p : Parameters
        The shop.

    Returns
    -------
    ContinuousOptimum or None
        The stationary point of the cost (12). None if condition (22) fails, so that there is none.

    Raises
    ------
    InputError
        If `p` is not `Parameters`.

    Examples
    --------
    >>> best = continuous_optimum(Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600))
    >>> round(best.k, 5), round(best.m, 5), round(best.cost, 3)
    (4.73022, 1.41007, 252.279)
    """
    require_parameters(p)
    if not condition_holds(p):
        return None
    k, m, cost = stationary_point(p)
    feasible = m.compare(1) >= 0 and m.compare(k) <= 0
    return ContinuousOptimum(float(k), float(m), float(cost), feasible)
