"""Deciding an equation or an inequality on a domain: a proof, a counterexample, or neither."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

import sympy as sp

from powerinv_sym.algebra.evaluating.values import SIGNS
from powerinv_sym.algebra.proving.domain import UNRESTRICTED, Domain, Point
from powerinv_sym.algebra.proving.refute import Counterexample, search
from powerinv_sym.algebra.proving.sampling import telling_points
from powerinv_sym.algebra.radicals import Roots, is_real, polynomial_sign
from powerinv_sym.algebra.rearranging import tidy_long, together
from powerinv_sym.algebra.size_limits import expanded_terms

SAMPLES = 40
_MANY_TERMS = 200
_MOST_TERMS = 2_000_000  # Past this, multiplying out would take sympy too long to wait for.


class Doubt(IntEnum):
    """The three outcomes, in order, so that `max` picks the worst."""

    PROVED = 0
    UNDECIDED = 1
    REFUTED = 2


@dataclass(frozen=True)
class ProofStep:
    """One line of a proof.

    Attributes
    ----------
    text : str
        A sentence.
    formula : sympy.Basic or None
        The formula that the sentence leads up to, if any.
    """

    text: str
    formula: sp.Basic | None = None


@dataclass(frozen=True)
class Decision:
    """What became of a statement. It is true-valued only if the statement was proved."""

    statement: sp.Rel
    domain: Domain
    steps: tuple[ProofStep, ...] = ()
    counterexample: Counterexample | None = None
    sampled: int = 0

    def __bool__(self) -> bool:
        return bool(self.steps)

    @property
    def doubt(self) -> Doubt:
        """Whether it was proved, refuted, or neither."""
        if self:
            return Doubt.PROVED
        return Doubt.REFUTED if self.counterexample else Doubt.UNDECIDED


@lru_cache(maxsize=1024)
def decide(
    left: sp.Expr,
    relation: str,
    right: sp.Expr,
    domain: Domain = UNRESTRICTED,
    noise: sp.Expr = sp.S.Zero,
) -> Decision:
    """Prove or refute "left relation right", where `relation` is ==, !=, >, >=, < or <=.

    An identity is proved wherever both sides have a value; `definedness` finds where they do not.
    No counterexample rests on a difference that is within `noise`.

    >>> a, b = sp.symbols("a b", positive=True)
    >>> bool(decide(a * (b + 1) + 1 - b, ">", 0, Domain().where(a >= 1, a)))
    True
    >>> decide((a + b) ** 2, "==", a**2 + b**2).counterexample.values()
    ('25/4', '17/4')
    """
    left, right = sp.S(left), sp.S(right)
    statement = sp.Rel(left, right, relation, evaluate=False)
    domain = domain.restricted_to(left, right)
    symbols = left.free_symbols | right.free_symbols | noise.free_symbols

    def refute(points: Iterable[Point]) -> tuple[Counterexample | None, int]:
        return search(left, relation, right, points, noise)

    # Most false statements fail at the first point, which is far cheaper than a failed proof.
    first_look = 1 if expanded_terms(left) + expanded_terms(right) < _MANY_TERMS else 8
    counterexample, sampled = refute(domain.points(symbols, first_look))
    if not sampled:
        counterexample, sampled = refute(domain.points(symbols, SAMPLES))
    if counterexample is None:
        if sampled and (steps := _prove(left - right, relation, domain)):
            return Decision(statement, domain, steps)
        counterexample, sampled = refute(trial_points([left, right, left - right], domain))
    return Decision(statement, domain, (), counterexample, sampled)


def prove(left: sp.Expr, relation: str, domain: Domain) -> tuple[ProofStep, ...]:
    """A proof that "left relation 0", if one is found. Quicker than `decide`, if none is."""
    return _prove(left, relation, domain.restricted_to(left))


def trial_points(expressions: Sequence[sp.Expr], domain: Domain) -> Iterator[Point]:
    """Points small enough to check by hand, then those at which failure is likeliest."""
    yield from domain.points(set().union(*(e.free_symbols for e in expressions)), SAMPLES)
    yield from telling_points(expressions, domain)


def _prove(difference: sp.Expr, relation: str, domain: Domain) -> tuple[ProofStep, ...]:
    if expanded_terms(sp.numer(together(difference))) > _MOST_TERMS:
        return ()
    # An identity seldom needs the conditions, and is quicker and plainer without them.
    charts = [[], domain.chart()] if relation == "==" and domain.conditions else [domain.chart()]
    for chart in charts:
        steps = [_substitution(symbol, value) for symbol, value in chart]
        roots = Roots()
        rational = roots.rational(difference.subs(chart))
        last = _vanishes(rational, roots) if relation == "==" else _has_sign(rational, relation)
        if last:
            return (*steps, *_naming(roots), last)
    return ()


def _substitution(symbol: sp.Symbol, value: sp.Expr) -> ProofStep:
    slack = max((s for s in value.free_symbols if s.name.startswith("sigma_")), key=str)
    sign = "positive" if slack.is_positive else "non-negative"
    return ProofStep(f"With a {sign} slack, write", sp.Eq(symbol, value, evaluate=False))


def _naming(roots: Roots) -> list[ProofStep]:
    names = [
        sp.Eq(name, sp.Pow(tidy_long(base), exponent, evaluate=False), evaluate=False)
        for (base, exponent), name in roots.names.items()
    ]
    short = [name for name in names if sp.count_ops(name) < 8]
    steps = [ProofStep("Name the roots and powers", sp.Tuple(*short))] if short else []
    return steps + [ProofStep("Name", name) for name in names if name not in short]


def _vanishes(difference: sp.Expr, roots: Roots) -> ProofStep | None:
    if not roots.vanishes(difference):
        return None
    using = ", using the definitions of the roots," if roots.names else ""
    return ProofStep(f"Over one denominator, the difference of the sides expands{using} to 0.")


def _has_sign(difference: sp.Expr, relation: str) -> ProofStep | None:
    if any(abs(power.exp) > 400 for power in difference.atoms(sp.Pow) if power.exp.is_number):
        return None
    factored = sp.factor(difference)
    signs = {1} if factored != 0 else {0}
    for factor, power in (f.as_base_exp() for f in sp.Mul.make_args(factored) if f != 0):
        possible = _possible_signs(factor)
        if not (power.is_Integer and is_real(factor)) or (power < 0 and 0 in possible):
            return None
        signs = {old * new ** abs(int(power)) for old in signs for new in possible}
    if not signs <= SIGNS[relation]:
        return None
    text = "Left side less right side is now a product of factors whose signs are plain"
    return ProofStep(text, tidy_long(factored))


def _possible_signs(factor: sp.Expr) -> set[int]:
    if sign := polynomial_sign(factor):
        return SIGNS[sign]
    return {-1, 0, 1}
