"""Remarks: true things that the paper does not say, and harmless errors in our copy."""

from math import floor

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.algebra.rearranging import collect_powers
from powerinv_sym.auditing.claims import Claim, Evidence, prove_relation, record_computation
from powerinv_sym.auditing.paper import lemmas
from powerinv_sym.auditing.paper.algorithm import algorithm_is_optimal, overstocking_never_wins
from powerinv_sym.auditing.paper.equations import equation_is_right
from powerinv_sym.auditing.paper.grid_search import search_for_example
from powerinv_sym.models.solving import solve
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.numeric.continuous import condition_holds, continuous_optimum, stationary_point
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import total_cost_formula
from powerinv_sym.paper.examples import EXAMPLES, PRINTED_VALUES
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbolic import costs, free_level, optimum, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.level import opening_level
from powerinv_sym.symbols import A, D, h, i, k, m, n, tau, w, x


def hessian_everywhere() -> Claim:
    """Decide the remark that under (22) the Hessian is positive definite for every k > 0."""
    return Claim(
        "hessian-everywhere",
        "Under (22) the Hessian is positive definite for every $k > 0$, not only at $(k_0, m_0)$.",
        lemmas.prove_hessian_signs(),
        "Neither sign depends on $k$ or $m$, so the cost is convex and its minimum is global.",
    )


def _describe_m0_above_k0(p: Parameters) -> str | None:
    """Give k0 and m0 in words if m0 is the greater for `p`, and otherwise None."""
    if not condition_holds(p):
        return None
    k_0, m_0, _ = stationary_point(p)
    values = f"$k_0 = {format_value(float(k_0))}$ and $m_0 = {format_value(float(m_0))}$"
    return values if m_0.compare(k_0) > 0 else None


def m0_above_k0() -> Claim:
    """Decide the remark that m0 can exceed k0."""
    return Claim(
        "m0-above-k0",
        r"$m_0$ can exceed $k_0$, so the continuous optimum can break $m \le k$ as well.",
        [search_for_example("(22) holds and $m_0 > k_0$.", _describe_m0_above_k0)],
    )


def _describe_k_below_m(p: Parameters) -> str | None:
    """Name a point with k < m that Step 10 evaluates for `p`, or return None."""
    for step in run_steps(p).steps:
        if step.number == 10 and step.values["k_below"] < step.values["m"]:
            return f"Step 10 evaluates ({step.values['k_below']}, {step.values['m']})"
    return None


def step_10() -> Claim:
    """Decide the remark that Step 10 can evaluate a point with k < m, which never wins."""
    return Claim(
        "step-10",
        "Step 10 can evaluate a point with $k < m$, but such a point never wins.",
        [search_for_example("It happens.", _describe_k_below_m), *overstocking_never_wins()],
        "The point can only be $(m - 1, m)$, and the same step finds $(m, m)$ cheaper.",
    )


def step_7() -> Claim:
    """Decide the remark that Step 7 never changes the result."""
    return Claim(
        "step-7",
        "Step 7 never changes the result.",
        [*lemmas.prove_turn_at_m0(), *lemmas.prove_minimum_at_km()],
        r"It skips Step 9 only if $2 < m_0$. Then $C(2) < C(1) \le C(k^*, 1)$, so Step 9 would "
        "have gone on to Step 10 too.",
    )


def floor_for_ceiling() -> Claim:
    """Decide the remark that Example 1 prints a floor where it means a ceiling."""
    k_1 = run_steps(EXAMPLES[1]).steps[0].values["k_m"]
    return Claim(
        "floor-for-ceiling",
        "In our copy, Example 1 writes $k_{12}$ as the floor of $k_1$. Its value is the ceiling.",
        [
            record_computation(
                f"The printed {PRINTED_VALUES[1]['k_12']} is one above the floor.",
                int(PRINTED_VALUES[1]["k_12"]) == floor(k_1) + 1,
                ProofStep(f"$k_1 = {format_value(k_1)}$."),
            )
        ],
    )


def floor_in_15() -> Claim:
    """Decide the remark that the floor brackets printed in (15) should be square ones."""
    bracket = (costs.stock_area(POWER) / (m * D * tau)).subs({m: 1, n: EXAMPLES[1].n})
    return Claim(
        "floor-in-15",
        "In our copy, (15) has floor brackets. We read them as the square ones of (17).",
        [
            record_computation(
                "A floor would change the value.",
                floor(bracket) != bracket,
                ProofStep(f"At m = 1 in Example 1, the bracket is {bracket}."),
            ),
            _evidence_from_claim(equation_is_right(15)),
        ],
    )


def subscript_in_27() -> Claim:
    """Decide the remark that a factor of (27) is printed as a subscript."""
    statement = (
        r"In our copy, part of (27) has slid into a subscript of $\tau$. We read it as a factor."
    )
    return Claim("subscript-in-27", statement, [_evidence_from_claim(equation_is_right(27))])


def from_one_only() -> Claim:
    """Decide the remark that the proof of Theorem 2 holds only for m >= 1."""
    p, at = EXAMPLES[2].replace(A=7), sp.Rational(1, 10)
    slope = profile.relaxed_slope(POWER).xreplace({**p.substitutions(), m: at})
    return Claim(
        "from-one-only",
        r"Where the proof of Theorem 2 says 'for all $m$', it needs the theorem's own $m \ge 1$.",
        [
            record_computation(
                "Below 1, $C(m)$ can fall though (22) fails.",
                not condition_holds(p) and bool(slope < 0),
                ProofStep(
                    f"At m = {at} in Example 2 with A = {p.A}, (25) "
                    f"is {format_value(float(slope))}."
                ),
            )
        ],
    )


def _evidence_from_claim(other: Claim) -> Evidence:
    """Cite another claim as evidence, with that claim's verdict."""
    return Evidence(f"The claim {other.id} holds.", other.verdict)


def _describe_cheaper_cycle(p: Parameters) -> str | None:
    """Say how a cycle of (1, 1) costs less than one of the optimum for `p`, or return None."""
    best = solve(p)
    shortest, optimal = total_cost_formula()(p, 1, 1) * p.tau, best.exact_cost * best.k * p.tau
    cycles = f"a cycle of (1, 1) costs {format_value(shortest)}, and one of the optimum"
    return (
        f"{cycles} ({best.k}, {best.m}) costs {format_value(optimal)}"
        if shortest < optimal
        else None
    )


def cost_per_cycle() -> Claim:
    """Decide the remark that the abstract's cost per cycle is not what the model minimises."""
    return Claim(
        "cost-per-cycle",
        "The abstract speaks of cost per cycle, but the model minimises cost per unit time.",
        [search_for_example("The two have different optima.", _describe_cheaper_cycle)],
    )


def not_approximate() -> Claim:
    """Decide the remark that the method, which the paper calls approximate, is exact."""
    return Claim(
        "not-approximate",
        "The conclusions call the approach approximate. That is too modest: it is exact.",
        [_evidence_from_claim(algorithm_is_optimal())],
    )


def reorder_point() -> Claim:
    """Decide the remark that the reorder point is (m - k) D, and was printed without its minus."""
    end = opening_level(POWER).subs(i, k + 1)
    return Claim(
        "reorder-point",
        "In our copy, section 3 writes $s = (mk)D$. It is $(m - k)D$, as in section 2.",
        [prove_relation("That is the level after $k$ periods.", end, "==", (m - k) * D)],
    )


def _describe_rounding_failure(p: Parameters) -> str | None:
    """Say how rounding (k0, m0) misses the optimum for `p`, or return None."""
    point, best = continuous_optimum(p), solve(p)
    if point is None or not point.feasible:
        return None
    nearest = round(point.k), round(point.m)
    if total_cost_formula()(p, *nearest) == best.exact_cost:
        return None
    return f"$(k_0, m_0)$ rounds to {nearest}, and the optimum is ({best.k}, {best.m})"


def rounding() -> Claim:
    """Decide the remark that rounding (k0, m0) can miss the optimum."""
    return Claim(
        "rounding",
        "Rounding $(k_0, m_0)$ does not always give the optimum, so the algorithm is needed.",
        [search_for_example("The nearest integer policy costs more.", _describe_rounding_failure)],
    )


def exact_at_integer_m_only() -> Claim:
    """Decide the remark that (12) is the true cost at integer m, and can be wrong in between."""
    values = EXAMPLES[2].substitutions()
    periods = solve(EXAMPLES[2]).k
    whole, part = divmod(free_level.best_stockout().subs(values).subs(k, periods), 1)
    true = free_level.cost().subs({**values, k: periods, m: whole, x: part})
    bound = optimum.least_cost(POWER).subs(values)
    return Claim(
        "whole-m-only",
        "(12) is the true cost at integer $m$, and at every $m$ if $n = 1$. Otherwise it can be "
        "wrong in between, so $C_0$ need be no bound once $S$ is free.",
        [
            prove_relation(
                "At integer $m$, the cost with a free level is (12).",
                sp.collect(free_level.cost().subs(x, 0), [A, h, w], factored),
                "==",
                costs.total(POWER),
            ),
            prove_relation(
                "If $n = 1$ and stock lasts $m + x$ periods, it is (12) at $m + x$.",
                collect_powers(free_level.cost().subs(n, 1), A, k),
                "==",
                costs.total(POWER).subs(n, 1).subs(m, m + x),
            ),
            record_computation(
                "In Example 2 a free level costs less than $C_0$.",
                bool(true < bound),
                ProofStep(
                    f"The costs are {format_value(float(true))} and {format_value(float(bound))}."
                ),
            ),
        ],
    )


CLAIMS = {
    "hessian-everywhere": hessian_everywhere,
    "m0-above-k0": m0_above_k0,
    "whole-m-only": exact_at_integer_m_only,
    "rounding": rounding,
    "step-7": step_7,
    "step-10": step_10,
    "from-one-only": from_one_only,
    "floor-in-15": floor_in_15,
    "subscript-in-27": subscript_in_27,
    "floor-for-ceiling": floor_for_ceiling,
    "reorder-point": reorder_point,
    "cost-per-cycle": cost_per_cycle,
    "not-approximate": not_approximate,
}
