"""The exercises of chapter 13."""

from functools import partial

import sympy as sp

from powerinv_sym import Losses, cost, solve
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import SHOP, shop_values
from powerinv_sym.models.losses import formulas as losses
from powerinv_sym.symbols import D, beta, j, n, pi, tau


def _lot(share: float = 0.8, stockouts: int = 4) -> list[float]:
    """The lot size and the lost sales of a six-week cycle, if this `share` of customers wait."""
    values = {D: SHOP.D, beta: share, j: stockouts}
    return [
        (6 - stockouts) * SHOP.D + losses.backlog().subs(values),
        losses.lost_sales().subs(values),
    ]


def _indifferent(period: int = 1) -> sp.Expr:
    """The lost-sale cost at which waiting and leaving cost the same, in this stockout period."""
    return linear_root(losses.stockout_marginal_cost().diff(beta).subs(j, period), pi)


def _cost_per_sale(k: int) -> float:
    """The shop's cost for each item sold, in a cycle of k periods with no stockout."""
    return cost(SHOP, k, k) / SHOP.D


def _cost_without_stockouts() -> float:
    best = solve(SHOP, model=Losses(waiting_share=0, lost_sale_cost=10**6))
    assert best
    return best.cost


EXERCISES = [
    Numbers(
        id="lot-by-hand",
        title="A smaller lot",
        names=[
            "lot size|Q|lot|delivery|delivered|order",
            "number of lost sales|lost|sales lost|leave",
        ],
        decimals=0,
        words="cycle customers",
        given=shop_values(k=6, m=2, beta="4/5"),
        reference=_lot,
        mistakes={
            "Customers who have left need no bicycle.": lambda: [_lot(1)[0], _lot()[1]],
            "beta is the share who wait, not the share who leave.": lambda: _lot(0.2),
            "Nobody leaves while there is stock.": lambda: _lot(stockouts=6),
            "There are four stockout weeks, not two.": lambda: _lot(stockouts=2),
            "That is the loss of one week. Four weeks have no stock.": lambda: [
                _lot()[0],
                _lot(stockouts=1)[1],
            ],
            "That is the order level S. The lot also serves those who waited.": lambda: [
                _lot(share=0)[0],
                _lot()[1],
            ],
            "That lot serves only those who waited. It must also refill the shop.": lambda: [
                _lot()[0] - _lot(share=0)[0],
                _lot()[1],
            ],
            "The second number counts the customers who wait. Count those who leave.": lambda: [
                _lot()[0],
                _lot(share=0.2)[1],
            ],
        },
        hints=[
            "Two weeks have stock, and four do not.",
            "The lot serves those who waited, and refills the shop.",
        ],
        reasoning="Of the 160 customers who find the shop empty, 128 wait and 32 leave. $Q = 128 "
        "+ 80$.",
        worked=(208, 32),
    ),
    Formula(
        id="wait-or-leave",
        title="Waiting or leaving",
        reference=_indifferent,
        mistakes={
            "A customer waits from the sale to the end of the period: 1 - ubar of it.": lambda: (
                _indifferent().subs(n, 1 / n)
            ),
            "w is a cost per unit time, and the wait is a share of tau.": lambda: (
                _indifferent() / tau
            ),
            "pi is the cost of one customer, not of all in a period.": lambda: _indifferent() * D,
            "That is the second stockout period.": lambda: _indifferent(2),
        },
        hints=[
            r"Put $j = 1$, and set the derivative with respect to $\beta$ equal to zero.",
            "How long does the average customer of that period wait?",
        ],
        reasoning=r"That customer waits for $\tau(1 - \bar{u})$, at $w$ per unit time.",
        worked="w tau n/(n + 1)",
    ),
    Numbers(
        id="worth-opening",
        title="Worth opening at all",
        names=["lost-sale cost|pi|lost sale"],
        decimals=2,
        words="when",
        given=shop_values(),
        is_threshold=True,
        reference=lambda: _cost_without_stockouts() / SHOP.D,
        mistakes={
            "That is the cost of a week. pi is the cost of one lost sale.": _cost_without_stockouts,
            "That uses the paper's policy, which assumes that customers wait.": lambda: (
                solve(SHOP).cost / SHOP.D
            ),
            **{
                f"That uses ({k}, {k}), but another policy without stockouts is cheaper.": partial(
                    _cost_per_sale, k
                )
                for k in (1, 2, 4)
            },
        },
        hints=["Find the cheapest policy with $m = k$.", r"Closing costs $40\pi$ a week."],
        reasoning=r"The best policy without stockouts is $(3, 3)$. It costs $1400/3$ a week. "
        r"Closing the shop costs the same at $\pi = 35/3$.",
        worked="35/3",
    ),
]
