"""The exercises of chapter 19."""

import sympy as sp

from powerinv_sym import Pricing, cost, derive
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import SHOP, derived, shop_values
from powerinv_sym.models.pricing.demand import PRICE
from powerinv_sym.symbols import D, tau

_UNIT_COST = 10


def _cost_of_customer(number: int = 12) -> sp.Expr:
    """What one more customer adds to the cost in this equation, under steady demand."""
    return sp.factor(tau * derived(number, n=1).diff(D))


def _best_price(demand: str = "36000/p^2", **changes: int) -> sp.Expr:
    """The price that meets the derived condition, for the shop's policy (4, 1)."""
    condition = derive(model=Pricing(demand, _UNIT_COST)).equation("condition_price")
    return sp.solve(condition.lhs.subs(shop_values(k=4, m=1, **changes)), PRICE)[0]


def _profit_and_return(demand_for_cost: int = 20, has_inventory: bool = True) -> list[float]:
    """The profit and the return of the policy (7, 2) at the price 40, which sells 20 a week."""
    inventory = cost(SHOP.replace(D=demand_for_cost), 7, 2) if has_inventory else 0
    outlay = 20 * _UNIT_COST + inventory
    return [20 * 40 - outlay, 20 * 40 / outlay - 1]


EXERCISES = [
    Formula(
        id="customer-cost",
        title="The cost of a customer",
        reference=_cost_of_customer,
        mistakes={
            "That is the slope in D. One more customer per unit time raises D by tau.": lambda: (
                _cost_of_customer() / tau
            ),
            "That is the holding cost alone. Some customers wait.": lambda: _cost_of_customer(9),
            "That shares out the ordering cost too, which one more customer does not raise.": (
                lambda: tau * derived(12, n=1) / D
            ),
        },
        hints=[
            "Start from `derive().equation(12).rhs.subs(n, 1)`.",
            r"The rate is $r = D/\tau$, so the slope in $r$ is $\tau$ times the slope in $D$.",
        ],
        reasoning=r"The share $m/k$ of the customers buy a bicycle that was held for $m\tau/2$ on "
        r"average, and the others wait for $(k - m)\tau/2$.",
        worked="tau (h m^2 + w (k - m)^2)/(2k)",
    ),
    Numbers(
        id="price-by-hand",
        title="Another demand curve",
        names=["price|p"],
        decimals=2,
        words="best",
        reference=_best_price,
        mistakes={
            "That ignores the inventory. Add g to the cost of a bicycle.": lambda: _best_price(
                h=0, w=0
            ),
            "That is for the chapter's straight line, and not for this curve.": lambda: _best_price(
                "100 - 2p"
            ),
            "That shares the ordering cost among the customers. It is paid whatever the price.": (
                lambda: 2 * (_UNIT_COST + cost(SHOP, 4, 1) / SHOP.D)
            ),
        },
        hints=[
            "For this curve $D'(p) = -2D(p)/p$, so $D(p)$ cancels from the rule.",
            "For the policy (4, 1) we found $g = 8/3$.",
        ],
        reasoning="The rule becomes $p = 2(p - c - g)$, so $p = 2(c + g) = 2(10 + 8/3)$. The shop "
        "passes on twice the cost of a customer, where on the straight line it passed on half.",
        worked=25.33,
    ),
    Numbers(
        id="return-by-hand",
        title="Profit and return",
        names=["profit", "return|roi|R"],
        decimals=2,
        words="on investment",
        reference=_profit_and_return,
        mistakes={
            "That leaves out the cost of the inventory.": lambda: _profit_and_return(
                has_inventory=False
            ),
            "The inventory's cost is for 40 bicycles a week, but at this price 20 are sold.": (
                lambda: _profit_and_return(demand_for_cost=40)
            ),
            "That is the takings over the outlay. The return is 1 less.": lambda: [
                _profit_and_return()[0],
                _profit_and_return()[1] + 1,
            ],
            "That is the profit over the takings. Divide it by the outlay.": lambda: [
                _profit_and_return()[0],
                _profit_and_return()[0] / 800,
            ],
        },
        hints=[
            "At this price 20 bicycles are sold in a week.",
            "The inventory costs `cost(shop.replace(D=20), 7, 2)`.",
        ],
        reasoning="The takings are 800. The outlay is 200 for the bicycles and 179.05 for the "
        "inventory. So the profit is 420.95, and the return is $420.95/379.05$.",
        worked=(420.95, 1.11),
    ),
]
