"""The values that the arguments of `Pricing` can take, and its decisions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from powerinv_sym.errors import InputError
from powerinv_sym.models.interface import Decisions
from powerinv_sym.numeric.arguments import NOT_NEGATIVE, Allowed, argument
from powerinv_sym.numeric.exact_numbers import number_to_source


@dataclass(frozen=True)
class AnyValue(Allowed):
    """The values of an argument that `Pricing` checks itself."""

    description: str = ""

    def read(self, value: object) -> object:
        return value

    def to_source(self, value: object) -> str:
        return repr(value)


@dataclass(frozen=True)
class PriceRange(Allowed):
    """The values of `prices`: a pair of numbers, or text such as "20, 50"."""

    description: str = "the lowest price and a higher one, as in (20, 50)"

    def read(self, value: Any) -> tuple[Any, ...] | None:
        ends = (
            re.split(r"\s+to\s+|[,;\s]+", value.strip("()[] ")) if isinstance(value, str) else value
        )
        if not hasattr(ends, "__len__") or isinstance(ends, Mapping | bytes) or len(ends) != 2:
            return None
        low, high = map(NOT_NEGATIVE.read, ends)
        return None if low is None or high is None or low >= high else (low, high)

    def to_source(self, value: tuple[Fraction, Fraction]) -> str:
        return f"({', '.join(map(number_to_source, value))})"


@dataclass(frozen=True, repr=False)
class PriceAndPolicy(Decisions):
    """A price, and the decisions of the inner model by name."""

    price: Any = argument("price of a unit", unit="money", allowed=NOT_NEGATIVE)
    policy: Any = argument(
        "decisions of the inner model", unit="", allowed=AnyValue(), default=None
    )

    @classmethod
    def from_values(cls, values: Mapping[str, object]) -> Self:
        if "price" not in values:
            raise InputError("give the price too, as in price=32")
        return cls(values["price"], {name: x for name, x in values.items() if name != "price"})

    @classmethod
    def values_in(cls, solution: Any) -> dict[str, Any]:
        return {"price": solution.price, **solution._model.decisions.values_in(solution.policy)}


def has_lost_sales(model: object) -> bool:
    """Tell whether some of an inner model's customers leave in a stockout."""
    return bool(getattr(model, "waiting_share", 1) != 1)


def require_supported_objective(objective: str, model: object) -> None:
    """Refuse the return on investment for an inner model that has lost sales."""
    if objective == "roi" and has_lost_sales(model):
        raise InputError("the return on investment is not supported with lost sales")
