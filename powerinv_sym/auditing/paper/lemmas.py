"""Facts about the derived cost that several claims rest on. None reads a printed formula."""

import sympy as sp

from powerinv_sym.auditing.claims import Evidence, prove_relation, prove_same_sign
from powerinv_sym.symbolic import costs, optimum, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.domains import FROM_ONE, where_22_holds
from powerinv_sym.symbols import D, k, m, w


def quadratic() -> sp.Expr:
    """The quadratic m**2 + b m + c, with b and c from (26)."""
    b, c = profile.quadratic(POWER)
    return m**2 + b * m + c


def distance_from_vertex(at: sp.Expr = m) -> sp.Expr:
    """The distance m + b/2 past the lowest point of the quadratic in (26)."""
    return at + profile.quadratic(POWER)[0] / 2


def prove_hessian_signs() -> list[Evidence]:
    """Prove the signs of the two minors that make the Hessian positive definite under (22)."""
    return [
        prove_relation(
            "The second derivative in $m$ is positive.", optimum.hessian(POWER)[1, 1], ">", 0
        ),
        prove_same_sign(
            "The determinant has the sign of the margin in (22).",
            optimum.hessian_determinant(POWER),
            optimum.condition_margin(POWER),
        ),
    ]


def prove_minimum_at_km() -> list[Evidence]:
    """Prove Theorem 1: for a fixed m, the cost is convex in k and least at k_m."""
    slope, best = costs.total(POWER).diff(k), profile.best_k(POWER)
    return [
        prove_relation(
            "For $m \\ge 1$ the cost is strictly convex in $k$.", slope.diff(k), ">", 0, FROM_ONE
        ),
        prove_relation("$k_m$ is real and positive.", profile.km_squared(POWER), ">", 0, FROM_ONE),
        prove_relation(
            "The slope in $k$ vanishes at $k_m$.", slope.subs(k, best), "==", 0, FROM_ONE
        ),
    ]


def prove_curvature_sign() -> Evidence:
    """Prove that the curvature (27) has the sign of the margin in (22)."""
    text = "The curvature (27) has the sign of the margin in (22)."
    return prove_same_sign(
        text, profile.relaxed_curvature(POWER), optimum.condition_margin(POWER), FROM_ONE
    )


def prove_slope_sign() -> list[Evidence]:
    """Prove that the slope (25) has the sign of the quadratic in (26)."""
    rise = profile.relaxed_slope(POWER) + w * D
    squares = rise**2 - (w * D) ** 2
    return [
        prove_relation("The slope (25) is a positive term less $wD$.", rise, ">", 0, FROM_ONE),
        prove_same_sign(
            "The difference of their squares has the sign of $m^2 + bm + c$.",
            squares,
            quadratic(),
            FROM_ONE,
        ),
    ]


def prove_past_vertex() -> Evidence:
    """Prove that every m >= 1 lies past the lowest point of the quadratic in (26)."""
    return prove_relation(
        "For $m \\ge 1$, $m + b/2$ is positive.", distance_from_vertex(), ">", 0, FROM_ONE
    )


def prove_discriminant_sign() -> Evidence:
    """Prove that the discriminant of the quadratic in (26) has the sign of the margin in (22)."""
    text = r"$\Delta$ has the sign of the margin in (22)."
    return prove_same_sign(text, profile.discriminant(POWER), optimum.condition_margin(POWER))


def prove_rise_without_22() -> list[Evidence]:
    """Prove that C(m) increases for m >= 1 where (22) fails."""
    completed = distance_from_vertex() ** 2 - profile.discriminant(POWER) / 4
    return [
        *prove_slope_sign(),
        prove_relation(r"$m^2 + bm + c = (m + b/2)^2 - \Delta/4$.", quadratic(), "==", completed),
        prove_past_vertex(),
        prove_discriminant_sign(),
    ]


def prove_turn_at_m0() -> list[Evidence]:
    """Prove that under (22), and for m >= 1, the slope of C(m) has the sign of m - m0."""
    root, domain = distance_from_vertex(optimum.m0(POWER)), where_22_holds()
    text = "$m^2 + bm + c = (m + b/2)^2 - (m_0 + b/2)^2$."
    return [
        *prove_slope_sign(),
        prove_relation(text, quadratic(), "==", distance_from_vertex() ** 2 - root**2, domain),
        prove_past_vertex(),
        prove_relation("Under (22), $m_0 + b/2$ is positive.", root, ">", 0, domain),
    ]
