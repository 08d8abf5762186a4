"""The one place where a verdict is made, for the audit, the checker and the exercises alike.

A statement is accepted only with a proof and a witness, which is a point where it is seen to hold.
It is rejected only with a counterexample at which it also fails as it was typed, however its text
is read.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, Generic, TypeVar

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.evaluating.estimates import estimated_sign
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.goals import Goal, Implication, Relation, Truth
from powerinv_sym.algebra.proving import prover
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.points import small_points, without_repeats
from powerinv_sym.algebra.proving.signs import nonevident_facts
from powerinv_sym.algebra.proving.verdict import Status, Verdict
from powerinv_sym.algebra.reading.formulas import Reading, readings
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.algebra.witness import WitnessResult, look_for_witness
from powerinv_sym.errors import InputError

Outcome = TypeVar("Outcome")

NO_WITNESS = "No values were found at which both have a real value and the conditions are met."
PROOF_CONTRADICTED = "A proof was found, but the numbers do not bear it out, so it does not count."

_MOST_READINGS = 64
_WITNESS_EFFORT = 3_000_000


def judge(
    goal: Goal,
    domain: Domain = UNRESTRICTED,
    as_read: Goal | None = None,
    accepts: prover.Accepts = prover.accept_any_point,
    easier: Iterable[prover.Problem] = (),
) -> Verdict:
    """Prove or refute the goal, and confirm the verdict by evaluating the goal `as_read`.

    That is the goal as it was typed, with its calculus not worked out.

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

    def also_fails_as_read(point: Point) -> bool:
        """Whether the typed goal fails at the point too.

        If it cannot be evaluated there, the point counts, unless the typed goal has held at an
        earlier counterexample.
        """
        if read == goal:
            return True
        cancelled = next(small_points(Domain(samples=domain.samples), read.symbols, 1))
        truth = _with_goals_requirements(read, goal).truth_at(cancelled | point, estimated_sign)
        truths.add(truth)
        return truth is Truth.FALSE or (truth is Truth.UNSURE and Truth.TRUE not in truths)

    verdict = prover.decide(goal, domain, lambda at: accepts(at) and also_fails_as_read(at), easier)
    if not verdict:
        return verdict
    strict = (fact.without_boundary() for fact in _unstated_conditions(domain, read))
    inside = domain.assuming(*strict)
    points = _witness_candidates(goal, inside, read)
    search = partial(look_for_witness, read, inside.facts, points)
    result = run_with_call_limit(_WITNESS_EFFORT, search, otherwise=WitnessResult.SILENT)
    if result is WitnessResult.AGREES:
        return verdict
    obstacle = NO_WITNESS if result is WitnessResult.SILENT else PROOF_CONTRADICTED
    return Verdict(goal, domain, obstacle=obstacle)


def _with_goals_requirements(read: Goal, goal: Goal) -> Goal:
    """Drop what the typed goal takes to be real, if the goal being proved takes nothing to be."""
    if isinstance(read, Relation) and isinstance(goal, Relation) and not goal.given:
        return replace(read, given=())
    return read


def _unstated_conditions(domain: Domain, read: Goal) -> list[Fact]:
    """List the conditions that the user did not state, such as that each root is real."""
    needs = read.given if isinstance(read, Relation) else ()
    facts = (fact for need in needs if not need.base.has(*OPERATORS) for fact in need.facts())
    # sqrt(y) asks something of y, and sqrt(y^2) does not.
    roots = (fact for fact in facts if fact.relation == ">=" and not fact.gap.is_nonnegative)
    return [*domain.added, *roots]


def _witness_candidates(goal: Goal, domain: Domain, read: Goal) -> Iterator[Point]:
    """Yield points to try as witnesses: on the boundaries of any conditions, then between them."""
    symbols = goal.symbols | read.symbols
    if not isinstance(goal, Relation) and goal.symbols == symbols:
        yield from reversed(prover.first_points(goal, domain))
    premise = goal.implications[0].premise
    facts = nonevident_facts(premise.needs)
    if isinstance(goal, Implication):  # It has a witness only where its premise holds.
        for alternative in premise.alternatives:
            yield from islice(prover.points_in(domain.assuming(*facts, *alternative), symbols), 4)
    yield from without_repeats(prover.points_in(domain.assuming(*facts), symbols))


@dataclass(frozen=True)
class JudgedReading(Generic[Outcome]):
    """One reading of a typed formula, with its status and the `outcome` of judging it."""

    status: Status
    reading: Reading
    outcome: Outcome


def best_reading(
    formula: Any,
    known: Vocabulary,
    judged_by: Callable[[Reading], JudgedReading[Outcome]],
    lenient: bool = False,
) -> JudgedReading[Outcome]:
    """Judge each way to read a typed formula, and return the reading with the best status.

    A formula that is wrong however it is read stands by its plainest reading. A `lenient` reader
    also lets a/b c divide by both, and allows for decimal commas and for rounded decimals.
    """
    judged: list[JudgedReading[Outcome]] = []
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
