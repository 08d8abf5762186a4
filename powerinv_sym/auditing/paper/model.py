"""What the running text of sections 2 and 3 says about demand and the stock level."""

import sympy as sp

from powerinv_sym.auditing.claims import Claim, prove_relation, prove_same_sign
from powerinv_sym.paper import printed
from powerinv_sym.symbolic.demand import PERIOD_START, POWER, sold
from powerinv_sym.symbolic.domains import WITHIN_PERIOD
from powerinv_sym.symbolic.level import level
from powerinv_sym.symbolic.vocabulary import expand_and_work_out
from powerinv_sym.symbols import D, Q, i, k, m, n, t, tau, u


def _level_at_end_of(period: sp.Expr) -> sp.Expr:
    end = level(POWER).subs(t, PERIOD_START + u).subs(u, tau)
    return sp.radsimp(end).subs(i, period)


def printed_demand_is_right() -> Claim:
    """Decide the claim that section 2's demand f(t) and its rate agree with (1)."""
    f, rate = (printed.unnumbered_formula(name).subs(t, u) for name in ("demand", "demand-rate"))
    return Claim(
        "demand",
        r"Section 2 gives the demand $f(t)$ up to time $t$ and its rate, and $f(\tau) = D$.",
        [
            prove_relation("$f$ is the integral of (1).", f, "==", sold(POWER)),
            prove_relation("The printed rate is the derivative of $f$.", rate, "==", f.diff(u)),
            prove_relation("A whole period sells $D$.", f.subs(u, tau), "==", D),
        ],
    )


def n_sets_early_or_late_demand() -> Claim:
    """Decide the claim that demand is heavier early in a period if n > 1, and late if n < 1."""
    text = "The slope of the demand rate has the sign of $1 - n$."
    return Claim(
        "early-and-late",
        "Demand is heavier early in the period if $n > 1$, and late if $n < 1$.",
        [prove_same_sign(text, sold(POWER).diff(u, 2), 1 - n)],
    )


def boundary_conditions() -> Claim:
    """Decide the claim that the level has the printed values at the ends of the periods."""
    start = level(POWER).subs(t, PERIOD_START).subs(i, 1)
    boundary = printed.unnumbered_formula("boundary")
    return Claim(
        "boundary-conditions",
        r"$I(0) = S$, $I(i\tau) = (m - i)D$, $I(t_0) = 0$ and $I(T) = s$.",
        [
            prove_relation("The cycle starts at $S$.", start, "==", m * D),
            prove_relation("Period $i$ ends as printed.", _level_at_end_of(i), "==", boundary),
            prove_relation("Stock runs out as period $m$ ends.", _level_at_end_of(m), "==", 0),
            prove_relation(
                "The cycle ends $Q$ below its start.", _level_at_end_of(k), "==", start - k * D
            ),
        ],
    )


def level_shape() -> Claim:
    """Decide the claim that the level is continuous, and falls alike in every period."""
    next_start = level(POWER).subs(t, PERIOD_START).subs(i, i + 1)
    shape, end = level(POWER).subs(t, PERIOD_START + u), _level_at_end_of(i)
    return Claim(
        "level-shape",
        "The level is continuous and decreasing, and falls in the same way in every period.",
        [
            prove_relation("A period starts where the last one ended.", next_start, "==", end),
            prove_relation(
                "The level falls within a period.", level(POWER).diff(t), "<", 0, WITHIN_PERIOD
            ),
            prove_relation(
                "Each period is the last, $D$ lower.", shape - shape.subs(i, i + 1), "==", D
            ),
        ],
    )


def replenishments() -> Claim:
    """Decide the claim that there are 1/T orders per unit time."""
    text = "It is the mean rate at which (1) takes stock, divided by the lot $Q$."
    orders = sold(POWER).subs(u, tau) / tau / expand_and_work_out(Q)
    forms = map(expand_and_work_out, printed.unnumbered_reading("replenishments").expressions)
    return Claim(
        "replenishments",
        r"There are $I_3 = 1/T = 1/(k\tau)$ orders per unit time.",
        [prove_relation(text, form, "==", orders) for form in forms],
    )


CLAIMS = {
    "demand": printed_demand_is_right,
    "early-and-late": n_sets_early_or_late_demand,
    "boundary-conditions": boundary_conditions,
    "level-shape": level_shape,
    "replenishments": replenishments,
}
