"""Proof by contradiction: the facts under which a goal would fail cannot hold together.

It is a proof by cases, as in a semantic tableau (Smullyan, 1968). The facts are
split until each case has a contradiction. A case that stays open leads to a counterexample.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice, product

import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.evaluating.values import has_value, sign_by_intervals, value_at
from powerinv_sym.algebra.facts import Fact, all_hold_at, declared_sign, symbols_of
from powerinv_sym.algebra.goals import Condition, Equivalence, Goal
from powerinv_sym.algebra.proving.cases import Case, simplify_case, split_case
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.points import critical_points, small_points
from powerinv_sym.algebra.proving.signs import BEYOND_SYMPY, nonevident_facts
from powerinv_sym.algebra.proving.verdict import Proof, ProofStep

_DEEPEST = 16
_MOST_OPEN_CASES = 24
_POINTS = 24
_EFFORT = 3_000_000


def prove_by_common_form(goal: Goal, domain: Domain) -> Proof:
    """Prove an equivalence whose conditions differ by factors of known sign, or give no steps."""
    if not isinstance(goal, Equivalence):
        return ()
    first, second = _simplified_facts(goal.first), _simplified_facts(goal.second)
    if first is None or second is None or set(first) != set(second):
        return ()
    facts = [sp.Rel(fact.gap, 0, fact.relation, evaluate=False) for fact in first]
    text = "Divide out each factor whose sign is known. Both then say"
    return (ProofStep(text, facts[0] if len(facts) == 1 else sp.Tuple(*facts)),)


def _simplified_facts(condition: Condition) -> tuple[Fact, ...] | None:
    """Simplify a condition to its facts. Return None if it has alternatives, or is false."""
    if len(condition.alternatives) != 1:
        return None
    case = simplify_case(Case((*condition.facts, *nonevident_facts(condition.needs))))
    return None if case is None else case.facts


def prove_by_cases(goal: Goal, domain: Domain) -> Proof:
    """Prove that each way for the goal to fail is impossible, or give no steps."""

    def is_proved() -> bool:
        return all(are_impossible([*facts, *domain.facts]) for facts in ways_to_fail(goal))

    if not run_with_call_limit(_EFFORT, is_proved, otherwise=False):
        return ()
    return (ProofStep("Suppose that it fails. Split by signs, and each case contradicts itself."),)


def ways_to_fail(goal: Goal) -> Iterator[list[Fact]]:
    """Yield sets of facts that cover every point where a premise holds and its conclusion fails."""
    for each in goal.implications:
        given = nonevident_facts(each.premise.needs)
        needed = nonevident_facts(each.conclusion.needs)
        for alternative in each.premise.alternatives:
            for choice in product(*each.conclusion.alternatives):
                yield [*(fact.negated() for fact in choice), *alternative, *given, *needed]
            for place, fact in enumerate(needed):
                yield [fact.negated(), *alternative, *given, *needed[:place]]


def _open_cases(case: Case, samples: Domain, depth: int = 0) -> Iterator[Case]:
    """Split a case again and again, and yield the cases in which no contradiction is found."""
    try:
        plain = simplify_case(case)
        if plain is None:
            return
        is_satisfied = _hold_at_some_small_point(plain.facts, samples)
        if is_satisfied:  # Most callers need no more, and are spared the splitting.
            yield plain
        cases = split_case(plain) if depth < _DEEPEST else None
    except BEYOND_SYMPY:
        plain, cases, is_satisfied = case, None, False
    if cases is None and not is_satisfied:
        yield plain
    for each in cases or ():
        yield from _open_cases(each, samples, depth + 1)


def _hold_at_some_small_point(facts: Sequence[Fact], samples: Domain) -> bool:
    """Whether the facts all hold at one of a few test points. Equations are not tried."""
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
    return _are_impossible_cached(tuple(dict.fromkeys(facts)))


@lru_cache(maxsize=4096)
def _are_impossible_cached(facts: tuple[Fact, ...]) -> bool:
    return next(_open_cases(Case(facts), UNRESTRICTED), None) is None


def solve_for_points(domain: Domain, symbols: set[sp.Symbol]) -> Iterator[Point]:
    """Yield points of a domain that sampling would miss, such as one with an equation.

    Test points of each open case are traced back to the first symbols.
    """
    symbols = symbols | domain.symbols
    signs = [fact for fact in map(declared_sign, symbols) if fact]
    samples = Domain(samples=domain.samples)
    for case in islice(_open_cases(Case(domain.facts), samples), _MOST_OPEN_CASES):
        values = (value for _, value in case.trail)
        free = symbols.union(symbols_of(case.facts), *(value.free_symbols for value in values))
        free -= {symbol for symbol, _ in case.trail}
        points = small_points(samples, free, _POINTS)
        if case.facts:
            telling = critical_points([fact.gap for fact in case.facts], samples, free)
            points = chain(points, islice(telling, 60))
        for point in points:
            whole = _undo_substitutions(point, case) if all_hold_at(case.facts, point) else None
            if whole is not None:
                own = {symbol: whole[symbol] for symbol in sorted(symbols, key=str)}
                if all_hold_at(signs, own) and domain.contains(own):
                    yield own


def _undo_substitutions(point: Point, case: Case) -> Point | None:
    """Extend the point to each symbol that the case substituted.

    Return None if one has no value.
    """
    point = dict(point)
    for symbol, formula in reversed(case.trail):
        with suppress(OverflowError):
            value = value_at(formula, point)
            if has_value(value):
                point[symbol] = value
        if symbol not in point:
            return None
    return point
