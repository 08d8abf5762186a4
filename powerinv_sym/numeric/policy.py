"""The cost of a policy (k, m), and everything that a policy tells the shop to do."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar

from powerinv_sym.numeric.certificate import Certificate
from powerinv_sym.numeric.compiling import compile_rational
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import Table, Tabular
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import k as _k
from powerinv_sym.symbols import m as _m

_MEANINGS = {
    "k": "basic periods in a cycle",
    "m": "of them with stock",
    "T": "time between orders",
    "Q": "units in an order",
    "S": "level just after an order",
    "s": "level just before an order",
    "cost": "per unit time, made of:",
    **dict.fromkeys(["holding", "backlogging", "ordering"], ""),
}


@cache
def total_cost_formula() -> Callable[..., Fraction]:
    """Compile the total cost (12) to an exact function of (p, k, m). It does not check k and m."""
    return compile_rational(costs.total(POWER), _k, _m)


@cache
def _part_formulas() -> list[Callable[..., Fraction]]:
    """Compile the holding, backlogging and ordering costs (9) to (11), in (p, k, m)."""
    parts = (costs.holding, costs.backlogging, costs.ordering)
    return [compile_rational(part(POWER), _k, _m) for part in parts]


class Solution(Tabular):
    """The base class of the policies that `solve` returns, for any model.

    A subclass is a frozen dataclass, with a field for the `cost` per unit time and one for each of
    the model's decisions. It has a `certificate` only if the model's solver gives one.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]
    cost: float
    certificate: Certificate | None = None


@dataclass(frozen=True)
class Policy(Solution):
    """Every `T` time units the shop orders `Q` items, which raises its level from `s` to `S`.

    `solve` returns one, and there is seldom a reason to build your own.

    Attributes
    ----------
    k : int
        The number of basic periods in a cycle.
    m : int
        How many of those periods have stock. The rest are stockout periods.
    T : float
        The length of a cycle, in units of time.
    Q : float
        The lot size: the items in one order.
    S : float
        The order level: net stock just after a replenishment, in items.
    s : float
        The reorder point: net stock just before one, in items. A backlog makes it negative.
    cost : float
        The total cost, in money per unit time. It is the sum of the next three.
    holding : float
        The cost of holding stock, in money per unit time.
    backlogging : float
        The cost of keeping customers waiting, in money per unit time.
    ordering : float
        The cost of the orders, in money per unit time.
    exact_cost : Fraction
        The total cost as an exact fraction.
    certificate : Certificate or None
        The proof that the policy is optimal, if it comes from `solve`.

    Examples
    --------
    >>> from powerinv_sym import solve
    >>> policy = solve(Parameters(D=40, tau=1, n=3, h=4, w=2, A=600))
    >>> policy.T, policy.Q, policy.S, policy.s, policy.cost
    (5.0, 200.0, 80.0, -120.0, 252.0)
    """

    k: int
    m: int
    T: float
    Q: float
    S: float
    s: float
    cost: float
    holding: float
    backlogging: float
    ordering: float
    exact_cost: Fraction
    certificate: Certificate | None = field(default=None, compare=False, repr=False)

    def _table(self) -> Table:
        rows = [(name, getattr(self, name), meaning) for name, meaning in _MEANINGS.items()]
        return Table("Policy", (), rows)


def policy_at(p: Parameters, k: int, m: int, certificate: Certificate | None = None) -> Policy:
    """Build the `Policy` for an integer k and m in the paper's model, with its costs."""
    holding, backlogging, ordering = (part(p, k, m) for part in _part_formulas())
    total = total_cost_formula()(p, k, m)
    return Policy(
        k=k,
        m=m,
        T=_float_product(k, p.tau),
        Q=_float_product(k, p.D),
        S=_float_product(m, p.D),
        s=_float_product(m - k, p.D),
        cost=float(total),
        holding=float(holding),
        backlogging=float(backlogging),
        ordering=float(ordering),
        exact_cost=total,
        certificate=certificate,
    )


def _float_product(count: int, unit: Fraction) -> float:
    """Return float(count * unit), without the time that reducing the fraction would take."""
    return count * unit.numerator / unit.denominator
