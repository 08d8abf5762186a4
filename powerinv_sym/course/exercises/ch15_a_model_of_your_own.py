"""The exercises of chapter 15."""

import sympy as sp

from powerinv_sym import CustomModel, derive
from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import SHOP, best_policy
from powerinv_sym.symbols import c_s, h, pi, t, tau, theta, v, w


def _sale(holding_cost: sp.Expr = h * t, waste_cost: sp.Expr = c_s) -> sp.Expr:
    """The cost φ of one sale from stock, under constant deterioration."""
    return derive(model=CustomModel(holding_cost, theta, waste_cost)).sale_cost


def _arrival(backlog_cost: sp.Expr = w * v, lost_sale_cost: sp.Expr = pi) -> sp.Expr:
    """The cost ψ of one customer in a stockout, when the share 1/(1 + v/tau) waits."""
    model = CustomModel(
        backlog_cost=backlog_cost, waiting_share=1 / (1 + v / tau), lost_sale_cost=lost_sale_cost
    )
    return derive(model=model).stockout_cost


def _longest_wait(**changes: sp.Expr) -> sp.Expr:
    """The limit of a stockout customer's cost ψ as the wait grows."""
    return sp.limit(_arrival(**changes), v, sp.oo)


def _best(holding_cost: sp.Expr = h * t**2, backlog_cost: sp.Expr = 20 * v) -> list[float]:
    """The shop's best k, m and cost under these holding and backlog costs."""
    return best_policy(SHOP, CustomModel(holding_cost, backlog_cost=backlog_cost), "k m cost")


EXERCISES = [
    Formula(
        id="one-sale",
        title="One sale under constant deterioration",
        reference=_sale,
        asks_to_work_out=True,
        mistakes={
            "That is the holding alone. Add the cost of what spoils.": lambda: _sale(waste_cost=0),
            "The items that spoil must be held too, until they do.": lambda: (
                h * t + _sale(holding_cost=0)
            ),
            "That holds every item until t. One that spoils is no longer held.": lambda: (
                h * t * sp.exp(theta * t) + _sale(holding_cost=0)
            ),
            "That is for one item bought. A sale needs 1/sigma(t) of them.": lambda: (
                _sale() * sp.exp(-theta * t)
            ),
        },
        hints=[
            "Start with `kept = sp.integrate(h * sp.exp(-theta * u), (u, 0, t))`.",
            r"Multiply that by the $e^{\theta t}$ items that are bought, and add $c_s$ for each "
            "one that spoils.",
        ],
        reasoning=r"One item costs $h(1 - e^{-\theta t})/\theta$ to keep. We buy $e^{\theta t}$ "
        r"items, and $e^{\theta t} - 1$ of them spoil.",
        worked="(h/theta + c_s)(exp(theta t) - 1)",
    ),
    Formula(
        id="longest-wait",
        title="The longest wait",
        reference=_longest_wait,
        asks_to_work_out=True,
        mistakes={
            "Few customers wait, but each waits long. Their cost does not tend to 0.": lambda: (
                _longest_wait(backlog_cost=0)
            ),
            "That is psi itself. Now let v grow without bound.": _arrival,
            "sp.pi is the number 3.14. The cost of a lost sale is the symbol pi.": lambda: (
                _longest_wait().subs(pi, sp.pi)
            ),
            "Almost everybody leaves, and each of them costs pi.": lambda: _longest_wait(
                lost_sale_cost=0
            ),
        },
        hints=[
            "Start with `waits = 1 / (1 + v / tau)`.",
            r"Find the limits of $\beta B$ and of $(1 - \beta)\pi$ one at a time.",
        ],
        reasoning=r"$\beta B = wv\tau/(\tau + v)$ tends to $w\tau$, and $1 - \beta$ tends to 1.",
        worked="w tau + pi",
    ),
    Numbers(
        id="growing-holding",
        title="A holding cost that grows",
        names=["k", "m", "cost|C"],
        decimals=2,
        words="periods",
        reference=_best,
        mistakes={
            "That is for the shop's own w = 2. Here a backorder costs 20 v.": lambda: _best(
                backlog_cost=w * v
            ),
            "That is for the paper's holding cost, h t.": lambda: _best(h * t),
            "h t^2 is the total cost of keeping an item. Do not integrate it.": lambda: _best(
                h * t**3 / 3
            ),
        },
        hints=[
            'The model is `CustomModel(holding_cost="h t^2", backlog_cost="20 v")`.',
            "Give it to `solve` with the shop: "
            '`solve(shop, model=CustomModel(holding_cost="h t^2", backlog_cost="20 v"))`.',
        ],
        reasoning=r"The two weeks with stock cost $80 + 453.33$, and the stockout week $266.67$. "
        "With the order that is 1400 in three weeks.",
        worked=(3, 2, 466.67),
    ),
]
