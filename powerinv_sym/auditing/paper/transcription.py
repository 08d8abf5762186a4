"""Remarks on our transcription: errors in our copy of the paper that change no result."""

from math import floor

from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.auditing.claims import (
    Claim,
    evidence_from_claim,
    prove_relation,
    record_computation,
)
from powerinv_sym.auditing.paper.equations import equation_is_right
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.paper.examples import EXAMPLES, PRINTED_VALUES
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbolic.level import opening_level
from powerinv_sym.symbols import D, i, k, m, n, tau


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
            evidence_from_claim(equation_is_right(15)),
        ],
    )


def subscript_in_27() -> Claim:
    """Decide the remark that a factor of (27) is printed as a subscript."""
    statement = (
        r"In our copy, part of (27) has slid into a subscript of $\tau$. We read it as a factor."
    )
    return Claim("subscript-in-27", statement, [evidence_from_claim(equation_is_right(27))])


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


def reorder_point() -> Claim:
    """Decide the remark that the reorder point is (m - k) D, and was printed without its minus."""
    end = opening_level(POWER).subs(i, k + 1)
    return Claim(
        "reorder-point",
        "In our copy, section 3 writes $s = (mk)D$. It is $(m - k)D$, as in section 2.",
        [prove_relation("That is the level after $k$ periods.", end, "==", (m - k) * D)],
    )


CLAIMS = {
    "floor-in-15": floor_in_15,
    "subscript-in-27": subscript_in_27,
    "floor-for-ceiling": floor_for_ceiling,
    "reorder-point": reorder_point,
}
