"""Facts about signs, which is what every equation, inequality and assumption comes down to."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.evaluating.estimates import estimate
from powerinv_sym.algebra.evaluating.intervals import NoValue, Unsure
from powerinv_sym.algebra.pieces import SIGNS
from powerinv_sym.algebra.evaluating.values import SignAt, Values, sign_at
from powerinv_sym.algebra.pieces import Switch
from powerinv_sym.algebra.real_roots import is_odd_root

ANY_SIGN = frozenset({-1, 0, 1})
_RELATIONS = {frozenset(signs): relation for relation, signs in SIGNS.items()}
_TURNED = {"==": "==", "!=": "!=", ">": "<", ">=": "<=", "<": ">", "<=": ">="}


class Fact(NamedTuple):
    """`gap` has a real value, whose sign is one of the `signs`.

    >>> k, m = sp.symbols("k m")
    >>> print(Fact.that(m - k, "<="))
    m <= k
    """

    gap: sp.Expr
    signs: frozenset[int]

    @classmethod
    def that(cls, gap: sp.Expr, relation: str) -> "Fact":
        """The fact "gap relation 0"."""
        return cls(sp.S(gap), frozenset(SIGNS[relation]))

    @property
    def relation(self) -> str:
        """The relation of the gap to 0, such as ">="."""
        return _RELATIONS[self.signs]

    @property
    def is_equation(self) -> bool:
        """Whether it says that the gap is zero."""
        return self.signs == {0}

    def denied(self) -> "Fact":
        """The opposite, wherever the gap has a value."""
        return Fact(self.gap, ANY_SIGN - self.signs)

    def holds_at(self, point: Values, sign: SignAt = sign_at) -> bool | None:
        """None if the `sign` of the gap is not known. Raises `NoValue` if the gap has none."""
        found = sign(self.gap, point)
        return None if found is None else found in self.signs

    def strictly(self) -> "Fact":
        """Without its boundary: > for >=. An equation, or a fact about numbers, stays as it is."""
        if self.is_equation or self.gap.is_number:
            return self
        return Fact(self.gap, self.signs - {0})

    def __str__(self) -> str:
        """As a person would write it: k >= m, and not k - m >= 0."""
        terms = sp.Add.make_args(self.gap)
        minus = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
        plus, relation = self.gap + minus, self.relation
        if plus.is_number:
            plus, relation, minus = minus, _TURNED[relation], plus
        return f"{plus} {relation.replace('==', '=')} {minus}"


def all_hold_at(facts: Iterable[Fact], point: Values, sign: SignAt = sign_at) -> bool:
    """Whether every fact certainly holds."""
    try:
        return all(fact.holds_at(point, sign) for fact in facts)
    except NoValue:
        return False


def sign_fact(symbol: sp.Symbol) -> Fact | None:
    """What a symbol's own declaration says of its sign, if anything."""
    if symbol.is_nonnegative:
        return Fact.that(symbol, ">" if symbol.is_positive else ">=")
    if symbol.is_nonpositive:
        return Fact.that(symbol, "<" if symbol.is_negative else "<=")
    return None


def symbols_of(facts: Iterable[Fact]) -> set[sp.Symbol]:
    """The symbols that occur in any of them."""
    return set().union(*(fact.gap.free_symbols for fact in facts))


def linked(facts: Iterable[Fact], symbols: set[sp.Symbol]) -> list[Fact]:
    """The facts that bear on these symbols, directly or through each other."""
    facts = list(facts)
    while True:
        found = [fact for fact in facts if fact.gap.free_symbols & symbols]
        if symbols_of(found) <= symbols:
            return found
        symbols = symbols | symbols_of(found)


class Need(NamedTuple):
    """A part of a formula that may lack a real value: a power or, with no exponent, a logarithm.

    A division is the power -1, and an integral, a sum or a limit is its own power 1. These are
    kept apart because sympy cancels them as it builds.
    """

    base: sp.Expr
    exponent: sp.Expr | None

    @classmethod
    def of_power(cls, base: sp.Expr, exponent: sp.Expr) -> "Need":
        """That of a reader's power. An odd root needs no more than its numerator does."""
        return cls(base, sp.S(exponent.p) if is_odd_root(exponent) else exponent)

    @property
    def is_division(self) -> bool:
        """Whether it asks at most that the base is not zero."""
        return self.exponent is not None and bool(self.exponent.is_integer)

    @property
    def is_operator(self) -> bool:
        """Whether it asks only that some calculus has a value. Evaluating it will show that."""
        return self.exponent == 1 and isinstance(self.base, OPERATORS)

    def is_met_at(self, point: Values, sign: SignAt) -> bool:
        """Whether the part has a real value there. Raises `NoValue` or `Unsure`."""
        if self.exponent == 1:
            estimate(self.base, point)
            return True
        base = sign(self.base, point)
        if base is None:
            raise Unsure
        if base == 1 or self.exponent is None:
            return base == 1
        if base == 0 and (exponent := sign(self.exponent, point)):
            return exponent == 1
        power = estimate(self.exponent, point)
        if base == -1 and isinstance(power, Fraction) and power.denominator == 1:
            return True
        if base == -1 and isinstance(power, Fraction) and power.denominator % 2 == 0:
            return False
        raise Unsure

    def facts(self) -> list[Fact]:
        """What must hold for it to have a value. A symbolic exponent is taken to be any number."""
        if self.exponent is None:
            return [Fact.that(self.base, ">")]
        facts = []
        if not self.exponent.is_integer:
            facts.append(Fact.that(self.base, ">="))
        if not self.exponent.is_nonnegative:
            facts.append(Fact.that(self.base, "!="))
        return facts

    def changed(self, change: Callable[[sp.Expr], sp.Expr]) -> "Need":
        """The same need, with a change made to its base and its exponent."""
        if self.exponent is None:
            return Need(change(self.base), None)
        return Need.of_power(change(self.base), change(self.exponent))

    def part(self) -> sp.Expr:
        """The power or the logarithm itself."""
        if self.exponent is None:
            return sp.log(self.base, evaluate=False)
        return sp.Pow(self.base, self.exponent, evaluate=False)

    def facts_by_factor(self) -> Iterator[Fact]:
        """Its facts, with a denominator taken factor by factor."""
        for fact in self.facts():
            if fact.relation != "!=":
                yield fact
                continue
            for factor in sp.Mul.make_args(fact.gap):
                yield Fact.that(factor.base if factor.is_Pow else factor, "!=")

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """Those of its base and its exponent."""
        return self.part().free_symbols


def needs_in(expr: sp.Expr) -> Iterator[Need]:
    """The needs that are still to be seen in `expr`, the innermost first."""
    if isinstance(expr, sp.Integral | sp.Sum | sp.CRootOf):
        return
    if isinstance(expr, Switch):
        yield from _needs_in_switch(expr)
        return
    for argument in expr.args:
        yield from needs_in(argument)
    if isinstance(expr, sp.log):
        yield Need(expr.args[0], None)
    elif expr.is_Pow and not (expr.exp.is_Integer and expr.exp >= 0):
        yield Need(expr.base, expr.exp)


def _needs_in_switch(switch: Switch) -> Iterator[Need]:
    """What a branch needs, it needs only where it counts."""
    gap, *branches = switch.args
    yield from needs_in(gap)
    for branch in dict.fromkeys(branches):
        for base, exponent in needs_in(branch):
            yield Need(Switch(gap, *(base if each == branch else 1 for each in branches)), exponent)
