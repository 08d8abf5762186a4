"""The exercises of chapter 9."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import sympy as sp

from powerinv_sym import Parameters, cost, solve
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.exercises.kinds import Formula, Function, Numbers
from powerinv_sym.course.exercises.references import SHOP, derived
from powerinv_sym.numeric.certificate import Certificate, Comparison, has_tie
from powerinv_sym.numeric.dinkelbach import Round, cycle_below
from powerinv_sym.numeric.exact import PaperCosts
from powerinv_sym.numeric.policy import total_cost_formula
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbols import A, h, n

_LARGE = SHOP.replace(A=6e7)
# Floats hold every number in these two ties exactly, so rounding cannot hide or break a tie.
_STOCKOUT_TIE = SHOP.replace(n=1, w=6, A=40)
_STOCKED_TIE = SHOP.replace(n=1, w=40, A=160)
_TIES_COUNT = "A period whose marginal cost equals the average cost may be in the cycle or out."


def _counts(p: Parameters) -> list[int]:
    """Count the stocked and the stockout periods whose marginal cost is below 400."""
    periods, stocked = cycle_below(PaperCosts(p), Fraction(400), least_m=1)
    return [stocked, periods - stocked]


def _tie(k: int = 2, m: int = 1) -> sp.Expr:
    """The ordering cost A at which the policy (k, m) costs the same as (1, 1)."""
    return linear_root(derived(12, k=k, m=m) - derived(12, k=1, m=1), A)


def _passes(p: Parameters, k: int, m: int, counts: Callable[[Comparison], bool]) -> bool:
    """Whether (k, m) passes just those comparisons of the certificate that count."""
    average = total_cost_formula()(p, k, m)
    comparisons = Certificate(PaperCosts(p), 1, (Round(average, k, m, average),)).comparisons
    edges = filter(counts, comparisons)
    return all(edge.cost <= average if edge.inside else edge.cost >= average for edge in edges)


def _is_stocked(edge: Comparison) -> bool:
    return edge.period.startswith("stocked")


def _is_best(p: Parameters, k: int, m: int, allow_zero_stock: bool = False) -> bool:
    """Whether (k, m) costs exactly as little as the optimum."""
    return total_cost_formula()(p, k, m) == solve(p, allow_zero_stock).exact_cost


def _is_the_only_optimum(p: Parameters, k: int, m: int) -> bool:
    return _is_best(p, k, m) and not has_tie(solve(p).certificate)


def one_round(p: Parameters, trial: float) -> tuple[int, int]:
    """Find the cycle of the periods whose marginal cost is below `trial`, as the notebook does."""
    return cycle_below(PaperCosts(p), Fraction(trial), least_m=1)


def iterate(p: Parameters) -> tuple[int, int, int]:
    best, rounds = (1, 1), 0
    while True:
        trial = cost(p, *best)
        found = one_round(p, trial)
        rounds += 1
        if cost(p, *found) >= trial:
            return (*best, rounds)
        best = found


def _after_rounds(p: Parameters, most: int | None = None, miscount: int = 0) -> list[int]:
    """Run at `most` so many exact rounds of Dinkelbach's iteration, and list k, m and the count."""
    cycles = [(1, 1)]
    while len(cycles) - 1 != most and cycles.count(cycles[-1]) == 1:
        cycles.append(cycle_below(PaperCosts(p), total_cost_formula()(p, *cycles[-1]), least_m=1))
    return [*cycles[-1], len(cycles) - 1 + miscount]


def is_optimal(p: Parameters, k: int, m: int) -> bool:
    ubar, j, average = 1 / (p.n + 1), k - m, cost(p, k, m)
    inside = [p.h * p.D * (m - 1 + ubar)] if m > 1 else []
    inside += [p.w * p.D * (j - ubar)] if j > 0 else []
    outside = [p.h * p.D * (m + ubar), p.w * p.D * (j + 1 - ubar)]
    return max(inside, default=0) <= average <= min(outside)


EXERCISES = [
    Numbers(
        id="piles-by-hand",
        title="Below the trial average",
        names=["m|stocked|stock", "j|backlogged|stockout"],
        decimals=0,
        words="periods",
        reference=lambda: _counts(EXAMPLES[2]),
        mistakes={
            "The second number is j, the stockout weeks, not the whole cycle k.": lambda: [
                _counts(EXAMPLES[2])[0],
                sum(_counts(EXAMPLES[2])),
            ],
            "Do not count the first week of each kind whose marginal cost is above 400.": lambda: [
                count + 1 for count in _counts(EXAMPLES[2])
            ],
            "That is the shop, with n = 1/2. Example 2 has n = 3.": lambda: _counts(SHOP),
            "h and w have changed places.": lambda: _counts(EXAMPLES[2].replace(h=2, w=4)),
        },
        hints=[
            r"With $n = 3$, $\bar{u} = 1/4$.",
            "The marginal costs of the stocked weeks are 40, 200, 360, … Those of the stockout "
            "weeks are 60, 140, 220, …",
        ],
        reasoning="Three stocked weeks have a marginal cost below 400: 40, 200 and 360. The next "
        "is 520. Five stockout weeks are below 400: 60, 140, 220, 300 and 380. The next is 460.",
        worked=(3, 5),
    ),
    Function(
        id="iteration-function",
        title="The iteration",
        gives_several=True,
        cases=[(SHOP,), (EXAMPLES[2],), (SHOP.replace(n=3, h=1, w=4, A=500),)],
        traps={
            "The first cycle can be the best. One round then proves it.": [
                (SHOP.replace(n=3, A=10),)
            ],
            "Go on for as many rounds as it takes.": [(SHOP.replace(A=7e9),)],
        },
        reference=_after_rounds,
        mistakes={
            "Count the last round too, which finds nothing cheaper.": partial(
                _after_rounds, miscount=-1
            ),
            "That is one round too many. Count only the calls of one_round.": partial(
                _after_rounds, miscount=1
            ),
            "That is one round. Use its cycle's cost as the next trial, and repeat.": partial(
                _after_rounds, most=1
            ),
            "The policy is right. Return the number of rounds too.": lambda p: _after_rounds(p)[:2],
        },
        hints=[
            "Keep the best cycle so far, `best = (1, 1)`. Its cost is `trial = cost(p, *best)`.",
            "In a loop, call `one_round(p, trial)` and add 1 to a count. If the new cycle is no "
            "cheaper than the trial, return. Otherwise it becomes the best so far.",
        ],
        reasoning="Every trial is the cost of a cycle that we have. So a round either finds a "
        "cheaper cycle, or proves that there is none.",
        worked=iterate,
    ),
    Formula(
        id="first-backlog",
        title="The first stockout period",
        reference=_tie,
        mistakes={
            "The average cost of (1, 1) includes the holding cost too.": lambda: _tie().subs(h, 0),
            "The mean time of a sale is 1/(n + 1), not n/(n + 1).": lambda: _tie().subs(n, 1 / n),
            "That is the tie with (2, 2). The new period is a stockout period.": lambda: _tie(m=2),
            "Holding is part of the average cost of (1, 1), so it is subtracted.": lambda: (
                _tie().subs(h, -h)
            ),
        },
        hints=[
            "Another period lowers the average cost if its marginal cost is below that average.",
            r"Compare $wD(1 - \bar{u})$ with $C(1, 1) = A/\tau + hD\bar{u}$.",
        ],
        reasoning=r"The tie is $wD(1 - \bar{u}) = A/\tau + hD\bar{u}$. If the result is negative, "
        "some backlog lowers the cost even when orders are free.",
        worked="D tau (wn - h)/(n + 1)",
    ),
    Function(
        id="certificate-function",
        title="Check a certificate",
        cases=[
            *((SHOP, k, m) for k, m in ((4, 1), (5, 1), (3, 1), (5, 2))),
            *((EXAMPLES[2], k, m) for k, m in ((5, 2), (4, 1), (6, 3))),
            (EXAMPLES[3], 2, 1),
            (SHOP.replace(h=1, w=40, A=570), 5, 5),
            (SHOP.replace(h=1, w=40, A=570), 4, 4),
        ],
        traps={
            _TIES_COUNT: [
                (_STOCKOUT_TIE, 1, 1),
                (_STOCKOUT_TIE, 2, 1),
                (_STOCKED_TIE, 1, 1),
                (_STOCKED_TIE, 2, 2),
            ],
            "Each of the four comparisons can fail alone. Check all four.": [
                *((SHOP.replace(A=300), k, 2) for k in (5, 9)),
                (EXAMPLES[2].replace(A=300), 3, 2),
                (EXAMPLES[2].replace(A=1260), 6, 2),
            ],
            "A policy can be cheaper than its four neighbours, and still not be optimal.": [
                (EXAMPLES[2].replace(A=300), 4, 2)
            ],
            "The best cycle can be any length, and tau need not be 1.": [
                (_LARGE, 1500, 500),
                (_LARGE, 1501, 500),
                (SHOP.replace(tau=0.25, A=630), 9, 3),
            ],
        },
        may_not_call=[solve],
        reference=_is_best,
        mistakes={
            _TIES_COUNT: _is_the_only_optimum,
            "The first stocked period is required, so it may have any marginal cost.": (
                lambda p, k, m: _is_best(p, k, m, allow_zero_stock=True)
            ),
            "Also check the last period of each kind that is in the cycle.": partial(
                _passes, counts=lambda edge: not edge.inside
            ),
            "Also check the first period of each kind that is left out.": partial(
                _passes, counts=lambda edge: edge.inside
            ),
            "Check the marginal costs of the stockout periods too.": partial(
                _passes, counts=_is_stocked
            ),
            "Check the marginal costs of the stocked periods too.": partial(
                _passes, counts=lambda edge: not _is_stocked(edge)
            ),
        },
        hints=[
            "Only four marginal costs matter. For the stocked periods and for the stockout "
            "periods, take the last one in the cycle and the first one left out.",
            "Skip the last stocked period if $m = 1$, and the last stockout period if $j = 0$.",
        ],
        reasoning="The marginal costs of each kind rise from one period to the next. So if the "
        "four at the edge of the cycle pass the test, all the others pass it too.",
        worked=is_optimal,
    ),
]
