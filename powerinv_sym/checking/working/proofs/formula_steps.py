"""Deciding a step from one formula to the next."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import derivative
from powerinv_sym.algebra.calculus.working_out import INFINITE, NotWorkedOut
from powerinv_sym.algebra.evaluating.values import has_value, is_not_real
from powerinv_sym.algebra.facts import Fact, ValueRequirement, all_hold_at
from powerinv_sym.algebra.goals import Condition, Implication, Relation
from powerinv_sym.algebra.proving import prover
from powerinv_sym.algebra.proving.definedness import unproved_requirements
from powerinv_sym.algebra.proving.domain import Point
from powerinv_sym.algebra.proving.verdict import Counterexample, Status
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.algebra.unknown_functions import replace_calls_by_symbols
from powerinv_sym.checking import mistakes
from powerinv_sym.checking.working.proofs import rounded
from powerinv_sym.checking.working.proofs.basis import Basis
from powerinv_sym.checking.working.proofs.finding import (
    ROUNDED,
    WITHIN_ROUNDING,
    Finding,
    calculus_failed,
    undecided,
    worst,
)
from powerinv_sym.checking.working.proofs.setting import (
    ALL,
    FEWEST_FIRST,
    Conventions,
    Setting,
    prove_with_fewest_conventions,
)
from powerinv_sym.checking.working.scope import Scope

_NO_VALUE = "A side has no value, with the values that were given."
APPROXIMATE = (
    "An approximation can be checked only between numbers, or as a Taylor series in one letter. "
    'If it keeps no power of that letter, name it, as in "for small y".'
)


@dataclass(frozen=True)
class Side:
    """A formula, with what it `needs` to have a value, and any `decimals` that may be rounded.

    Its `parts` are the terms and factors as they were typed, which the next line may round.
    """

    expr: sp.Expr
    needs: tuple[ValueRequirement, ...] = ()
    decimals: rounded.Decimals = field(default_factory=dict)
    parts: tuple[sp.Expr, ...] = field(default=(), compare=False)
    is_lone_number: bool = False

    def with_values(self, values: dict[sp.Symbol, sp.Expr]) -> "Side":
        """Return this side with values put in for some symbols."""
        needs = tuple(need.rewritten(lambda part: part.xreplace(values)) for need in self.needs)
        decimals = {name: each for name, each in self.decimals.items() if name not in values}
        return replace(self, expr=self.expr.xreplace(values), needs=needs, decimals=decimals)

    def as_written(self) -> "Side":
        """Return this side with each decimal taken to be exact."""
        return self.with_values({name: each.value for name, each in self.decimals.items()})


@dataclass(frozen=True)
class FormulaStep:
    """The claim "earlier relation later". With a `variable`, it is up to a constant in that."""

    scope: Scope
    earlier: Side
    relation: str
    later: Side
    provided: tuple[Fact, ...] = ()
    variable: sp.Symbol | None = None

    def check(self) -> Finding:
        """Prove or refute that the later formula stands in the step's relation to the earlier."""
        if self.earlier.expr.has(PLUS_OR_MINUS) or self.later.expr.has(PLUS_OR_MINUS):
            return self._check_both_signs()
        if self.relation == "≈" and self.earlier.is_lone_number and not self.later.is_lone_number:
            turned = replace(self, earlier=self.later, later=self.earlier).check()
            if turned:  # As in 1.414 ≈ sqrt(2).
                return turned
        try:
            return self._check_with_rounding()
        except NotWorkedOut as error:
            return calculus_failed(error)

    def _check_both_signs(self) -> Finding:
        """Check a step with a ±, which may stay or turn over, for both of its values."""

        def with_signs(first: int, second: int) -> Finding:
            earlier = self.earlier.with_values({PLUS_OR_MINUS: sp.S(first)})
            later = self.later.with_values({PLUS_OR_MINUS: sp.S(second)})
            return replace(self, earlier=earlier, later=later).check()

        alike = worst([with_signs(1, 1), with_signs(-1, -1)])
        return alike or worst([with_signs(1, -1), with_signs(-1, 1)]) or alike

    def _check_with_rounding(self) -> Finding:
        """Check the step with its numbers exact, and then with each new decimal as rounded."""
        exact = replace(self, earlier=self.earlier.as_written(), later=self.later.as_written())
        found, decimals = exact.check_exactly(), self._new_decimals()
        if found or self.relation not in ("=", "≈") or not (decimals or self.relation == "≈"):
            return found
        carried = {name: d.value for name, d in self.later.decimals.items() if name not in decimals}
        rough = _PreparedFormulaStep(replace(exact, later=self.later.with_values(carried)), ALL)
        if decimals:
            values = rounded.unrounded(decimals, rough.numbers_above())
            if unrounded := replace(
                exact, later=rough.step.later.with_values(values)
            ).check_exactly():
                return replace(unrounded, reason=ROUNDED)
        if self.relation == "≈" and (not decimals or rough.goal.symbols - decimals.keys()):
            return Finding(Status.UNDECIDED, APPROXIMATE)
        gap = rough.goal.left - rough.goal.right
        beyond = exact.check_exactly(partial(rounded.is_beyond_rounding, [gap], decimals))
        if found.status == Status.REFUTED and beyond.status != Status.REFUTED:
            return Finding(Status.UNDECIDED, WITHIN_ROUNDING)
        return beyond

    def _new_decimals(self) -> rounded.Decimals:
        """Find the later side's decimals that may be rounded: a lone number, or any new one."""
        if self.later.is_lone_number:
            return self.later.decimals
        if self.earlier.is_lone_number:
            return {}
        decimals = self.later.decimals.items()
        return {name: each for name, each in decimals if each.value not in self.earlier.parts}

    def check_exactly(self, accepts: prover.Accepts = prover.accept_any_point) -> Finding:
        """Prove or refute the step, with no allowance for rounding."""
        full = _PreparedFormulaStep(self, ALL)
        if any(side.has(sp.nan, sp.zoo) for side in full.values):
            return Finding(Status.UNDECIDED, _NO_VALUE)

        def is_telling(point: Point) -> bool:
            """Whether a counterexample meets the conditions that the reply will print."""
            conditions = (f for f in full.root_conditions if f.gap.free_symbols <= point.keys())
            return accepts(point) and all_hold_at(list(conditions), point)

        verdict, settled = prove_with_fewest_conventions(
            full, full.as_read, partial(_PreparedFormulaStep, self), FEWEST_FIRST[:-1], is_telling
        )
        if verdict.counterexample:
            return settled.refuted_at(verdict.counterexample.point)
        if (point := full.where_later_is_not_real()) is not None:
            return full.refuted_at(point)
        if not verdict:
            return undecided(verdict)
        basis = settled.basis()
        added = basis.added if full.basis().added else ()  # Otherwise the paper has said it.
        return Finding(Status.PROVED, full.note_where_undefined(), replace(basis, added=added))


class _PreparedFormulaStep:
    """A step between formulas under some conventions: its `goal`, and the `domain` of that."""

    def __init__(self, step: FormulaStep, conventions: Conventions) -> None:
        """Write out the letters, do the calculus, and note where the result holds."""
        self.step = step
        sides = (step.earlier.expr, step.later.expr)
        in_needs = [need.base for side in (step.earlier, step.later) for need in side.needs]
        setting = Setting(step.scope, [*sides, *in_needs], step.provided, conventions)
        self.setting, self.values = setting, [setting.value(side) for side in sides]
        self.variable = self._indefinite_variable()
        self.relation = "==" if step.relation in ("=", "≈") else step.relation
        if self.variable is not None and self.relation != "==":
            raise NotWorkedOut("an indefinite integral has no one value that could be bounded")
        self.earlier, self.later = (self._value_to_compare(value) for value in self.values)
        self.earlier_needs = setting.needs(step.earlier.needs, [self.values[0], self.earlier])
        self.later_needs = setting.needs(step.later.needs, [self.values[1], self.later])
        self.domain = setting.domain()
        self.goal = self._comparison(
            self.earlier, self.later, self.earlier_needs + self.later_needs
        )

    def _comparison(
        self, left: sp.Expr, right: sp.Expr, given: tuple[ValueRequirement, ...]
    ) -> Relation:
        """Relate two sides. Infinite limits are compared by arctangents, which keep their order."""
        if any(value in INFINITE for value in self.values):
            left, right = sp.atan(left), sp.atan(right)
        return Relation(left, self.relation, right, given)

    @property
    def as_read(self) -> Relation:
        """The goal with its calculus undone, for a witness."""
        earlier, later = self.step.earlier, self.step.later
        left, right = (self.setting.as_read(side.expr, self.variable) for side in (earlier, later))
        return self._comparison(
            left, right, self.setting.needs_as_read(earlier.needs + later.needs)
        )

    def _indefinite_variable(self) -> sp.Symbol | None:
        """Find the variable of any indefinite integral. A derivative by it has no constant."""
        integrals = (each for value in self.values for each in value.atoms(sp.Integral))
        variables = {limits[0] for each in integrals for limits in each.limits if len(limits) == 1}
        if self.step.variable is not None and not variables:
            variables = self.setting.unworked(self.step.variable).free_symbols
            integrated = set(map(str, self.step.scope.variables))
            variables = {each for each in variables if each.name in integrated} or variables
        if len(variables) > 1:
            raise NotWorkedOut("its indefinite integrals have two variables. Link them with let")
        return variables.pop() if variables else None

    def _value_to_compare(self, value: sp.Expr) -> sp.Expr:
        """Return the value itself or, beside an indefinite integral, its derivative."""
        if self.variable is None:
            return replace_calls_by_symbols(value)
        slope = derivative(value, self.variable)
        if any(len(limits) == 1 for each in slope.atoms(sp.Integral) for limits in each.limits):
            raise NotWorkedOut("an indefinite integral may only be added, or scaled by a constant")
        return replace_calls_by_symbols(slope)

    def numbers_above(self) -> list[sp.Expr]:
        """Return the numbers in the earlier side that the later one may have rounded."""
        if self.step.later.is_lone_number:
            return [self.earlier, -self.earlier] if has_value(self.earlier) else []
        parts = [self.earlier]
        for part in self.step.earlier.parts:
            with suppress(NotWorkedOut):
                parts.append(self.setting.value(part))
        return rounded.numbers_in(parts)

    @cached_property
    def root_conditions(self) -> list[Fact]:
        """The conditions that make the earlier side's roots real. The step assumes them."""
        return [
            f for f in unproved_requirements(self.earlier_needs, self.domain) if f.relation != "!="
        ]

    def basis(self) -> Basis:
        """Return the meanings and the conditions that the step rests on."""
        return self.setting.basis(self.domain.assuming_unstated(*self.root_conditions))

    def where_later_is_not_real(self) -> Point | None:
        """Find a point where only the earlier side is real, as y < 0 is for ln(y^2) and 2 ln(y)."""
        roots = tuple(need for need in self.later_needs if not need.is_division)
        if (
            self.variable is not None
            or self.earlier.is_number
            or not unproved_requirements(roots, self.domain)
        ):
            return None
        # Its power 1 asks only that the earlier side has a value, and so gives it letters.
        before = Condition(needs=(*self.earlier_needs, ValueRequirement(self.earlier, sp.S.One)))
        after = Condition(needs=(*roots, ValueRequirement(self.later, sp.S.One)))
        stays_real = Implication(before, after)
        return prover.find_counterexample(stays_real, self.domain, partial(is_not_real, self.later))

    def refuted_at(self, point: Point) -> Finding:
        """Return the finding for a counterexample, with both values there."""
        if any(value in INFINITE for value in self.values):
            later, earlier = str(self.later), str(self.earlier)
        else:
            later, earlier = Counterexample(point, self.later, self.earlier).written_values()
        shown = self.setting.in_typed_letters(point)
        if self.variable is None:
            clause = f" is {later} and what came before is {earlier}."
        else:
            clause = f"s derivative is {later}, and that of what came before is {earlier}."
        mistake = partial(mistakes.diagnose_within_limit, self._name_mistake)
        return Finding(
            Status.REFUTED,
            self.setting.sentence_at(point) + clause,
            self.basis().restricted_to(shown),
            shown,
            mistake,
            self._relative_gap(later, earlier),
        )

    def _relative_gap(self, later: str, earlier: str) -> float | None:
        """How far apart the two values are as written, or None if either is no plain number."""
        try:
            first, second = Fraction(later), Fraction(earlier)
        except ValueError:
            return None
        return float(abs(first - second) / (max(abs(first), abs(second)) or 1))

    def _name_mistake(self) -> str:
        if self.relation != "==" or any(value in INFINITE for value in self.values):
            return ""
        if self.setting.conventions.examples:  # Its terms would be the example's, not the reader's.
            return ""

        def worked_out(expr: sp.Expr) -> sp.Expr:
            return self._value_to_compare(self.setting.calculus.work_out(expr))

        unworked = self.setting.unworked(self.step.earlier.expr)
        if in_calculus := mistakes.find_calculus_mistake(
            self.goal, self.domain, unworked, worked_out
        ):
            return in_calculus
        if self.variable is not None:
            return mistakes.find_antiderivative_mistake(self.later, self.earlier, self.domain)
        typed = self.step.earlier.expr.free_symbols | self.step.later.expr.free_symbols
        special = [symbol for symbol in mistakes.SPECIAL if symbol.name in map(str, typed)]
        return next(mistakes.diagnose_formula(self.later, self.earlier, self.domain, special), "")

    def note_where_undefined(self) -> str:
        """Say where the later side has no value though the earlier has one, or return ""."""
        known = self.domain.assuming(*unproved_requirements(self.earlier_needs, self.domain))
        needs = self.setting.needs(self.step.later.needs, [self.values[1]])
        places = ", and where ".join(
            [str(fact.negated()) for fact in unproved_requirements(needs, known)][:3]
        )
        return f"Note that it is undefined where {places}." if places else ""
