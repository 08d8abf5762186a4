"""Whether one condition implies another: a proof, or a point at which it certainly does not."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product

import sympy as sp

from powerinv_sym.algebra.evaluating.intervals import NoValue, Unsure, enclosure, sign
from powerinv_sym.algebra.evaluating.values import sign_at
from powerinv_sym.algebra.facts import Fact, Need, all_hold_at, symbols_of
from powerinv_sym.algebra.proving.definedness import by_factors
from powerinv_sym.algebra.proving.domain import Domain, Point
from powerinv_sym.algebra.proving.sampling import zeros
from powerinv_sym.algebra.proving.satisfying import are_impossible, candidates, follows
from powerinv_sym.algebra.proving.signs import reduced

_QUICK_POINTS = 8
_MOVED_POINTS = 4
_MOST_CANDIDATES = 60


class Truth(Enum):
    """What a condition comes to at a point."""

    TRUE = "is true"
    FALSE = "is false"
    NO_VALUE = "has no value"
    UNSURE = "cannot be told"


@dataclass(frozen=True)
class Condition:
    """It holds where its `needs` do, and so do all the facts of one of its `alternatives`.

    A point at which it is tried has values for the symbols that it is `also_in`.
    """

    alternatives: tuple[tuple[Fact, ...], ...] = ((),)
    needs: tuple[Need, ...] = ()
    also_in: frozenset[sp.Symbol] = frozenset()

    @property
    def symbols(self) -> set[sp.Symbol]:
        """All that occur in it."""
        in_needs = (need.free_symbols for need in self.needs)
        in_facts = symbols_of(fact for each in self.alternatives for fact in each)
        return in_facts.union(self.also_in, *in_needs)

    @property
    def needed(self) -> list[Fact]:
        """The facts of its needs that are not evident, the innermost first."""
        facts = dict.fromkeys(fact for need in self.needs for fact in by_factors(need))
        return [fact for fact in facts if not _is_evident(fact)]

    def truth_at(self, point: Point, prove_zero: bool = True) -> Truth:
        """Only what is certain. Without `prove_zero`, an irrational zero is not."""
        try:
            if not all(_has_value(need, point) for need in self.needs):
                return Truth.NO_VALUE
            outcomes = [
                [_holds(fact, point, prove_zero) for fact in each] for each in self.alternatives
            ]
        except NoValue:
            return Truth.NO_VALUE
        except Unsure:
            return Truth.UNSURE
        if any(all(each) for each in outcomes):
            return Truth.TRUE
        return Truth.FALSE if all(False in each for each in outcomes) else Truth.UNSURE


def _is_evident(fact: Fact) -> bool:
    form = reduced(fact)
    return form.possible <= form.signs


def _holds(fact: Fact, point: Point, prove_zero: bool) -> bool | None:
    found = sign_at(fact.gap, point, prove_zero)
    return None if found is None else found in fact.signs


def _has_value(need: Need, point: Point) -> bool:
    base = sign_at(need.base, point)
    if base is None:
        raise Unsure
    if base == 1 or need.exponent is None:
        return base == 1
    exponent = enclosure(need.exponent, point, digits=30)
    if base == 0 and sign(exponent):
        return sign(exponent) == 1
    if base == -1 and isinstance(exponent, Fraction) and exponent.denominator == 1:
        return True
    if base == -1 and isinstance(exponent, Fraction) and exponent.denominator % 2 == 0:
        return False
    raise Unsure


@dataclass(frozen=True)
class Territory:
    """Where a step is claimed to hold. The `samples` only steer the search for a point."""

    facts: tuple[Fact, ...] = ()
    integers: tuple[sp.Expr, ...] = ()
    samples: Domain = Domain()  # noqa: RUF009 (it is frozen)

    def assuming(self, *facts: Fact) -> "Territory":
        """With more facts."""
        return replace(self, facts=tuple(dict.fromkeys((*self.facts, *facts))))

    @property
    def symbols(self) -> set[sp.Symbol]:
        """All that its facts and its integers mention."""
        return symbols_of(self.facts).union(*(each.free_symbols for each in self.integers))

    def contains(self, point: Point) -> bool:
        """Whether the point certainly lies in it."""
        are_integers = all(each.xreplace(point).is_Integer for each in self.integers)
        return are_integers and all_hold_at(self.facts, point)

    def excludes(self, facts: tuple[Fact, ...] | list[Fact]) -> bool:
        """Whether it is proved that the facts hold together nowhere in it."""
        return are_impossible([*facts, *self.facts])


def _ways_to_fail(premise: Condition, conclusion: Condition) -> Iterator[list[Fact]]:
    """Sets of facts that cover every point where the premise holds and the conclusion fails."""
    given, needed = premise.needed, conclusion.needed
    for alternative in premise.alternatives:
        for choice in product(*conclusion.alternatives):
            yield [*(fact.denied() for fact in choice), *alternative, *given, *needed]
        for place, fact in enumerate(needed):
            yield [fact.denied(), *alternative, *given, *needed[:place]]


def implies(premise: Condition, conclusion: Condition, territory: Territory) -> bool:
    """Whether it is proved that the conclusion holds wherever the premise does.

    >>> y = sp.Symbol("y", real=True)
    >>> root = Condition(((Fact.that(y - 2, "=="),),))
    >>> square = Condition(((Fact.that(y**2 - 4, "=="),),))
    >>> implies(root, square, Territory()), failure(square, root, Territory())
    (True, {y: -2})
    """
    return all(territory.excludes(facts) for facts in _ways_to_fail(premise, conclusion))


def _fails_at(premise: Condition, conclusion: Condition, point: Point, prove_zero: bool) -> bool:
    if conclusion.truth_at(point, prove_zero) not in (Truth.FALSE, Truth.NO_VALUE):
        return False
    return premise.truth_at(point, prove_zero) is Truth.TRUE


@lru_cache(maxsize=256)
def _quick_points(
    premise: Condition, territory: Territory, symbols: frozenset[sp.Symbol]
) -> list[Point]:
    """Small points of the territory. Some are moved onto an equation of the premise."""
    inside = filter(territory.contains, territory.samples.points(symbols, 60 if symbols else 1))
    points = list(islice(inside, _QUICK_POINTS))
    equations = [fact.gap for each in premise.alternatives for fact in each if fact.is_equation]
    for gap, point in product(equations[:2], points[:_MOVED_POINTS]):
        for symbol in sorted(gap.free_symbols, key=str):
            moved = [point | {symbol: value} for value in zeros(gap, symbol, point)]
            allowed = [each for each in moved if sp.check_assumptions(each[symbol], symbol)]
            points += filter(territory.contains, allowed)
            if allowed:
                break
    return points


def quick_failure(
    premise: Condition,
    conclusion: Condition,
    territory: Territory,
    accepts: Callable[[Point], bool] = lambda point: True,
) -> Point | None:
    """A failure among a few small points. Most false steps have one, and it is easy to check."""
    symbols = premise.symbols | conclusion.symbols | territory.symbols
    for point in _quick_points(premise, territory, frozenset(symbols)):
        if _fails_at(premise, conclusion, point, prove_zero=False) and accepts(point):
            return point
    return None


def is_seen_to_hold(condition: Condition, territory: Territory) -> bool:
    """Whether it certainly holds at one of a few small points."""
    points = _quick_points(condition, territory, frozenset(condition.symbols | territory.symbols))
    return any(condition.truth_at(point, prove_zero=False) is Truth.TRUE for point in points)


def failure(
    premise: Condition,
    conclusion: Condition,
    territory: Territory,
    accepts: Callable[[Point], bool] = lambda point: True,
) -> Point | None:
    """A point at which the premise certainly holds and the conclusion certainly does not."""
    symbols = premise.symbols | conclusion.symbols | territory.symbols
    for facts in _ways_to_fail(premise, conclusion):
        if territory.excludes(facts):
            continue
        points = candidates([*facts, *territory.facts], symbols, territory.samples)
        for point in islice(points, _MOST_CANDIDATES):
            is_failure = territory.contains(point) and _fails_at(premise, conclusion, point, True)
            if is_failure and accepts(point):
                return point
    return None


def harmless_divisors(one: Condition, other: Condition, territory: Territory) -> list[Fact]:
    """The denominators of `one` that may be taken not to vanish, as anyone does on paper.

    From y/z = 2 to y = 2z, only the lone point y = z = 0 is gained. But a denominator is not
    harmless if a whole solution of the `other` line makes it zero.
    """
    if len(one.symbols | other.symbols) < 2:
        return []
    harmless = []
    for fact in one.needed:
        if fact.relation != "!=" or follows(fact, territory.facts):
            continue
        branches = [[*branch, *other.needed] for branch in _branches(other)]
        touched = [
            branch for branch in branches if not territory.excludes([fact.denied(), *branch])
        ]
        if touched and not any(territory.excludes([fact, *branch]) for branch in touched):
            harmless.append(fact)
    return harmless


def _branches(condition: Condition) -> Iterator[tuple[Fact, ...]]:
    """Its alternatives, with each equation taken factor by factor."""
    for alternative in condition.alternatives:
        yield from product(*map(_factor_by_factor, alternative))


def _factor_by_factor(fact: Fact) -> list[Fact]:
    factors = reduced(fact).factors if fact.is_equation else ()
    return [Fact.that(factor.base, "==") for factor in factors] or [fact]
