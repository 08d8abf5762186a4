"""The paper's decisions, k and m, and what the models that have them share."""

from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.interface import Decisions, Model, NoBestCycle, Result, Solver
from powerinv_sym.numeric.arguments import Range, argument
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import show

if TYPE_CHECKING:
    from powerinv_sym.numeric.policy import Policy

_LONGEST = Fraction(10**100)
_IN_CYCLE = Range("a number from 1e-100 to 1e100", highest=_LONGEST, lowest=1 / _LONGEST)
_WITH_STOCK = Range("a number from 0 to k", highest=_LONGEST, lowest=Fraction(0))


@dataclass(frozen=True, repr=False)
class Periods(Decisions):
    """A cycle of k basic periods, m of them with stock. Both are held as fractions."""

    k: Any = argument("basic periods in a cycle", unit="", allowed=_IN_CYCLE, symbol="k")
    m: Any = argument("basic periods with stock", unit="", allowed=_WITH_STOCK, symbol="m")

    def __post_init__(self) -> None:
        """The range of m ends at k, and its error says where that is."""
        k, m = _IN_CYCLE.read(self.k), _WITH_STOCK.read(self.m)
        if k is None:
            raise InputError(f"k must be {_IN_CYCLE.words}, not {quoted(self.k)}")
        if m is None or m > k:
            raise InputError(f"m must be {_WITH_STOCK.words} = {show(k)}, not {quoted(self.m)}")
        vars(self).update(k=k, m=m)


class PeriodSolver(Solver[Periods]):
    """A solver whose decisions are k and m."""

    @abstractmethod
    def integer_cost(self, k: int, m: int) -> float:
        """The cost per unit time of an integer policy."""

    def relaxed_cost(self, k: Fraction, m: Fraction) -> float:
        """The cost where k or m is not an integer. Most models give that no meaning."""
        given = f"{float(k):g} and {float(m):g}"
        raise InputError(f"with a model, k and m must be integers, not {given}")

    @abstractmethod
    def best_policy(self, least_m: int) -> "Policy | NoBestCycle":
        """The best policy with m >= `least_m`. Ties go to the smallest m, then the smallest k."""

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
    """A model whose cycle is a whole number of basic periods."""

    decisions = Periods

    @abstractmethod
    def solver(self, p: Parameters) -> PeriodSolver:
        """This model's solver for the shop `p`."""
