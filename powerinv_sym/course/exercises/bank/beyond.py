"""The exercises of chapters 9 and 10."""

from fractions import Fraction

import sympy as sp

from powerinv_sym.course.exercises.bank.references import SHOP, derived
from powerinv_sym.course.exercises.base import Exercise
from powerinv_sym.course.exercises.formula import Formula
from powerinv_sym.course.exercises.function import Function
from powerinv_sym.course.exercises.numbers import Numbers
from powerinv_sym.numeric.certificate import has_tie
from powerinv_sym.numeric.exact import cycle_below, solve
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import cost, total_formula
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbolic import free_level
from powerinv_sym.symbolic.derivation import derive
from powerinv_sym.symbolic.forms import linear_root
from powerinv_sym.symbols import A, k, m, q, x


def _counts(p: Parameters) -> list[int]:
    periods, stocked = cycle_below(p, Fraction(400), least_m=1)
    return [stocked, periods - stocked]


def _is_best(p: Parameters, k: int, m: int, allow_zero_stock: bool = False) -> bool:
    return total_formula()(p, k, m) == solve(p, allow_zero_stock).exact_cost


def _is_strictly_best(p: Parameters, k: int, m: int) -> bool:
    return _is_best(p, k, m) and not has_tie(solve(p).certificate)


def is_optimal(p: Parameters, k: int, m: int) -> bool:
    ubar, j, average = 1 / (p.n + 1), k - m, cost(p, k, m)
    inside = [p.h * p.D * (m - 1 + ubar)] if m > 1 else []
    inside += [p.w * p.D * (j - ubar)] if j > 0 else []
    outside = [p.h * p.D * (m + ubar), p.w * p.D * (j + 1 - ubar)]
    return max(inside, default=0) <= average <= min(outside)


def _best_level(p: Parameters) -> sp.Expr:
    values = p.substitutions() | {k: 4}
    whole, part = divmod(free_level.best_stockout().subs(values), 1)
    return free_level.order_level().subs(values | {m: whole, x: part})


def _two_speeds() -> sp.Expr:
    pattern = sp.Piecewise((2 * q * x, x < sp.S.Half), (q + (1 - q) * (2 * x - 1), True))
    return derive(pattern).equivalent_n


CHAPTERS: dict[int, list[Exercise]] = {}
CHAPTERS[9] = [
    Numbers(
        id="piles-by-hand",
        title="Under the water line",
        names=["m", "j"],
        decimals=0,
        reference=lambda: _counts(EXAMPLES[2]),
        slips={
            "The second number is j, the backlogged weeks, not the whole cycle k.": lambda: [
                _counts(EXAMPLES[2])[0],
                sum(_counts(EXAMPLES[2])),
            ]
        },
        hints=[
            r"With $n = 3$, $\bar{u} = 1/4$.",
            "The stocked weeks add 40, 200, 360, … and the backlogged ones 60, 140, 220, …",
        ],
        reasoning="Stocked weeks add 40, 200, 360 and then 520. Backlogged weeks add 60, 140, "
        "220, 300, 380 and then 460.",
        worked=(3, 5),
    ),
    Formula(
        id="first-backlog",
        title="The first backlogged period",
        reference=lambda: linear_root(derived(12, k=2, m=1) - derived(12, k=1, m=1), A),
        slips={"wD tau n/(n + 1)": "The average of (1, 1) includes the holding cost too."},
        hints=[
            "A period is worth adding if it adds less than the present average.",
            r"Compare $wD(1 - \bar{u})$ with $C(1, 1) = A/\tau + hD\bar{u}$.",
        ],
        reasoning=r"The tie is $wD(1 - \bar{u}) = A/\tau + hD\bar{u}$. If the result is negative, "
        "some backlog pays even when orders are free.",
        worked="D tau (wn - h)/(n + 1)",
    ),
    Function(
        id="certificate-function",
        title="Check a certificate",
        cases=[
            *((SHOP, k, m) for k, m in ((4, 1), (5, 1), (3, 1), (5, 2))),
            *((EXAMPLES[2], k, m) for k, m in ((5, 2), (4, 1), (6, 3))),
            (EXAMPLES[3], 2, 1),
            (SHOP.replace(h=1, w=40), 5, 5),
            (SHOP.replace(h=1, w=40), 4, 4),
        ],
        reference=_is_best,
        slips={
            "A week that adds exactly the average may be in or out.": _is_strictly_best,
            "The first stocked period is forced, so it may cost more than the average.": (
                lambda p, k, m: _is_best(p, k, m, allow_zero_stock=True)
            ),
        },
        hints=[
            "Only four periods matter: the last one in, and the first one out, of each pile.",
            "Skip the last stocked one if $m = 1$, and the last backlogged one if $j = 0$.",
        ],
        reasoning="The amounts rise in each pile, so the periods at the edge speak for the rest.",
        worked=is_optimal,
    ),
]
CHAPTERS[10] = [
    Formula(
        id="never-stock-cost",
        title="A shop with no stock",
        reference=lambda: derived(12, m=0),
        slips={"wD((k + 1)/2 - 1/(n + 1))": "The ordering cost is missing."},
        hints=["Put $m = 0$ into (10) and (11).", "$h$ should not appear."],
        reasoning=r"The $j$-th backlogged period adds $wD(j - \bar{u})$, and the mean of $j$ from "
        "1 to $k$ is $(k + 1)/2$.",
        worked="wD((k + 1)/2 - 1/(n + 1)) + A/(k tau)",
    ),
    Numbers(
        id="free-level-by-hand",
        title="A free level by hand",
        names=["order level"],
        decimals=2,
        reference=lambda: [_best_level(SHOP)],
        slips={
            "That holds for steady demand. A third of the shop's week sells less than a third "
            "of D.": lambda: [_best_level(SHOP.replace(n=1))],
            "h and w have changed places.": lambda: [_best_level(SHOP.replace(h=2, w=4))],
        },
        hints=["When should stock run out?", "After $4/3$ weeks. How much is sold by then?"],
        reasoning="Stock should last one week and a third. The week sells 40, and the third "
        "sells $40 (1/3)^2$.",
        worked="40 + 40/9",
    ),
    Formula(
        id="two-speed-week",
        title="A week at two speeds",
        reference=_two_speeds,
        slips={"3/4 - q/2": "That is the mean time of a sale. Now turn it into n."},
        hints=[
            "Sales in the first half have the mean time $1/4$, and the others $3/4$.",
            r"Weight those by $q$ and $1 - q$, and use $n = 1/\bar{u} - 1$.",
        ],
        reasoning=r"$\bar{u} = q/4 + 3(1 - q)/4 = (3 - 2q)/4$. At $q = 1/2$ the index is 1, as it "
        "should be.",
        worked="(1 + 2q)/(3 - 2q)",
    ),
]
