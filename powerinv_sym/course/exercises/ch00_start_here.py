"""The exercises of chapter 0."""

import sympy as sp

from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import SHOP, derived, in_shop, shop_values
from powerinv_sym.symbols import D, h, tau, w

_TRUE_HOLDING_COST = 9


def _eoq() -> sp.Expr:
    """The paper's best lot under steady demand, when a backlog is too expensive to use."""
    return sp.sqrt(sp.limit((D * derived(19, n=1)) ** 2, w, sp.oo))


def _eoq_cost() -> sp.Expr:
    return sp.sqrt(sp.limit(derived(21, n=1) ** 2, w, sp.oo))


def _regret(believed: sp.Expr = SHOP.h, true: sp.Expr = _TRUE_HOLDING_COST) -> sp.Expr:
    """The extra cost, in per cent, of the EOQ for one holding cost when another is true."""
    weeks = (_eoq() / D).subs(shop_values(h=believed))
    paid = in_shop(12, n=1, h=true, k=weeks, m=weeks)
    return 100 * (paid / _eoq_cost().subs(shop_values(h=true)) - 1)


EXERCISES = [
    Numbers(
        id="weekly-orders",
        title="What deliveries cost",
        names=["ordering cost"],
        decimals=2,
        unit="dollars per week",
        words="delivery deliveries spends on",
        given=shop_values(k=4),
        reference=lambda: in_shop(11, k=4),
        mistakes={
            "That is the cost per cycle. Spread it over the cycle's weeks.": lambda: SHOP.A,
            "That multiplies by the weeks. Divide by them.": lambda: SHOP.A * 4,
            "That is the cost per bicycle. The question is per week.": lambda: (
                SHOP.A / (4 * SHOP.D)
            ),
            "That divides by a week's demand. Divide by the weeks of the cycle.": lambda: (
                SHOP.A / SHOP.D
            ),
            "That includes holding and backlogging. Count the deliveries alone.": lambda: in_shop(
                12, k=4, m=1
            ),
        },
        hints=[
            "One delivery is paid for in each cycle.",
            "How many weeks share the cost of that one delivery?",
        ],
        reasoning="The ordering cost of 600 dollars is paid once in four weeks.",
        worked="600/4",
    ),
    Formula(
        id="eoq-cost",
        title="The least cost",
        reference=_eoq_cost,
        mistakes={
            "That is the EOQ itself. Put it into the total cost.": _eoq,
            "That is one of the two costs. Add the other.": lambda: _eoq_cost() / 2,
            "That is the cost of a whole cycle. The question is per unit time.": lambda: (
                _eoq_cost() * _eoq() * tau / D
            ),
            "The average stock is Q/2, not Q.": lambda: _eoq_cost() + h * _eoq() / 2,
        },
        hints=[
            "The cost of any lot is `total = h * Q / 2 + A * r / Q`.",
            "`total.subs(Q, 100)` is the cost of a lot of 100. Put the EOQ in place of the 100, "
            "and tidy the result with sympy's simplify.",
        ],
        reasoning=r"At the EOQ each of the two costs is $\sqrt{Arh/2}$, so together they are "
        r"$\sqrt{2Arh}$. Four times the sales cost only twice as much to supply.",
        worked="sqrt(2 A r h)",
        sympy_lines=[
            "total = h * Q / 2 + A * r / Q",
            "eoq = sp.sqrt(2 * A * r / h)",
            "answer = sp.simplify(total.subs(Q, eoq))",
        ],
    ),
    Numbers(
        id="eoq-regret",
        title="A wrong holding cost",
        in_percent=True,
        names=["extra cost in per cent|regret"],
        decimals=1,
        words="more",
        reference=_regret,
        mistakes={
            "That is the ratio of the two costs. Subtract 1, and multiply by 100.": lambda: (
                1 + _regret() / 100
            ),
            "That is the whole cost in per cent. Subtract 100.": lambda: 100 + _regret(),
            "That is a fraction. Multiply by 100 for per cent.": lambda: _regret() / 100,
            "The EOQ has h under a square root, so x is not 9/4.": lambda: _regret(
                true=_TRUE_HOLDING_COST**2 / SHOP.h
            ),
            "That is how much too large the lot is. Now find what that costs.": lambda: (
                100 * (_eoq().subs(h, SHOP.h) / _eoq().subs(h, _TRUE_HOLDING_COST) - 1)
            ),
        },
        hints=[
            "The shop's lot is $x$ times the true EOQ. Find $x$ first: only $h$ differs.",
            r"$x = \sqrt{9/4}$. Put that into the ratio of the costs.",
        ],
        reasoning="The lot is $x = 3/2$ times too large, and $(3/2 + 2/3)/2 = 13/12$. The estimate "
        "of $h$ was less than half the truth, and the shop pays only a twelfth more.",
        worked="100/12",
    ),
]
