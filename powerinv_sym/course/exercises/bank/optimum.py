"""The exercises of chapters 4 and 5."""

import sympy as sp

from powerinv_sym.course.exercises.bank.references import NO_OPTIMUM, SHOP, derived, in_shop
from powerinv_sym.course.exercises.base import Exercise
from powerinv_sym.course.exercises.counterexample import Counterexample
from powerinv_sym.course.exercises.formula import Formula
from powerinv_sym.course.exercises.numbers import Numbers
from powerinv_sym.numeric.continuous import condition_holds, stationary_point
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.forms import linear_root
from powerinv_sym.symbolic.optimum import slack
from powerinv_sym.symbolic.setting import under_condition
from powerinv_sym.symbols import D, k, m, w


def _critical_demand() -> sp.Expr:
    return linear_root(slack(POWER), D).xreplace(SHOP.substitutions())


def _eventual_slope() -> sp.Expr:
    return sp.sqrt(sp.limit(sp.factor((derived(25) + w * D) ** 2), m, sp.oo)) - w * D


def _overstocked(p: Parameters) -> tuple[bool, str]:
    if not condition_holds(p):
        return False, NO_OPTIMUM
    k_0, m_0, _ = stationary_point(p)
    above = m_0.compare(k_0) > 0
    return above, f"m0 = {float(m_0):.4g} is {'' if above else 'not '}above k0 = {float(k_0):.4g}."


def _understocked(p: Parameters) -> tuple[bool, str]:
    if p.D != SHOP.D or p.n <= 1:
        return False, "Keep D = 40, and take an n above 1."
    if not condition_holds(p):
        return False, NO_OPTIMUM
    m_0 = stationary_point(p)[1]
    below = m_0.compare(1) < 0
    return below, f"(22) holds, and m0 = {float(m_0):.4g} is {'' if below else 'not '}below 1."


CHAPTERS: dict[int, list[Exercise]] = {}
CHAPTERS[4] = [
    Formula(
        id="stocked-share",
        title="The share of time in stock",
        reference=lambda: sp.limit(derived(18) / k, k, sp.oo),
        slips={"kw/(h + w)": "That is m itself. The share is m/k."},
        hints=["Divide (18) by $k$.", "One of its terms then fades as $k$ grows."],
        reasoning="The pattern moves $m$ by less than half a period, which a long cycle does not "
        "notice. The dearer waiting is, the larger the share of the cycle with stock.",
        worked="w/(h + w)",
    ),
    Numbers(
        id="critical-demand",
        title="Where the bowl disappears",
        names=["demand"],
        decimals=1,
        reference=lambda: [_critical_demand()],
        slips={
            "Both brackets in (22) are squared.": lambda: [
                _critical_demand() * (1 - SHOP.n) / (1 + SHOP.n)
            ],
            "The right side has h + w, not h alone.": lambda: [
                _critical_demand() * (SHOP.h + SHOP.w) / SHOP.h
            ],
        },
        hints=["Make the two sides of (22) equal.", "Only the right side depends on $D$."],
        reasoning=r"The left side is $8 \cdot 600 \cdot (3/2)^2$, and the right side is "
        r"$6 D (1/2)^2$. Example 3 of the paper, with $D = 8000$, is just past this point.",
        worked="8 * 600 * (3/2)^2 / (6 * (1/2)^2)",
    ),
    Formula(
        id="pattern-saving",
        title="What a pattern is worth",
        reference=lambda: sp.factor(derived(21, n=1) ** 2 - derived(21) ** 2),
        domain=under_condition(),
        hints=["Squaring removes the root from the corrected (21).", "The terms in $A$ cancel."],
        reasoning="Only the second term under the root depends on $n$, and at $n = 1$ it is zero. "
        "The difference is never negative, so in the continuous model steady demand is the "
        "dearest pattern of all.",
        worked="hw D^2 (1 - n)^2 / (4 (n + 1)^2)",
    ),
    Counterexample(
        id="too-much-stock",
        title="More stock than the cycle sells",
        judge=_overstocked,
        hints=[
            "Look at (18). When is its constant term positive?",
            "Take $n$ above 1, and make $w/(h + w)$ nearly 1.",
        ],
        reasoning="By (18), $m_0 - k_0 = (n - 1)/(2(n + 1)) - k_0 h/(h + w)$. Early demand makes "
        "the first term positive, and dear backlogging makes the second small.",
        worked={"n": 3, "h": 1, "w": 40},
    ),
]
CHAPTERS[5] = [
    Numbers(
        id="row-by-hand",
        title="One row by hand",
        names=["k_m", "C(m)"],
        decimals=2,
        reference=lambda: [in_shop(23, m=4), in_shop(24, m=4)],
        slips={
            "That is the cost at a whole k. C(m) uses k_m unrounded.": lambda: [
                in_shop(23, m=4),
                in_shop(12, k=8, m=4),
            ],
        },
        hints=[
            "The number under the root in (23) comes to 67.",
            "Use the short form of $C(m)$ above.",
        ],
        reasoning=r"$k_4 = \sqrt{67}$. With $wD = 80$ and $(n - 1)/(2(n + 1)) = -1/6$, the short "
        r"form gives $C(4) = 80(\sqrt{67} - 4 - 1/6)$.",
        worked=("sqrt(67)", "80 (sqrt(67) - 4 - 1/6)"),
    ),
    Formula(
        id="eventual-slope",
        title="Far out along the curve",
        reference=_eventual_slope,
        slips={"D sqrt(w (h + w))": "That is the limit of the first term. Subtract wD."},
        hints=[
            "For large $m$, keep only the $m^2$ term under the root of (23).",
            r"So $k_m$ grows like $m\sqrt{(h + w)/w}$. Now use the short form of $C(m)$.",
        ],
        reasoning=r"$C(m)$ is $wD(k_m - m)$ and a constant, and the slope of $k_m$ tends to "
        r"$\sqrt{(h + w)/w}$. The limit is positive, so $C(m)$ always rises in the end.",
        worked="D sqrt(w (h + w)) - wD",
    ),
    Counterexample(
        id="corollary-counterexample",
        title="Another counterexample",
        judge=_understocked,
        hints=[
            "What makes stock unattractive, or cycles short?",
            "Lower $A$ or $w$, but not so far that (22) fails.",
        ],
        reasoning="Cheap orders shorten the cycle, and $m_0$ shrinks with it. With $n = 2$, (22) "
        "holds for every $A$ above $10/3$, so there is plenty of room.",
        worked={"n": 2, "A": 100},
    ),
]
