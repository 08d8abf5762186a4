"""The audit as a document, findings first, and as JSON."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from powerinv_sym.algebra.proving.proof import ProofStep
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.evidence.claims import VERDICTS, Claim, Evidence
from powerinv_sym.evidence.markup import MARKDOWN, TEXT, Text, plain_formula, plain_prose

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
        return by_id[known_id(id, [*by_id])]

    def __repr__(self) -> str:
        return summary(self, TEXT)

    def _repr_markdown_(self) -> str:
        return MARKDOWN.join([_tally(self, MARKDOWN), *_findings(self, MARKDOWN)])


def known_id(id: object, ids: Sequence[str]) -> str:
    """`id`, if it is one of `ids`. The error gives a long run such as a-1, a-2, ... by its ends."""
    if isinstance(id, str) and id in ids:
        return id
    runs = [[*run] for _, run in groupby(ids, lambda name: name.rstrip("0123456789"))]
    ends = [f"{run[0]} to {run[-1]}" for run in runs if len(run) > 3]
    named = ", ".join([*ends, *(name for run in runs if len(run) <= 3 for name in run)])
    raise InputError(f"there is no claim {quoted(id)}; the ids are {named}")


def summary(report: Report, out: Text) -> str:
    """The findings, then a line for each remark and claim."""
    blocks = [out.heading("Audit", 1), out.prose(report._preface), _tally(report, out)]
    blocks += [out.heading("Findings", 2), *_findings(report, out)]
    for title, listed in (("Remarks", report.remarks), ("Claims", report.claims)):
        rows = [(claim.id, claim.verdict, claim.statement) for claim in listed]
        blocks += [out.heading(title, 2), out.table(("id", "verdict", "statement"), rows)]
    return out.join(blocks)


def full(report: Report, out: Text) -> str:
    """The summary, then all the evidence."""
    evidence = (claim.written(out) for claim in report.claims + report.remarks)
    return out.join([summary(report, out), out.heading("Evidence", 2), *evidence])


def _tally(report: Report, out: Text) -> str:
    counts = Counter(claim.verdict for claim in report.claims)
    listed = ", ".join(f"{counts[verdict]} {verdict}" for verdict in reversed(VERDICTS))
    return out.prose(f"{len(report.claims)} claims: {listed}.")


def _findings(report: Report, out: Text) -> list[str]:
    return [finding(claim, out) for claim in report.claims if claim.verdict not in _SETTLED]


def finding(claim: Claim, out: Text) -> str:
    """A claim in brief: its verdict, the cases that decide it, and its correction."""
    blocks = [out.heading(f"{claim.id}: {claim.verdict}", 3), out.prose(claim.statement)]
    if claim.verdict in _SETTLED:
        deciding = [piece for piece in claim.evidence if _is_a_case(piece)]
    else:
        deciding = [piece for piece in claim.evidence if piece.verdict == claim.verdict]
    steps = [step for piece in deciding for step in piece.steps]
    printed = [step for step in steps if isinstance(step.formula, Reading)]
    blocks += [out.step(step.text, step.formula) for step in printed]
    blocks += [out.step(step.text, None) for step in steps if step.formula is None]
    if fixed := claim.correction:
        blocks.append(out.prose(fixed.statement, f"Correction ({fixed.verdict}):"))
    return out.join(blocks)


def _is_a_case(piece: Evidence) -> bool:
    return bool(piece.steps) and piece.steps[0].text.startswith("At ")


def _as_json(step: ProofStep) -> dict[str, Any]:
    formula = None if step.formula is None else plain_formula(step.formula)
    return {"text": plain_prose(step.text), "formula": formula}


def as_json(claim: Claim) -> dict[str, Any]:
    """A claim by its attribute names, with prose and formulas as plain text."""
    return {
        "id": claim.id,
        "verdict": claim.verdict,
        "statement": plain_prose(claim.statement),
        "evidence": [
            {"text": plain_prose(e.text), "verdict": e.verdict, "steps": [*map(_as_json, e.steps)]}
            for e in claim.evidence
        ],
        "argument": plain_prose(claim.argument),
        "correction": claim.correction and as_json(claim.correction),
    }
