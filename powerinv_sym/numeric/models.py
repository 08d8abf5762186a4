"""The two models beyond the paper, checked and held exactly."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, Self

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.numeric.parameters import LARGEST, SMALLEST, exact_number, written
from powerinv_sym.tables import Table, Tabular

MEANINGS = {
    "decay": "rate at which stock spoils, per unit time",
    "waste_cost": "cost of a spoiled unit",
    "shelf_life": "whole periods within which a unit must be sold",
    "waiting_share": "share of customers who wait in a shortage",
    "lost_sale_cost": "cost of a customer who does not",
    "rate": "units made per unit time",
}
_ALLOWED = {
    "shelf_life": "a whole number from 1 to 1e15",
    "waiting_share": "a share from 0 to 1, and if not 0 then at least 1e-15",
    "rate": "a number from 1e-15 to 1e15",
}


def _checked(name: str, value: Any) -> Any:
    if name == "shelf_life" and value is None:
        return None
    number, most = exact_number(value), 1 if name == "waiting_share" else LARGEST
    if number is not None and (SMALLEST <= number <= most or number == 0):
        if name not in ("shelf_life", "rate") or (name == "rate" and number):
            return number
        if number and number.denominator == 1:
            return int(number)
    allowed = _ALLOWED.get(name, "0 or a number from 1e-15 to 1e15")
    raise InputError(f"{name} ({MEANINGS[name]}) must be {allowed}, not {quoted(value)}")


@dataclass(frozen=True, repr=False)
class _Model(Tabular):
    def __post_init__(self) -> None:
        for name, value in self._values().items():
            object.__setattr__(self, name, _checked(name, value))

    def replace(self, **changes: Any) -> Self:
        """A copy with some values changed."""
        if unknown := sorted(changes.keys() - self._values().keys()):
            raise InputError(f"{unknown[0]} is not one of {', '.join(self._values())}")
        return type(self)(**self._values() | changes)

    def _values(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        values = self._values()
        given = [field.name for field in fields(self) if values[field.name] != field.default]
        listed = ", ".join(f"{name}={written(Fraction(values[name]))}" for name in given)
        return f"{type(self).__name__}({listed})"

    def _table(self) -> Table:
        rows = [(name, value, MEANINGS[name]) for name, value in self._values().items()]
        return Table(type(self).__name__, (), rows)


@dataclass(frozen=True, repr=False)
class Losses(_Model):
    """Goods that spoil and customers who leave, in any mix. With no argument it is the paper.

    Stock on hand decays at the rate `decay`, at `waste_cost` a unit, and must be sold within
    `shelf_life` whole periods. In a shortage the share `waiting_share` of customers waits, and each
    of the rest costs `lost_sale_cost`. Numbers are given as for `Parameters`.

    >>> Losses(decay="1/10", waste_cost=20)
    Losses(decay=0.1, waste_cost=20)
    """

    decay: Any = 0
    waste_cost: Any = 0
    shelf_life: Any = None
    waiting_share: Any = 1
    lost_sale_cost: Any = 0


@dataclass(frozen=True, repr=False)
class Production(_Model):
    """The lot is made at `rate` units per unit time, which must be above D / tau."""

    rate: Any


def model_of(values: Mapping[str, Any]) -> Losses | Production | None:
    """The model that has these arguments. With none, it is the paper's."""
    if "rate" in values and (others := [name for name in values if name != "rate"]):
        raise InputError(f"a production rate cannot go with {others[0]}: no model has both")
    return (Production if "rate" in values else Losses)(**values) if values else None
