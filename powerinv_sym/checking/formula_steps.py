"""Deciding a step from one formula to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import sympy as sp

from powerinv_sym.algebra.calculus.antiderivatives import derivative
from powerinv_sym.algebra.calculus.working_out import INFINITE, NotWorkedOut
from powerinv_sym.algebra.evaluating.intervals import NoValue, Unsure
from powerinv_sym.algebra.facts import Fact, Need
from powerinv_sym.algebra.proving.domain import Point
from powerinv_sym.algebra.proving.implication import (
    Condition,
    Territory,
    failure,
    implies,
    quick_failure,
)
from powerinv_sym.algebra.proving.proof import Doubt
from powerinv_sym.algebra.proving.refute import Counterexample, is_real_at
from powerinv_sym.algebra.proving.satisfying import follows
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking import mistakes, rounded
from powerinv_sym.checking.finding import NO_PROOF, ROUNDED, WITHIN_ROUNDING, Finding, at, worst
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.setting import FULL, LEAST_FIRST, Reliance, Setting, Used


@dataclass(frozen=True)
class Side:
    """A formula, with what it `needs` to have a value, and any `decimals` that may be rounded."""

    expr: sp.Expr
    needs: tuple[Need, ...] = ()
    decimals: rounded.Decimals = field(default_factory=dict)

    def with_values(self, values: dict[sp.Symbol, sp.Expr]) -> "Side":
        """With these values put in."""
        needs = tuple(need.changed(lambda part: part.xreplace(values)) for need in self.needs)
        decimals = {name: each for name, each in self.decimals.items() if name not in values}
        return Side(self.expr.xreplace(values), needs, decimals)

    def as_written(self) -> "Side":
        """With each decimal taken to be exact."""
        return self.with_values({name: each.value for name, each in self.decimals.items()})


@dataclass(frozen=True)
class FormulaStep:
    """The claim "earlier relation later". With a `variable`, it is up to a constant in that."""

    letters: Letters
    earlier: Side
    relation: str
    later: Side
    provided: tuple[Fact, ...] = ()
    variable: sp.Symbol | None = None

    def decided(self) -> Finding:
        """Its verdict."""
        if self.earlier.expr.has(PLUS_OR_MINUS) or self.later.expr.has(PLUS_OR_MINUS):
            return self._with_both_signs()
        exact = replace(self, earlier=self.earlier.as_written(), later=self.later.as_written())
        try:
            found = exact._exactly()
            decimals = {**self.earlier.decimals, **self.later.decimals}
            if found or self.relation not in ("=", "≈") or not (decimals or self.relation == "≈"):
                return found
            return self._allowing_for(decimals, exact)
        except NotWorkedOut as error:
            return Finding(Doubt.UNDECIDED, f"The calculus could not be done: {error}.")

    def _with_both_signs(self) -> Finding:
        def with_signs(first: int, second: int) -> Finding:
            earlier = self.earlier.with_values({PLUS_OR_MINUS: sp.S(first)})
            later = self.later.with_values({PLUS_OR_MINUS: sp.S(second)})
            return replace(self, earlier=earlier, later=later).decided()

        alike = worst([with_signs(1, 1), with_signs(-1, -1)])
        return alike or worst([with_signs(1, -1), with_signs(-1, 1)]) or alike

    def _allowing_for(self, decimals: rounded.Decimals, exact: "FormulaStep") -> Finding:
        worked = _Worked(self, FULL)
        if not any(worked.gap.has(name) for name in decimals):
            advice = "An approximation can be checked only between numbers. Give values with let."
            return Finding(Doubt.UNDECIDED, advice)
        if rounded.may_vanish(worked.gap, decimals):
            return Finding(Doubt.PROVED, ROUNDED, worked.used())
        values = rounded.unrounded(decimals, rounded.numbers_in([worked.earlier, worked.later]))
        sides = {name: getattr(self, name).with_values(values) for name in ("earlier", "later")}
        if found := replace(self, **sides)._exactly():
            return replace(found, reason=ROUNDED)
        is_certain = partial(rounded.is_beyond_rounding, [worked.gap], decimals)
        refuted = _Worked(exact, FULL).refuted(is_certain)
        return Finding(Doubt.UNDECIDED, WITHIN_ROUNDING) if refuted is None else refuted

    def _exactly(self) -> Finding:
        full = _Worked(self, FULL)
        if full.earlier in INFINITE or full.later in INFINITE:
            return full.at_infinity()
        if (found := full.quickly_refuted()) is not None:
            return found
        tried = []
        for reliance in LEAST_FIRST:
            try:
                worked = full if reliance == FULL else _Worked(self, reliance)
            except NotWorkedOut:
                continue
            problem = (worked.gap, worked.territory.facts)
            if problem not in tried and worked.is_proved():
                return Finding(Doubt.PROVED, full.note(), worked.used())
            tried.append(problem)
        found = full.refuted()
        return Finding(Doubt.UNDECIDED, full.advice()) if found is None else found


class _Worked:
    """A step between formulas, under one reliance on the paper."""

    def __init__(self, step: FormulaStep, reliance: Reliance) -> None:
        self.step = step
        sides = (step.earlier.expr, step.later.expr)
        in_needs = [need.base for side in (step.earlier, step.later) for need in side.needs]
        self.setting = setting = Setting(step.letters, [*sides, *in_needs], step.provided, reliance)
        self.values = [setting.value(side) for side in sides]
        self.variable = self._variable()
        self.earlier, self.later = (self._compared(value) for value in self.values)
        self.gap = self.earlier - self.later
        self.earlier_needs = setting.needs(step.earlier.needs, [self.values[0], self.earlier])
        self.later_needs = setting.needs(step.later.needs, [self.values[1], self.later])
        self.territory: Territory = setting.territory()
        relation = "==" if step.relation in ("=", "≈") else step.relation
        self.claim = Condition(((Fact.that(self.gap, relation),),))
        # A letter that cancels in the gap still needs a value in a counterexample.
        self.shown = frozenset(self.earlier.free_symbols | self.later.free_symbols)
        self.both_defined = Condition(
            needs=self.earlier_needs + self.later_needs, also_in=self.shown
        )

    def _variable(self) -> sp.Symbol | None:
        """That of an indefinite integral. Differentiating by it removes the constant."""
        integrals = (each for value in self.values for each in value.atoms(sp.Integral))
        variables = {limits[0] for each in integrals for limits in each.limits if len(limits) == 1}
        if self.step.variable is not None and not variables:
            variables = self.setting.unworked(self.step.variable).free_symbols
            named = {
                symbol
                for symbol in variables
                if symbol.name in map(str, self.step.letters.variables)
            }
            variables = named or variables
        if len(variables) > 1:
            raise NotWorkedOut(
                "its indefinite integrals have different variables. Link them with let"
            )
        return variables.pop() if variables else None

    def _compared(self, value: sp.Expr) -> sp.Expr:
        if self.variable is None:
            return value
        slope = derivative(value, self.variable)
        if any(len(limits) == 1 for each in slope.atoms(sp.Integral) for limits in each.limits):
            raise NotWorkedOut(
                "an indefinite integral may only be added, or multiplied by a constant"
            )
        return slope

    def used(self) -> Used:
        given = [
            fact for fact in Condition(needs=self.earlier_needs).needed if fact.relation != "!="
        ]
        needed = [fact for fact in given if not follows(fact, self.territory.facts)]
        return self.setting.used(self.territory.assuming(*needed))

    def is_proved(self) -> bool:
        if quick_failure(self.both_defined, self.claim, self.territory) is not None:
            return False
        if any(fact.gap.is_number for fact in self.both_defined.needed):  # A side has no value.
            return False
        return implies(self.both_defined, self.claim, self.territory)

    def quickly_refuted(self) -> Finding | None:
        point = quick_failure(self.both_defined, self.claim, self.territory)
        if point is None and self.variable is None:
            point = self._where_not_real()
        return None if point is None else self._refuted_at(point)

    def _where_not_real(self) -> Point | None:
        """As in ln(y^2) and then 2 ln(y), for a negative y."""

        def is_not_real(point: Point) -> bool:
            try:
                return not is_real_at(self.later, point)
            except (NoValue, Unsure):
                return False

        roots = tuple(
            need for need in self.later_needs if not (need.exponent or sp.S.Half).is_integer
        )
        before = Condition(needs=self.earlier_needs, also_in=self.shown)
        after = Condition(needs=roots)
        if not after.needed or self.earlier.is_number:
            return None
        return failure(before, after, self.territory, is_not_real)

    def refuted(self, accepts: Callable[[Point], bool] = lambda point: True) -> Finding | None:
        for search in (quick_failure, failure):
            point = search(self.both_defined, self.claim, self.territory, accepts)
            if point is not None:
                return self._refuted_at(point)
        return None

    def _refuted_at(self, point: Point) -> Finding:
        later, earlier = Counterexample(point, self.later, self.earlier).values()
        shown = self.setting.as_typed(point)
        if self.variable is None:
            reason = f"{at(shown)} is {later} and what came before is {earlier}."
        else:
            reason = (
                f"{at(shown)}s derivative is {later}, and that of what came before is {earlier}."
            )
        return Finding(Doubt.REFUTED, reason, self.used().about(shown), shown, self._mistake)

    def _mistake(self) -> str:
        if self.step.relation not in ("=", "≈"):
            return ""
        unworked = self.setting.unworked(self.step.earlier.expr)

        def worked_out(expr: sp.Expr) -> sp.Expr:
            return self._compared(self.setting.calculus.worked_out(expr))

        return mistakes.in_step(
            self.later, self.earlier, unworked, worked_out, self.variable is None
        )

    def at_infinity(self) -> Finding:
        if self.step.relation == "=" and self.earlier == self.later:
            return Finding(Doubt.PROVED, "", self.used())
        if self.step.relation != "=":
            return Finding(Doubt.UNDECIDED, "An infinite limit can be checked only with =.")
        reason = f"It is {self.later} and what came before is {self.earlier}."
        return Finding(Doubt.REFUTED, reason, self.used(), {})

    def note(self) -> str:
        """Where the later side has no value, though the earlier has."""
        known = [*self.territory.facts, *Condition(needs=self.earlier_needs).needed]
        needs = self.setting.needs(self.step.later.needs, [self.values[1]])
        places = [str(f.denied()) for f in Condition(needs=needs).needed if not follows(f, known)]
        return (
            f"Note that it is undefined where {', and where '.join(places[:3])}." if places else ""
        )

    def advice(self) -> str:
        if self.gap.has(sp.Integral, sp.Sum):
            return "No closed form was found for an integral or a sum. Write it in smaller steps."
        return NO_PROOF
