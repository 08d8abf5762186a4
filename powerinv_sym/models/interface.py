"""The interface that every model has, the paper's included.

A `Model` holds the model's own arguments, such as a deterioration rate. `model.solver(p)` gives a
`Solver` for one shop, which finds the optimum and prices any `Decisions`. `model.derivation()`
gives the equations. `solve`, `cost` and `derive` in `solving.py` use nothing else, and
`paper_model.py` is the shortest example.

A model imports its solver and its derivation inside the methods that return them. So the command
can list every model's flags, and still load only the model that it solves.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from powerinv_sym.errors import InputError
from powerinv_sym.numeric.arguments import Arguments, declared_arguments
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    from powerinv_sym.numeric.policy import Solution
    from powerinv_sym.symbolic.equations import Equations

# The type that `solve` returns for a model.
Result = TypeVar("Result", bound="Solution | None", covariant=True)


class InfeasiblePolicy(InputError):
    """Decisions that are each in range, but break a constraint such as m <= k."""


@dataclass(frozen=True, repr=False)
class Decisions(Arguments):
    """The numbers that a shop chooses, such as k and m. Each field is declared by `argument`.

    A condition that joins two of them, such as m <= k, belongs in `__post_init__`, which raises
    `InfeasiblePolicy` for it.
    """

    @classmethod
    def from_values(cls, values: Mapping[str, object]) -> Self:
        """Build the decisions from a user's values, by name. Refuse unknown and missing names."""
        own = declared_arguments(cls)
        for name in values:
            if name not in own:
                raise InputError(f"this model has no {name}; its decisions are {' and '.join(own)}")
        # A missing decision is passed as None, so that its own check reports it.
        required = {name: None for name, declaration in own.items() if declaration.is_required}
        return cls(**{**required, **values})

    @classmethod
    def values_in(cls, solution: "Solution") -> dict[str, Any]:
        """Return the value of each decision in a solution, by name."""
        return {name: getattr(solution, name) for name in declared_arguments(cls)}


DecisionsT = TypeVar("DecisionsT", bound=Decisions)


@dataclass(frozen=True)
class NoBestCycle:
    """The result of a solver when no optimum exists, because longer cycles always cost less.

    Their cost per unit time tends to `closing_cost`. `reason` explains that to the user.
    """

    closing_cost: float
    reason: str
    in_brief: ClassVar[str] = "no cycle is best"


class StockCurve(NamedTuple):
    """The points (time, net stock) of a plot, in order. `covers` names the span of time shown."""

    points: list[tuple[float, float]]
    covers: str = "one cycle"


class Solver(ABC, Generic[DecisionsT]):
    """The costs and the optimum of one model, for one set of `Parameters`."""

    @abstractmethod
    def cost(self, decisions: DecisionsT) -> float:
        """Return the cost per unit time of these decisions."""

    @abstractmethod
    def optimum(self) -> "Solution | NoBestCycle":
        """Find the policy with the least cost per unit time."""

    def optimum_with_zero_stock(self) -> "Solution | NoBestCycle":
        """Find the best policy when m = 0 is feasible too. A model that has no m refuses."""
        raise InputError("allow_zero_stock admits m = 0, and this model has no m")

    def stock_curve(self, decisions: DecisionsT) -> StockCurve | None:
        """Return the net stock over time, for a plot, or None if the solver draws no curve."""
        return None


class ModelSwitch(NamedTuple):
    """A flag that selects a model and takes no value, such as --random, with its help text."""

    name: str
    meaning: str


@dataclass(frozen=True, repr=False)
class Model(Arguments, ABC, Generic[Result]):
    """An inventory model. Its fields are the arguments that it has beyond the six parameters.

    A user passes it to `solve`, `cost` or `derive`, and does not call its methods.

    Attributes
    ----------
    decisions : type
        The class that declares its decisions.
    """

    decisions: ClassVar[type[Decisions]]
    # A model that needs no argument has a flag of its own, so that the command can select it.
    _switch: ClassVar[ModelSwitch | None] = None

    @abstractmethod
    def solver(self, p: Parameters) -> Solver[Any]:
        """Return this model's solver for the shop `p`."""

    @abstractmethod
    def derivation(self) -> "Equations":
        """Return this model's equations, with the values of its arguments put in."""

    @property
    def _is_linear_in_demand(self) -> bool:
        """Whether each policy's cost is a constant plus a multiple of D, as `Pricing` needs."""
        return False

    @property
    def _redundant_parameters(self) -> set[str]:
        """The shop's parameters whose rows would add nothing to a sensitivity table."""
        return set()

    def _tabulated_results(self, solution: Any) -> dict[str, float]:
        """Return the values of a solution that a sensitivity table shows, by name."""
        return {**self.decisions.values_in(solution), "Q": solution.Q, "cost": solution.cost}

    @classmethod
    def general_derivation(cls) -> "Equations":
        """Return this model's equations, with its arguments left as symbols."""
        raise InputError(f"give this model its arguments, as in {cls.__name__}(...)")
