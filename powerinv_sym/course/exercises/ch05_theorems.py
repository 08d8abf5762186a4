"""The exercises of chapter 5."""

import sympy as sp

from powerinv_sym import Parameters
from powerinv_sym.checking.working.scope import letter
from powerinv_sym.course.exercises.kinds import (
    FindParameters,
    Formula,
    Numbers,
    ShownWorking,
    planted_mistake,
)
from powerinv_sym.course.exercises.kinds.stages import Stage
from powerinv_sym.course.exercises.references import NO_OPTIMUM, SHOP, derived, in_shop, shop_values
from powerinv_sym.numeric.continuous import condition_holds, stationary_point
from powerinv_sym.symbolic.domains import FROM_ONE
from powerinv_sym.symbols import D, h, m, n, w


def _eventual_slope() -> sp.Expr:
    """The limit of the slope (25) of C(m) as m grows."""
    return sp.sqrt(sp.limit(sp.factor((derived(25) + w * D) ** 2), m, sp.oo)) - w * D


def _judge_m0_below_1(p: Parameters) -> tuple[bool, str]:
    if p.D != SHOP.D or p.n <= 1:
        return False, "Keep D = 40, and take an n above 1."
    if not condition_holds(p):
        return False, NO_OPTIMUM
    m_0 = stationary_point(p).m
    below = m_0.compare(1) < 0
    return below, f"(22) holds, and m0 = {float(m_0):.4g} is {'' if below else 'not '}below 1."


def _slope_of_km_squared() -> sp.Expr:
    return sp.factor(sp.diff(derived(23) ** 2, m))


def _is_before_the_root(stage: Stage) -> bool:
    """Whether a line has k, but no root yet, and neither k nor its square alone on a side."""
    has_root = any(not each.exp.is_Integer for side in stage.sides for each in side.atoms(sp.Pow))
    is_alone = any(side.as_base_exp()[0].is_Symbol for side in stage.sides if side.has(letter("k")))
    return "k" in stage.names and not has_root and not is_alone


EXERCISES = [
    ShownWorking(
        id="row-working",
        title="The root by hand",
        solves=True,
        is_shown_by=_is_before_the_root,
        to_show="a step on the way, before k^2 stands alone",
        mistakes={
            "Multiply every term by 2, A too.": lambda: "k^2 = ((h + w)m^2 D tau + A)/(wD tau)",
            "Multiply every term by tau, not only the one with A.": lambda: (
                "k^2 = ((h + w)m^2 D + 2A)/(wD)"
            ),
            "The root of a sum is not the sum of the roots.": lambda: (
                "k = m sqrt((h + w)/w) + sqrt(2A/(wD tau))"
            ),
        },
        hints=[
            r"Multiply both sides by $2k^2\tau$.",
            "Solve for $k^2$. As $k$ is positive, only one root counts.",
        ],
        reasoning="This is (23) at $n = 1$. Taking the root loses no solution, because $k$ is "
        "positive.",
        worked=[
            "wD/2 - (h + w)m^2 D/(2k^2) - A/(k^2 tau) = 0",
            "wD tau k^2 = (h + w)m^2 D tau + 2A",
            "k^2 = ((h + w)m^2 D tau + 2A)/(wD tau)",
            "k = sqrt(((h + w)m^2 D tau + 2A)/(wD tau))",
        ],
    ),
    Numbers(
        id="row-by-hand",
        title="One row by hand",
        names=["k_m|k|k4", "C(m)|C|C4|cost|bound"],
        decimals=2,
        tolerance=0.0052,  # C(4) is 321.4949, so a little rounding on the way gives 321.50.
        given=shop_values(m=4),
        reference=lambda: [in_shop(23, m=4), in_shop(24, m=4)],
        mistakes={
            "That is the cost at an integer k. C(m) uses k_m unrounded.": lambda: [
                in_shop(23, m=4),
                in_shop(12, k=8, m=4),
            ],
            "The first number is the square of k_m. Take its root.": lambda: [
                in_shop(23, m=4) ** 2,
                in_shop(24, m=4),
            ],
            "C(m) is wD(k_m - m) plus a constant. The constant is missing.": lambda: [
                in_shop(23, m=4),
                SHOP.w * SHOP.D * (in_shop(23, m=4) - 4),
            ],
            "The constant has n - 1, which is negative for the shop.": lambda: [
                in_shop(23, m=4),
                2 * SHOP.w * SHOP.D * (in_shop(23, m=4) - 4) - in_shop(24, m=4),
            ],
            "Those hold for steady demand, but the shop has n = 1/2.": lambda: [
                in_shop(23, m=4, n=1),
                in_shop(24, m=4, n=1),
            ],
        },
        hints=[
            "The number under the root in (23) is 67.",
            "Use $C(m) = wD(k_m - m + (n - 1)/(2(n + 1)))$.",
        ],
        reasoning=r"$k_4 = \sqrt{67}$. With $wD = 80$ and $(n - 1)/(2(n + 1)) = -1/6$, we "
        r"get $C(4) = 80(\sqrt{67} - 4 - 1/6)$.",
        worked=("sqrt(67)", "80 (sqrt(67) - 4 - 1/6)"),
    ),
    planted_mistake(
        [
            r"(h+w)D\tau(1-n)^2 - 8A(n+1)^2 < 0",
            r"-8A(n+1)^2 < -(h+w)D\tau(1-n)^2",
            r"-8A(n+1)^2 < -(h+w)D\tau(n-1)^2",
            r"A < \frac{(h+w)D\tau(n-1)^2}{8(n+1)^2}",
            r"A < \frac{(h+w)D\tau}{8}\left(\frac{n-1}{n+1}\right)^2",
        ],
        {
            2: "Line 2 subtracts the same amount from both sides, which keeps the direction.",
            3: "Line 3 is right: 1 - n and n - 1 have the same square.",
            5: "Line 5 follows from line 4, so it only repeats an earlier mistake.",
        },
        id="margin-slip",
        title="A mistake in an inequality",
        hints=[
            "Condition (22) says that the ordering cost must be *high* enough.",
            "What was each side divided by?",
        ],
        reasoning="Line 4 divides by $-8(n + 1)^2$, which is negative, so the inequality must "
        "change its direction.",
        worked=4,
    ),
    Formula(
        id="km-slope",
        left_side=r".*k_m.*",
        title="The slope of the square",
        asks_to_work_out=True,
        reference=_slope_of_km_squared,
        domain=lambda: FROM_ONE,
        mistakes={
            "That is the derivative of k_m. Square k_m first.": lambda: derived(23).diff(m),
            "That is the square of k_m. Now differentiate it with respect to m.": lambda: (
                derived(23) ** 2
            ),
            "That is the square of the derivative. Square first, then differentiate.": lambda: (
                derived(23).diff(m) ** 2
            ),
            "That is the second derivative. Differentiate only once.": lambda: (
                _slope_of_km_squared().diff(m)
            ),
            "That is for steady demand. The term with 1 - n also depends on m.": lambda: (
                _slope_of_km_squared().subs(n, 1)
            ),
        },
        hints=[
            "The square of $k_m$ is the expression under the root in (23).",
            "`sp.diff` takes an expression, and then the variable. For example, "
            "`sp.diff(m * (m + n), m)` is $2m + n$.",
        ],
        reasoning="$k_m^2$ is a quadratic in $m$, so its derivative is linear in $m$. The "
        r"derivative is positive for $m \ge 1$: a larger $m$ makes the best cycle longer.",
        worked="(h + w)(2m + (1 - n)/(n + 1))/w",
        sympy_lines=[
            "square = (h + w) * m * (m + (1 - n) / (n + 1)) / w",
            "square += 2 * A / (w * D * tau)",
            "answer = sp.factor(sp.diff(square, m))",
        ],
    ),
    Formula(
        id="eventual-slope",
        title="The slope for large m",
        asks_to_work_out=True,
        reference=_eventual_slope,
        mistakes={
            "That is the limit of the first term. Subtract wD.": lambda: _eventual_slope() + w * D,
            "That is the slope of k_m. C(m) is wD(k_m - m) plus a constant.": lambda: (
                _eventual_slope() / (w * D) + 1
            ),
            "That uses the growth of k_m squared. Take its root.": lambda: (
                (_eventual_slope() + w * D) ** 2 / (w * D) - w * D
            ),
            "Under the root, m squared comes with h + w, not with h alone.": lambda: (
                _eventual_slope().subs(h, h - w)
            ),
            "That is the slope (25) itself. Now let m grow without bound.": lambda: derived(25),
        },
        hints=[
            "For large $m$, keep only the $m^2$ term under the root of (23).",
            r"So $k_m$ grows like $m\sqrt{(h + w)/w}$. "
            "$C(m)$ is $wD(k_m - m)$ plus a constant.",
        ],
        reasoning=r"$C(m)$ is $wD(k_m - m)$ plus a constant, and the slope of $k_m$ tends to "
        r"$\sqrt{(h + w)/w}$. The limit is positive, so $C(m)$ rises for every large $m$.",
        worked="D sqrt(w (h + w)) - wD",
    ),
    FindParameters(
        id="corollary-counterexample",
        title="Another counterexample",
        judge=_judge_m0_below_1,
        mistakes={
            "The aim is to show that demand does not have to be high or late.": lambda p: (
                p.D != SHOP.D or p.n <= 1
            ),
            "You have gone too far. Raise A a little.": lambda p: not condition_holds(p),
            "A lower h, or a higher w, raises m0. Go the other way.": lambda p: (
                p.w / p.h > SHOP.w / SHOP.h
            ),
            "Cheaper orders shorten the cycle, and m0 with it.": lambda p: True,
        },
        hints=[
            "Which costs make the best stock small, or the best cycle short?",
            "Lower $A$ or $w$, but not so far that (22) fails.",
        ],
        reasoning="Cheap orders shorten the cycle, and $m_0$ shrinks with it. With $n = 2$, (22) "
        "holds for every $A$ above $10/3$, so many values work.",
        worked={"n": 2, "A": 100},
    ),
]
