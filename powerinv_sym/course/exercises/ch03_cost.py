"""The exercises of chapter 3."""

from powerinv_sym.course.exercises.kinds import Formula, Numbers
from powerinv_sym.course.exercises.references import derived, in_shop
from powerinv_sym.symbolic.domains import POLICIES
from powerinv_sym.symbols import k, m

EXERCISES = [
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
