"""The exercises of chapter 9."""

from fractions import Fraction

from powerinv_sym import Parameters, cost, solve
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.course.exercises.references import SHOP, derived
from powerinv_sym.numeric.certificate import has_tie
from powerinv_sym.numeric.dinkelbach import cycle_below
from powerinv_sym.numeric.policy import total_formula
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbols import A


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


EXERCISES = [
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
