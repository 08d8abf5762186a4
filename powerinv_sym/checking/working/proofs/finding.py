"""What becomes of one step of working."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import sympy as sp

from powerinv_sym.algebra.judging import NO_WITNESS
from powerinv_sym.algebra.proving.domain import Point
from powerinv_sym.algebra.proving.prover import is_empty
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.checking.working.proofs.basis import Basis

NO_PROOF = "No proof was found, and no counterexample. Try a smaller step."
CONTRADICTORY = "Its conditions cannot all hold, so it says nothing that could be checked."
_NO_CLOSED_FORM = "No closed form was found for an integral or a sum. Write it in smaller steps."
ROUNDED = "It is right to the digits shown."
WITHIN_ROUNDING = "It differs by no more than rounding could explain. Keep the exact numbers."


@dataclass(frozen=True)
class Finding:
    """What became of a step. A wrong one has a `point`, and a way to name its `mistake`.

    Between two formulas, the `relative_gap` says how far apart they are at that point.
    """

    status: Status
    reason: str = ""
    basis: Basis = field(default_factory=Basis)
    point: Point | None = None
    mistake: Callable[[], str] = str
    relative_gap: float | None = None

    def __bool__(self) -> bool:
        return self.status == Status.PROVED


def worst(findings: Sequence[Finding]) -> Finding:
    """Return the first finding that is furthest from a proof, or one proof with all the notes."""
    found = max(findings, key=lambda each: each.status, default=Finding(Status.PROVED))
    if not found:
        return found
    notes = dict.fromkeys(each.reason for each in findings if each.reason)
    basis = Basis()
    for each in findings:
        basis |= each.basis
    return Finding(Status.PROVED, " ".join(notes), basis)


def undecided(verdict: Verdict) -> Finding:
    """Return the finding for a verdict that is neither a proof nor a refutation."""
    if verdict.obstacle == NO_WITNESS and is_empty(verdict.domain):
        return Finding(Status.UNDECIDED, CONTRADICTORY)
    if verdict.obstacle == NO_WITNESS:
        stated = (str(f) for f in verdict.domain.facts if f not in verdict.domain.added)
        conditions = ", ".join(dict.fromkeys(stated))
        listed = f" The conditions are: {conditions}." if conditions else ""
        return Finding(Status.UNDECIDED, NO_WITNESS + listed)
    if verdict.obstacle:
        return Finding(Status.UNDECIDED, verdict.obstacle)
    gaps = (fact.gap for each in verdict.goal.implications for fact in each.conclusion.facts)
    is_unevaluated = any(gap.has(sp.Integral, sp.Sum) for gap in gaps)
    return Finding(Status.UNDECIDED, _NO_CLOSED_FORM if is_unevaluated else NO_PROOF)


def calculus_failed(error: Exception) -> Finding:
    """Return the finding for a step whose calculus raised this error."""
    return Finding(Status.UNDECIDED, f"The calculus could not be done: {error}.")


def open_sentence_at(point: Point) -> str:
    """Return the opening of a sentence about a counterexample."""
    where = ", ".join(f"{symbol} = {_in_brief(value)}" for symbol, value in point.items())
    return f"At {where}, it" if point else "It"


def _in_brief(value: sp.Expr) -> str:
    is_long = value.has(sp.CRootOf) or len(str(value)) > 40
    return f"about {sp.N(value, 8)}" if is_long else str(value)
