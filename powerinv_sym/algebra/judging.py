"""The one place where a verdict is made, for the audit, the checker and the exercises alike.

A ✓ needs a proof and a witness. A ✗ needs a counterexample that the statement as it was read bears
out, in every way that its text can be read.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Generic, TypeVar

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.evaluating.estimates import estimated_sign
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.goals import Goal, Implication, Relation, Truth
from powerinv_sym.algebra.proving import prover
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.points import distinct, small_points
from powerinv_sym.algebra.proving.signs import open_facts
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.reading.formulas import Reading, readings
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.algebra.witness import Testimony, testimony
from powerinv_sym.errors import InputError

Outcome = TypeVar("Outcome")

NO_WITNESS = "No values were found at which both have a real value and the conditions are met."
NOT_BORNE_OUT = "A proof was found, but the numbers do not bear it out, so it does not count."

_MOST_READINGS = 64
_WITNESS_EFFORT = 3_000_000


def judge(
    goal: Goal,
    domain: Domain = UNRESTRICTED,
    as_read: Goal | None = None,
    accepts: prover.Accepts = prover.any_point,
    easier: Iterable[prover.Problem] = (),
) -> Verdict:
    """The prover's verdict, as far as the goal bears it out `as_read`, with its calculus undone.

    The other arguments are those of `prover.decide`.

    >>> import sympy as sp
    >>> y = sp.Symbol("y", real=True)
    >>> nowhere = Domain().assuming(Fact.that(y, ">"), Fact.that(y, "<"))
    >>> goal = Relation(y, "==", 17)
    >>> prover.decide(goal, nowhere).status.name, judge(goal, nowhere).status.name
    ('PROVED', 'UNDECIDED')
    """
    read = goal if as_read is None else as_read
    domain = domain.restricted_to(goal.symbols | read.symbols)
    truths: set[Truth] = set()

    def is_borne_out(point: Point) -> bool:
        """A point where the reading cannot be evaluated counts, unless it has once disagreed."""
        if read == goal:
            return True
        cancelled = next(small_points(Domain(samples=domain.samples), read.symbols, 1))
        truth = _as_claimed(read, goal).truth_at(cancelled | point, estimated_sign)
        truths.add(truth)
        return truth is Truth.FALSE or (truth is Truth.UNSURE and Truth.TRUE not in truths)

    verdict = prover.decide(goal, domain, lambda at: accepts(at) and is_borne_out(at), easier)
    if not verdict:
        return verdict
    inside = domain.assuming(*(fact.strictly() for fact in _added(domain, read)))
    points = _points(goal, inside, read)
    result = within(_WITNESS_EFFORT, lambda: testimony(read, inside.facts, points), Testimony.SILENT)
    if result is Testimony.AGREES:
        return verdict
    return Verdict(goal, domain, obstacle=NO_WITNESS if result is Testimony.SILENT else NOT_BORNE_OUT)


def _as_claimed(read: Goal, goal: Goal) -> Goal:
    """Where the goal takes nothing to be real, a formula that is not real counts against it."""
    if isinstance(read, Relation) and isinstance(goal, Relation) and not goal.given:
        return replace(read, given=())
    return read


def _added(domain: Domain, read: Goal) -> list[Fact]:
    """The conditions that the reader did not state. A comparison takes its roots to be real."""
    needs = read.given if isinstance(read, Relation) else ()
    facts = (fact for need in needs if not need.base.has(*OPERATORS) for fact in need.facts())
    # sqrt(y) asks something of y, and sqrt(y^2) does not.
    roots = (fact for fact in facts if fact.relation == ">=" and not fact.gap.is_nonnegative)
    return [*domain.added, *roots]


def _points(goal: Goal, domain: Domain, read: Goal) -> Iterator[Point]:
    """Where to look for a witness: on the boundaries of any conditions, and then in between."""
    symbols = goal.symbols | read.symbols
    if not isinstance(goal, Relation) and goal.symbols == symbols:
        yield from reversed(prover.first_points(goal, domain))
    premise = goal.implications[0].premise
    facts = open_facts(premise.needs)
    if isinstance(goal, Implication):  # It has a witness only where its premise holds.
        for alternative in premise.alternatives:
            yield from islice(prover.points_in(domain.assuming(*facts, *alternative), symbols), 4)
    yield from distinct(prover.points_in(domain.assuming(*facts), symbols))


@dataclass(frozen=True)
class Judged(Generic[Outcome]):
    """A reading, its status, and whatever else its judge found."""

    status: Status
    reading: Reading
    outcome: Outcome


def best_reading(
    formula: Any,
    known: Vocabulary,
    judged_by: Callable[[Reading], Judged[Outcome]],
    lenient: bool = False,
) -> Judged[Outcome]:
    """The reading that fares best.

    A formula that is wrong however it is read stands by its plainest reading. A `lenient` reader
    also lets a/b c divide by both, and allows for decimal commas and for rounded decimals.
    """
    judged: list[Judged[Outcome]] = []
    refusals: list[InputError] = []
    for reading in islice(readings(formula, known, lenient), _MOST_READINGS):
        if isinstance(reading, Reading):
            judged.append(judged_by(reading))
            if judged[-1].status == Status.PROVED:
                return judged[-1]
        elif not judged:
            refusals.append(reading)
    if refusals:  # What was typed cannot be read, and a guess at it counts only if it is right.
        raise refusals[0]
    return min(judged, key=lambda each: each.status)
