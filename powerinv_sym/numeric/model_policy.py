"""The policies of the models beyond the paper."""

from dataclasses import dataclass
from fractions import Fraction

from powerinv_sym.numeric.policy import Policy
from powerinv_sym.tables import Table


@dataclass(frozen=True, kw_only=True)
class ModelPolicy(Policy):
    """A `Policy` in which `S` is the highest stock, and `exact_cost` is None if it is no fraction.

    A cycle sees `spoiled` units go bad and `lost` customers leave. Their costs per unit time,
    `spoilage` and `lost_sales`, are part of `cost`.
    """

    exact_cost: Fraction | None  # type: ignore[assignment]
    spoiled: float = 0.0
    lost: float = 0.0
    spoilage: float = 0.0
    lost_sales: float = 0.0


@dataclass(frozen=True, kw_only=True)
class LossesPolicy(ModelPolicy):
    """If customers can leave, `closing_cost` is the cost per unit time of turning all away."""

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


@dataclass(frozen=True, kw_only=True)
class ProductionPolicy(ModelPolicy):
    """Every k in `window` (first, last) was searched. No other can cost less than `bound`."""

    window: tuple[int, int]
    bound: float

    def _table(self) -> Table:
        meanings = {"m": "periods until stock runs out", "S": "highest level"}
        meanings |= {"Q": "units in a run", "T": "time between runs", "s": "level as a run starts"}
        rows = [(name, v, meanings.get(str(name), text)) for name, v, text in super()._table().rows]
        rows.append(
            ("window", "{} to {}".format(*self.window), "the values of k that were searched")
        )
        rows.append(("bound", self.bound, "no other k can cost less"))
        return Table("Policy", (), rows)
