"""Claims, each with a verdict that is computed from its evidence, and the kinds of evidence.

Prose is plain text with LaTeX between dollars.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import sympy as sp

from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain
from powerinv_sym.algebra.proving.smt import Query
from powerinv_sym.algebra.proving.verdict import ProofStep, Verdict
from powerinv_sym.algebra.rearranging import collect_long_polynomials
from powerinv_sym.printing.markup import MARKDOWN, TEXT, Text

# A claim is as weak as its weakest piece of evidence.
VERDICTS = ("refuted", "undecided", "tested", "reproduced", "definition", "proved")


@dataclass(frozen=True)
class Evidence:
    """One fact that was checked by machine.

    Attributes
    ----------
    text : str
        What was checked.
    verdict : str
        One of definition, proved, reproduced, tested, refuted and undecided.
    steps : tuple of ProofStep
        The proof, or the counterexample.
    """

    text: str
    verdict: str
    steps: tuple[ProofStep, ...] = ()
    _decision: Verdict | None = field(default=None, compare=False, repr=False)
    # A test of code beside a proof. It can refute the claim, but the proof does not rest on it.
    _is_extra: bool = False


@dataclass(frozen=True, repr=False)
class Claim:
    """One statement, with the evidence for or against it. Its texts have LaTeX between dollars.

    Attributes
    ----------
    id : str
        Its name, such as "eq-21".
    statement : str
        What is claimed.
    evidence : tuple of Evidence
        The facts that were checked by machine.
    argument : str
        The reasoning that joins those facts, if any is needed.
    """

    id: str
    statement: str
    evidence: Sequence[Evidence]
    argument: str = ""
    # Decides the claim that should replace this one.
    _if_refuted: "Callable[[], Claim] | None" = field(default=None, compare=False)
    # The joins: the steps of the argument that connect the evidence, as queries for z3.
    _argument_queries: Callable[[], Sequence[Query]] = field(default=tuple, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "evidence", tuple(self.evidence))

    @cached_property
    def correction(self) -> "Claim | None":
        """What should stand in place of a refuted claim. It is a claim in its turn."""
        return self._if_refuted() if self._if_refuted and self.verdict == "refuted" else None

    @property
    def verdict(self) -> str:
        """One of definition, proved, reproduced, tested, refuted and undecided."""
        verdicts = (e.verdict for e in self.evidence if not (e._is_extra and e.verdict == "tested"))
        return min(verdicts, key=VERDICTS.index, default="undecided")

    def __repr__(self) -> str:
        return f"<Claim {self.id}: {self.verdict}>"

    def __str__(self) -> str:
        return self.written(TEXT)

    def _repr_markdown_(self) -> str:
        return self.written(MARKDOWN)

    def written(self, out: Text) -> str:
        """Write out the claim with all its evidence.

        Parameters
        ----------
        out : Text
            The markup to write in. `str(claim)` uses plain text, and a notebook uses Markdown.

        Returns
        -------
        str
            The text.

        Examples
        --------
        >>> print(Claim("example", "It has no evidence.", []).written(TEXT))
        [example: undecided]
        <BLANKLINE>
        It has no evidence.
        """
        blocks = [out.heading(f"{self.id}: {self.verdict}", 3), out.prose(self.statement)]
        for number, evidence in enumerate(self.evidence, 1):
            blocks.append(out.prose(evidence.text, f"Check {number}, {evidence.verdict}:"))
            blocks += [out.step(step.text, step.formula) for step in evidence.steps]
        if self.argument:
            blocks.append(out.prose(self.argument, "Argument:"))
        if self.correction:
            blocks.append(self.correction.written(out))
        return out.join(blocks)


def evidence_from_verdict(text: str, decision: Verdict, shown: sp.Basic | None = None) -> Evidence:
    """Turn the prover's verdict into evidence: the assumptions, then the proof or counterexample.

    The statement may be `shown` in a shorter form.
    """
    steps = [ProofStep("Assume", bound.inequality) for bound in decision.domain.bounds]
    steps += [ProofStep("To show", decision.statement if shown is None else shown), *decision.steps]
    if found := decision.counterexample:
        values = "it gives {} where {} is needed".format(*found.written_values())
        steps.append(ProofStep(found.sentence(f"{values}.")))
    elif not decision:
        steps.append(ProofStep(decision.why_undecided))
    verdict = decision.status.name.lower()
    return Evidence(text, verdict, tuple(steps), decision)


def evidence_from_claim(other: Claim) -> Evidence:
    """Cite another claim as evidence, with that claim's verdict."""
    return Evidence(f"The claim {other.id} holds.", other.verdict)


@cache
def prove_relation(
    text: str, left: sp.Expr, relation: str, right: sp.Expr, domain: Domain = UNRESTRICTED
) -> Evidence:
    """Prove or refute "left relation right" on `domain`, and return that as evidence for `text`."""
    return evidence_from_verdict(text, judge(Relation(left, relation, right), domain))


@cache
def prove_same_sign(
    text: str, expr: sp.Expr, other: sp.Expr, domain: Domain = UNRESTRICTED
) -> Evidence:
    """Prove or refute that `expr` is a positive multiple of `other`, as evidence for `text`."""
    evidence = prove_relation(
        text, collect_long_polynomials(factored(expr / other)), ">", 0, domain
    )
    division = (ProofStep("Take", expr), ProofStep("Divide it by", other))
    return replace(evidence, steps=division + evidence.steps)


def record_computation(
    text: str, holds: bool, *steps: ProofStep, verdict: str = "proved"
) -> Evidence:
    """Record an exact computation as evidence.

    It has this `verdict` if it `holds`, or is refuted.
    """
    return Evidence(text, verdict if holds else "refuted", steps)


def run_test_cases(text: str, cases: Sequence[Any], fault: Callable[[Any], str | None]) -> Evidence:
    """Test code on each case, as evidence. `fault(case)` describes a failure, or returns None."""
    verdict, account = "tested", f"It held in all {len(cases)} cases. That is a test, and no proof."
    for case in cases:
        try:
            found = fault(case)
        except Exception as error:
            found = f"the code raised {type(error).__name__}: {error}".replace("$", "")
        if found:
            verdict, account = "refuted", f"For {case!r}, {found}."
            break
    return Evidence(f"A test: {text}", verdict, (ProofStep(account),), _is_extra=True)
