"""What `solve` gives for `Pricing`."""

from dataclasses import dataclass, field
from typing import Any

from powerinv_sym.models.interface import Model
from powerinv_sym.numeric.policy import Solution
from powerinv_sym.printing.tables import Table, format_value

_MEANINGS = {
    "price": "of a unit",
    "demand": "in a basic period, at that price",
    "profit": "per unit time: takings, less purchases, less the cost below",
    "roi": "return on investment: takings over all outlay, less 1",
}


@dataclass(frozen=True)
class PricedPolicy(Solution):
    """The best price, and the policy that goes with it.

    Attributes
    ----------
    price : float
        The price of one item, in money.
    demand : float
        The demand of one basic period at that price, in items.
    profit : float
        The takings, less the purchases and the policy's cost, in money per unit time.
    roi : float
        The return on investment: the takings over the purchases and that cost, less 1.
    upper_bound : float
        No price and policy give more of the objective, the profit or the return, if demand never
        rises.
    optimality : str
        "proved" if demand is proved never to rise, and `upper_bound` is within 0.1% of the
        objective. Otherwise "tested": it is the best that a search found.
    searched : tuple of float or None
        If it was tested, the lowest and the highest price of the search.
    policy : Policy or CyclePolicy
        The inner model's policy, with that model's own costs. If items spoil or sales are lost, it
        is the most profitable policy and not the cheapest, so it has no certificate or lower bound.
    """

    price: float
    demand: float
    profit: float
    roi: float
    upper_bound: float
    optimality: str
    searched: tuple[float, float] | None
    policy: Any
    _model: Model[Any] = field(compare=False, repr=False)

    @property
    def cost(self) -> float:  # type: ignore[override]
        """The policy's cost per unit time, without the purchases."""
        return float(self.policy.cost)

    def _table(self) -> Table:
        rows: list[Any] = [(name, getattr(self, name), text) for name, text in _MEANINGS.items()]
        rows += [
            row for row in self.policy._table().rows if row[0] not in ("optimality", "lower_bound")
        ]
        if self.searched is None:
            rows.append(("optimality", self.optimality, "to within 0.1%"))
            rows.append(("upper_bound", self.upper_bound, "no price and policy give more"))
        else:
            prices = " to ".join(map(format_value, self.searched))
            rows.append(
                ("optimality", self.optimality, f"the best that was found, for prices {prices}")
            )
        return Table("Price and policy", (), rows)
