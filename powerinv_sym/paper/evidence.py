"""What the audit hands back: claims, each with a verdict that is computed from its evidence.

Prose is plain text with LaTeX between dollars.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

import sympy as sp

from powerinv_sym.symbolic.domain import ANYWHERE, Domain
from powerinv_sym.symbolic.forms import tidy_long
from powerinv_sym.symbolic.proof import Decision, Step, decide

# A claim is as weak as its weakest piece of evidence.
VERDICTS = ("refuted", "undecided", "tested", "reproduced", "definition", "proved")


@dataclass(frozen=True)
class Evidence:
    """One machine-checked fact: its `text`, what became of it, and the `steps` that show it."""

    text: str
    verdict: str
    steps: tuple[Step, ...] = ()


@dataclass(frozen=True, repr=False)
class Claim:
    """A `statement`, its `evidence`, and the `argument` that joins the pieces.

    A refuted claim has a `correction`, which is a claim in its turn.
    """

    id: str
    statement: str
    evidence: tuple[Evidence, ...]
    argument: str = ""
    correction: "Claim | None" = None

    @property
    def verdict(self) -> str:
        """One of definition, proved, reproduced, tested, refuted and undecided."""
        verdicts = (piece.verdict for piece in self.evidence)
        return min(verdicts, key=VERDICTS.index, default="undecided")

    def __repr__(self) -> str:
        return f"<Claim {self.id}: {self.verdict}>"

    def __str__(self) -> str:
        from powerinv_sym.paper.reports import TEXT

        return TEXT.claim(self)

    def _repr_markdown_(self) -> str:
        from powerinv_sym.paper.reports import MARKDOWN

        return MARKDOWN.claim(self)


def decided(text: str, decision: Decision) -> Evidence:
    """The evidence in a decision: its assumptions, then its proof or its counterexample."""
    steps = [Step("Assume", condition) for condition, _ in decision.domain.conditions]
    if decision:
        return Evidence(
            text, "proved", (*steps, Step("To show", decision.statement), *decision.steps)
        )
    if found := decision.counterexample:
        values = "it gives {} where {} is needed".format(*found.values())
        steps += [Step("To show", decision.statement), Step(f"At {found.where()}, {values}.")]
        return Evidence(text, "refuted", tuple(steps))
    sampled = Step(f"No proof was found, and no failure at {decision.sampled} rational points.")
    return Evidence(text, "undecided", (*steps, Step("To show", decision.statement), sampled))


def lemma(
    text: str, left: sp.Expr, relation: str, right: sp.Expr, domain: Domain = ANYWHERE
) -> Evidence:
    """Decide "left relation right" on `domain`."""
    return decided(text, decide(left, relation, right, domain))


@cache
def same_sign(text: str, expr: sp.Expr, other: sp.Expr, domain: Domain = ANYWHERE) -> Evidence:
    """Decide whether `expr` is a positive multiple of `other`."""
    evidence = lemma(text, tidy_long(sp.factor(expr / other)), ">", 0, domain)
    division = (Step("Take", expr), Step("Divide it by", other))
    return replace(evidence, steps=division + evidence.steps)


def fact(text: str, holds: bool, *steps: Step, verdict: str = "proved") -> Evidence:
    """Evidence from an exact computation that came out as `holds`."""
    return Evidence(text, verdict if holds else "refuted", steps)


def claim(
    id: str,
    statement: str,
    evidence: Iterable[Evidence],
    argument: str = "",
    correction: Claim | None = None,
) -> Claim:
    """A claim, which keeps its `correction` only if it turns out to need one."""
    made = Claim(id, statement, tuple(evidence), argument)
    return replace(made, correction=correction) if made.verdict == "refuted" else made
