"""The two decisions of a cycle of any length, and what a model can fix of them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from powerinv_sym.models.interface import Decisions
from powerinv_sym.numeric.arguments import Range, argument

if TYPE_CHECKING:
    import sympy as sp

_LONGEST = Fraction(10**100)
_A_LENGTH = Range("a number from 1e-100 to 1e100", highest=_LONGEST, lowest=1 / _LONGEST)
_IN_THE_CYCLE = Range("a number from 0 to T", highest=_LONGEST, lowest=Fraction(0))


@dataclass(frozen=True, repr=False)
class CycleTimes(Decisions):
    """A cycle of the length T, whose stock runs out at t1. One that the model fixes may be None."""

    T: Any = argument("length of a cycle", unit="time", allowed=_A_LENGTH, symbol="T", default=None)
    t1: Any = argument(
        "time at which stock runs out",
        unit="time",
        allowed=_IN_THE_CYCLE,
        symbol="t_1",
        default=None,
    )


class Timing(NamedTuple):
    """A model's limits on T and t1: a fixed `length`, whether stock may run out, a shelf life."""

    length: Fraction | None = None
    shortages: bool = True
    shelf_life: Fraction | None = None

    @property
    def longest(self) -> "sp.Expr":
        """The largest feasible T: the fixed length, or infinity."""
        import sympy as sp

        return sp.oo if self.length is None else sp.Rational(self.length)
