"""Where a formula has no value: a zero denominator, or a root or logarithm of a negative number."""

from collections.abc import Iterable, Iterator

import sympy as sp

from powerinv_sym.algebra.facts import Fact, Need
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.proof import decide


def undefined_where(needs: Iterable[Need], domain: Domain) -> str:
    """A clause that says where in `domain` one of the `needs` fails, or "" if none can.

    >>> a = sp.Symbol("a", positive=True)
    >>> undefined_where([Need(a**2 - 4, exponent=sp.S(-1))], Domain())
    'it is undefined where a**2 = 4, as at a = 2'
    """
    certain, possible = [], []
    for fact in dict.fromkeys(part for need in needs for part in by_factors(need)):
        decision = decide(fact.gap, fact.relation, 0, domain)
        if decision:
            continue
        place, found = str(fact.denied()), decision.counterexample
        if found is None:
            possible.append(place)
        elif found.point and found.where() != place:
            certain.append(f"{place}, as at {found.where()}")
        else:
            certain.append(place)
    if certain:
        return "it is undefined where " + ", and where ".join(list(dict.fromkeys(certain))[:3])
    return f"it is undefined if ever {possible[0]}" if possible else ""


def by_factors(need: Need) -> Iterator[Fact]:
    """The facts of a need, with a denominator taken factor by factor."""
    for fact in need.facts():
        if fact.relation != "!=":
            yield fact
            continue
        for factor in sp.Mul.make_args(fact.gap):
            yield Fact.that(factor.base if factor.is_Pow else factor, "!=")
