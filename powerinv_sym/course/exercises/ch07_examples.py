"""The exercises of chapter 7."""

import math
from typing import Any

import sympy as sp

from powerinv_sym import Parameters, continuous_optimum, solve
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.exercises.kinds import FindParameters, Formula, Numbers
from powerinv_sym.course.exercises.references import (
    NO_OPTIMUM,
    derived,
    in_shop,
    shop_values,
    tying_order_cost,
)
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbols import A, h, k, w


def _continuous_cost(p: Parameters) -> float:
    point = continuous_optimum(p)
    return point.cost if point else math.nan


def _gap(p: Parameters) -> float:
    """How much more the integer optimum costs than the continuous one, in per cent."""
    integer, continuous = solve(p).cost, _continuous_cost(p)
    return 100 * (integer - continuous) / continuous


def _judge_gap_above_100_per_cent(p: Parameters) -> tuple[bool, str]:
    point = continuous_optimum(p)
    if point is None:
        return False, NO_OPTIMUM
    gap = _gap(p)
    remark = f"The gap is {gap:.4g}%."
    if not point.feasible:
        remark += (
            f" It is measured against k0 = {point.k:.3g} and m0 = {point.m:.3g}, which is "
            "infeasible: no shop could have that low cost."
        )
    return gap > 100, remark


def _tying_backlog_cost(first_k: int = 4, second_k: int = 5, **values: Any) -> sp.Expr:
    """The w at which the policies (`first_k`, 1) and (`second_k`, 2) cost the same."""
    first = in_shop(12, k=first_k, m=1, w=w, **values)
    second = in_shop(12, k=second_k, m=2, w=w, **values)
    return linear_root(first - second, w)


EXERCISES = [
    Numbers(
        id="gap-example-2",
        title="The gap in Example 2",
        in_percent=True,
        names=["gap in per cent|gamma"],
        decimals=3,
        reference=lambda: _gap(EXAMPLES[2]),
        mistakes={
            "That is the ratio. Multiply by 100 for per cent.": lambda: _gap(EXAMPLES[2]) / 100,
            "That is the difference in dollars. Divide by C0.": lambda: (
                _gap(EXAMPLES[2]) * _continuous_cost(EXAMPLES[2]) / 100
            ),
            "That is the gap of Example 1. Example 2 has n = 3.": lambda: _gap(EXAMPLES[1]),
            "That is C* as a percentage of C0. Subtract 100.": lambda: _gap(EXAMPLES[2]) + 100,
            "That divides the difference by C*. Divide it by C0.": lambda: (
                100 * _gap(EXAMPLES[2]) / (100 + _gap(EXAMPLES[2]))
            ),
        },
        hints=[
            "The costs are `solve(example(2)).cost` and `continuous_optimum(example(2)).cost`.",
            "Divide their difference by $C_0$.",
        ],
        reasoning="The integer optimum (5, 2) is close to $(k_0, m_0)$, so little is lost.",
        worked="100 (252 - 251.396) / 251.396",
    ),
    FindParameters(
        id="large-gap",
        title="A gap above 100%",
        judge=_judge_gap_above_100_per_cent,
        mistakes={
            "Make a smaller change, so that (22) still holds.": lambda p: (
                continuous_optimum(p) is None
            ),
            "In a long cycle, integer k and m cost little extra. Make the cycle short.": lambda p: (
                solve(p).k > 2
            ),
            "The cycle is short, which helps. Move closer to where (22) fails.": lambda p: True,
        },
        hints=[
            "The gap is large when $C_0$ is small. When does (21) approach zero?",
            "Make the two sides of (22) almost equal, but keep (22) true.",
        ],
        reasoning="When (22) only just holds, $k_0$ and $C_0$ are near zero, but every integer "
        "policy stays expensive. Here $m_0$ is even negative. The large gap shows a weak lower "
        "bound, and not a poor policy.",
        worked={"D": 4000},
    ),
    Formula(
        id="switch-point",
        title="When the cycle lengthens",
        reference=lambda: tying_order_cost(m=1),
        mistakes={
            "That is where k_1 equals k. The tie between k and k + 1 comes later.": lambda: (
                linear_root(derived(28) ** 2 - k**2, A)
            ),
            "That is the tie between k - 1 and k.": lambda: tying_order_cost(m=1).subs(k, k - 1),
            "That puts k_1 at k + 1/2. The tie is a little below the midpoint.": lambda: (
                linear_root(derived(28) ** 2 - (k + sp.S.Half) ** 2, A)
            ),
            "It still has m. Put m = 1.": tying_order_cost,
            "h is missing: the longer cycle shares its stock among more weeks.": lambda: (
                tying_order_cost(m=1).subs(h, 0)
            ),
        },
        hints=[
            "Write out $C(k, 1) = C(k + 1, 1)$ from (12). It is linear in $A$.",
            "Or recall from chapter 6 that the tie is at $k_1^2 = k(k + 1)$, and use (28).",
        ],
        reasoning="Set the square of (28) equal to $k(k + 1)$ and solve for $A$. For the shop, "
        "$k = 3$ and $k = 4$ give the two ends of the range in which (4, 1) is best.",
        worked="wD tau k (k + 1)/2 - (h + w) D tau/(n + 1)",
    ),
    Numbers(
        id="tie-cost",
        title="Where two policies tie",
        names=["backlog cost|w"],
        decimals=2,
        given=shop_values(w=None),
        reference=_tying_backlog_cost,
        mistakes={
            "That is for steady demand, but Example 1 has n = 1/2.": lambda: _tying_backlog_cost(
                n=1
            ),
            "That is for n = 2, but Example 1 has n = 1/2.": lambda: _tying_backlog_cost(n=2),
            "The two cycles differ in length, so the ordering cost does not cancel.": lambda: (
                _tying_backlog_cost(A=0)
            ),
            "That is the tie with (4, 2). The second policy is (5, 2).": lambda: (
                _tying_backlog_cost(second_k=4)
            ),
            "That is the shop's own w, at which (5, 1) and (5, 2) tie. The first policy is (4, 1). "
            "Keep w as a symbol, and give two decimals.": lambda: _tying_backlog_cost(first_k=5),
            "That is the cost of both policies at the tie. Give the value of w.": lambda: in_shop(
                12, k=4, m=1, w=_tying_backlog_cost()
            ),
        },
        hints=[
            "Put the values of Example 1 into (12), but keep $w$ as a symbol. Use exact "
            "fractions, as in `(D * n * w).subs({D: 40, n: sp.Rational(1, 2)})`.",
            "Put in each policy, to get two costs that are linear in $w$. Then give their "
            "difference to `sp.solve`.",
        ],
        reasoning="The two costs are $530/3 + 40w$ and $584/3 + 32w$. The policy (5, 2) has the "
        "smaller average backlog, so it is the cheaper one when $w$ is above $9/4$.",
        worked="9/4",
        sympy_lines=[
            "shift = (1 - n) / (2 * (n + 1))",
            "total = (h + w) * D * m * (m / 2 + shift) / k",
            "total += w * D * (k / 2 - m - shift) + A / (k * tau)",
            "total = total.subs({D: 40, tau: 1, h: 4, A: 600})",
            "total = total.subs(n, sp.Rational(1, 2))",
            "first = total.subs({k: 4, m: 1})",
            "second = total.subs({k: 5, m: 2})",
            "answer = sp.solve(sp.Eq(first, second), w)[0]",
        ],
    ),
]
