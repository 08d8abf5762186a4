"""The statements of section 4: the Hessian, the theorems, the corollary and the lower bound."""

import sympy as sp

from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.auditing.claims import Claim, Evidence, evidence_from_verdict, prove_relation
from powerinv_sym.auditing.paper import lemmas
from powerinv_sym.auditing.paper.grid_search import search_for_counterexample
from powerinv_sym.numeric.continuous import condition_holds, stationary_point
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper import printed
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbolic import costs, optimum, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.domains import where_22_holds
from powerinv_sym.symbolic.vocabulary import expand_and_work_out
from powerinv_sym.symbols import A, k, k_0, m, m_0

_RISES = (
    r"Where (22) fails, $\Delta \le 0$, so the quadratic is positive for $m \ge 1$, and with it "
    "the slope of $C(m)$."
)
_TURNS = r"So for $m \ge 1$ the slope of $C(m)$ has the sign of $m - m_0$."


def _prove_stationary_in(variable: sp.Symbol) -> Evidence:
    """Prove that the slope of the cost in this variable vanishes at (k0, m0)."""
    slope = costs.total(POWER).diff(variable).xreplace({k: k_0, m: m_0})
    decision = judge(Relation(expand_and_work_out(slope), "==", 0), where_22_holds())
    text = f"The slope in ${variable}$ vanishes at (19) and (20)."
    return evidence_from_verdict(text, decision, shown=sp.Eq(slope, 0, evaluate=False))


def hessian_is_positive_definite() -> Claim:
    """Decide the claim that under (22) the point (k0, m0) is a minimum."""
    return Claim(
        "hessian",
        "Under (22) the Hessian at $(k_0, m_0)$ is positive definite, so that point is a minimum.",
        [_prove_stationary_in(k), _prove_stationary_in(m), *lemmas.prove_hessian_signs()],
        "A symmetric matrix of order two is positive definite if a diagonal entry and the "
        "determinant are positive.",
    )


def theorem_1() -> Claim:
    """Decide Theorem 1: for a fixed m, the cost is convex in k and least at k_m."""
    statement = r"For fixed $m \ge 1$ the cost is convex in $k$, and least at $k_m$."
    return Claim("theorem-1", statement, lemmas.prove_minimum_at_km())


def theorem_2a() -> Claim:
    """Decide Theorem 2(a): under (22), C(m) is convex."""
    statement = r"Under (22), $C(m)$ is convex for $m \ge 1$."
    return Claim("theorem-2a", statement, [lemmas.prove_curvature_sign()])


def theorem_2b() -> Claim:
    """Decide Theorem 2(b): if (22) fails, C(m) is concave and increasing."""
    return Claim(
        "theorem-2b",
        r"If (22) fails, $C(m)$ is concave and increasing for $m \ge 1$.",
        [lemmas.prove_curvature_sign(), *lemmas.prove_rise_without_22()],
        f"{_RISES} Where the sides of (22) are equal, $C(m)$ is a rising straight line.",
    )


def slope_sign() -> Claim:
    """Decide the claim that the slope (25) has the sign of the quadratic in (26)."""
    return Claim(
        "slope-sign",
        r"For $m \ge 1$, the slope (25) is positive if and only if $m^2 + bm + c > 0$.",
        lemmas.prove_slope_sign(),
        "The difference of two positive numbers has the sign of the difference of their squares.",
    )


def discriminant() -> Claim:
    """Decide the claim that the discriminant is as printed, and is positive just under (22)."""
    typed, derived = printed.unnumbered_formula("discriminant"), profile.discriminant(POWER)
    on_edge = lemmas.quadratic().subs(A, linear_root(optimum.condition_margin(POWER), A))
    square = printed.unnumbered_formula("double-root")
    return Claim(
        "discriminant",
        r"$\Delta = b^2 - 4c$ is as printed, and has the sign of the margin in (22).",
        [
            prove_relation("It agrees with the derived one.", typed, "==", derived),
            lemmas.prove_discriminant_sign(),
            prove_relation(
                "Where it is zero, the quadratic is the printed square.", square, "==", on_edge
            ),
        ],
    )


def turning_point() -> Claim:
    """Decide the claim that under (22), C(m) falls before m0 and rises after it."""
    statement = r"Under (22) and for $m \ge 1$, $C(m)$ falls before $m_0$ and rises after it."
    return Claim("turning-point", statement, lemmas.prove_turn_at_m0(), _TURNS)


def _describe_m0_below_one(p: Parameters) -> str | None:
    """Give m0 in words if (22) holds for `p` and yet m0 < 1, and otherwise None."""
    if not condition_holds(p) or (m_0 := stationary_point(p).m).compare(1) >= 0:
        return None
    return f"(22) holds, yet $m_0 = {format_value(float(m_0))}$"


def corollary_1a() -> Claim:
    """Decide Corollary 1(a): under (22), the minimum of C(m) over m >= 1 is at m0."""
    text = r"Under (22), $m_0$ lies in the region $m \ge 1$."
    return Claim(
        "corollary-1a",
        r"Under (22), the minimum of $C(m)$ over $m \ge 1$ is at $m_0$.",
        [search_for_counterexample(text, _describe_m0_below_one)],
        _if_refuted=lambda: Claim(
            "corollary-1a-corrected",
            r"The minimum is at $\max(1, m_0)$. The algorithm is not affected.",
            lemmas.prove_turn_at_m0(),
            f"{_TURNS} If $m_0 < 1$, it is positive throughout.",
        ),
    )


def corollary_1b() -> Claim:
    """Decide Corollary 1(b): if (22) fails, the minimum of C(m) is at m = 1."""
    statement = r"If (22) fails, the minimum of $C(m)$ over $m \ge 1$ is at $m = 1$."
    return Claim("corollary-1b", statement, lemmas.prove_rise_without_22(), _RISES)


def lower_bound() -> Claim:
    """Decide the claim that no policy costs less than the continuous optimum C0."""
    in_m = optimum.hessian(POWER)[1, 1] / 2
    in_k = sp.expand(optimum.cost_on_line(POWER)).coeff(k).factor() / k
    squares = in_m * (m - optimum.best_m(POWER)) ** 2 + in_k * (k - k_0) ** 2
    least = 2 * in_k * k * k_0
    order = linear_root(optimum.k0_squared(POWER) - k_0**2, A)
    excess = costs.total(POWER).subs(A, order) - least
    text = "With (19) solved for $A$, $C(k, m) - C_0$ is a weighted sum of two squares."
    return Claim(
        "lower-bound",
        r"$C^* \ge C_0$, wherever (22) lets $C_0$ exist.",
        [
            prove_relation(
                "$C_0$ is a multiple of $k_0$.",
                optimum.least_cost(POWER),
                "==",
                expand_and_work_out(least),
                where_22_holds(),
            ),
            prove_relation(text, excess, "==", squares),
            prove_relation("The weight of the square in $m$ is positive.", in_m, ">", 0),
            prove_relation("So is the other.", in_k, ">", 0),
        ],
        "No $k > 0$ and $m$, integers or not, cost less than $C_0$.",
    )


CLAIMS = {
    "hessian": hessian_is_positive_definite,
    "theorem-1": theorem_1,
    "slope-sign": slope_sign,
    "discriminant": discriminant,
    "turning-point": turning_point,
    "theorem-2a": theorem_2a,
    "theorem-2b": theorem_2b,
    "corollary-1a": corollary_1a,
    "corollary-1b": corollary_1b,
    "lower-bound": lower_bound,
}
