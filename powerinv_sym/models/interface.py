"""What a model is: its declared arguments and decisions, a solver, and a derivation.

A model imports its solver and its derivation inside the methods that return them. So the command
can list every model's flags, and still load only the model that it solves.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from powerinv_sym.errors import InputError
from powerinv_sym.numeric.arguments import Arguments, declared
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    from powerinv_sym.numeric.policy import Solution
    from powerinv_sym.symbolic.equations import Equations

Result = TypeVar("Result", bound="Solution | None", covariant=True)


@dataclass(frozen=True, repr=False)
class Decisions(Arguments):
    """The numbers that a shop chooses, such as k and m. Each field is declared by `argument`.

    A condition that joins two of them, such as m <= k, belongs in `__post_init__`.
    """

    @classmethod
    def given(cls, values: Mapping[str, object]) -> Self:
        """The decisions that a user has named. One that is left out is None, or its default."""
        own = declared(cls)
        for name in values:
            if name not in own:
                raise InputError(f"this model has no {name}; its decisions are {' and '.join(own)}")
        required = {name: None for name, declaration in own.items() if declaration.is_required}
        return cls(**{**required, **values})

    @classmethod
    def taken_in(cls, solution: "Solution") -> dict[str, Any]:
        """The value of each decision in a policy, by name."""
        return {name: getattr(solution, name) for name in declared(cls)}


Chosen = TypeVar("Chosen", bound=Decisions)


@dataclass(frozen=True)
class NoBestCycle:
    """Ever longer cycles cost ever less, and approach the `closing_cost` per unit time."""

    closing_cost: float
    reason: str


class StockCurve(NamedTuple):
    """Pairs of a time and the net stock then, in order, and the words that say what they cover."""

    points: list[tuple[float, float]]
    covers: str = "one cycle"


class Solver(ABC, Generic[Chosen]):
    """One model, in one shop. `Chosen` is the class of that model's decisions."""

    @abstractmethod
    def cost(self, decisions: Chosen) -> float:
        """The cost per unit time of these decisions."""

    @abstractmethod
    def optimum(self) -> "Solution | NoBestCycle":
        """The best policy."""

    def optimum_with_zero_stock(self) -> "Solution | NoBestCycle":
        """The best policy if m = 0 is feasible too. Only a model that has an m can give it."""
        raise InputError("allow_zero_stock admits m = 0, and this model has no m")

    def stock_curve(self, decisions: Chosen) -> StockCurve | None:
        """The net stock under these decisions, for a picture. None if the solver has none."""
        return None


class ModelSwitch(NamedTuple):
    """The `name` of a flag that takes no value, and its `meaning`."""

    name: str
    meaning: str


@dataclass(frozen=True, repr=False)
class Model(Arguments, ABC, Generic[Result]):
    """A model's arguments. `Result` tells type checkers what `solve` returns for it.

    Its members are for `solve`, `cost` and `derive`, which are what a user calls.

    Attributes
    ----------
    decisions : type
        The class that declares its decisions.
    """

    decisions: ClassVar[type[Decisions]]
    # For a model that can be asked for with no argument: the flag that does so, and its help.
    _switch: ClassVar[ModelSwitch | None] = None

    @abstractmethod
    def solver(self, p: Parameters) -> Solver[Any]:
        """This model's solver for the shop `p`."""

    @abstractmethod
    def derivation(self) -> "Equations":
        """Its equations, with its own numbers in them."""

    @classmethod
    def general_derivation(cls) -> "Equations":
        """Its equations, with its arguments left as symbols."""
        raise InputError(f"give this model its arguments, as in {cls.__name__}(...)")
