"""Where a formula has no value: a zero denominator, or a root or logarithm of a negative number."""

from collections.abc import Iterable, Iterator
from itertools import product

import sympy as sp

from powerinv_sym.algebra.effort import run_with_call_limit
from powerinv_sym.algebra.facts import Fact, ValueRequirement
from powerinv_sym.algebra.goals import Condition, Relation
from powerinv_sym.algebra.proving.domain import Domain
from powerinv_sym.algebra.proving.prover import decide, follows, is_empty, prove
from powerinv_sym.algebra.proving.signs import factor_fact, nonevident_facts

_EFFORT = 400_000
_POSITIVE = sp.Dummy("z", positive=True)


def describe_where_undefined(needs: Iterable[ValueRequirement], domain: Domain) -> str:
    """Write a clause that says where in `domain` one of the `needs` fails, or "" if none can.

    >>> a = sp.Symbol("a", positive=True)
    >>> describe_where_undefined([ValueRequirement(a**2 - 4, exponent=sp.S(-1))], Domain())
    'it is undefined where a**2 = 4, as at a = 2'
    """
    certain, possible = [], []
    for fact in dict.fromkeys(part for need in needs for part in need.facts_by_factor()):
        verdict = decide(Relation(fact.gap, fact.relation, 0), domain)
        if verdict:
            continue
        place, found = str(fact.negated()), verdict.counterexample
        if found is None:
            possible.append(place)
        elif found.point and found.describe_point() != place:
            certain.append(f"{place}, as at {found.describe_point()}")
        else:
            certain.append(place)
    if certain:
        return "it is undefined where " + ", and where ".join(list(dict.fromkeys(certain))[:3])
    return f"it is undefined if ever {possible[0]}" if possible else ""


def is_never_negative(expr: sp.Expr, variable: sp.Symbol, end: sp.Expr = sp.oo) -> bool:
    """Whether `expr` is proved to be real and at least 0 for a variable between 0 and `end`."""
    inside = _POSITIVE if end == sp.oo else end * _POSITIVE / (1 + _POSITIVE)
    goal = Relation(expr.xreplace({variable: inside}), ">=", 0)
    return run_with_call_limit(_EFFORT, lambda: bool(prove(goal)), otherwise=False)


def harmless_divisors(one: Condition, other: Condition, domain: Domain) -> list[Fact]:
    """List the denominators of `one` that may be assumed nonzero, as anyone does on paper.

    From y/z = 2 to y = 2z, only the lone point y = z = 0 is gained. But a denominator is not
    harmless if a whole solution of the `other` line makes it zero.
    """
    if len(one.symbols | other.symbols) < 2:
        return []
    harmless = []
    for fact in nonevident_facts(one.needs):
        if fact.relation != "!=" or follows(fact, domain):
            continue
        needed = domain.assuming(*nonevident_facts(other.needs))
        branches = [needed.assuming(*branch) for branch in _solution_branches(other)]
        touched = [branch for branch in branches if not is_empty(branch.assuming(fact.negated()))]
        if touched and not any(is_empty(branch.assuming(fact)) for branch in touched):
            harmless.append(fact)
    return harmless


def _solution_branches(condition: Condition) -> Iterator[tuple[Fact, ...]]:
    """Yield the condition's alternatives, with "a b = 0" split into "a = 0" and "b = 0"."""
    for alternative in condition.alternatives:
        choices = []
        for fact in alternative:
            factors = factor_fact(fact).factors if fact.is_equation else ()
            choices.append([Fact.that(factor.base, "==") for factor in factors] or [fact])
        yield from product(*choices)


def unproved_requirements(needs: Iterable[ValueRequirement], domain: Domain) -> list[Fact]:
    """List the facts that the `needs` require, and that are not proved to hold on the domain."""
    return [fact for fact in nonevident_facts(needs) if not follows(fact, domain)]
