"""The general method: the facts under which a goal would fail cannot hold together.

It is a proof by cases, as in a semantic tableau (Smullyan, 1968). The facts are
split until each case has a contradiction. A case that stays open leads to a counterexample.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice, product

import sympy as sp

from powerinv_sym.algebra.effort import within
from powerinv_sym.algebra.evaluating.values import has_value, sign_by_intervals, value_at
from powerinv_sym.algebra.facts import Fact, all_hold_at, sign_fact, symbols_of
from powerinv_sym.algebra.goals import Condition, Equivalence, Goal
from powerinv_sym.algebra.proving.cases import Case, simplified, split
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.points import small_points, telling_points
from powerinv_sym.algebra.proving.signs import BEYOND_SYMPY, open_facts
from powerinv_sym.algebra.proving.verdict import Proof, ProofStep

_DEEPEST = 16
_MOST_OPEN_CASES = 24
_POINTS = 24
_EFFORT = 3_000_000


def by_common_form(goal: Goal, domain: Domain) -> Proof:
    """A proof of an equivalence whose conditions differ only by factors of a known sign."""
    if not isinstance(goal, Equivalence):
        return ()
    first, second = _plainest(goal.first), _plainest(goal.second)
    if first is None or second is None or set(first) != set(second):
        return ()
    facts = [sp.Rel(fact.gap, 0, fact.relation, evaluate=False) for fact in first]
    text = "Divide out each factor whose sign is known. Both then say"
    return (ProofStep(text, facts[0] if len(facts) == 1 else sp.Tuple(*facts)),)


def _plainest(condition: Condition) -> tuple[Fact, ...] | None:
    if len(condition.alternatives) != 1:
        return None
    case = simplified(Case((*condition.facts, *open_facts(condition.needs))))
    return None if case is None else case.facts


def by_cases(goal: Goal, domain: Domain) -> Proof:
    """A proof that each way for the goal to fail is impossible, or no steps."""

    def is_proved() -> bool:
        return all(are_impossible([*facts, *domain.facts]) for facts in ways_to_fail(goal))

    if not within(_EFFORT, is_proved, otherwise=False):
        return ()
    return (ProofStep("Suppose that it fails. Split by signs, and each case contradicts itself."),)


def ways_to_fail(goal: Goal) -> Iterator[list[Fact]]:
    """Sets of facts that cover every point where a premise holds and its conclusion does not."""
    for each in goal.implications:
        given, needed = open_facts(each.premise.needs), open_facts(each.conclusion.needs)
        for alternative in each.premise.alternatives:
            for choice in product(*each.conclusion.alternatives):
                yield [*(fact.denied() for fact in choice), *alternative, *given, *needed]
            for place, fact in enumerate(needed):
                yield [fact.denied(), *alternative, *given, *needed[:place]]


def _open_cases(case: Case, samples: Domain, depth: int = 0) -> Iterator[Case]:
    """The cases in which no contradiction is found."""
    try:
        plain = simplified(case)
        if plain is None:
            return
        is_satisfied = _is_seen_to_hold(plain.facts, samples)
        if is_satisfied:  # Most callers need no more, and are spared the splitting.
            yield plain
        cases = split(plain) if depth < _DEEPEST else None
    except BEYOND_SYMPY:
        plain, cases, is_satisfied = case, None, False
    if cases is None and not is_satisfied:
        yield plain
    for each in cases or ():
        yield from _open_cases(each, samples, depth + 1)


def _is_seen_to_hold(facts: Sequence[Fact], samples: Domain) -> bool:
    if any(fact.is_equation or fact.gap.has(sp.Integral) for fact in facts):
        return False
    points = small_points(samples, symbols_of(facts), _POINTS)
    return any(all_hold_at(facts, point, sign_by_intervals) for point in points)


def are_impossible(facts: Iterable[Fact]) -> bool:
    """Whether it is proved that no real values satisfy all the facts.

    A gap's own needs, such as a denominator that is not zero, must be among them.

    >>> h, w = sp.symbols("h w", positive=True)
    >>> are_impossible([Fact.that(h - w, "<"), Fact.that(sp.log(h) - sp.log(w), ">=")])
    True
    """
    return _are_impossible(tuple(dict.fromkeys(facts)))


@lru_cache(maxsize=4096)
def _are_impossible(facts: tuple[Fact, ...]) -> bool:
    return next(_open_cases(Case(facts), UNRESTRICTED), None) is None


def solutions(domain: Domain, symbols: set[sp.Symbol]) -> Iterator[Point]:
    """Points of a domain too thin for small points to hit, such as one with an equation.

    Test points of each open case are traced back to the first symbols.
    """
    symbols = symbols | domain.symbols
    signs = [fact for fact in map(sign_fact, symbols) if fact]
    samples = Domain(samples=domain.samples)
    for case in islice(_open_cases(Case(domain.facts), samples), _MOST_OPEN_CASES):
        values = (value for _, value in case.trail)
        free = symbols.union(symbols_of(case.facts), *(value.free_symbols for value in values))
        free -= {symbol for symbol, _ in case.trail}
        points = small_points(samples, free, _POINTS)
        if case.facts:
            telling = telling_points([fact.gap for fact in case.facts], samples, free)
            points = chain(points, islice(telling, 60))
        for point in points:
            if all_hold_at(case.facts, point) and (whole := _traced_back(point, case)) is not None:
                own = {symbol: whole[symbol] for symbol in sorted(symbols, key=str)}
                if all_hold_at(signs, own) and domain.contains(own):
                    yield own


def _traced_back(point: Point, case: Case) -> Point | None:
    """The point with a value for each symbol that was substituted, or None if one has none."""
    point = dict(point)
    for symbol, formula in reversed(case.trail):
        with suppress(OverflowError):
            value = value_at(formula, point)
            if has_value(value):
                point[symbol] = value
        if symbol not in point:
            return None
    return point
