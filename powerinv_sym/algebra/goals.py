"""What can be asked of the prover: a comparison, an implication or an equivalence.

Each goal can be evaluated at a point, given a function that finds signs. A refutation needs certain
signs, while estimated ones will do for a witness.
"""

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import sympy as sp

from powerinv_sym.algebra.evaluating.estimates import estimated_sign
from powerinv_sym.algebra.evaluating.intervals import NotReal, NoValue, Unsure
from powerinv_sym.algebra.evaluating.values import SignAt, Values, has_value, sign_at
from powerinv_sym.algebra.facts import Fact, ValueRequirement, symbols_of, value_requirements


class Truth(Enum):
    """The result of evaluating a statement at a point."""

    TRUE = "is true"
    FALSE = "is false"
    NO_VALUE = "has no value"
    CLOSE = "is true as far as the digits show"
    UNSURE = "cannot be told"


@dataclass(frozen=True)
class Condition:
    """An "or" of `alternatives`, each an "and" of facts. It also requires all its `needs`."""

    alternatives: tuple[tuple[Fact, ...], ...] = ((),)
    needs: tuple[ValueRequirement, ...] = ()

    @classmethod
    def of(cls, relation: sp.Rel) -> "Condition":
        """Build the condition for one sympy equation or inequality."""
        fact = Fact.that(relation.lhs - relation.rhs, relation.rel_op)
        return cls(
            ((fact,),), (*value_requirements(relation.lhs), *value_requirements(relation.rhs))
        )

    @property
    def facts(self) -> list[Fact]:
        """The facts of all the alternatives, in one list."""
        return [fact for alternative in self.alternatives for fact in alternative]

    @property
    def symbols(self) -> set[sp.Symbol]:
        return symbols_of(self.facts).union(*(need.free_symbols for need in self.needs))

    def truth_at(self, point: Values, sign: SignAt = sign_at) -> Truth:
        """Evaluate the condition at the point, with `sign` to find the sign of each gap."""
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
    """The goal that the `conclusion` holds wherever the `premise` does."""

    premise: Condition
    conclusion: Condition

    @property
    def symbols(self) -> set[sp.Symbol]:
        return self.premise.symbols | self.conclusion.symbols

    @property
    def implications(self) -> list["Implication"]:
        """The goal as a list of implications, which is how the prover takes every goal."""
        return [self]

    def truth_at(self, point: Values, sign: SignAt) -> Truth:
        """Evaluate the implication at the point. Where the premise fails, it has no value."""
        premise = self.premise.truth_at(point, sign)
        if premise is not Truth.TRUE:
            return Truth.UNSURE if premise is Truth.UNSURE else Truth.NO_VALUE
        conclusion = self.conclusion.truth_at(point, sign)
        return Truth.FALSE if conclusion is Truth.NO_VALUE else conclusion


@dataclass(frozen=True)
class Equivalence:
    """The goal that two conditions hold for the same values. `statement` is for display."""

    first: Condition
    second: Condition
    statement: sp.Basic | None = field(default=None, compare=False)

    @classmethod
    def of(cls, first: sp.Rel, second: sp.Rel) -> "Equivalence":
        """Build the equivalence of two sympy equations or inequalities."""
        statement = sp.Equivalent(first, second, evaluate=False)
        return cls(Condition.of(first), Condition.of(second), statement)

    @property
    def symbols(self) -> set[sp.Symbol]:
        return self.first.symbols | self.second.symbols

    @property
    def implications(self) -> list[Implication]:
        """The two implications, one in each direction."""
        return [Implication(self.first, self.second), Implication(self.second, self.first)]

    def truth_at(self, point: Values, sign: SignAt) -> Truth:
        """Evaluate the equivalence at the point: true if both agree, false if only one holds."""
        truths = {each.truth_at(point, sign) for each in (self.first, self.second)}
        if Truth.UNSURE in truths:
            return Truth.UNSURE
        if Truth.TRUE in truths:
            return Truth.TRUE if len(truths) == 1 else Truth.FALSE
        return Truth.NO_VALUE if Truth.NO_VALUE in truths else Truth.TRUE


@dataclass(frozen=True)
class Relation:
    """The statement "left relation right", with one of ==, !=, >, >=, < and <=.

    The statement is claimed only where the requirements that are `given` are met. Any other root or
    logarithm in it must be real, and any other denominator must not vanish, except in an identity.
    If `by_quadrature` is set, the numerical estimate of an integral is enough to refute it.
    """

    left: sp.Expr
    relation: str
    right: sp.Expr
    given: tuple[ValueRequirement, ...] = ()
    by_quadrature: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "left", sp.S(self.left))
        object.__setattr__(self, "right", sp.S(self.right))

    @property
    def statement(self) -> sp.Rel:
        """The comparison as an unevaluated sympy relation."""
        return sp.Rel(self.left, self.right, self.relation, evaluate=False)

    @cached_property
    def symbols(self) -> set[sp.Symbol]:
        """The symbols of both sides and of what is given, even those that cancel."""
        in_sides = self.left.free_symbols | self.right.free_symbols
        return in_sides | Condition(needs=self.given).symbols

    @property
    def implications(self) -> list[Implication]:
        """The comparison as one implication: if what is given holds, it has a value and is true."""
        taken, to_show = list(self.given), []
        for need in dict.fromkeys(
            (*value_requirements(self.left), *value_requirements(self.right))
        ):
            if need in self.given or (self.relation == "==" and need.is_division):
                taken.append(need)
            else:
                to_show.append(need)
        fact = Fact.that(self.left - self.right, self.relation)
        return [Implication(Condition(needs=tuple(taken)), Condition(((fact,),), tuple(to_show)))]

    def truth_at(self, point: Values, sign: SignAt) -> Truth:
        """Evaluate the comparison at the point. It is false where just one side is not real."""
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
