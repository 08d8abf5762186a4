"""The decisions under random demand: the reorder point s and the order-up-to level S."""

from dataclasses import dataclass

from powerinv_sym.models.interface import Decisions, InfeasiblePolicy
from powerinv_sym.numeric.arguments import LARGEST, Range, argument

_POSITION = Range("a whole number from -1e15 to 1e15", lowest=-LARGEST, integers_only=True)


@dataclass(frozen=True, repr=False)
class Rule(Decisions):
    """An (s, S) rule: if a period opens at an inventory position of s or less, order up to S."""

    s: int = argument("reorder point", unit="items", allowed=_POSITION, symbol="s")
    S: int = argument("order-up-to level", unit="items", allowed=_POSITION, symbol="S")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.s >= self.S:
            raise InfeasiblePolicy(
                f"s must be below S = {self.S}, not {self.s}. To order in every period that "
                f"follows a sale, take s = {self.S - 1}"
            )
