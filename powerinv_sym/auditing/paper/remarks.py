"""Remarks on the mathematics: true things that the paper does not say."""

import sympy as sp

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.algebra.rearranging import collect_powers
from powerinv_sym.auditing.claims import (
    Claim,
    evidence_from_claim,
    prove_relation,
    record_computation,
)
from powerinv_sym.auditing.paper import code_tests, joins, lemmas
from powerinv_sym.auditing.paper.algorithm import algorithm_is_optimal, overstocking_never_wins
from powerinv_sym.auditing.paper.beyond import exact_method_is_optimal
from powerinv_sym.auditing.paper.grid_search import search_for_example
from powerinv_sym.models.solving import solve
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.numeric.continuous import condition_holds, continuous_optimum, stationary_point
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import total_cost_formula
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbolic import costs, free_level, optimum, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import A, h, j, k, lam, m, n, w, x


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
        "The conclusions call the approach approximate. That is too modest: with Step 11 "
        "corrected, it is exact.",
        [evidence_from_claim(algorithm_is_optimal())],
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


def gamma_needs_feasible_point() -> Claim:
    """Decide the remark that the paper's gamma measures nothing if (k0, m0) is not feasible."""
    p = EXAMPLES[1].replace(D=7199)
    best, point = solve(p), continuous_optimum(p)
    assert point is not None and best.certificate is not None
    gamma = (best.cost - point.cost) / point.cost
    return Claim(
        "gamma-infeasible",
        r"The ratio $\gamma$ says nothing of a policy if $(k_0, m_0)$ is not feasible: it can be "
        "in the hundreds for the exact optimum.",
        [
            record_computation(
                r"(22) holds, $(k_0, m_0)$ is not feasible, and the optimum has $\gamma > 100$.",
                not point.feasible
                and best.certificate.holds
                and stationary_point(p).cost.compare(best.exact_cost / 101) < 0,
                ProofStep(
                    f"At D = {p.D} in Example 1: $(k_0, m_0)$ is ({format_value(point.k, 3)}, "
                    f"{format_value(point.m, 3)}), with $C_0 = {format_value(point.cost)}$. The "
                    f"optimum ({best.k}, {best.m}) costs {format_value(best.cost)}, so "
                    rf"$\gamma = {gamma:.0f}$."
                ),
            )
        ],
        "$C_0$ is still a lower bound. But it is the cost of a point that no shop can choose, and "
        r"it falls to 0 with the margin in (22). So $\gamma$ measures the bound.",
    )


def search_needs_no_lower_bound() -> Claim:
    """Decide the remark that a search may stop at the first m whose next row is no cheaper."""
    excess = (k * (costs.total(POWER) - lam)).subs(k, m + j)
    in_m = excess.subs(j, 0)
    return Claim(
        "no-lower-bound",
        "The search needs no lower bound. Let $g(m)$ be the least cost over the integers "
        r"$k \ge m$. The first $m$ with $g(m + 1) \ge g(m)$ is optimal.",
        [
            prove_relation(
                r"With $j = k - m$, $k(C - \lambda)$ is a part in $m$ plus a part in $j$.",
                excess - in_m,
                "==",
                (excess - in_m).subs(m, 1),
            ),
            prove_relation(
                "The part in $m$ has a positive second difference.",
                factored(in_m.subs(m, m + 2) - 2 * in_m.subs(m, m + 1) + in_m),
                ">",
                0,
            ),
            evidence_from_claim(exact_method_is_optimal()),
            code_tests.run_row_search_against_search(),
        ],
        r"An optimum exists, so $g$ does not fall for ever. Take the first such $m$, and "
        r"$\lambda = g(m)$. Every earlier $m$ costs more. With $j = k - m$, $k(C - \lambda)$ is a "
        r"convex part in $m$ plus a part in $j$. So its least value $e(m)$ over $j \ge 0$ is "
        r"convex, and it has the sign of $g(m) - \lambda$. It is 0 at our $m$ and is not negative "
        r"at the next, so it is not negative beyond. So no later $m$ costs less than $\lambda$.",
        _argument_queries=lambda: [joins.convex_sequence_stays_up()],
    )


CLAIMS = {
    "hessian-everywhere": hessian_everywhere,
    "m0-above-k0": m0_above_k0,
    "whole-m-only": exact_at_integer_m_only,
    "rounding": rounding,
    "step-7": step_7,
    "step-10": step_10,
    "no-lower-bound": search_needs_no_lower_bound,
    "gamma-infeasible": gamma_needs_feasible_point,
    "from-one-only": from_one_only,
    "cost-per-cycle": cost_per_cycle,
    "not-approximate": not_approximate,
}
