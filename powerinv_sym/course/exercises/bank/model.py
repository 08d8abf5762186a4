"""The exercises of chapters 0 to 3."""

import math
from fractions import Fraction
from typing import Any

import sympy as sp

from powerinv_sym.course.exercises.bank.references import SHOP, derived, in_shop
from powerinv_sym.course.exercises.base import Exercise
from powerinv_sym.course.exercises.formula import Formula
from powerinv_sym.course.exercises.function import Function
from powerinv_sym.course.exercises.numbers import Numbers
from powerinv_sym.symbolic.domain import FROM_ONE, POLICIES
from powerinv_sym.symbols import D, i, k, m, n, t, tau, u, x


def _left_at(fraction: Any, **values: Any) -> sp.Expr:
    """What is still to be sold of the shop's week."""
    return in_shop(2, m=1, t=fraction, **values)


def _index_by_derivation(x: float, share: float) -> sp.Expr:
    sold = D - derived(2, m=1, t=x, tau=1)
    (root,) = sp.solve(sp.expand_log(sp.log(sold / D)) - math.log(share), n)
    return root


def _level_by_derivation(t: float, m: int, D: float, tau: float, n: float) -> sp.Expr:
    return derived(4, t=t, i=int(t // tau) + 1, m=m, D=D, tau=tau, n=n)


def index(x: float, share: float) -> float:
    return sp.log(x) / sp.log(share)


def level_at(t: float, m: int, D: float, tau: float, n: float) -> float:
    finished, elapsed = divmod(t, tau)
    return (m - finished) * D - D * (elapsed / tau) ** (1 / n)


_QUARTER = Fraction(1, 4)

CHAPTERS: dict[int, list[Exercise]] = {}
CHAPTERS[0] = [
    Numbers(
        id="weekly-orders",
        title="What deliveries cost",
        names=["ordering cost"],
        decimals=2,
        reference=lambda: [in_shop(11, k=4)],
        slips={
            "That is the cost per cycle. Spread it over the cycle's weeks.": lambda: [SHOP.A],
            "That multiplies by the weeks. Divide by them.": lambda: [SHOP.A * 4],
        },
        hints=["One delivery is paid for in each cycle.", "How many weeks share that one bill?"],
        reasoning="One bill of 600 dollars is shared by four weeks.",
        worked="600/4",
    )
]
CHAPTERS[1] = [
    Numbers(
        id="last-quarter",
        title="The end of the week",
        names=["number of bicycles"],
        decimals=1,
        reference=lambda: [_left_at(3 * _QUARTER)],
        slips={
            "That is what steady demand would sell.": lambda: [_left_at(3 * _QUARTER, n=1)],
            "That is the demand of the first three quarters. Subtract it from the whole.": lambda: [
                SHOP.D - _left_at(3 * _QUARTER)
            ],
            "The exponent is 1/n, not n.": lambda: [_left_at(3 * _QUARTER, n=2)],
        },
        hints=[
            "$f$ counts everything sold since the week began.",
            "Demand between two times is the difference of $f$ at those times.",
        ],
        reasoning="With $n = 1/2$ the exponent $1/n$ is 2. Three quarters of the week sell "
        "$40 (3/4)^2$ bicycles, and the last quarter sells the rest.",
        worked="40 - 40 (3/4)^2",
    ),
    Formula(
        id="half-time",
        title="When half is sold",
        reference=lambda: sp.solve(derived(2, m=1, t=x * tau) - D / 2, x)[0] * tau,
        slips={"tau / 2^(1/n)": "To undo the power 1/n, raise both sides to the power n."},
        hints=["Set $f(t) = D/2$ and cancel $D$.", r"You should reach $(t/\tau)^{1/n} = 1/2$."],
        reasoning=r"From $(t/\tau)^{1/n} = 1/2$, raising both sides to the power $n$ gives "
        r"$t/\tau = 2^{-n}$. The larger $n$ is, the sooner half the demand is gone.",
        worked="tau / 2^n",
    ),
    Function(
        id="fit-index",
        title="The index from one count",
        cases=[(0.5, 0.25), (0.25, 0.5), (0.2, 0.2), (0.1, 0.6), (0.9, 0.3)],
        reference=_index_by_derivation,
        slips={"That is the exponent 1/n. Turn it over.": lambda x, share: index(share, x)},
        hints=[
            r"The pattern says that $\text{share} = x^{1/n}$.",
            "Take logarithms of both sides. `sp.log` will do.",
        ],
        reasoning=r"Logarithms turn $\text{share} = x^{1/n}$ into "
        r"$\ln \text{share} = (\ln x)/n$.",
        worked=index,
    ),
]
CHAPTERS[2] = [
    Numbers(
        id="level-by-hand",
        title="A level by hand",
        names=["level"],
        decimals=1,
        reference=lambda: [in_shop(4, n=3, m=3, i=2, t=1.125)],
        slips={
            "The pattern restarts each week: use the time since week 2 began.": lambda: [
                in_shop(2, n=3, m=3, t=1.125)
            ],
            "That is the level under steady demand.": lambda: [in_shop(2, n=1, m=3, t=1.125)],
            "Only one whole week has passed, not two.": lambda: [
                in_shop(4, n=3, m=2, i=2, t=1.125)
            ],
        },
        hints=[
            "Which week is it, and what was the level when that week began?",
            "An eighth of week 2 has passed, and $8 = 2^3$.",
        ],
        reasoning="Week 2 opens at $120 - 40 = 80$. Its first eighth sells $40 (1/8)^{1/3} = 20$.",
        worked="80 - 20",
    ),
    Formula(
        id="mid-period",
        title="Halfway through a period",
        reference=lambda: sp.powsimp(derived(4).subs(t, (i - 1) * tau + u).subs(u, tau / 2).doit()),
        domain=FROM_ONE,
        slips={
            "(m - i) D - D / 2^(1/n)": "When period i begins, only i - 1 periods have been sold.",
            "(m - i + 1) D - D / 2^n": "The exponent is 1/n, not n.",
        },
        hints=[
            r"Halfway through period $i$, the time since it began is $\tau/2$.",
            r"Put that into (4). Every $\tau$ cancels.",
        ],
        reasoning="The period opens at $(m - i + 1)D$, and its first half sells the share "
        "$(1/2)^{1/n}$ of $D$.",
        worked="(m - i + 1) D - D / 2^(1/n)",
    ),
    Function(
        id="level-function",
        title="The level at any time",
        cases=[
            (0.5, 2, 40, 1, 0.5),
            (2.25, 2, 40, 1, 2),
            (2, 3, 10, 1, 3),
            (9, 1, 70, 7, 0.5),
            (1.3, 4, 12, 0.5, 1.5),
        ],
        reference=_level_by_derivation,
        slips={
            "The pattern must restart in each period.": lambda t, m, D, tau, n: derived(
                2, t=t, m=m, D=D, tau=tau, n=n
            ),
            "It is right only for tau = 1.": lambda t, m, D, tau, n: level_at(t, m, D, 1, n),
        },
        hints=[
            "Equation (4) needs $i$, which you must find from $t$.",
            "`divmod(t, tau)` gives the number of finished periods, and the time left over.",
        ],
        reasoning="Each finished period has taken $D$. The current one has taken its share of $D$.",
        worked=level_at,
    ),
]
CHAPTERS[3] = [
    Formula(
        id="first-backlog-area",
        title="The first period without stock",
        reference=lambda: derived(7, k=m + 1),
        slips={
            "D tau / (n + 1)": "That is how long stock waits for customers. Here they wait for it.",
            "D tau / 2": "The area is a triangle only under steady demand, n = 1.",
        },
        hints=["That period is $i = m + 1$.", "The area comes out negative. Change its sign."],
        reasoning=r"At $i = m + 1$ the area below zero is $D\tau(1 - \bar{u})$: on average, each "
        "of the $D$ customers waits from the mean time of a sale to the end of the period.",
        worked="D tau n / (n + 1)",
    ),
    Numbers(
        id="cost-by-hand",
        title="Three costs by hand",
        names=["holding cost", "backlogging cost", "ordering cost"],
        decimals=2,
        reference=lambda: [in_shop(number, k=3, m=1) for number in (9, 10, 11)],
        slips={
            "Those are the costs per cycle. Divide by its length.": lambda: [
                3 * in_shop(number, k=3, m=1) for number in (9, 10, 11)
            ],
            "Those hold for steady demand, but the shop has n = 1/2.": lambda: [
                in_shop(number, k=3, m=1, n=1) for number in (9, 10, 11)
            ],
        },
        hints=[
            "Find the two areas first, from (5) and (7).",
            "They are $80/3$ and $200/3$ bicycle-weeks, and the cycle lasts 3 weeks.",
        ],
        reasoning="Price each area, and divide it and the order by the 3 weeks of the cycle.",
        worked=("4 * (80/3) / 3", "2 * (200/3) / 3", "600/3"),
    ),
    Formula(
        id="no-backlog-cost",
        title="Never out of stock",
        reference=lambda: derived(12, m=k),
        slips={
            "hD((k - 1)/2 + 1/(n + 1))": "The ordering cost is missing.",
            "hDm/k ((m - 1)/2 + 1/(n + 1)) + A/T": "It still has m. What is m if nobody waits?",
        },
        hints=["No backlog means $m = k$.", "Then (10) vanishes, and (9) and (11) remain."],
        reasoning=r"With $m = k$, the average stock is $D((k - 1)/2 + \bar{u})$. $w$ drops out.",
        worked="hD((k - 1)/2 + 1/(n + 1)) + A/(k tau)",
    ),
    Formula(
        id="one-more-stocked",
        title="One more stocked period",
        reference=lambda: derived(12, m=m + 1) - derived(12),
        domain=POLICIES,
        slips={
            "(h + w) D (m + 1/(n + 1) - 1/2) / k - wD": "That is the derivative in m. A whole "
            "step changes the cost by a little more.",
            "hD (m + 1/(n + 1)) / k": "Holding costs more, but backlogging also costs less.",
        },
        hints=[
            "Raising $m$ by one lifts the whole curve by $D$.",
            r"The stock area grows by $D\tau(m + \bar{u})$. The backlog area shrinks by what is "
            r"left of $D k \tau$.",
        ],
        reasoning=r"Of the strip of area $Dk\tau$ that the curve sweeps, $D\tau(m + \bar{u})$ is "
        r"new stock and the rest is backlog saved. Price both, and divide by $k\tau$.",
        worked="(h + w) D (m + 1/(n + 1)) / k - wD",
    ),
]
