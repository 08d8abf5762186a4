"""Whether some facts can hold together: a proof that they cannot, or points at which they may."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice

import sympy as sp

from powerinv_sym.algebra.evaluating.values import is_real_number, value_at
from powerinv_sym.algebra.facts import Fact, all_hold_at, sign_fact, symbols_of
from powerinv_sym.algebra.proving.cases import Case, simplified, split
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.sampling import telling_points

_DEEPEST = 16
_MOST_OPEN_CASES = 24
_POINTS = 24
# What sympy's polynomials raise at a formula that they cannot take.
_BEYOND_SYMPY = (sp.polys.polyerrors.BasePolynomialError, ArithmeticError, NotImplementedError)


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
    except _BEYOND_SYMPY:
        plain, cases, is_satisfied = case, None, False
    if cases is None and not is_satisfied:
        yield plain
    for each in cases or ():
        yield from _open_cases(each, samples, depth + 1)


def _is_seen_to_hold(facts: Sequence[Fact], samples: Domain) -> bool:
    if any(fact.is_equation for fact in facts):
        return False
    return any(all_hold_at(facts, point) for point in samples.points(symbols_of(facts), _POINTS))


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


def follows(fact: Fact, facts: Sequence[Fact]) -> bool:
    """Whether it is proved that `fact` holds wherever the `facts` do and it has a value."""
    return are_impossible([fact.denied()]) or are_impossible([*facts, fact.denied()])


def candidates(facts: Sequence[Fact], symbols: set[sp.Symbol], samples: Domain) -> Iterator[Point]:
    """Points at which the facts may hold, with values for these `symbols` too.

    Each has its symbols' signs. The caller must check all else that it relies on.
    """
    symbols = symbols | symbols_of(facts)
    signs = [fact for fact in map(sign_fact, symbols) if fact]
    for case in islice(_open_cases(Case(tuple(facts)), samples), _MOST_OPEN_CASES):
        values = (value for _, value in case.trail)
        free = symbols.union(symbols_of(case.facts), *(value.free_symbols for value in values))
        free -= {symbol for symbol, _ in case.trail}
        points: Iterable[Point] = samples.points(free, _POINTS if free else 1)
        if case.facts:
            start = next(samples.points(free, 1))
            telling = telling_points([fact.gap for fact in case.facts], samples)
            points = chain(points, (start | point for point in islice(telling, 60)))
        for point in points:
            if all_hold_at(case.facts, point) and (whole := _traced_back(point, case)) is not None:
                own = {symbol: whole[symbol] for symbol in symbols}
                if all_hold_at(signs, own):
                    yield own


def _traced_back(point: Point, case: Case) -> Point | None:
    point = dict(point)
    for symbol, formula in reversed(case.trail):
        with suppress(OverflowError):
            value = value_at(formula, point)
            if is_real_number(value):
                point[symbol] = value
        if symbol not in point:
            return None
    return point
