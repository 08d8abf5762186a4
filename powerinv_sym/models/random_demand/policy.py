"""The policy that `solve` returns for `RandomDemand`."""

from dataclasses import dataclass, field

from powerinv_sym.models.random_demand.certificate import RuleCertificate
from powerinv_sym.numeric.policy import Solution
from powerinv_sym.printing.tables import Table

_MEANINGS = {
    "s": "order when a period opens at this position or below",
    "S": "the position just after an order",
    "T": "mean time between orders",
    "Q": "mean units in an order",
    "mean_demand": "in a period",
    "fill_rate": "share of the demand that is met from stock at once",
    "cost": "expected per unit time, made of:",
    **dict.fromkeys(["holding", "backlogging", "ordering"], ""),
}


@dataclass(frozen=True)
class RandomPolicy(Solution):
    """An (s, S) rule: if a period opens at a position of `s` or less, order up to `S`.

    The inventory position is the net stock plus what is on order.

    Attributes
    ----------
    s : int
        The reorder point, in items.
    S : int
        The order-up-to level, in items.
    T : float
        The mean time between orders, in units of time.
    Q : float
        The mean size of an order, in items.
    mean_demand : float
        The mean demand of a period, in items. It is above D if a normal demand often falls below 0.
    cost : float
        The expected cost, in money per unit time. It is the sum of the next three.
    holding : float
        The expected cost of holding stock, in money per unit time.
    backlogging : float
        The expected cost of keeping customers waiting, in money per unit time.
    ordering : float
        The expected cost of the orders, in money per unit time.
    fill_rate : float
        The share of the demand that is met from stock at once.
    certificate : RuleCertificate
        The comparisons that show the rule to be optimal.
    """

    s: int
    S: int
    T: float
    Q: float
    mean_demand: float
    cost: float
    holding: float
    backlogging: float
    ordering: float
    fill_rate: float
    certificate: RuleCertificate = field(compare=False, repr=False)  # type: ignore[assignment]

    def _table(self) -> Table:
        rows = [(name, getattr(self, name), meaning) for name, meaning in _MEANINGS.items()]
        return Table("Policy for random demand", (), rows)
