"""What the audit hands back: claims, each with a verdict that is computed from its evidence.

Prose is plain text with LaTeX between dollars.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import sympy as sp

from powerinv_sym.algebra.domain import UNRESTRICTED, Domain
from powerinv_sym.algebra.proof import Decision, Step, decide
from powerinv_sym.algebra.rearranging import tidy_long
from powerinv_sym.evidence.markup import MARKDOWN, TEXT, Text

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
    """A `statement`, its `evidence`, and the `argument` that joins the pieces."""

    id: str
    statement: str
    evidence: Sequence[Evidence]
    argument: str = ""
    _if_refuted: "Callable[[], Claim] | None" = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "evidence", tuple(self.evidence))

    @cached_property
    def correction(self) -> "Claim | None":
        """What should stand in place of a refuted claim. It is a claim in its turn."""
        return self._if_refuted() if self._if_refuted and self.verdict == "refuted" else None

    @property
    def verdict(self) -> str:
        """One of definition, proved, reproduced, tested, refuted and undecided."""
        verdicts = (piece.verdict for piece in self.evidence)
        return min(verdicts, key=VERDICTS.index, default="undecided")

    def __repr__(self) -> str:
        return f"<Claim {self.id}: {self.verdict}>"

    def __str__(self) -> str:
        return self.written(TEXT)

    def _repr_markdown_(self) -> str:
        return self.written(MARKDOWN)

    def written(self, out: Text) -> str:
        """The claim with all its evidence, in a markup."""
        blocks = [out.heading(f"{self.id}: {self.verdict}", 3), out.prose(self.statement)]
        for number, evidence in enumerate(self.evidence, 1):
            blocks.append(out.prose(evidence.text, f"Check {number}, {evidence.verdict}:"))
            blocks += [out.step(step.text, step.formula) for step in evidence.steps]
        if self.argument:
            blocks.append(out.prose(self.argument, "Argument:"))
        if self.correction:
            blocks.append(self.correction.written(out))
        return out.join(blocks)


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
    text: str, left: sp.Expr, relation: str, right: sp.Expr, domain: Domain = UNRESTRICTED
) -> Evidence:
    """Decide "left relation right" on `domain`."""
    return decided(text, decide(left, relation, right, domain))


@cache
def same_sign(text: str, expr: sp.Expr, other: sp.Expr, domain: Domain = UNRESTRICTED) -> Evidence:
    """Decide whether `expr` is a positive multiple of `other`."""
    evidence = lemma(text, tidy_long(sp.factor(expr / other)), ">", 0, domain)
    division = (Step("Take", expr), Step("Divide it by", other))
    return replace(evidence, steps=division + evidence.steps)


def fact(text: str, holds: bool, *steps: Step, verdict: str = "proved") -> Evidence:
    """Evidence from an exact computation that came out as `holds`."""
    return Evidence(text, verdict if holds else "refuted", steps)
