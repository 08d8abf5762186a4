"""The exercises of chapter 8. The manuscript that they referee is our invention."""

from fractions import Fraction
from functools import partial

import sympy as sp

from powerinv_sym import Parameters, solve
from powerinv_sym.course.exercises.kinds import FindParameters, Formula, Numbers
from powerinv_sym.course.exercises.references import derived
from powerinv_sym.symbolic.domains import POLICIES
from powerinv_sym.symbolic.vocabulary import DIMENSIONS
from powerinv_sym.symbols import A, D, h, k, m, n, tau, w

_RATE = D / tau
# By its number: a quantity in the units of each formula's left side, and its right side.
MANUSCRIPT = {
    1: (D, sp.sqrt(2 * A * _RATE * (h + w) / (h * w))),
    2: (D, sp.sqrt(2 * A * _RATE * w / (h * (h + w)))),
    3: (tau, sp.sqrt(2 * A * (h + w) / (h * w * D))),
    4: (tau, sp.sqrt(2 * A * h / (_RATE * w * (h + w)))),
}
_RAISED = Fraction(11, 10)


def _formulas_with_wrong_units() -> list[int]:
    return [
        number
        for number, (left, right) in MANUSCRIPT.items()
        if DIMENSIONS.of(left**2) != DIMENSIONS.of(right**2)
    ]


def _mean_wait() -> sp.Expr:
    """The area of backlog (7), shared among the customers who wait."""
    return sp.cancel(derived(7) / ((k - m) * D))


def _best_k_before_and_after_raising_w(p: Parameters) -> tuple[int, int]:
    return solve(p).k, solve(p.replace(w=_RAISED * p.w)).k


def _judge_higher_w_lengthens_cycle(p: Parameters) -> tuple[bool, str]:
    before, after = _best_k_before_and_after_raising_w(p)
    return after > before, f"The best k is {before}, and with w a tenth higher it is {after}."


def _higher_w_shortens_cycle(p: Parameters) -> bool:
    before, after = _best_k_before_and_after_raising_w(p)
    return after < before


EXERCISES = [
    Numbers(
        id="referee-units",
        title="Check the units",
        names=["formula"],
        decimals=0,
        words="wrong",
        reference=_formulas_with_wrong_units,
        mistakes={
            "Under the root of formula 1, money and time cancel, and items squared are left.": (
                partial(int, 1)
            ),
            "Formula 2 is in items: w/(h + w) has no unit, and Ar/h is in items squared.": partial(
                int, 2
            ),
            "Formula 4 is a time: h/(h + w) has no unit, and A/(rw) is a time squared.": partial(
                int, 4
            ),
        },
        hints=[
            "A ratio such as $w/(h + w)$ has no unit, so you may cover it up.",
            "$D$ is in items, but $r$ is in items per unit time.",
        ],
        reasoning="Under the root of formula 3, $A/(hD)$ is a time, where a time squared is "
        r"needed. The $D$ should be $r$. No example with $\tau = 1$ could show this.",
        worked=3,
    ),
    Formula(
        id="referee-formula",
        title="Correct a formula",
        reference=_mean_wait,
        domain=lambda: POLICIES,
        mistakes={
            "That is the manuscript's formula. Try k - m = 1, with a very large n.": lambda: (
                _mean_wait().subs(n, 1 / n)
            ),
            "That is right for steady demand only. Early customers wait longer.": lambda: (
                _mean_wait().subs(n, 1)
            ),
            "That is the total wait in a cycle. Divide it among the customers who wait.": lambda: (
                derived(7)
            ),
            "That is the mean over all kD customers. Only (k - m)D of them wait.": lambda: (
                derived(7) / (k * D)
            ),
        },
        hints=[
            "Take one stockout period, and let $n$ grow, so that everyone comes as it starts. "
            "How long do they wait? What does the manuscript say?",
            "The total wait in a cycle is the area of backlog, `derive().equation(7).rhs`.",
        ],
        reasoning=r"With $k - m = 1$ and $n \to \infty$, everyone waits $\tau$, but the manuscript "
        "gives 0. Dividing (7) by the $(k - m)D$ customers shows that $1 - n$ should be $n - 1$.",
        worked="tau ((k - m)/2 + (n - 1)/(2(n + 1)))",
    ),
    FindParameters(
        id="referee-claim",
        title="Refute a claim",
        judge=_judge_higher_w_lengthens_cycle,
        mistakes={
            "That agrees with the claim. Look for a place where m goes up, and k with it.": (
                _higher_w_shortens_cycle
            ),
            "This shop has no stockout, so w does not affect it. Lower w.": lambda p: (
                solve(p).k == solve(p).m
            ),
            "The policy must change. Start just below a border of chapter 7's map.": lambda p: True,
        },
        hints=[
            "The manuscript's argument is about $k_0$, but its claim is about the integer $k$. "
            "On the map of chapter 7, is there a region with a longer cycle *above* another?",
            "Or let a loop look. Try each $w$ from 1 to 4 in steps of a tenth, and compare "
            "`solve(shop.replace(w=1.5)).k` with `solve(shop.replace(w=1.1 * 1.5)).k`.",
        ],
        reasoning="At $w = 2.1$ the best policy is (4, 1), and at $w = 2.31$ it is (5, 2). Stock "
        "can be added only a whole week at a time, and the cycle grows to make room for it. What "
        "is true of a relaxation need not be true of the integers.",
        worked={"w": 2.1},
    ),
]
