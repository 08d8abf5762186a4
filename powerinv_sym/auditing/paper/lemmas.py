"""Facts about the derived cost that several claims rest on. None reads a printed formula."""

import sympy as sp

from powerinv_sym.auditing.claims import Evidence, lemma, same_sign
from powerinv_sym.symbolic import costs, optimum, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.domains import FROM_ONE, under_condition
from powerinv_sym.symbols import D, k, m, w


def quadratic() -> sp.Expr:
    """m**2 + b m + c."""
    b, c = profile.quadratic(POWER)
    return m**2 + b * m + c


def from_vertex(at: sp.Expr = m) -> sp.Expr:
    """m + b / 2: the distance past the lowest point of the quadratic."""
    return at + profile.quadratic(POWER)[0] / 2


def hessian_signs() -> list[Evidence]:
    """The two minors that make the Hessian positive definite."""
    return [
        lemma("The second derivative in $m$ is positive.", optimum.hessian(POWER)[1, 1], ">", 0),
        same_sign(
            "The determinant has the sign of the margin in (22).",
            optimum.hessian_determinant(POWER),
            optimum.slack(POWER),
        ),
    ]


def row_minimum() -> list[Evidence]:
    """Theorem 1."""
    slope, best = costs.total(POWER).diff(k), profile.best_k(POWER)
    return [
        lemma(
            "For $m \\ge 1$ the cost is strictly convex in $k$.", slope.diff(k), ">", 0, FROM_ONE
        ),
        lemma("$k_m$ is real and positive.", profile.km_squared(POWER), ">", 0, FROM_ONE),
        lemma("The slope in $k$ vanishes at $k_m$.", slope.subs(k, best), "==", 0, FROM_ONE),
    ]


def curvature_sign() -> Evidence:
    """(27) has the sign of the margin in (22)."""
    text = "The curvature (27) has the sign of the margin in (22)."
    return same_sign(text, profile.relaxed_curvature(POWER), optimum.slack(POWER), FROM_ONE)


def slope_sign() -> list[Evidence]:
    """(25) has the sign of the quadratic."""
    rise = profile.relaxed_slope(POWER) + w * D
    squares = rise**2 - (w * D) ** 2
    return [
        lemma("The slope (25) is a positive term less $wD$.", rise, ">", 0, FROM_ONE),
        same_sign(
            "The difference of their squares has the sign of $m^2 + bm + c$.",
            squares,
            quadratic(),
            FROM_ONE,
        ),
    ]


def past_vertex() -> Evidence:
    """Every m >= 1 lies past the lowest point of the quadratic."""
    return lemma("For $m \\ge 1$, $m + b/2$ is positive.", from_vertex(), ">", 0, FROM_ONE)


def discriminant_sign() -> Evidence:
    """The discriminant has the sign of the margin in (22)."""
    text = r"$\Delta$ has the sign of the margin in (22)."
    return same_sign(text, profile.discriminant(POWER), optimum.slack(POWER))


def rises_without_condition() -> list[Evidence]:
    """C(m) increases on m >= 1 where (22) fails."""
    completed = from_vertex() ** 2 - profile.discriminant(POWER) / 4
    return [
        *slope_sign(),
        lemma(r"$m^2 + bm + c = (m + b/2)^2 - \Delta/4$.", quadratic(), "==", completed),
        past_vertex(),
        discriminant_sign(),
    ]


def turns_at_m0() -> list[Evidence]:
    """Under (22) and on m >= 1, the slope of C(m) has the sign of m - m0."""
    root, domain = from_vertex(optimum.m0(POWER)), under_condition()
    text = "$m^2 + bm + c = (m + b/2)^2 - (m_0 + b/2)^2$."
    return [
        *slope_sign(),
        lemma(text, quadratic(), "==", from_vertex() ** 2 - root**2, domain),
        past_vertex(),
        lemma("Under (22), $m_0 + b/2$ is positive.", root, ">", 0, domain),
    ]
