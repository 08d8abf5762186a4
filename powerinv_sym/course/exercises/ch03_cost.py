"""The exercises of chapter 3."""

from dataclasses import asdict
from functools import partial
from typing import Any

import sympy as sp

from powerinv_sym import Parameters, cost
from powerinv_sym.checking.working.scope import letter
from powerinv_sym.course.exercises.kinds import (
    Formula,
    Function,
    Numbers,
    ShownWorking,
    planted_mistake,
)
from powerinv_sym.course.exercises.kinds.stages import Stage
from powerinv_sym.course.exercises.references import SHOP, derived, in_shop, shop_values
from powerinv_sym.numeric.policy import total_cost_formula
from powerinv_sym.symbolic.domains import POLICIES
from powerinv_sym.symbols import h, k, m, n, tau, w


def _three_costs(**values: Any) -> list[sp.Expr]:
    """The shop's holding, backlogging and ordering costs under the policy (3, 1)."""
    return [in_shop(number, k=3, m=1, **values) for number in (9, 10, 11)]


def _one_more(**values: Any) -> sp.Expr:
    """The change in the cost (12) when m rises by one."""
    return derived(12, m=m + 1, **values) - derived(12)


def _mean_net_stock() -> sp.Expr:
    return sp.factor((derived(5) - derived(7)) / (k * tau))


def policy_cost(p: Parameters, k: int, m: int) -> Any:
    ubar, j = 1 / (p.n + 1), k - m
    stock = p.D * p.tau * m * ((m - 1) / 2 + ubar)
    backlog = p.D * p.tau * j * ((j + 1) / 2 - ubar)
    per_cycle = p.h * stock + p.w * backlog + p.A
    return per_cycle / (k * p.tau)


def _cost_sum(p: Parameters, k: int, m: int, numbers: tuple[int, ...] = (9, 10, 11)) -> sp.Expr:
    """Add up the costs that these equations give for the policy (k, m)."""
    return sum(derived(number, k=k, m=m, **asdict(p)) for number in numbers)


def cheapest(p: Parameters, longest: int) -> tuple[int, int]:
    best = (1, 1)
    for weeks in range(1, longest + 1):
        for stocked in range(1, weeks + 1):
            policy = (weeks, stocked)
            if cost(p, *policy) < cost(p, *best):
                best = policy
    return best


def _cheapest(p: Parameters, longest: int, least_m: int = 1, least_j: int = 0) -> tuple[int, int]:
    """Find the cheapest (k, m) by brute force, with m ≥ `least_m` and k - m ≥ `least_j`."""
    lengths = range(1, longest + 1)
    policies = [(k, m) for k in lengths for m in range(least_m, k - least_j + 1)]
    return min(policies, key=lambda policy: total_cost_formula()(p, *policy))


def _has_one_denominator(stage: Stage) -> bool:
    """Whether a line has m - 1, or m^2 - m, multiplied by n + 1."""
    stocked, index = letter("m"), letter("n")
    products = (set(each.args) for side in stage.sides for each in side.atoms(sp.Mul))
    return any(
        index + 1 in each and {stocked - 1, stocked**2 - stocked} & each for each in products
    )


def _shows_area_of_one_period(stage: Stage) -> bool:
    """Whether a line has just one of the sum and the integral done, or the integral's result."""
    if len(stage.calculus) == 1:
        return any(stage.bodies(kind) for kind in (sp.Sum, sp.Integral))
    return not stage.calculus and stage.has_term("(k - m)D tau n/(n + 1)")


EXERCISES = [
    Formula(
        id="first-backlog-area",
        title="The first period without stock",
        asks_to_work_out=True,
        reference=lambda: derived(7, k=m + 1),
        mistakes={
            "That is the area of a period with stock. Find the area of the backlog.": lambda: (
                derived(5, m=1)
            ),
            "The area is a triangle only under steady demand, n = 1.": lambda: derived(
                7, k=m + 1, n=1
            ),
            "That is the second stockout period. The first is i = m + 1.": lambda: (
                derived(7, k=m + 2) - derived(7, k=m + 1)
            ),
            "That is the area of all the stockout periods. Take the first alone.": lambda: derived(
                7
            ),
            "That is the whole rectangle, as if every customer came at the start.": lambda: (
                sp.limit(derived(7, k=m + 1), n, sp.oo)
            ),
        },
        hints=["That period is $i = m + 1$.", "The area comes out negative. Change its sign."],
        reasoning=r"At $i = m + 1$ the area below zero is $D\tau(1 - \bar{u})$: on average, each "
        "of the $D$ customers waits from the mean time of a sale to the end of the period.",
        worked="D tau n / (n + 1)",
    ),
    ShownWorking(
        id="area-working",
        title="The sum by hand",
        is_shown_by=_has_one_denominator,
        to_show="the first term over the denominator 2(n + 1), before it is multiplied out",
        mistakes={
            "The product has lost its n: m(n + 1) is mn + m.": lambda: (
                "mD tau (m + 1 - n)/(2(n + 1))"
            ),
            "Over the denominator 2(n + 1), the second term becomes 2.": lambda: (
                "mD tau ((m - 1)(n + 1) + 1)/(2(n + 1))"
            ),
            "The minus in m - 1 applies to all of n + 1.": lambda: (
                "mD tau (m(n + 1) - n + 3)/(2(n + 1))"
            ),
        },
        hints=[
            r"Take $mD\tau$ out of both terms.",
            "Put what is left over the denominator $2(n + 1)$.",
        ],
        reasoning="The numerator is $(m - 1)(n + 1) + 2$, and $-(n + 1) + 2 = 1 - n$.",
        worked=[
            "D tau m(m - 1)/2 + D tau m/(n + 1)",
            "mD tau ((m - 1)/2 + 1/(n + 1))",
            "mD tau ((m - 1)(n + 1) + 2)/(2(n + 1))",
            "mD tau (m(n + 1) + 1 - n)/(2(n + 1))",
        ],
    ),
    planted_mistake(
        [
            r"\frac{D\tau m(m+1)}{2} - \frac{D\tau mn}{n+1}",
            r"D\tau m \left(\frac{m+1}{2} - \frac{n}{n+1}\right)",
            r"D\tau m \frac{(m+1)(n+1) - 2n}{2(n+1)}",
            r"D\tau m \frac{m(n+1) + 1 - 2n}{2(n+1)}",
            r"D\tau m \left(\frac{m}{2} + \frac{1 - 2n}{2(n+1)}\right)",
        ],
        {
            2: "Line 2 only takes out a common factor.",
            3: "Line 3 is right: each term is multiplied by the other's denominator.",
            5: "Line 5 follows from line 4, so it only repeats an earlier mistake.",
        },
        id="area-slip",
        title="A mistake in the sum",
        hints=["Compare each line only with the line above it.", "Try $m = 1$ and $n = 1$."],
        reasoning="$(m + 1)(n + 1)$ is $m(n + 1) + n + 1$. Line 4 has lost the $n$.",
        worked=4,
    ),
    ShownWorking(
        id="backlog-working",
        title="The backlog by hand",
        is_shown_by=_shows_area_of_one_period,
        to_show="the area of one period, with the integral done and the sum still to do",
        mistakes={
            "Integrating the constant term over a period multiplies it by tau.": lambda: (
                "sum(D tau n/(n + 1) - (m - i + 1)D, (i, m + 1, k))"
            ),
            "The power integrates to n tau/(n + 1), since its exponent is 1/n.": lambda: (
                "sum(D tau/(n + 1) - (m - i + 1)D tau, (i, m + 1, k))"
            ),
            "The numbers i - m - 1 run from 0 to k - m - 1, not from 1 to k - m.": lambda: (
                "(k - m)D tau n/(n + 1) + D tau (k - m)(k - m + 1)/2"
            ),
            "Every one of the k - m periods has the term with n in it.": lambda: (
                "D tau n/(n + 1) + D tau (k - m)(k - m - 1)/2"
            ),
        },
        hints=[
            r"Start inside: the integral of $(u/\tau)^{1/n}$ over a period is $n\tau/(n + 1)$.",
            "As $i$ runs from $m + 1$ to $k$, $i - m - 1$ runs from 0 to $k - m - 1$.",
        ],
        reasoning=r"Each period's own customers give the area $D\tau n/(n + 1)$. Add the "
        r"rectangle $(i - m - 1)D\tau$ for the customers who were already waiting.",
        worked=[
            "sum(integrate(D (u/tau)^(1/n) - (m - i + 1)D, (u, 0, tau)), (i, m + 1, k))",
            "sum(D tau n/(n + 1) + (i - m - 1)D tau, (i, m + 1, k))",
            "(k - m)D tau n/(n + 1) + D tau (k - m)(k - m - 1)/2",
            "(k - m)D tau ((k - m)(n + 1) + n - 1)/(2(n + 1))",
        ],
    ),
    Formula(
        id="mean-net-stock",
        title="The mean net stock",
        asks_to_work_out=True,
        reference=_mean_net_stock,
        domain=lambda: POLICIES,
        mistakes={
            "That is the area. Divide it by the length of the cycle, k tau.": lambda: (
                _mean_net_stock() * k * tau
            ),
            "The cycle lasts k tau, not k. Divide by tau too.": lambda: _mean_net_stock() * tau,
            "That is the average stock on hand. Sum over all k periods, not only m.": lambda: (
                derived(5) / (k * tau)
            ),
            "That counts the backlog as positive. Here it is negative.": lambda: (
                (derived(5) + derived(7)) / (k * tau)
            ),
            "Period i starts at (m - i + 1)D, not at (m - i)D.": lambda: _mean_net_stock().subs(
                m, m - 1
            ),
            "The exponent is 1/n, not n.": lambda: _mean_net_stock().subs(n, 1 / n),
        },
        hints=[
            "At the time $u$ after period $i$ begins, the net stock is "
            "`net = (m - i + 1) * D - D * (u / tau) ** (1 / n)`.",
            "The area of one period is `area = sp.integrate(net, (u, 0, tau))`. Add the areas "
            "with `sp.summation(area, (i, 1, k))`, and divide by the length of the cycle.",
        ],
        reasoning="One integral serves for all $k$ periods, since the backlog keeps its minus "
        r"sign. The result is (5) minus (7), divided by $k\tau$.",
        worked="D (m - (k + 1)/2 + 1/(n + 1))",
        sympy_lines=[
            "net = (m - i + 1) * D - D * (u / tau) ** (1 / n)",
            "area = sp.integrate(net, (u, 0, tau))",
            "cycle_area = sp.summation(area, (i, 1, k))",
            "answer = sp.simplify(cycle_area / (k * tau))",
        ],
    ),
    Numbers(
        id="cost-by-hand",
        title="Three costs by hand",
        names=[
            "holding cost|holding|C1",
            "backlogging cost|backlogging|backlog|backorder|C2",
            "ordering cost|ordering|order|C3",
        ],
        decimals=2,
        given=shop_values(k=3, m=1),
        reference=_three_costs,
        mistakes={
            "Those are the costs per cycle. Divide by its length.": lambda: [
                3 * c for c in _three_costs()
            ],
            "Those hold for steady demand, but the shop has n = 1/2.": lambda: _three_costs(n=1),
            "The first two are the average stock and backlog. Multiply by h and w.": lambda: (
                _three_costs(h=1, w=1)
            ),
            "h and w have changed places.": lambda: _three_costs(h=2, w=4),
            "That takes n = 2. The shop has n = 1/2.": lambda: _three_costs(n=2),
            "The order is paid once in three weeks, so divide it too.": lambda: _three_costs(
                A=1800
            ),
        },
        hints=[
            "Find the two areas first, from (5) and (7).",
            "They are $80/3$ and $200/3$ bicycle-weeks, and the cycle lasts 3 weeks.",
        ],
        reasoning="Multiply the two areas by $h$ and $w$. Then divide them, and the ordering "
        "cost, by the 3 weeks of the cycle.",
        worked=("4 * (80/3) / 3", "2 * (200/3) / 3", "600/3"),
    ),
    Formula(
        id="no-backlog-cost",
        title="Never out of stock",
        reference=lambda: derived(12, m=k),
        mistakes={
            "The ordering cost is missing.": lambda: derived(12, m=k, A=0),
            "It still has m. What is m if nobody waits?": lambda: derived(9) + derived(11),
            "That is a shop with no stock, m = 0. No backlog means m = k.": lambda: derived(
                12, m=0
            ),
            "That is (12) itself. Put m = k into it.": lambda: derived(12),
            "The mean time of a sale is 1/(n + 1), not n/(n + 1).": lambda: derived(
                12, m=k, n=1 / n
            ),
        },
        hints=["No backlog means $m = k$.", "Then (10) is zero, and (9) and (11) remain."],
        reasoning=r"With $m = k$, the average stock is $D((k - 1)/2 + \bar{u})$. "
        "So $w$ has no effect.",
        worked="hD((k - 1)/2 + 1/(n + 1)) + A/(k tau)",
    ),
    Formula(
        id="one-more-stocked",
        title="One more stocked period",
        left_side=r".*C.*",
        reference=_one_more,
        domain=lambda: POLICIES,
        mistakes={
            "That is the derivative in m. A step of 1 adds a little more.": lambda: derived(14),
            "Holding costs more, but backlogging also costs less.": lambda: _one_more().subs(w, 0),
            "Backlogging costs less, but holding also costs more.": lambda: _one_more().subs(h, 0),
            "That is the step from m - 1 to m. Go from m to m + 1.": lambda: _one_more().subs(
                m, m - 1
            ),
            "The cycle stays the same: k does not change.": lambda: _one_more(k=k + 1),
        },
        hints=[
            "Raising $m$ by one lifts the whole curve by $D$.",
            r"The stock area grows by $D\tau(m + \bar{u})$. The backlog area shrinks by what is "
            r"left of $D k \tau$.",
        ],
        reasoning=r"The area between the old curve and the new one is $Dk\tau$. Of that, "
        r"$D\tau(m + \bar{u})$ is new stock, and the rest is backlog that is saved. Multiply "
        r"them by $h$ and $w$, subtract, and divide by $k\tau$.",
        worked="(h + w) D (m + 1/(n + 1)) / k - wD",
    ),
    Function(
        id="cost-function",
        title="The cost as a function",
        cases=[(SHOP, 4, 2), (SHOP, 3, 3), (SHOP.replace(n=3, D=10, h=1, A=50), 7, 2)],
        traps={
            "It is right for tau = 1. Both areas have a factor tau, and a cycle lasts k tau.": [
                (SHOP.replace(tau=7), 4, 2),
                (SHOP.replace(tau=0.25, n=2), 5, 1),
            ]
        },
        may_not_call=[cost],
        reference=_cost_sum,
        mistakes={
            "That is the cost of a cycle. Divide it by the cycle's length.": lambda p, k, m: (
                _cost_sum(p, k, m) * k * p.tau
            ),
            "The ordering cost is missing.": partial(_cost_sum, numbers=(9, 10)),
            "The backlogging cost is missing.": partial(_cost_sum, numbers=(9, 11)),
            "The order is paid once in a cycle, so divide A by k tau too.": lambda p, k, m: (
                _cost_sum(p, k, m, numbers=(9, 10)) + p.A
            ),
            "h and w have changed places.": lambda p, k, m: _cost_sum(
                p.replace(h=p.w, w=p.h), k, m
            ),
            "The area of stock has 1 - n, and the area of backlog has n - 1.": lambda p, k, m: (
                _cost_sum(p.replace(n=1 / p.n), k, m)
            ),
            "The area of backlog has n - 1, where the area of stock has 1 - n.": lambda p, k, m: (
                _cost_sum(p, k, m, (9, 11)) + _cost_sum(p.replace(n=1 / p.n), k, m, (10,))
            ),
            "That is the bicycle shop's cost. Take the six numbers from p.": lambda p, k, m: (
                _cost_sum(SHOP, k, m)
            ),
        },
        hints=[
            "Work out the two areas first, from (5) and (7). Write `p.D` for $D$, and so on.",
            "One cycle costs $h$ times the first area, plus $w$ times the second, plus $A$. It "
            "lasts `k * p.tau`.",
        ],
        reasoning=r"These are (5) and (7), written with $\bar{u} = 1/(n + 1)$ and with $j = k - m$ "
        "stockout periods. Typing (12) as it stands is right too.",
        worked=policy_cost,
    ),
    Function(
        id="cheapest-function",
        title="Try every policy",
        gives_several=True,
        cases=[
            (SHOP.replace(n=3), 8),
            (SHOP.replace(h=1, w=40, A=570), 8),
            (SHOP.replace(A=6000), 5),
            (SHOP.replace(D=8000), 4),
        ],
        traps={
            "The best policy can have any cost, and any length up to the longest.": [
                (SHOP.replace(A=1e11, D=1e8), 25)
            ]
        },
        reference=_cheapest,
        mistakes={
            "m may equal k. Python's range stops before its second number.": partial(
                _cheapest, least_j=1
            ),
            "k may equal longest. Python's range stops before its second number.": (
                lambda p, longest: _cheapest(p, longest - 1)
            ),
            "Both k and m may reach their limits. Python's range stops one short.": (
                lambda p, longest: _cheapest(p, longest - 1, least_j=1)
            ),
            "m starts at 1, not at 0.": partial(_cheapest, least_m=0),
            "Return k first, and then m.": lambda p, longest: _cheapest(p, longest)[::-1],
            "That is the least cost. Return the policy that has it.": lambda p, longest: cost(
                p, *_cheapest(p, longest)
            ),
        },
        hints=[
            "Use one loop inside another. The outer one takes $k$ from `range(1, longest + 1)`.",
            "Start with the policy $(1, 1)$ as the best so far, and replace it whenever you meet "
            "a cheaper one.",
        ],
        reasoning="The inner loop stops at $m = k$, so only feasible policies are tried. The star "
        "in the comparison hands over the two numbers of a pair as two arguments.",
        worked=cheapest,
    ),
]
