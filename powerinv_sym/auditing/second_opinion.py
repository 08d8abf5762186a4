"""Putting the audit's decisions to z3, and writing them out for any other solver."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from powerinv_sym.algebra.proving.smt import Query, has_identical_sides, query_of, script
from powerinv_sym.auditing.claims import Claim
from powerinv_sym.errors import InputError
from powerinv_sym.printing.markup import Text, plain_prose

SECONDS = 10.0
# The worst first. A claim has the worst outcome of its statements.
OUTCOMES = ("disagrees", "contradictory hypotheses", "timed out", "unknown", "agrees")
_NOTHING = "nothing to ask"


def require_z3() -> ModuleType:
    """z3, or an error that says how to install it."""
    try:
        import z3
    except ImportError:
        raise InputError("a second opinion needs z3; run pip install z3-solver") from None
    return z3


@cache
def _answer(text: str, seconds: float) -> str:
    """One of sat, unsat, timed out and unknown."""
    z3 = require_z3()
    context = z3.Context()  # A fresh one, so that no answer depends on the questions before it.
    solver = z3.SolverFor("QF_NRA", ctx=context)
    solver.set(timeout=max(1, round(1000 * seconds)))
    solver.from_string(text)
    if (answer := str(solver.check())) != "unknown":
        return answer
    return "timed out" if solver.reason_unknown() in ("timeout", "canceled") else answer


def z3_verdict(query: Query) -> str:
    """Either proved or refuted, or else the outcome that stood in the way."""
    try:
        written = script(query)
    except NotImplementedError:
        return "unknown"
    answer = _answer(str(written), SECONDS)
    if answer == "sat":
        return "refuted" if written.exact else "unknown"
    if answer == "unsat":  # As it would be for any goal at all, if no values met the hypotheses.
        answer = _answer(written.premises, SECONDS)
    return {"sat": "proved", "unsat": "contradictory hypotheses"}.get(answer, answer)


def statements(claim: Claim) -> Iterator[tuple[str, Query, str]]:
    """The name of each decision and join, its query, and the verdict that we give it."""
    for number, evidence in enumerate(claim.evidence, 1):
        if evidence._decision is not None and evidence.verdict != "undecided":
            query = query_of(plain_prose(evidence.text), evidence._decision)
            yield f"check {number}", query, evidence.verdict
    if claim.verdict == "proved":
        for number, query in enumerate(claim._joins(), 1):
            yield f"join {number}", query, "proved"


def _worth_asking(claim: Claim) -> Iterator[tuple[str, Query, str]]:
    return (each for each in statements(claim) if not has_identical_sides(each[1]))


@dataclass(frozen=True)
class Opinion:
    """What z3 made of a claim: the outcome of each check and join that was put to it."""

    id: str
    outcomes: dict[str, str]

    @property
    def outcome(self) -> str:
        """The worst of them."""
        return min(self.outcomes.values(), key=OUTCOMES.index, default=_NOTHING)

    @property
    def objects(self) -> bool:
        """Whether z3 found a fault, which running out of time is not."""
        return self.outcome in ("disagrees", "contradictory hypotheses")

    def as_json(self) -> dict[str, Any]:
        """By its attribute names."""
        return {"id": self.id, "outcome": self.outcome, "outcomes": self.outcomes}


def opinion(claim: Claim) -> Opinion:
    """Put to z3 all that is algebra in `claim`, but for what has the same term on both sides."""
    outcomes = {}
    for name, query, ours in _worth_asking(claim):
        theirs = z3_verdict(query)
        if theirs in OUTCOMES:  # It reached no verdict.
            outcomes[name] = theirs
        else:
            outcomes[name] = "agrees" if theirs == ours else "disagrees"
    return Opinion(claim.id, outcomes)


def written(opinions: Sequence[Opinion], out: Text) -> str:
    """A count, then a line for each claim."""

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


def scripts(claims: Sequence[Claim]) -> dict[str, str]:
    """An SMT-LIB script for each proved statement, by the name of its file."""
    return {
        f"{claim.id}-{name.replace(' ', '-')}.smt2": (
            f"; powerinv-sym, format 1: {claim.id}, {name}.\n{script(query)}"
        )
        for claim in claims
        for name, query, verdict in _worth_asking(claim)
        if verdict == "proved"
    }


def write_scripts(by_name: dict[str, str], folder: Path) -> None:
    """Write each script to its file. None is overwritten."""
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
