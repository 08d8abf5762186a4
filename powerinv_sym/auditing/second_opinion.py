"""Putting the audit's decisions to z3, and writing them out for any other solver."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from powerinv_sym.algebra.proving.smt import (
    Query,
    has_identical_sides,
    query_from_verdict,
    to_smt_file,
)
from powerinv_sym.auditing.claims import Claim
from powerinv_sym.errors import InputError
from powerinv_sym.printing.markup import Text, plain_prose

SECONDS = 10.0
# The worst first. A claim has the worst outcome of its statements.
OUTCOMES = ("disagrees", "contradictory hypotheses", "timed out", "unknown", "agrees")
_NOTHING = "nothing to ask"


def require_z3() -> ModuleType:
    """Import z3, or raise an `InputError` that says how to install it."""
    try:
        import z3
    except ImportError:
        raise InputError("a second opinion needs z3; run pip install z3-solver") from None
    return z3


@cache
def _run_z3(text: str, seconds: float) -> str:
    """Run z3 on SMT-LIB text, and return "sat", "unsat", "timed out" or "unknown"."""
    z3 = require_z3()
    context = z3.Context()  # A fresh one, so that no answer depends on the questions before it.
    solver = z3.SolverFor("QF_NRA", ctx=context)
    solver.set(timeout=max(1, round(1000 * seconds)))
    solver.from_string(text)
    if (answer := str(solver.check())) != "unknown":
        return answer
    return "timed out" if solver.reason_unknown() in ("timeout", "canceled") else answer


def z3_verdict(query: Query) -> str:
    """Ask z3 about the query. Return "proved", "refuted", or why it reached neither."""
    try:
        written = to_smt_file(query)
    except NotImplementedError:
        return "unknown"
    answer = _run_z3(str(written), SECONDS)
    if answer == "sat":
        return "refuted" if written.exact else "unknown"
    if answer == "unsat":  # Any goal is unsat if no values meet the hypotheses, so check those.
        answer = _run_z3(written.premises, SECONDS)
    return {"sat": "proved", "unsat": "contradictory hypotheses"}.get(answer, answer)


def queries_in_claim(claim: Claim) -> Iterator[tuple[str, Query, str]]:
    """Yield the name, the query and our own verdict for each proof and join in the claim."""
    for number, evidence in enumerate(claim.evidence, 1):
        if evidence._decision is not None and evidence.verdict != "undecided":
            query = query_from_verdict(plain_prose(evidence.text), evidence._decision)
            yield f"check {number}", query, evidence.verdict
    if claim.verdict == "proved":
        for number, query in enumerate(claim._argument_queries(), 1):
            yield f"join {number}", query, "proved"


def _nontrivial_queries(claim: Claim) -> Iterator[tuple[str, Query, str]]:
    """Yield the claim's queries, but for those with the same term on both sides."""
    return (each for each in queries_in_claim(claim) if not has_identical_sides(each[1]))


@dataclass(frozen=True)
class Opinion:
    """z3's opinion of a claim: the outcome of each check and join that was put to it."""

    id: str
    outcomes: dict[str, str]

    @property
    def outcome(self) -> str:
        """The worst of the outcomes."""
        return min(self.outcomes.values(), key=OUTCOMES.index, default=_NOTHING)

    @property
    def found_fault(self) -> bool:
        """Whether z3 found a fault, which running out of time is not."""
        return self.outcome in ("disagrees", "contradictory hypotheses")

    def as_json(self) -> dict[str, Any]:
        return {"id": self.id, "outcome": self.outcome, "outcomes": self.outcomes}


def ask_z3_about(claim: Claim) -> Opinion:
    """Put each of the claim's queries to z3, and compare its verdicts with ours."""
    outcomes = {}
    for name, query, ours in _nontrivial_queries(claim):
        theirs = z3_verdict(query)
        if theirs in OUTCOMES:  # It reached no verdict.
            outcomes[name] = theirs
        else:
            outcomes[name] = "agrees" if theirs == ours else "disagrees"
    return Opinion(claim.id, outcomes)


def write_opinions(opinions: Sequence[Opinion], out: Text) -> str:
    """Write the section "Second opinion": a count of the outcomes, then a line for each claim."""

    def details(outcomes: dict[str, str]) -> str:
        kinds = Counter(name.split()[0] for name in outcomes)
        counted = [f"{n} {kind}" if n == 1 else f"{n} {kind}s" for kind, n in kinds.items()]
        doubts = [f"{name}: {how}" for name, how in outcomes.items() if how != "agrees"]
        return ", ".join(doubts or counted) or "no formula"

    counts = Counter(how for entry in opinions for how in entry.outcomes.values())
    tally = ", ".join(f"{how}: {counts[how]}" for how in reversed(OUTCOMES) if counts[how])
    rows = [(entry.id, entry.outcome, details(entry.outcomes)) for entry in opinions]
    total = out.prose(f"{counts.total()} statements were put to z3 ({tally or 'none'}).")
    return out.join([out.heading("Second opinion", 2), total, out.table(("id", "z3", "on"), rows)])


def smt_scripts(claims: Sequence[Claim]) -> dict[str, str]:
    """Write an SMT-LIB script for each proved statement. Return them by file name."""
    return {
        f"{claim.id}-{name.replace(' ', '-')}.smt2": (
            f"; powerinv-sym, format 1: {claim.id}, {name}.\n{to_smt_file(query)}"
        )
        for claim in claims
        for name, query, verdict in _nontrivial_queries(claim)
        if verdict == "proved"
    }


def save_scripts(by_name: dict[str, str], folder: Path) -> None:
    """Save each script in the folder. If a file there differs, raise and save nothing."""
    files = {folder / name: text for name, text in by_name.items()}
    try:
        for path, text in files.items():
            if path.exists() and path.read_bytes() != text.encode():
                raise InputError(f"{path} exists and differs, so nothing was written")
        folder.mkdir(parents=True, exist_ok=True)
        for path, text in files.items():
            path.write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
