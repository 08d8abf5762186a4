"""The exercises of chapter 4."""

import sympy as sp

from powerinv_sym import Parameters
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.exercises.kinds import Counterexample, Formula, Numbers
from powerinv_sym.course.exercises.references import NO_OPTIMUM, SHOP, derived
from powerinv_sym.numeric.continuous import condition_holds, stationary_point
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.domains import under_condition
from powerinv_sym.symbolic.optimum import slack
from powerinv_sym.symbols import D, k


def _critical_demand() -> sp.Expr:
    return linear_root(slack(POWER), D).xreplace(SHOP.substitutions())


def _overstocked(p: Parameters) -> tuple[bool, str]:
    if not condition_holds(p):
        return False, NO_OPTIMUM
    k_0, m_0, _ = stationary_point(p)
    above = m_0.compare(k_0) > 0
    return above, f"m0 = {float(m_0):.4g} is {'' if above else 'not '}above k0 = {float(k_0):.4g}."


EXERCISES = [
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
        reference=lambda: _critical_demand(),
        slips={
            "Both brackets in (22) are squared.": lambda: (
                _critical_demand() * (1 - SHOP.n) / (1 + SHOP.n)
            ),
            "The right side has h + w, not h alone.": lambda: (
                _critical_demand() * (SHOP.h + SHOP.w) / SHOP.h
            ),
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
