"""`audit`: a verdict on every statement of the paper, computed when it is asked for."""

from collections.abc import Callable
from dataclasses import dataclass

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.paper import reports
from powerinv_sym.paper.claims import (
    algorithm,
    beyond,
    equations,
    figures,
    model,
    remarks,
    theorems,
)
from powerinv_sym.paper.evidence import Claim

CLAIMS: dict[str, Callable[[], Claim]] = {
    **model.CLAIMS,
    **equations.CLAIMS,
    **theorems.CLAIMS,
    **algorithm.CLAIMS,
    **figures.CLAIMS,
    **beyond.CLAIMS,
}
EVERYTHING = {**CLAIMS, **remarks.CLAIMS}


def _known(id: object) -> str:
    if not isinstance(id, str) or id not in EVERYTHING:
        named = ", ".join(name for name in EVERYTHING if not name.startswith("eq-"))
        raise InputError(f"there is no claim {quoted(id)}; the ids are eq-1 to eq-29, {named}")
    return id


def audit_claim(id: str) -> Claim:
    """One claim or remark, without the rest of the audit."""
    return EVERYTHING[_known(id)]()


@dataclass(frozen=True, repr=False)
class Report:
    """The `claims`, and `remarks` in the same form. `report["eq-21"]` is the one with that id."""

    claims: tuple[Claim, ...]
    remarks: tuple[Claim, ...]

    def __getitem__(self, id: str) -> Claim:
        return {claim.id: claim for claim in self.claims + self.remarks}[_known(id)]

    def __repr__(self) -> str:
        return reports.TEXT.summary(self.claims, self.remarks)

    def _repr_markdown_(self) -> str:
        return reports.MARKDOWN.findings(self.claims)


def audit(*, progress: Callable[[int, int, str], object] | None = None) -> Report:
    """Decide every claim. Before each, `progress` is called with (done, total, id).

    >>> [claim.id for claim in audit().claims if claim.verdict == "refuted"]
    ['eq-21', 'corollary-1a', 'step-11']
    """
    decided = []
    for done, id in enumerate(EVERYTHING):
        if progress:
            progress(done, len(EVERYTHING), id)
        decided.append(audit_claim(id))
    return Report(tuple(decided[: len(CLAIMS)]), tuple(decided[len(CLAIMS) :]))
