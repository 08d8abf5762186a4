"""The prover's entry point: does this goal hold on that domain?

`decide` goes from the cheapest thing to try to the most expensive:

1. A few small points, at which most false statements fail.
2. The module `normal_form`, which proves most identities and signs.
3. The module `contradiction`, which splits the denial of the goal into cases and refutes each.
4. A long search for a counterexample.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice, product

import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.evaluating.values import SignAt, sign_at, sign_by_intervals
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.goals import Condition, Equivalence, Goal, Implication, Relation, Truth
from powerinv_sym.algebra.pieces import SIGNS
from powerinv_sym.algebra.proving import contradiction, points
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.normal_form import prove_by_normal_form
from powerinv_sym.algebra.proving.signs import BEYOND_SYMPY
from powerinv_sym.algebra.proving.verdict import Counterexample, Proof, Verdict

SAMPLES = 40
Accepts = Callable[[Point], bool]
Problem = tuple[Goal, Domain]

_METHODS = (prove_by_normal_form, contradiction.prove_by_common_form, contradiction.prove_by_cases)
_FIRST_POINTS, _MOVED_POINTS = 6, 3
_MOST_SOLUTIONS = 60
_SEARCH_EFFORT = 2_000_000


def accept_any_point(point: Point) -> bool:
    return True


def decide(
    goal: Goal,
    domain: Domain = UNRESTRICTED,
    accepts: Accepts = accept_any_point,
    easier: Iterable[Problem] = (),
) -> Verdict:
    """Prove the goal, or find a counterexample that the caller `accepts`, or neither.

    A proof of one of the `easier` problems counts too, and the verdict then names that one. The
    caller vouches that each implies the goal.

    >>> z = sp.Symbol("z", positive=True)
    >>> bool(decide(Relation(sp.exp(z), ">", 1 + z)))
    True
    >>> decide(Relation((z + 1) ** 2, "==", z**2 + 1)).counterexample.written_values()
    ('9/4', '5/4')
    """
    domain = domain.restricted_to(goal.symbols)
    first_look = _try_first_points(goal, domain, accepts)
    if first_look.counterexample:
        return first_look
    hopeful = (problem for problem in easier if not fails_at_first_points(*problem))
    for problem in chain(hopeful, [(goal, domain)]):
        if steps := prove(*problem):
            return Verdict(*problem, steps)

    def search() -> Verdict:
        # A zero takes a proof, which is wasted on a comparison that a zero satisfies.
        allows_zero = isinstance(goal, Relation) and 0 in SIGNS[goal.relation]
        sign = sign_by_intervals if allows_zero else sign_at
        candidates = _likely_failures(goal, domain)
        return _search_for_counterexample(goal, domain, candidates, sign, accepts)

    return run_with_call_limit(_SEARCH_EFFORT, search, otherwise=first_look)


@lru_cache(maxsize=4096)
def prove(goal: Goal, domain: Domain = UNRESTRICTED) -> Proof:
    """Return the steps of a proof, by the cheapest method that finds one, or else no steps."""
    domain = domain.restricted_to(goal.symbols)
    for method in _METHODS:
        with suppress(*BEYOND_SYMPY):
            if steps := method(goal, domain):
                return steps
    return ()


def follows(fact: Fact, domain: Domain) -> bool:
    """Whether it is proved that `fact` holds wherever, in the domain, it has a value."""
    goal = Implication(Condition(), Condition(((fact,),)))
    return bool(prove(goal) or prove(goal, domain))


def is_empty(domain: Domain) -> bool:
    """Whether it is proved that the facts of the domain hold together nowhere."""
    return bool(prove(Implication(Condition(), Condition(alternatives=())), domain))


def find_counterexample(
    goal: Goal, domain: Domain, accepts: Accepts = accept_any_point
) -> Point | None:
    """Find a point at which the goal certainly fails, or return None."""
    found = None if prove(goal, domain) else decide(goal, domain, accepts).counterexample
    return None if found is None else found.point


def points_in(domain: Domain, symbols: set[sp.Symbol]) -> Iterator[Point]:
    """Yield points of the domain: small sampled ones first, and then ones found by solving."""
    yield from points.small_points(domain, symbols, SAMPLES)
    if domain.facts:
        yield from islice(contradiction.solve_for_points(domain, symbols), _MOST_SOLUTIONS)


@lru_cache(maxsize=256)
def first_points(goal: Goal, domain: Domain) -> list[Point]:
    """List the few small points to try first, with some on the boundary of each premise."""
    small = list(points.small_points(domain, goal.symbols, _FIRST_POINTS))
    if isinstance(goal, Relation):
        return small
    gaps = dict.fromkeys(fact.gap for each in goal.implications for fact in each.premise.facts[:2])
    pairs = product(gaps, small[:_MOVED_POINTS])
    moved = (each for gap, point in pairs for each in points.move_onto_zero(gap, point, domain))
    return list(points.without_repeats(chain(small, moved)))


def fails_at_first_points(goal: Goal, domain: Domain) -> bool:
    return bool(_try_first_points(goal, domain.restricted_to(goal.symbols)).counterexample)


def _try_first_points(goal: Goal, domain: Domain, accepts: Accepts = accept_any_point) -> Verdict:
    """Look for a counterexample among the first few small points."""
    return _search_for_counterexample(
        goal, domain, first_points(goal, domain), sign_by_intervals, accepts
    )


def _likely_failures(goal: Goal, domain: Domain) -> Iterator[Point]:
    """Yield likely counterexamples: small points, points near zeros, and points solved for."""
    gaps = [fact.gap for each in goal.implications for fact in each.conclusion.facts]
    if any(gap.has(sp.Integral) for gap in gaps):  # Each point would take too long.
        yield from islice(points_in(domain, goal.symbols), 2 * _FIRST_POINTS)
        return
    yield from points.small_points(domain, goal.symbols, SAMPLES)
    if isinstance(goal, Relation):
        yield from points.critical_points([goal.left, goal.right, *gaps], domain, goal.symbols)
    for facts in contradiction.ways_to_fail(goal):
        failing = domain.assuming(*facts)
        if not is_empty(failing):
            solutions = contradiction.solve_for_points(failing, goal.symbols)
            yield from islice(solutions, _MOST_SOLUTIONS)


def _search_for_counterexample(
    goal: Goal, domain: Domain, candidates: Iterable[Point], sign: SignAt, accepts: Accepts
) -> Verdict:
    """Refute the goal at the first candidate where it fails, or else count the points tried."""
    sampled = 0
    for point in candidates:
        truth = goal.truth_at(point, sign)
        if truth is Truth.FALSE and accepts(point):
            return Verdict(goal, domain, counterexample=_counterexample(goal, point))
        if truth not in (Truth.NO_VALUE, Truth.UNSURE):
            sampled += 1
    return Verdict(goal, domain, sampled=sampled)


def _counterexample(goal: Goal, point: Point) -> Counterexample:
    """Record a failing point in the goal's own symbols, with the two things that differ there."""
    own = {symbol: value for symbol, value in point.items() if symbol in goal.symbols}
    if isinstance(goal, Relation):
        return Counterexample(own, goal.left, goal.right)
    first_holds = not isinstance(goal, Equivalence) or goal.first.truth_at(point) is Truth.TRUE
    return Counterexample(own, sp.S(first_holds), sp.S(not first_holds))
