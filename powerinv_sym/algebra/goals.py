"""What can be asked of the prover: a comparison, an implication or an equivalence.

Each can say what it comes to at a point. That takes `evaluating` alone, and a function that finds
signs: a certain one to refute with, or an estimate for a witness.
"""

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import sympy as sp

from powerinv_sym.algebra.evaluating.estimates import estimated_sign
from powerinv_sym.algebra.evaluating.intervals import NotReal, NoValue, Unsure
from powerinv_sym.algebra.evaluating.values import SignAt, Values, has_value, sign_at
from powerinv_sym.algebra.facts import Fact, Need, needs_in, symbols_of


class Truth(Enum):
    """What a statement comes to at a point."""

    TRUE = "is true"
    FALSE = "is false"
    NO_VALUE = "has no value"
    CLOSE = "is true as far as the digits show"
    UNSURE = "cannot be told"


@dataclass(frozen=True)
class Condition:
    """It holds where its `needs` do, and so do all the facts of one of its `alternatives`."""

    alternatives: tuple[tuple[Fact, ...], ...] = ((),)
    needs: tuple[Need, ...] = ()

    @classmethod
    def of(cls, relation: sp.Rel) -> "Condition":
        """That of one equation or inequality."""
        fact = Fact.that(relation.lhs - relation.rhs, relation.rel_op)
        return cls(((fact,),), (*needs_in(relation.lhs), *needs_in(relation.rhs)))

    @property
    def facts(self) -> list[Fact]:
        """Those of all its alternatives."""
        return [fact for alternative in self.alternatives for fact in alternative]

    @property
    def symbols(self) -> set[sp.Symbol]:
        """All that occur in it."""
        return symbols_of(self.facts).union(*(need.free_symbols for need in self.needs))

    def truth_at(self, point: Values, sign: SignAt = sign_at) -> Truth:
        """Whether it holds at the point."""
        try:
            if not all(need.is_met_at(point, sign) for need in self.needs):
                return Truth.NO_VALUE
            outcomes = [[fact.holds_at(point, sign) for fact in each] for each in self.alternatives]
        except NoValue:
            return Truth.NO_VALUE
        except Unsure:
            return Truth.UNSURE
        if any(all(each) for each in outcomes):
            return Truth.TRUE
        return Truth.FALSE if all(False in each for each in outcomes) else Truth.UNSURE


@dataclass(frozen=True)
class Implication:
    """The `conclusion` holds wherever the `premise` does."""

    premise: Condition
    conclusion: Condition

    @property
    def symbols(self) -> set[sp.Symbol]:
        """All that occur in it."""
        return self.premise.symbols | self.conclusion.symbols

    @property
    def implications(self) -> list["Implication"]:
        """Every goal comes down to implications. This one is its own."""
        return [self]

    def truth_at(self, point: Values, sign: SignAt) -> Truth:
        """A point at which the premise fails says nothing of it, and gives it no value."""
        premise = self.premise.truth_at(point, sign)
        if premise is not Truth.TRUE:
            return Truth.UNSURE if premise is Truth.UNSURE else Truth.NO_VALUE
        conclusion = self.conclusion.truth_at(point, sign)
        return Truth.FALSE if conclusion is Truth.NO_VALUE else conclusion


@dataclass(frozen=True)
class Equivalence:
    """Two conditions hold for just the same values. The `statement` shows them, if it is known."""

    first: Condition
    second: Condition
    statement: sp.Basic | None = field(default=None, compare=False)

    @classmethod
    def of(cls, first: sp.Rel, second: sp.Rel) -> "Equivalence":
        """That of two equations or inequalities."""
        statement = sp.Equivalent(first, second, evaluate=False)
        return cls(Condition.of(first), Condition.of(second), statement)

    @property
    def symbols(self) -> set[sp.Symbol]:
        """All that occur in it."""
        return self.first.symbols | self.second.symbols

    @property
    def implications(self) -> list[Implication]:
        """Each condition implies the other."""
        return [Implication(self.first, self.second), Implication(self.second, self.first)]

    def truth_at(self, point: Values, sign: SignAt) -> Truth:
        """It is true where both have a meaning and agree, and false where only one holds."""
        truths = {each.truth_at(point, sign) for each in (self.first, self.second)}
        if Truth.UNSURE in truths:
            return Truth.UNSURE
        if Truth.TRUE in truths:
            return Truth.TRUE if len(truths) == 1 else Truth.FALSE
        return Truth.NO_VALUE if Truth.NO_VALUE in truths else Truth.TRUE


@dataclass(frozen=True)
class Relation:
    """The statement "left relation right", with one of ==, !=, >, >=, < and <=.

    It is claimed only where the needs that are `given` are met. Any other root or logarithm in it
    must be real, and any other denominator must not vanish, except in an identity. If it goes
    `by_quadrature`, the estimate of an integral is enough to refute it.
    """

    left: sp.Expr
    relation: str
    right: sp.Expr
    given: tuple[Need, ...] = ()
    by_quadrature: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "left", sp.S(self.left))
        object.__setattr__(self, "right", sp.S(self.right))

    @property
    def statement(self) -> sp.Rel:
        """As sympy would show it."""
        return sp.Rel(self.left, self.right, self.relation, evaluate=False)

    @cached_property
    def symbols(self) -> set[sp.Symbol]:
        """All that occur in it, even those that cancel."""
        in_sides = self.left.free_symbols | self.right.free_symbols
        return in_sides | Condition(needs=self.given).symbols

    @property
    def implications(self) -> list[Implication]:
        """What is given implies that the rest has a value, and that the relation holds."""
        taken, to_show = list(self.given), []
        for need in dict.fromkeys((*needs_in(self.left), *needs_in(self.right))):
            if need in self.given or (self.relation == "==" and need.is_division):
                taken.append(need)
            else:
                to_show.append(need)
        fact = Fact.that(self.left - self.right, self.relation)
        return [Implication(Condition(needs=tuple(taken)), Condition(((fact,),), tuple(to_show)))]

    def truth_at(self, point: Values, sign: SignAt) -> Truth:
        """It is false, too, where just one of its sides is not real."""
        given = Condition(needs=self.given).truth_at(point, sign)
        if given is not Truth.TRUE:
            return given
        gap = Fact.that(sp.Add(self.left, -self.right, evaluate=False), self.relation)
        if self.by_quadrature and gap.gap.has(sp.Integral):
            sign = estimated_sign
        try:
            holds = gap.holds_at(point, sign)
        except NotReal:
            is_one_real = has_value(self.left, point) or has_value(self.right, point)
            return Truth.FALSE if is_one_real else Truth.NO_VALUE
        except NoValue:
            return Truth.NO_VALUE
        if holds is not None:
            return Truth.TRUE if holds else Truth.FALSE
        is_close = sign is not estimated_sign and has_value(gap.gap, point)
        return Truth.CLOSE if is_close else Truth.UNSURE


Goal = Relation | Implication | Equivalence
