"""The policies of the models beyond the paper, which add spoiled items and lost sales."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from powerinv_sym.models.interface import InfeasiblePolicy
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy
from powerinv_sym.printing.tables import Table


@dataclass(frozen=True, kw_only=True)
class ModelPolicy(Policy):
    """A `Policy` of a model beyond the paper. Its `S` is the highest level of stock.

    Attributes
    ----------
    exact_cost : Fraction or None
        The cost as a fraction, or None if it is not one.
    spoiled : float
        The items that deteriorate in one cycle.
    lost : float
        The sales that are lost in one cycle, in items.
    spoilage : float
        The cost of the spoiled items, in money per unit time. It is part of `cost`.
    lost_sales : float
        The cost of the lost sales, in money per unit time. It is part of `cost`.
    """

    exact_cost: Fraction | None  # type: ignore[assignment]
    spoiled: float = 0.0
    lost: float = 0.0
    spoilage: float = 0.0
    lost_sales: float = 0.0


@dataclass(frozen=True, kw_only=True)
class LossesPolicy(ModelPolicy):
    """The best policy when goods spoil or customers leave.

    Attributes
    ----------
    closing_cost : float or None
        The cost per unit time of turning every customer away. None if all customers wait.
    closing_is_cheaper : bool
        Whether that is less than the policy's `cost`.
    """

    closing_cost: float | None
    closing_is_cheaper: bool

    def _table(self) -> Table:
        rows = [
            *super()._table().rows,
            ("spoilage", self.spoilage, ""),
            ("lost_sales", self.lost_sales, ""),
            ("spoiled", self.spoiled, "units in a cycle"),
            ("lost", self.lost, "sales in a cycle"),
        ]
        if self.closing_is_cheaper:
            rows.append(("closing_cost", self.closing_cost, "closing the shop is cheaper"))
        return Table("Policy", (), rows)


class CycleTotals(NamedTuple):
    """The totals of one cycle: items spoiled, lost and backlogged, and then four costs in money."""

    spoiled: Fraction
    lost: Fraction
    backlog: Fraction
    holding: Fraction
    backlogging: Fraction
    spoilage: Fraction
    lost_sales: Fraction


def losses_policy_fields(
    p: Parameters,
    k: int,
    m: int,
    cost: Fraction,
    is_exact: bool,
    totals: CycleTotals,
    closing_cost: Fraction | None,
) -> dict[str, Any]:
    """Compute every attribute of a `LossesPolicy` except its certificate, by name."""
    level, length = m * p.D + totals.spoiled, k * p.tau
    return {
        "k": k,
        "m": m,
        "T": float(length),
        "Q": float(level + totals.backlog),
        "S": float(level),
        "s": float(-totals.backlog),
        "cost": float(cost),
        "holding": float(totals.holding / length),
        "backlogging": float(totals.backlogging / length),
        "ordering": float(p.A / length),
        "exact_cost": cost if is_exact else None,
        "spoiled": float(totals.spoiled),
        "lost": float(totals.lost),
        "spoilage": float(totals.spoilage / length),
        "lost_sales": float(totals.lost_sales / length),
        "closing_cost": None if closing_cost is None else float(closing_cost),
        "closing_is_cheaper": closing_cost is not None and closing_cost < cost,
    }


def require_shelf_life(m: int, shelf_life: int | None) -> None:
    """Raise `InfeasiblePolicy` if m periods of stock would outlast the shelf life."""
    if shelf_life is not None and m > shelf_life:
        raise InfeasiblePolicy(f"m must be at most the shelf_life of {shelf_life}, not {m}")
