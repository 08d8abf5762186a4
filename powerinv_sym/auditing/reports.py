"""The audit as a document, findings first, and as JSON."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from powerinv_sym.algebra.proving.verdict import ProofStep
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.auditing.claims import VERDICTS, Claim
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.formulas import plain_formula
from powerinv_sym.printing.markup import MARKDOWN, TEXT, Text, plain_prose

_SETTLED = ("definition", "proved", "reproduced")


@dataclass(frozen=True, repr=False)
class Report:
    """The result of the audit. `report["eq-21"]` is the claim or remark with that id.

    Attributes
    ----------
    claims : tuple of Claim
        The paper's statements, then those that go beyond it.
    remarks : tuple of Claim
        True things that the paper does not say, and mistakes in our copy that change no result.
    """

    claims: tuple[Claim, ...]
    remarks: tuple[Claim, ...]
    _preface: str

    def __getitem__(self, id: str) -> Claim:
        by_id = {claim.id: claim for claim in self.claims + self.remarks}
        if not isinstance(id, str) or id not in by_id:
            raise unknown_id_error(id, [*by_id])
        return by_id[id]

    def __repr__(self) -> str:
        claims = [summarise_claim(claim, TEXT) for claim in self.claims]
        remarks = [summarise_claim(remark, TEXT) for remark in self.remarks]
        return write_summary(self._preface, claims, remarks, TEXT)

    def _repr_markdown_(self) -> str:
        claims = [summarise_claim(claim, MARKDOWN) for claim in self.claims]
        return MARKDOWN.join([_write_verdict_counts(claims, MARKDOWN), *_findings(claims)])


def unknown_id_error(id: object, ids: Sequence[str]) -> InputError:
    """Build the error for an id that is not among `ids`.

    It lists them, with eq-1 to eq-29 as a range.
    """
    runs = [[*run] for _, run in groupby(ids, lambda name: name.rstrip("0123456789"))]
    ends = [f"{run[0]} to {run[-1]}" for run in runs if len(run) > 3]
    named = ", ".join([*ends, *(name for run in runs if len(run) <= 3 for name in run)])
    return InputError(f"there is no claim {quoted(id)}; the ids are {named}")


class ClaimSummary(NamedTuple):
    """What a summary says of one claim. `in_brief` has the cases that decide it too."""

    id: str
    verdict: str
    statement: str
    in_brief: str
    argument: str

    @property
    def is_settled(self) -> bool:
        """Whether the claim holds as it stands, so that it is no finding."""
        return self.verdict in _SETTLED


def summarise_claim(claim: Claim, out: Text) -> ClaimSummary:
    """Reduce a claim to its line in the summary, and the text that would report it."""
    return ClaimSummary(
        claim.id, claim.verdict, claim.statement, write_finding(claim, out), claim.argument
    )


def write_summary(
    preface: str, claims: Sequence[ClaimSummary], remarks: Sequence[ClaimSummary], out: Text
) -> str:
    """Write the audit's summary: the findings, then a line for each remark and claim."""
    blocks = _opening_blocks(preface, claims, out)
    for title, listed in {**_remarks_by_heading(remarks), "Claims": claims}.items():
        rows = [(claim.id, claim.verdict, claim.statement) for claim in listed]
        blocks += [out.heading(title, 2), out.table(("id", "verdict", "statement"), rows)]
    return out.join(blocks)


def write_findings_and_remarks(
    preface: str, claims: Sequence[ClaimSummary], remarks: Sequence[ClaimSummary], out: Text
) -> str:
    """Write a short report for an editor: each finding and remark, with the cases that show it."""
    blocks = _opening_blocks(preface, claims, out)
    for title, listed in _remarks_by_heading(remarks).items():
        blocks.append(out.heading(title, 2))
        for remark in listed:
            blocks.append(remark.in_brief)
            if remark.argument:
                blocks.append(out.prose(remark.argument, "Argument:"))
    return out.join(blocks)


def _opening_blocks(preface: str, claims: Sequence[ClaimSummary], out: Text) -> list[str]:
    """Write the title, the preface, the count of each verdict, and the findings."""
    blocks = [out.heading("Audit", 1), out.prose(preface), _write_verdict_counts(claims, out)]
    return [*blocks, out.heading("Findings", 2), *_findings(claims)]


def _remarks_by_heading(remarks: Sequence[ClaimSummary]) -> dict[str, Sequence[ClaimSummary]]:
    from powerinv_sym.auditing.paper.transcription import CLAIMS

    return {
        "Remarks on the mathematics": [each for each in remarks if each.id not in CLAIMS],
        "Remarks on our transcription": [each for each in remarks if each.id in CLAIMS],
    }


def _write_verdict_counts(claims: Sequence[ClaimSummary], out: Text) -> str:
    counts = Counter(claim.verdict for claim in claims)
    listed = ", ".join(f"{counts[verdict]} {verdict}" for verdict in reversed(VERDICTS))
    return out.prose(f"{len(claims)} claims: {listed}.")


def _findings(claims: Sequence[ClaimSummary]) -> list[str]:
    """Collect the text of each claim that is not settled."""
    return [claim.in_brief for claim in claims if not claim.is_settled]


def write_finding(claim: Claim, out: Text) -> str:
    """Write a claim in brief: its verdict, the cases that decide it, and its correction."""
    blocks = [out.heading(f"{claim.id}: {claim.verdict}", 3), out.prose(claim.statement)]
    if claim.verdict in _SETTLED:
        with_steps = (piece for piece in claim.evidence if piece.steps)
        deciding = [piece for piece in with_steps if piece.steps[0].text.startswith("At ")]
    else:
        deciding = [piece for piece in claim.evidence if piece.verdict == claim.verdict]
    steps = [step for piece in deciding for step in piece.steps]
    printed = [step for step in steps if isinstance(step.formula, Reading)]
    blocks += [out.step(step.text, step.formula) for step in printed]
    blocks += [out.step(step.text, None) for step in steps if step.formula is None]
    if fixed := claim.correction:
        blocks.append(out.prose(fixed.statement, f"Correction ({fixed.verdict}):"))
        corrected = (step for piece in fixed.evidence for step in piece.steps)
        blocks += [out.step(e.text, e.formula) for e in corrected if isinstance(e.formula, Reading)]
    return out.join(blocks)


def _step_as_json(step: ProofStep) -> dict[str, Any]:
    formula = None if step.formula is None else plain_formula(step.formula)
    return {"text": plain_prose(step.text), "formula": formula}


def claim_as_json(claim: Claim) -> dict[str, Any]:
    """Convert a claim to a dict of its attributes, with prose and formulas as plain text."""
    return {
        "id": claim.id,
        "verdict": claim.verdict,
        "statement": plain_prose(claim.statement),
        "evidence": [
            {
                "text": plain_prose(e.text),
                "verdict": e.verdict,
                "steps": [*map(_step_as_json, e.steps)],
            }
            for e in claim.evidence
        ],
        "argument": plain_prose(claim.argument),
        "correction": claim.correction and claim_as_json(claim.correction),
    }
