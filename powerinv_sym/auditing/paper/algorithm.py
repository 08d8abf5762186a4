"""Section 4.1.1: the steps find a global optimum, and what Step 11 must store for that."""

from dataclasses import replace

import sympy as sp

from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.auditing.claims import Claim, Evidence, evidence_from_verdict, prove_relation
from powerinv_sym.auditing.paper import code_tests, joins, lemmas
from powerinv_sym.auditing.paper.grid_search import search_for_counterexample
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbolic import costs, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.domains import FROM_ONE
from powerinv_sym.symbols import D, h, k, k_m, m, w

_ARGUMENT = (
    "Call the policies with one value of $m$ a row. The cost is convex along a row and least at "
    "$k_m$, so no policy in it costs less than $C(m)$, and its best integer $k$ is a neighbour "
    "of $k_m$, or 1 if $k_1 \\le 1$. As $k_m > m - 1$, the only point outside $k \\ge m$ that "
    "Step 10 can meet is $(m - 1, m)$, and its other candidate $(m, m)$ is cheaper. "
    "After each row, then, $(k^*, m^*)$ is the best "
    "policy so far. Step 9 stops when $C(m) \\ge C(k^*, m^*) \\ge C(m^*)$ with $m^* < m$. Under "
    "(22) $C(m)$ is convex, so from there it never falls; otherwise it rises throughout. Either "
    "way no later row can do better. And Step 9 does stop, because $k_m - m$, and so $C(m)$, "
    "grows without bound. Step 7 can only put the stop off by one row."
)


def overstocking_never_wins() -> list[Evidence]:
    """Prove that Step 10 meets no point with k < m but (m - 1, m), and that (m, m) is cheaper."""
    total = costs.total(POWER)
    extra = (total - total.subs(k, k + 1)).subs(m, k + 1)
    return [
        prove_relation("$k_m > m - 1$.", profile.km_squared(POWER), ">", (m - 1) ** 2, FROM_ONE),
        prove_relation("$C(k, k + 1) > C(k + 1, k + 1)$.", extra, ">", 0),
    ]


def _prove_algorithm_lemmas() -> list[Evidence]:
    growth = (h + w) / w * (m - 1) ** 2
    rest = profile.relaxed_cost_in_km(POWER) - w * D * (k_m - m)
    in_m = profile.relaxed_cost_in_km(POWER).subs(k_m, profile.best_k(POWER))
    return [
        *lemmas.prove_minimum_at_km(),
        *overstocking_never_wins(),
        lemmas.prove_curvature_sign(),
        *lemmas.prove_rise_without_22(),
        prove_relation(
            "$C(m)$ is linear in $k_m$.", profile.relaxed_cost(POWER), "==", in_m, FROM_ONE
        ),
        prove_relation(
            "It is $wD(k_m - m)$ and a constant.", rest, "==", rest.subs({k_m: 0, m: 0})
        ),
        prove_relation(
            "$k_m^2 > (1 + h/w)(m - 1)^2$.", profile.km_squared(POWER), ">", growth, FROM_ONE
        ),
        *_prove_rescaling(),
    ]


def _prove_rescaling() -> list[Evidence]:
    """Prove that the rescaled cost and root, which the queries for z3 use, are (12) and (23)."""
    row, constant, square, meanings = profile.rescaled(POWER)
    total = (w * D * row + constant).xreplace(meanings)
    named = sp.Tuple(*(sp.Eq(*pair, evaluate=False) for pair in meanings.items()))
    in_few = evidence_from_verdict(
        "In three new symbols, (12) is a multiple of a simpler cost, and a constant.",
        judge(Relation(total, "==", costs.total(POWER))),
        shown=sp.Eq(sp.Function("C")(k, m), w * D * row + constant),
    )
    return [
        replace(in_few, steps=(*(ProofStep("Let", name) for name in named), *in_few.steps)),
        evidence_from_verdict(
            "In them, (23) is shorter too.",
            judge(Relation(square.xreplace(meanings), "==", profile.km_squared(POWER))),
            shown=sp.Eq(k_m**2, square),
        ),
        prove_relation(r"$\alpha > 1$.", meanings[profile.ALPHA], ">", 1),
    ]


def algorithm_is_optimal() -> Claim:
    """Decide the claim that the paper's steps end at a global optimum."""
    statement = "With Step 11 as Example 2 applies it, the steps end at a global optimum of (13)."
    evidence = [*_prove_algorithm_lemmas(), code_tests.run_steps_against_search()]
    return Claim(
        "algorithm", statement, evidence, _ARGUMENT, _argument_queries=joins.algorithm_queries
    )


def _describe_step_11_failure(p: Parameters) -> str | None:
    """Say how Step 11, read literally, misses the optimum for `p`. Return None if it does not."""
    literal, meant = run_steps(p, literal_step_11=True).policy, run_steps(p).policy
    if literal.exact_cost <= meant.exact_cost:
        return None
    return (
        f"the steps end at ({literal.k}, {literal.m}), which costs {format_value(literal.cost)}, "
        f"though ({meant.k}, {meant.m}) costs {format_value(meant.cost)}"
    )


def step_11_as_printed() -> Claim:
    """Decide the claim that Step 11 may store the lower bound C(k_m, m) as the best cost."""
    text = "Read literally, the steps end at an optimum."
    return Claim(
        "step-11",
        "Step 11 may store $C(k_m, m)$ as the best cost so far.",
        [search_for_counterexample(text, _describe_step_11_failure)],
        "$C(k_m, m)$ is the cost at a fractional $k$. It is too low, so a better policy that comes "
        "later can be turned away.",
        _if_refuted=lambda: Claim(
            "step-11-corrected",
            "Step 11 stores $C(k'_m, m)$, as the authors do in Example 2. A prime is missing.",
            _prove_algorithm_lemmas(),
            _ARGUMENT,
            _argument_queries=joins.algorithm_queries,
        ),
    )


CLAIMS = {"algorithm": algorithm_is_optimal, "step-11": step_11_as_printed}
