"""Facts about signs, and the conditions under which a part of a formula has a real value.

Every equation, inequality and assumption is held as a fact about the sign of its gap, which is its
left side less its right.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.evaluating.estimates import estimate
from powerinv_sym.algebra.evaluating.intervals import NoValue, Unsure
from powerinv_sym.algebra.evaluating.values import SignAt, Values, sign_at
from powerinv_sym.algebra.pieces import SIGNS, Switch
from powerinv_sym.algebra.real_roots import is_odd_root

ANY_SIGN = frozenset({-1, 0, 1})
_RELATIONS = {frozenset(signs): relation for relation, signs in SIGNS.items()}
_WITH_SIDES_SWAPPED = {"==": "==", "!=": "!=", ">": "<", ">=": "<=", "<": ">", "<=": ">="}


class Fact(NamedTuple):
    """The statement that `gap` has a real value, whose sign is one of the `signs`.

    >>> k, m = sp.symbols("k m")
    >>> print(Fact.that(m - k, "<="))
    m <= k
    """

    gap: sp.Expr
    signs: frozenset[int]

    @classmethod
    def that(cls, gap: sp.Expr, relation: str) -> "Fact":
        """Build the fact "gap relation 0", such as x - 1 >= 0."""
        return cls(sp.S(gap), frozenset(SIGNS[relation]))

    @property
    def relation(self) -> str:
        """The relation of the gap to 0, such as ">="."""
        return _RELATIONS[self.signs]

    @property
    def is_equation(self) -> bool:
        return self.signs == {0}

    def negated(self) -> "Fact":
        """Return the opposite fact, which holds wherever the gap has a value and this one fails."""
        return Fact(self.gap, ANY_SIGN - self.signs)

    def holds_at(self, point: Values, sign: SignAt = sign_at) -> bool | None:
        """Whether the fact holds at the point, or None if the `sign` of the gap is not found.

        Raises `NoValue` if the gap has no value there.
        """
        found = sign(self.gap, point)
        return None if found is None else found in self.signs

    def without_boundary(self) -> "Fact":
        """Make the inequality strict: > for >=. An equation, or a fact about numbers, is kept."""
        if self.is_equation or self.gap.is_number:
            return self
        return Fact(self.gap, self.signs - {0})

    def __str__(self) -> str:
        """Write the fact as a person would: k >= m, and not k - m >= 0."""
        terms = sp.Add.make_args(self.gap)
        minus = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
        plus, relation = self.gap + minus, self.relation
        if plus.is_number:
            plus, relation, minus = minus, _WITH_SIDES_SWAPPED[relation], plus
        return f"{plus} {relation.replace('==', '=')} {minus}"


def all_hold_at(facts: Iterable[Fact], point: Values, sign: SignAt = sign_at) -> bool:
    """Whether every fact certainly holds at the point."""
    try:
        return all(fact.holds_at(point, sign) for fact in facts)
    except NoValue:
        return False


def declared_sign(symbol: sp.Symbol) -> Fact | None:
    """Return what a symbol's declaration says of its sign, such as x > 0, or else None."""
    if symbol.is_nonnegative:
        return Fact.that(symbol, ">" if symbol.is_positive else ">=")
    if symbol.is_nonpositive:
        return Fact.that(symbol, "<" if symbol.is_negative else "<=")
    return None


def symbols_of(facts: Iterable[Fact]) -> set[sp.Symbol]:
    """Collect the symbols that occur in any of the facts."""
    return set().union(*(fact.gap.free_symbols for fact in facts))


def facts_linked_to(facts: Iterable[Fact], symbols: set[sp.Symbol]) -> list[Fact]:
    """Select the facts that share symbols with `symbols`, directly or through each other."""
    facts = list(facts)
    while True:
        found = [fact for fact in facts if fact.gap.free_symbols & symbols]
        if symbols_of(found) <= symbols:
            return found
        symbols = symbols | symbols_of(found)


class ValueRequirement(NamedTuple):
    """The requirement that a power or, if `exponent` is None, a logarithm has a real value.

    A division is the power -1, and an integral, a sum or a limit is its own power 1. Requirements
    are kept apart from the formula, because sympy turns x/x into 1 as it builds it.
    """

    base: sp.Expr
    exponent: sp.Expr | None

    @classmethod
    def of_power(cls, base: sp.Expr, exponent: sp.Expr) -> "ValueRequirement":
        """Build the requirement of a typed power, in which an odd root may have any base."""
        return cls(base, sp.S(exponent.p) if is_odd_root(exponent) else exponent)

    @property
    def is_division(self) -> bool:
        """Whether the exponent is an integer, so that the base need at most be nonzero."""
        return self.exponent is not None and bool(self.exponent.is_integer)

    @property
    def is_operator(self) -> bool:
        """Whether the requirement is only that an integral, sum, limit or derivative exists."""
        return self.exponent == 1 and isinstance(self.base, OPERATORS)

    def is_met_at(self, point: Values, sign: SignAt) -> bool:
        """Whether the power or logarithm is real at the point. Raises `NoValue` or `Unsure`."""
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
        """List what the base must satisfy, such as base >= 0.

        A symbolic exponent may be any number.
        """
        if self.exponent is None:
            return [Fact.that(self.base, ">")]
        facts = []
        if not self.exponent.is_integer:
            facts.append(Fact.that(self.base, ">="))
        if not self.exponent.is_nonnegative:
            facts.append(Fact.that(self.base, "!="))
        return facts

    def rewritten(self, change: Callable[[sp.Expr], sp.Expr]) -> "ValueRequirement":
        """Return the requirement with `change` applied to its base and its exponent."""
        if self.exponent is None:
            return ValueRequirement(change(self.base), None)
        return ValueRequirement.of_power(change(self.base), change(self.exponent))

    def as_expression(self) -> sp.Expr:
        """Build the power or the logarithm that must have a value, unevaluated."""
        if self.exponent is None:
            return sp.log(self.base, evaluate=False)
        return sp.Pow(self.base, self.exponent, evaluate=False)

    def facts_by_factor(self) -> Iterator[Fact]:
        """Yield what the base must satisfy, with "a b != 0" split into "a != 0" and "b != 0"."""
        for fact in self.facts():
            if fact.relation != "!=":
                yield fact
                continue
            for factor in sp.Mul.make_args(fact.gap):
                yield Fact.that(factor.base if factor.is_Pow else factor, "!=")

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return self.as_expression().free_symbols


def value_requirements(expr: sp.Expr) -> Iterator[ValueRequirement]:
    """Yield a requirement for each root, logarithm and division in `expr`, the innermost first."""
    if isinstance(expr, sp.Integral | sp.Sum | sp.CRootOf):
        return
    if isinstance(expr, Switch):
        yield from _requirements_of_switch(expr)
        return
    for argument in expr.args:
        yield from value_requirements(argument)
    if isinstance(expr, sp.log):
        yield ValueRequirement(expr.args[0], None)
    elif expr.is_Pow and not (expr.exp.is_Integer and expr.exp >= 0):
        yield ValueRequirement(expr.base, expr.exp)


def _requirements_of_switch(switch: Switch) -> Iterator[ValueRequirement]:
    """Yield the requirements of a formula in cases. A branch's apply only where it is chosen."""
    gap, *branches = switch.args
    yield from value_requirements(gap)
    for branch in dict.fromkeys(branches):
        for base, exponent in value_requirements(branch):
            yield ValueRequirement(
                Switch(gap, *(base if each == branch else 1 for each in branches)), exponent
            )
