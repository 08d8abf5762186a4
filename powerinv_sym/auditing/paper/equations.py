"""The numbered equations: each printed one against the derived one, and their dimensions."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import sympy as sp

from powerinv_sym.algebra.dimensions import MixedDimensions
from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.algebra.reading.formulas import Reading, read
from powerinv_sym.auditing.claims import (
    Claim,
    Evidence,
    evidence_from_verdict,
    prove_relation,
    prove_same_sign,
    record_computation,
)
from powerinv_sym.checking.formula.paper_target import compare_with_equation
from powerinv_sym.paper import printed
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.paper.subjects import SUBJECTS
from powerinv_sym.printing.tables import format_value
from powerinv_sym.symbolic import optimum
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.derivation import NUMBERS, derive
from powerinv_sym.symbolic.domains import WITHIN_PERIOD
from powerinv_sym.symbolic.vocabulary import DIMENSIONS, NAMES, expand_and_work_out
from powerinv_sym.symbols import t


@cache
def _read_formulas(texts: tuple[str, ...]) -> list[Reading]:
    return [read(text, NAMES) for text in texts]


def _compare_with_derivation(number: int, reading: Reading) -> Iterator[Evidence]:
    """Yield evidence on whether each side of a printed equation equals the derived formula."""
    text = f"It agrees with the formula that sympy finds {SUBJECTS[number].method}."
    for decision in compare_with_equation(number, reading):
        evidence = evidence_from_verdict(text, decision)
        steps = (ProofStep("It reads", reading), *evidence.steps)
        if decision.counterexample and reading.relation == "=":
            steps += _values_in_example_1(decision.statement)
        yield replace(evidence, steps=steps)


def _values_in_example_1(statement: sp.Rel) -> tuple[ProofStep, ...]:
    """Write a step that gives the printed and derived values in Example 1, if both are numbers."""
    typed, derived = (side.xreplace(EXAMPLES[1].substitutions()) for side in statement.args)
    if not all(value.is_number and value.is_real for value in (typed, derived)):
        return ()
    values = (
        f"{format_value(float(typed))} as printed, and {format_value(float(derived))} as derived"
    )
    return (ProofStep(f"Example 1 gives {values}."),)


def _check_dimensions(number: int, reading: Reading) -> Evidence:
    """Check that all the terms of a printed equation have one dimension."""
    text = f"Every term of ({number}) has the same dimension."
    left = [] if number in (22, 26) else [derive().equation(number).lhs]
    try:
        dimension = DIMENSIONS.common_dimension(*left, *reading.expressions)
    except MixedDimensions as mixture:
        return record_computation(text, False, ProofStep(f"It {mixture}."))
    return record_computation(text, True, ProofStep(f"They are in {dimension}."))


def _evidence_on_equation(number: int, texts: tuple[str, ...]) -> Iterator[Evidence]:
    """Yield all the evidence on these printed forms of an equation: algebra and dimensions."""
    for reading in _read_formulas(texts):
        yield from _compare_with_derivation(number, reading)
        yield _check_dimensions(number, reading)
    if number == 22:
        text = "The determinant of the Hessian gives the same condition."
        yield prove_same_sign(
            text, optimum.hessian_determinant(POWER), optimum.condition_margin(POWER)
        )


def _corrected_equation(number: int) -> Claim:
    """Decide the claim that replaces a refuted equation: our correction, or the derived formula."""
    if number in printed.CORRECTIONS:
        texts = printed.CORRECTIONS[number]
        statement = (
            "The bracket belongs under the root. This is probably an error of transcription."
        )
    else:
        derived = derive().equation(number)
        equations = derived if number == 26 else [derived]
        texts = tuple(str(e) if number == 22 else str(e.rhs) for e in equations)
        statement = f"({number}) should read as derived."
    return Claim(f"eq-{number}-corrected", statement, [*_evidence_on_equation(number, texts)])


def equation_is_right(number: int) -> Claim:
    """Decide the claim that a numbered equation, as printed, agrees with the derived one."""
    statement = f"({number}) gives {SUBJECTS[number].gives}."
    evidence = list(_evidence_on_equation(number, printed.EQUATIONS[number]))
    if number == 1:
        rate = printed.unnumbered_formula("demand-rate").subs(t, t - PERIOD_START)
        (typed,) = _read_formulas(printed.EQUATIONS[1])[0].expressions
        text = "It is minus the demand rate of section 2."
        evidence.append(
            prove_relation(text, expand_and_work_out(typed), "==", -rate, WITHIN_PERIOD)
        )
        evidence.append(Evidence("Everything else is derived from it.", "definition"))
    correct = partial(_corrected_equation, number)
    return Claim(f"eq-{number}", statement, evidence, _if_refuted=correct)


def dimensions_balance() -> Claim:
    """Decide the claim that every equation from (1) to (29) balances in its dimensions."""
    texts = printed.EQUATIONS | printed.CORRECTIONS
    corrected = ", ".join(f"({number})" for number in printed.CORRECTIONS)
    statement = f"With {corrected} corrected, (1)-(29) balance in items, time and money."
    evidence = [_check_dimensions(n, each) for n in NUMBERS for each in _read_formulas(texts[n])]
    return Claim("dimensions", statement, evidence)


CLAIMS: dict[str, Callable[[], Claim]] = {
    **{f"eq-{number}": partial(equation_is_right, number) for number in NUMBERS},
    "dimensions": dimensions_balance,
}
