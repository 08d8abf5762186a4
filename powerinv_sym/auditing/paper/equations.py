"""The numbered equations: each printed one against its derived twin, and their dimensions."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import sympy as sp

from powerinv_sym.algebra.dimensions import MixedDimensions
from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.algebra.reading.formulas import Reading, read
from powerinv_sym.auditing.claims import Claim, Evidence, decided, fact, lemma, same_sign
from powerinv_sym.checking.formula.comparing import compare
from powerinv_sym.paper import printed
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.paper.subjects import SUBJECTS
from powerinv_sym.printing.tables import show
from powerinv_sym.symbolic import optimum
from powerinv_sym.symbolic.demand import PERIOD_START, POWER
from powerinv_sym.symbolic.derivation import NUMBERS, derive
from powerinv_sym.symbolic.domains import WITHIN_PERIOD
from powerinv_sym.symbolic.vocabulary import DIMENSIONS, NAMES, written_out
from powerinv_sym.symbols import t


@cache
def _readings(texts: tuple[str, ...]) -> list[Reading]:
    return [read(text, NAMES) for text in texts]


def _against_derivation(number: int, reading: Reading) -> Iterator[Evidence]:
    text = f"It agrees with the formula that sympy finds {SUBJECTS[number].method}."
    for decision in compare(number, reading):
        evidence = decided(text, decision)
        steps = (ProofStep("It reads", reading), *evidence.steps)
        if decision.counterexample and reading.relation == "=":
            steps += _in_example_1(decision.statement)
        yield replace(evidence, steps=steps)


def _in_example_1(statement: sp.Rel) -> tuple[ProofStep, ...]:
    typed, derived = (side.xreplace(EXAMPLES[1].substitutions()) for side in statement.args)
    if not all(value.is_number and value.is_real for value in (typed, derived)):
        return ()
    values = f"{show(float(typed))} as printed, and {show(float(derived))} as derived"
    return (ProofStep(f"Example 1 gives {values}."),)


def _balanced(number: int, reading: Reading) -> Evidence:
    text = f"Every term of ({number}) has the same dimension."
    left = [] if number in (22, 26) else [derive().equation(number).lhs]
    try:
        dimension = DIMENSIONS.shared(*left, *reading.expressions)
    except MixedDimensions as mixture:
        return fact(text, False, ProofStep(f"It {mixture}."))
    return fact(text, True, ProofStep(f"They are in {dimension}."))


def _evidence(number: int, texts: tuple[str, ...]) -> Iterator[Evidence]:
    for reading in _readings(texts):
        yield from _against_derivation(number, reading)
        yield _balanced(number, reading)
    if number == 22:
        text = "The determinant of the Hessian gives the same condition."
        yield same_sign(text, optimum.hessian_determinant(POWER), optimum.slack(POWER))


def _correction(number: int) -> Claim:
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
    return Claim(f"eq-{number}-corrected", statement, [*_evidence(number, texts)])


def equation(number: int) -> Claim:
    """The verdict on one numbered equation."""
    statement = f"({number}) gives {SUBJECTS[number].gives}."
    evidence = list(_evidence(number, printed.EQUATIONS[number]))
    if number == 1:
        rate = printed.in_text("demand-rate").subs(t, t - PERIOD_START)
        (typed,) = _readings(printed.EQUATIONS[1])[0].expressions
        text = "It is minus the demand rate of section 2."
        evidence.append(lemma(text, written_out(typed), "==", -rate, WITHIN_PERIOD))
        evidence.append(Evidence("Everything else is derived from it.", "definition"))
    return Claim(f"eq-{number}", statement, evidence, _if_refuted=partial(_correction, number))


def dimensions() -> Claim:
    """The dimensional check of (1)-(29)."""
    equations = printed.EQUATIONS | printed.CORRECTIONS
    corrected = ", ".join(f"({number})" for number in printed.CORRECTIONS)
    return Claim(
        "dimensions",
        f"With {corrected} corrected, (1)-(29) balance in items, time and money.",
        [_balanced(n, reading) for n in NUMBERS for reading in _readings(equations[n])],
    )


CLAIMS: dict[str, Callable[[], Claim]] = {
    **{f"eq-{number}": partial(equation, number) for number in NUMBERS},
    "dimensions": dimensions,
}
