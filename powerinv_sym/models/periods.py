"""The model interface for the paper's decisions: a cycle of k periods, m of them with stock.

The paper's model, `Losses`, `Production` and `CustomModel` all decide k and m. Each is a
`PeriodModel`, and its `PeriodSolver` need define only `integer_cost` and `best_policy`.
"""

from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.interface import (
    Decisions,
    InfeasiblePolicy,
    Model,
    NoBestCycle,
    Result,
    Solver,
)
from powerinv_sym.numeric.arguments import Range, argument
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import format_value

if TYPE_CHECKING:
    from powerinv_sym.numeric.policy import Policy

_LARGEST_K = Fraction(10**100)
_K_RANGE = Range("a number from 1e-100 to 1e100", highest=_LARGEST_K, lowest=1 / _LARGEST_K)
_M_RANGE = Range("a number from 0 to k", highest=_LARGEST_K, lowest=Fraction(0))


@dataclass(frozen=True, repr=False)
class Periods(Decisions):
    """A cycle of k basic periods, m of them with stock. Both are held as fractions."""

    k: Any = argument("basic periods in a cycle", unit="", allowed=_K_RANGE, symbol="k")
    m: Any = argument("basic periods with stock", unit="", allowed=_M_RANGE, symbol="m")

    def __post_init__(self) -> None:
        """Check that k > 0 and 0 <= m <= k, and store both as fractions."""
        k, m = _K_RANGE.read(self.k), _M_RANGE.read(self.m)
        if k is None:
            raise InputError(f"k must be {_K_RANGE.description}, not {quoted(self.k)}")
        if m is None or m > k:
            raise (InputError if m is None else InfeasiblePolicy)(
                f"m must be {_M_RANGE.description} = {format_value(k)}, not {quoted(self.m)}"
            )
        vars(self).update(k=k, m=m)


class PeriodSolver(Solver[Periods]):
    """A solver whose decisions are k and m."""

    @abstractmethod
    def integer_cost(self, k: int, m: int) -> float:
        """Return the cost per unit time of an integer policy."""

    def relaxed_cost(self, k: Fraction, m: Fraction) -> float:
        """Return the cost at a fractional k or m. Only the paper's model defines one."""
        given = f"{float(k):g} and {float(m):g}"
        raise InputError(f"with a model, k and m must be integers, not {given}")

    @abstractmethod
    def best_policy(self, least_m: int) -> "Policy | NoBestCycle":
        """Find the best policy with m >= `least_m`. Ties go to the smallest m, then k."""

    def cost(self, decisions: Periods) -> float:
        k, m = decisions.k, decisions.m
        if k.denominator == m.denominator == 1:
            return self.integer_cost(int(k), int(m))
        return self.relaxed_cost(k, m)

    def optimum(self) -> "Policy | NoBestCycle":
        return self.best_policy(least_m=1)

    def optimum_with_zero_stock(self) -> "Policy | NoBestCycle":
        return self.best_policy(least_m=0)


@dataclass(frozen=True, repr=False)
class PeriodModel(Model[Result]):
    """A model whose cycle is an integer number of basic periods."""

    decisions = Periods

    @abstractmethod
    def solver(self, p: Parameters) -> PeriodSolver:
        """Return this model's solver for the shop `p`."""
