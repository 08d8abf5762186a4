"""What `solve` gives for `ContinuousCycle`."""

from dataclasses import dataclass

from powerinv_sym.numeric.policy import Solution
from powerinv_sym.printing.tables import Table, format_value

_MEANINGS = {
    "T": "time between orders",
    "t1": "time at which stock runs out",
    "Q": "units in an order",
    "S": "level just after an order",
    "s": "level just before an order",
    "cost": "per unit time, made of:",
    **dict.fromkeys(["holding", "backlogging", "ordering"], ""),
}
_OF_LOSSES = {
    "spoilage": "",
    "lost_sales": "",
    "spoiled": "units in a cycle",
    "lost": "sales in a cycle",
}


@dataclass(frozen=True, kw_only=True)
class CyclePolicy(Solution):
    """The best cycle of any length. Every cost is in money per unit time.

    Attributes
    ----------
    T : float
        The length of a cycle, in units of time.
    t1 : float
        The time after a delivery at which stock runs out.
    Q : float
        The lot size: the items in one order.
    S, s : float
        The net stock just after a delivery and just before one, in items.
    cost : float
        The total cost. It is the sum of the next five.
    holding, backlogging, ordering, spoilage, lost_sales : float
        The costs of holding stock, of waiting customers, of orders, of spoiled items, and of the
        customers who do not wait.
    spoiled, lost : float
        The items that deteriorate in one cycle, and the sales that are lost in one.
    closing_cost : float or None
        The cost of turning every customer away. None if all customers wait.
    closing_is_cheaper : bool
        Whether that is less than the policy's `cost`.
    optimality : str
        "proved" if the shapes of the costs of one customer were proved, and `lower_bound` is within
        0.01% of the cost. Otherwise "tested": it is the best that a search found.
    lower_bound : float
        No policy costs less. If the shapes were not proved, it is 0.
    searched : tuple of float or None
        If it was tested, the shortest and the longest T that were tried.
    """

    T: float
    t1: float
    Q: float
    S: float
    s: float
    cost: float
    holding: float
    backlogging: float
    ordering: float
    spoilage: float
    lost_sales: float
    spoiled: float
    lost: float
    closing_cost: float | None
    closing_is_cheaper: bool
    optimality: str
    lower_bound: float
    searched: tuple[float, float] | None

    def _table(self) -> Table:
        meanings = _MEANINGS | (_OF_LOSSES if self.spoiled or self.lost else {})
        rows = [(name, getattr(self, name), meaning) for name, meaning in meanings.items()]
        if self.closing_is_cheaper:
            rows.append(("closing_cost", self.closing_cost, "closing the shop is cheaper"))
        if self.searched is None:
            rows.append(("optimality", self.optimality, "to within 0.01%"))
            rows.append(("lower_bound", self.lower_bound, "no policy costs less"))
        else:
            lengths = " to ".join(dict.fromkeys(map(format_value, self.searched)))
            rows.append(
                ("optimality", self.optimality, f"the best that was found, for T = {lengths}")
            )
        return Table("Policy", (), rows)
