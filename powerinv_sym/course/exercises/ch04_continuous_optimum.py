"""The exercises of chapter 4."""

import sympy as sp

from powerinv_sym import Parameters
from powerinv_sym.algebra.rearranging import linear_root, solve_for_square
from powerinv_sym.checking.working.scope import letter
from powerinv_sym.course.exercises.kinds import (
    FindParameters,
    Formula,
    Numbers,
    ShownWorking,
    planted_mistake,
)
from powerinv_sym.course.exercises.kinds.stages import Stage
from powerinv_sym.course.exercises.references import NO_OPTIMUM, SHOP, derived, shop_values
from powerinv_sym.numeric.continuous import condition_holds, stationary_point
from powerinv_sym.paper import printed
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.domains import where_22_holds
from powerinv_sym.symbolic.optimum import condition_margin
from powerinv_sym.symbols import D, k, n, tau


def _critical_demand() -> sp.Expr:
    """The demand D at which condition (22) stops holding for the shop."""
    return linear_root(condition_margin(POWER), D).xreplace(SHOP.substitutions())


def _stocked_share() -> sp.Expr:
    """The share m/k of a very long cycle that has stock, at the best m."""
    return sp.limit(derived(18) / k, k, sp.oo)


def _fall_from_steady(squared: sp.Expr) -> sp.Expr:
    """A formula's value under steady demand, n = 1, minus its value under any n."""
    return sp.factor(squared.subs(n, 1) - squared)


def _judge_m0_above_k0(p: Parameters) -> tuple[bool, str]:
    if not condition_holds(p):
        return False, NO_OPTIMUM
    k_0, m_0, _ = stationary_point(p)
    above = m_0.compare(k_0) > 0
    return above, f"m0 = {float(m_0):.4g} is {'' if above else 'not '}above k0 = {float(k_0):.4g}."


_STOCK_TERM = "(h + w)mD (m(n + 1) + 1 - n)/(2(n + 1))"
_BACKLOG_TERM = "wD ((k - 2m)(n + 1) + n - 1)/(2(n + 1))"


def _best_cycle(**values: sp.Expr | int) -> sp.Expr:
    """The real k at which (12) is least, with these values put in first."""
    return sp.sqrt(solve_for_square(sp.factor(derived(12, **values).diff(k)), k))


def _differentiates_a_term(stage: Stage) -> bool:
    """Whether a line has the derivative of a part that goes as 1/k, like two terms of the cost."""
    cycle = letter("k")
    return any(not sp.cancel(body * cycle).has(cycle) for body in stage.bodies(sp.Derivative))


def _has_h_and_w_with_m(stage: Stage) -> bool:
    """Whether m is still multiplied by a factor with h in this line's equation."""
    left, right = stage.sides
    return bool((left - right).diff(letter("m")).has(letter("h")))


EXERCISES = [
    ShownWorking(
        id="slope-working",
        title="From (12) to (15)",
        is_shown_by=_differentiates_a_term,
        to_show="the derivative of one term by itself, as in diff(1/k, k)",
        mistakes={
            "The derivative of 1/k is -1/k^2, in the term with A too.": lambda: (
                f"-{_STOCK_TERM}/k^2 + wD/2 + A/(k^2 tau)"
            ),
            "The derivative of 1/k is negative.": lambda: f"{_STOCK_TERM}/k^2 + wD/2 + A/(k^2 tau)",
            "The middle term depends on k too.": lambda: f"-{_STOCK_TERM}/k^2 - A/(k^2 tau)",
            "In the middle term, k is multiplied by n + 1.": lambda: (
                f"-{_STOCK_TERM}/k^2 + wD/(2(n + 1)) - A/(k^2 tau)"
            ),
        },
        hints=[
            "Differentiate term by term, and treat $m$ as a constant.",
            "The first and last terms are constants times $1/k$. The middle one is linear in $k$.",
        ],
        reasoning="The derivative of $1/k$ is $-1/k^2$. In the middle term, $k$ has the "
        "coefficient $wD(n + 1)/(2(n + 1)) = wD/2$.",
        worked=[
            f"diff({_STOCK_TERM}/k + {_BACKLOG_TERM} + A/(k tau), k)",
            f"{_STOCK_TERM} * diff(1/k, k) + wD (n + 1)/(2(n + 1)) + (A/tau) diff(1/k, k)",
            f"wD/2 - A/(k^2 tau) - {_STOCK_TERM}/k^2",
        ],
    ),
    ShownWorking(
        id="line-working",
        title="From (16) to (18)",
        solves=True,
        is_shown_by=_has_h_and_w_with_m,
        to_show="a step on the way, before you divide by h + w",
        mistakes={
            "A term changes its sign when it crosses the equals sign.": lambda: (
                "m = kw/(h + w) + (1 - n)/(2(n + 1))"
            ),
            "Multiply every term by k, wD too.": lambda: "m = w/(h + w) - (1 - n)/(2(n + 1))",
            "Divide every term by h + w, kw too.": lambda: "m = kw - (1 - n)/(2(n + 1))",
        },
        hints=[
            "Multiply both sides by $k/D$.",
            "Divide by $h + w$, and leave $m$ alone on the left.",
        ],
        reasoning="Each step multiplies by something positive or moves a term, so no solution is "
        "gained or lost.",
        worked=[
            "(h + w)mD/k + (h + w)D(1 - n)/(2k(n + 1)) = wD",
            "(h + w)m + (h + w)(1 - n)/(2(n + 1)) = kw",
            "m + (1 - n)/(2(n + 1)) = kw/(h + w)",
            "m = kw/(h + w) - (1 - n)/(2(n + 1))",
        ],
    ),
    Formula(
        id="stocked-share",
        title="The share of time in stock",
        left_side=r".*m(_?0)?/k(_?0)?.*",
        asks_to_work_out=True,
        reference=_stocked_share,
        mistakes={
            "That is m itself. The share is m/k.": lambda: k * _stocked_share(),
            "That is the share for a given k. Now let k grow without bound.": lambda: (
                derived(18) / k
            ),
            "That is (18), the best m. Divide it by k, and let k grow.": lambda: derived(18),
            "That is the ratio m/(k - m). Compare m with the whole cycle.": lambda: sp.cancel(
                _stocked_share() / (1 - _stocked_share())
            ),
        },
        hints=["Divide (18) by $k$.", "One of its terms then tends to 0."],
        reasoning="The pattern changes $m$ by less than half a period, which is a small share of "
        "a long cycle. The more expensive backlog is, the larger the share of time with stock.",
        worked="w/(h + w)",
    ),
    planted_mistake(
        [
            r"\frac{A}{k^2\tau} + \frac{(h+w)m^2 D}{2k^2} = \frac{wD}{2}",
            r"2A + (h+w)m^2 D\tau = wD\tau k^2",
            r"2A = D\tau(wk^2 - hm^2 + wm^2)",
            r"\frac{2A}{D\tau} = w(k^2 + m^2) - hm^2",
            r"hm^2 + \frac{2A}{D\tau} = w(k^2 + m^2)",
        ],
        {
            2: "Line 2 multiplies every term by the same positive number.",
            4: "Line 4 follows from line 3, so it only repeats an earlier mistake.",
            5: "Line 5 only moves one term of line 4, and does so correctly.",
        },
        id="steady-slip",
        title="A mistake under steady demand",
        hints=["Compare each line only with the line above it.", "Watch the minus signs."],
        reasoning="On the other side, $(h + w)m^2$ becomes $-hm^2 - wm^2$. Line 3 gives the minus "
        "sign only to $h$.",
        worked=3,
    ),
    Numbers(
        id="critical-demand",
        title="Where the minimum disappears",
        names=["demand|D"],
        decimals=1,
        words="when weekly",
        given=shop_values(D=None),
        is_threshold=True,
        reference=_critical_demand,
        mistakes={
            "Both brackets in (22) are squared.": lambda: (
                _critical_demand() * (1 - SHOP.n) / (1 + SHOP.n)
            ),
            "The bracket on the left, n + 1, is squared too.": lambda: (
                _critical_demand() / (1 + SHOP.n)
            ),
            "The bracket on the right, 1 - n, is squared too.": lambda: (
                _critical_demand() * (1 - SHOP.n)
            ),
            "The right side has h + w, not h alone.": lambda: (
                _critical_demand() * (SHOP.h + SHOP.w) / SHOP.h
            ),
            "The right side has h + w, not w alone.": lambda: (
                _critical_demand() * (SHOP.h + SHOP.w) / SHOP.w
            ),
            "The 8 on the left of (22) is missing.": lambda: _critical_demand() / 8,
            "The brackets have changed sides: n + 1 goes with A.": lambda: (
                _critical_demand() * ((1 - SHOP.n) / (1 + SHOP.n)) ** 4
            ),
        },
        hints=["Make the two sides of (22) equal.", "Only the right side depends on $D$."],
        reasoning=r"The left side is $8 \cdot 600 \cdot (3/2)^2$, and the right side is "
        r"$6 D (1/2)^2$. Example 3 of the paper, with $D = 8000$, is just past this point.",
        worked="8 * 600 * (3/2)^2 / (6 * (1/2)^2)",
    ),
    Formula(
        id="no-backlog-cycle",
        title="No backlog",
        reference=lambda: _best_cycle(m=k),
        mistakes={
            "That is the square of k. Take its root.": lambda: _best_cycle(m=k) ** 2,
            "That is the cycle's length T. Divide by tau for the number of periods.": lambda: (
                _best_cycle(m=k) * tau
            ),
            "That is the lot size Q. Divide by D for the number of periods.": lambda: (
                _best_cycle(m=k) * D
            ),
            "That is the best k for a fixed m. Put m = k before you differentiate.": lambda: (
                derived(23)
            ),
            "That is for no stock, m = 0. No backlog means m = k.": lambda: _best_cycle(m=0),
            "That is the cost with m = k. Now find the k at which it is least.": lambda: derived(
                12, m=k
            ),
        },
        hints=[
            "Put $m = k$ into (12), before you differentiate. The cost becomes "
            "`total = h * D * ((k - 1) / 2 + 1 / (n + 1)) + A / (k * tau)`.",
            "`sp.solve(sp.diff(total, k), k)` gives a list of the stationary points.",
        ],
        reasoning="With $m = k$, the pattern adds only a constant to the cost, so $n$ has no "
        r"effect on the best $k$. The lot $kD = \sqrt{2AD/(h\tau)}$ is the classical economic "
        "order quantity (EOQ).",
        worked="sqrt(2A/(hD tau))",
        sympy_lines=[
            "shift = (1 - n) / (2 * (n + 1))",
            "total = (h + w) * D * m * (m / 2 + shift) / k",
            "total += w * D * (k / 2 - m - shift) + A / (k * tau)",
            "no_backlog = sp.expand(total.subs(m, k))",
            "slope = sp.simplify(sp.diff(no_backlog, k))",
            "answer = sp.solve(slope, k)[0]",
        ],
    ),
    Formula(
        id="pattern-saving",
        title="What a pattern is worth",
        left_side=r".*C.*",
        reference=lambda: _fall_from_steady(derived(21) ** 2),
        domain=where_22_holds,
        mistakes={
            "That is C0 squared itself. Subtract it from its value at n = 1.": lambda: (
                derived(21) ** 2
            ),
            "That is C0 squared under steady demand. Subtract its value under n.": lambda: (
                derived(21, n=1) ** 2
            ),
            "That is the difference of the costs. Square each of them first.": lambda: (
                derived(21, n=1) - derived(21)
            ),
            "That is the change in k0 squared. Use (21), not (19).": lambda: _fall_from_steady(
                derived(19) ** 2
            ),
            "That squares (21) as our copy prints it. Use the corrected one.": lambda: (
                _fall_from_steady(printed.equation(21) ** 2)
            ),
        },
        hints=["Squaring removes the root from the corrected (21).", "The terms in $A$ cancel."],
        reasoning="Only the second term under the root depends on $n$, and at $n = 1$ it is zero. "
        "The difference is never negative, so in the continuous relaxation steady demand is the "
        "most expensive pattern.",
        worked="hw D^2 (1 - n)^2 / (4 (n + 1)^2)",
    ),
    FindParameters(
        id="too-much-stock",
        title="More stock than the cycle sells",
        judge=_judge_m0_above_k0,
        mistakes={
            "A higher ordering cost makes (22) hold again.": lambda p: not condition_holds(p),
            "By (18), m0 can exceed k0 only if n is above 1.": lambda p: p.n <= 1,
            "Backlogging must be far more expensive than holding.": lambda p: p.w < 10 * p.h,
            "The cycle is too long for n to matter. Raise w, or lower A.": lambda p: True,
        },
        hints=[
            "Look at (18). When is its constant term positive?",
            "Take $n$ above 1, and make $w/(h + w)$ nearly 1.",
        ],
        reasoning="By (18), $m_0 - k_0 = (n - 1)/(2(n + 1)) - k_0 h/(h + w)$. Early demand makes "
        "the first term positive, and expensive backlogging makes the second small.",
        worked={"n": 3, "h": 1, "w": 40},
    ),
]
