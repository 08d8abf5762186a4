"""The audit as a document, findings first, and as JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from powerinv_sym.paper.evidence import VERDICTS, Claim
from powerinv_sym.paper.markup import Html, Latex, Markdown, Text, plain_formula, plain_prose
from powerinv_sym.symbolic.reading import Reading

_PREFACE = (
    "The paper is Sicilia et al., 'Optimal inventory policy for items with power demand, "
    "backlogging and discrete scheduling period'. We hold only a transcription of it, so a slip "
    "may be our copy's and not the authors'. Throughout, $D$, $\\tau$, $n$, $h$, $w$, $k$ and $m$ "
    "are positive and $A \\ge 0$. The gap in (22) is its left side less its right."
)
_SETTLED = ("definition", "proved", "reproduced")


@dataclass(frozen=True)
class Writer:
    """The parts of a report, in one markup."""

    markup: Text

    def claim(self, claim: Claim) -> str:
        """One claim with all its evidence."""
        return self.markup.join(list(self._claim(claim)))

    def findings(self, claims: Sequence[Claim]) -> str:
        """The count of each verdict, and the claims that do not stand."""
        return self.markup.join([self._tally(claims), *self._findings(claims)])

    def summary(self, claims: Sequence[Claim], remarks: Sequence[Claim]) -> str:
        """The findings, then a line for each remark and claim."""
        out = self.markup
        blocks = [out.heading("Audit", 1), out.prose(_PREFACE), self._tally(claims)]
        blocks += [out.heading("Findings", 2), *self._findings(claims)]
        for title, listed in (("Remarks", remarks), ("Claims", claims)):
            rows = [(claim.id, claim.verdict, claim.statement) for claim in listed]
            blocks += [out.heading(title, 2), out.table(("id", "verdict", "statement"), rows)]
        return out.join(blocks)

    def full(self, claims: Sequence[Claim], remarks: Sequence[Claim]) -> str:
        """The summary, then all the evidence."""
        evidence = map(self.claim, (*claims, *remarks))
        return self.markup.join(
            [self.summary(claims, remarks), self.markup.heading("Evidence", 2), *evidence]
        )

    def _tally(self, claims: Sequence[Claim]) -> str:
        counts = Counter(claim.verdict for claim in claims)
        listed = ", ".join(f"{counts[verdict]} {verdict}" for verdict in reversed(VERDICTS))
        return self.markup.prose(f"{len(claims)} claims: {listed}.")

    def _findings(self, claims: Sequence[Claim]) -> Iterator[str]:
        for claim in claims:
            if claim.verdict not in _SETTLED:
                yield self.finding(claim)

    def finding(self, claim: Claim) -> str:
        """A claim in brief: its verdict, the cases that decide it, and its correction."""
        out = self.markup
        blocks = [out.heading(f"{claim.id}: {claim.verdict}", 3), out.prose(claim.statement)]
        against = [piece for piece in claim.evidence if piece.verdict not in _SETTLED]
        cases = [
            piece for piece in claim.evidence if piece.steps and piece.steps[0].text[:3] == "At "
        ]
        steps = [step for piece in against or cases for step in piece.steps]
        printed = [step for step in steps if isinstance(step.formula, Reading)]
        blocks += [out.step(step.text, step.formula) for step in printed]
        blocks += [out.step(step.text, None) for step in steps if step.formula is None]
        if fixed := claim.correction:
            blocks.append(out.prose(fixed.statement, f"Correction ({fixed.verdict}):"))
        return out.join(blocks)

    def _claim(self, claim: Claim) -> Iterator[str]:
        out = self.markup
        yield out.heading(f"{claim.id}: {claim.verdict}", 3)
        yield out.prose(claim.statement)
        for number, evidence in enumerate(claim.evidence, 1):
            yield out.prose(evidence.text, f"Check {number}, {evidence.verdict}:")
            yield from (out.step(step.text, step.formula) for step in evidence.steps)
        if claim.argument:
            yield out.prose(claim.argument, "Argument:")
        if claim.correction:
            yield from self._claim(claim.correction)


TEXT, MARKDOWN, HTML, LATEX = (Writer(markup()) for markup in (Text, Markdown, Html, Latex))


def as_json(claim: Claim) -> dict[str, Any]:
    """A claim by its attribute names, with prose and formulas as plain text."""
    return {
        "id": claim.id,
        "verdict": claim.verdict,
        "statement": plain_prose(claim.statement),
        "evidence": [
            {
                "text": plain_prose(evidence.text),
                "verdict": evidence.verdict,
                "steps": [
                    {
                        "text": plain_prose(step.text),
                        "formula": None if step.formula is None else plain_formula(step.formula),
                    }
                    for step in evidence.steps
                ],
            }
            for evidence in claim.evidence
        ],
        "argument": plain_prose(claim.argument),
        "correction": claim.correction and as_json(claim.correction),
    }
