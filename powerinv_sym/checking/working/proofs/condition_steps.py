"""Deciding a step from one equation or inequality to the next: have they the same solutions?"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.working_out import INFINITE, NotWorkedOut
from powerinv_sym.algebra.facts import Fact, ValueRequirement
from powerinv_sym.algebra.goals import Condition, Equivalence, Implication, Truth
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.proving import prover
from powerinv_sym.algebra.proving.definedness import harmless_divisors, unproved_requirements
from powerinv_sym.algebra.proving.domain import Domain, Point
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.algebra.unknown_functions import replace_calls_by_symbols
from powerinv_sym.checking import mistakes
from powerinv_sym.checking.working.proofs import rounded
from powerinv_sym.checking.working.proofs.finding import (
    ROUNDED,
    WITHIN_ROUNDING,
    Finding,
    calculus_failed,
    undecided,
)
from powerinv_sym.checking.working.proofs.setting import (
    ALL,
    FEWEST_FIRST,
    Conventions,
    Setting,
    prove_with_fewest_conventions,
)
from powerinv_sym.checking.working.scope import Scope

_NO_MEANINGS = Conventions(meanings=False)
_NEVER = Condition(alternatives=())
_WEAKER = (
    "It follows from the line before, but says less. To bound a formula, chain it: a, <= b, <= c."
)
_APPROXIMATE = "It is not exact. Approximate one formula, with ≈, and then solve exactly."
_SPURIOUS = "It follows, but it also lists a value that solves nothing above."


class Outcome(NamedTuple):
    """The `finding` on a step, and its later line with any rounded decimals made `exact`.

    If it `only_gains`, the later line is proved to keep every solution, and has others too.
    """

    finding: Finding
    exact: Statement
    only_gains: bool = False


def facts_of(clauses: Sequence[Clause], value: Callable[[sp.Expr], sp.Expr]) -> tuple[Fact, ...]:
    """Turn each relation of these clauses into a fact, with each side taken at its `value`."""
    facts = []
    for left, relation, right in (link for clause in clauses for link in clause.links()):
        gap = value(left) - value(right)
        if gap.has(sp.nan, sp.zoo) or any(term in INFINITE for term in sp.Add.make_args(gap)):
            raise NotWorkedOut("a side of the condition has no finite value")
        if any(len(limits) == 1 for each in gap.atoms(sp.Integral) for limits in each.limits):
            raise NotWorkedOut("an integral in an equation to be solved needs its two limits")
        facts.append(Fact.that(gap, "==" if relation in ("=", "≈") else relation))
    return tuple(facts)


def _with_each_sign(statement: Statement) -> list[Statement]:
    if not any(side.has(PLUS_OR_MINUS) for side in statement.sides):
        return [statement]
    return [statement.with_values({PLUS_OR_MINUS: sp.S(sign)}) for sign in (1, -1)]


def _condition_worked_out(statement: Statement, setting: Setting) -> Condition:
    alternatives: list[tuple[Fact, ...]] = []
    needs: list[ValueRequirement] = []
    for variant in _with_each_sign(statement):
        values = {side: setting.value(side) for side in variant.sides}
        named = {side: replace_calls_by_symbols(value) for side, value in values.items()}
        alternatives += [facts_of(clauses, named.__getitem__) for clauses in variant.alternatives]
        needs += setting.needs(variant.needs, list(values.values()))
    return Condition(tuple(alternatives), tuple(dict.fromkeys(needs)))


def _condition_as_read(statement: Statement, setting: Setting) -> Condition:
    """Return what a line says, with its calculus undone."""
    variants = _with_each_sign(statement)
    alternatives = tuple(
        facts_of(clauses, setting.as_read)
        for variant in variants
        for clauses in variant.alternatives
    )
    return Condition(alternatives, setting.needs_as_read([n for v in variants for n in v.needs]))


@dataclass(frozen=True)
class ConditionStep:
    """The claim that two lines have the same solutions.

    If it `is_one_way`, as in a system of equations, the later line need only follow.
    """

    scope: Scope
    earlier: Statement
    later: Statement
    provided: tuple[Fact, ...] = ()
    is_one_way: bool = False

    def check(self) -> Outcome:
        """Prove or refute that the later line has the solutions of the earlier."""
        exact = replace(self, earlier=self.earlier.as_written(), later=self.later.as_written())
        try:
            outcome = exact._check_exactly()
            if outcome.finding.status == Status.REFUTED and self._is_approximate:
                return Outcome(Finding(Status.UNDECIDED, _APPROXIMATE), exact.later)
            if outcome.finding or not self.later.decimals:
                return outcome
            return replace(self, earlier=exact.earlier)._check_with_rounding(outcome)
        except NotWorkedOut as error:
            return Outcome(calculus_failed(error), exact.later)

    @property
    def _is_approximate(self) -> bool:
        """Whether the later line has ≈ between formulas, and no decimal to say how near."""
        has_sign = any("≈" in clause.relations for clause in self.later.clauses)
        return has_sign and not self.later.decimals

    def _check_with_rounding(self, as_typed: Outcome) -> Outcome:
        """Check a failed step again, with each new decimal taken for a rounded solution."""
        has_moved = {n: d for n, d in self.later.decimals.items() if d.value in self.earlier.parts}
        solved_for = [c.sides[-1] for c in self.later.clauses if c.sides[0].is_Symbol]
        carried = {n: d.value for n, d in has_moved.items() if n not in solved_for}
        rough = replace(self, later=self.later.with_values(carried))
        if not (decimals := rough.later.decimals):
            return as_typed
        worked = _PreparedConditionStep(rough, ALL)
        unrounded = rough.later.with_values(rounded.unrounded(decimals, worked.numbers_above()))
        outcome = replace(self, later=unrounded)._check_exactly()
        if outcome.finding:
            return outcome._replace(finding=replace(outcome.finding, reason=ROUNDED))
        is_fitted = unrounded != as_typed.exact and len(worked.earlier.symbols) == 1
        if is_fitted and outcome.finding.status == Status.REFUTED:
            return outcome
        gaps = [fact.gap for fact in worked.later.facts]
        exact = _PreparedConditionStep(replace(self, later=as_typed.exact), ALL)
        beyond = exact.check([], partial(rounded.is_beyond_rounding, gaps, decimals))
        if as_typed.finding.status == Status.REFUTED and beyond.status != Status.REFUTED:
            return Outcome(Finding(Status.UNDECIDED, WITHIN_ROUNDING), as_typed.exact)
        return as_typed._replace(finding=beyond)

    def _check_exactly(self) -> Outcome:
        """Prove or refute the step, with no allowance for rounding."""
        sides = (*self.earlier.sides, *self.later.sides)
        if any(self.scope.meaning(s) is not None for side in sides for s in side.free_symbols):
            # Most steps do not need b to be (26), and are far quicker to prove without.
            with suppress(NotWorkedOut):
                if (outcome := self._check_under(_NO_MEANINGS)).finding:
                    return outcome
        return self._check_under(ALL)

    def _check_under(self, most: Conventions) -> Outcome:
        """Check the step with these conventions, or with fewer if they leave nothing to solve."""
        worked = _PreparedConditionStep(self, most)
        if self.later.alternatives and worked.has_no_solution():
            # Any two such lines would agree, so those conditions cannot be what is meant.
            wider = self._relax_until(lambda each: not each.has_no_solution())
            if wider is not None:
                return wider.outcome([])
        outcome = worked.outcome(FEWEST_FIRST[: FEWEST_FIRST.index(most)])
        stray = self.refute_stray_value() if outcome.finding and not self.is_one_way else None
        return outcome if stray is None else Outcome(stray, self.later)

    def _relax_until(
        self, will_do: Callable[["_PreparedConditionStep"], bool]
    ) -> "_PreparedConditionStep | None":
        """Prepare the step with as few conditions given up as `will_do` accepts, or return None."""
        sides = self.earlier.sides + self.later.sides
        every = frozenset(str(symbol) for side in sides for symbol in side.free_symbols)
        lone = (clause.sides[0] for clause in self.later.clauses)
        unknowns = frozenset(str(side) for side in lone if side.is_Symbol)
        options = [Conventions(conditions=False)]
        options += [Conventions(False, False, names) for names in (frozenset(), unknowns, every)]
        options.append(Conventions(False, False, every, stated=False))
        steps = (_PreparedConditionStep(self, option) for option in dict.fromkeys(options))
        return next(filter(will_do, steps), None)

    def has_no_solution(self) -> bool:
        """Whether the earlier line is proved to have none, whatever signs the paper gives."""
        every = frozenset(str(symbol) for symbol in self.earlier.letters)
        with suppress(NotWorkedOut):
            return all(
                _PreparedConditionStep(self, conventions).has_no_solution()
                for conventions in (_NO_MEANINGS, Conventions(False, False, every))
            )
        return False

    def names_outside_values(self) -> bool:
        """Whether the later line solves for a letter, with a value that its range rules out."""
        try:
            return (
                self.later.is_solved
                and _PreparedConditionStep(self, _NO_MEANINGS).names_outside_values()
            )
        except NotWorkedOut:
            return False

    def refute_stray_value(self) -> Finding | None:
        """Refute a later line that names a value outside its letter's range, which solves nothing.

        With k > 0, "k = 2 or k = -3" has the solutions of k^2 = 4, but no reader would say so.
        """
        if not self.names_outside_values():
            return None
        wider = self._relax_until(lambda worked: not worked.names_outside_values())
        if wider is None:
            return None
        point = prover.find_counterexample(Implication(wider.later, wider.earlier), wider.domain)
        return None if point is None else wider.refuted_at(point)


class _PreparedConditionStep:
    """A step between conditions under some conventions: its `goal`, and the `domain` of that."""

    def __init__(self, step: ConditionStep, conventions: Conventions) -> None:
        self.step, lines = step, (step.earlier, step.later)
        parts = [part for line in lines for part in (*line.sides, *(n.base for n in line.needs))]
        self.setting = Setting(step.scope, parts, step.provided, conventions)
        self.earlier, self.later = (_condition_worked_out(line, self.setting) for line in lines)
        self._kind = Implication if step.is_one_way else Equivalence
        self.goal = self._kind(self.earlier, self.later)
        self._stated = self.setting.domain()

    @cached_property
    def divisors(self) -> list[Fact]:
        """The denominators that the step takes not to vanish."""
        pairs = [(self.earlier, self.later), (self.later, self.earlier)]
        return [fact for pair in pairs for fact in harmless_divisors(*pair, self._stated)]

    @cached_property
    def domain(self) -> Domain:
        """The stated conditions, and the divisors."""
        return self._stated.assuming_unstated(*self.divisors)

    def outcome(self, fewer: Sequence[Conventions]) -> Outcome:
        """Check the step and, if it is refuted, see whether it only gains solutions."""
        finding, later = self.check(fewer), self.step.later
        if finding and self.step.is_one_way and self._lists_a_spurious_value():
            return Outcome(Finding(Status.UNDECIDED, _SPURIOUS), later)
        if finding.status != Status.REFUTED or self.step.is_one_way:
            return Outcome(finding, later)
        if self._is_weaker_inequality():
            return Outcome(Finding(Status.UNDECIDED, _WEAKER), later)
        are_equations = all(fact.is_equation for fact in self.later.facts)
        return Outcome(finding, later, only_gains=are_equations and self._later_follows())

    def check(
        self, fewer: Sequence[Conventions], accepts: prover.Accepts = prover.accept_any_point
    ) -> Finding:
        """Prove or refute the goal. The finding lists no more conventions than the proof needs."""
        as_read, under = self._kind(*self._as_read), partial(_PreparedConditionStep, self.step)
        verdict, settled = prove_with_fewest_conventions(self, as_read, under, fewer, accepts)
        if verdict.counterexample:
            return settled.refuted_at(verdict.counterexample.point)
        if not verdict:
            return undecided(verdict)
        needed = " and ".join(dict.fromkeys(map(str, settled.divisors)))
        note = f"Note that it takes {needed}." if needed else ""
        return Finding(Status.PROVED, note, settled.setting.basis(settled.domain))

    @cached_property
    def _as_read(self) -> list[Condition]:
        return [
            _condition_as_read(line, self.setting) for line in (self.step.earlier, self.step.later)
        ]

    def _later_follows(self) -> bool:
        """Whether the later line holds where the earlier does, by a proof and a witness."""
        goal = Implication(self.earlier, self.later)
        if prover.fails_at_first_points(goal, self.domain) or not prover.prove(goal, self.domain):
            return False
        return self.has_no_solution() or bool(judge(goal, self.domain, Implication(*self._as_read)))

    def _excludes(self, facts: Sequence[Fact], needs: Sequence[ValueRequirement] = ()) -> bool:
        return prover.is_empty(
            self._stated.assuming(*facts, *unproved_requirements(needs, self._stated))
        )

    def has_no_solution(self) -> bool:
        """Whether the earlier line is proved to have no solution."""
        goal = Implication(self.earlier, _NEVER)
        return not prover.fails_at_first_points(goal, self._stated) and bool(
            prover.prove(goal, self._stated)
        )

    def names_outside_values(self) -> bool:
        """Whether the range of the later line's letter rules out a value that it names."""
        if any(self._excludes(each, self.later.needs) for each in self.later.alternatives):
            return True
        gaps = (fact.gap for fact in self.later.facts)
        bounds = (gap for gap in gaps if len(gap.free_symbols) == 1 and not gap.is_Symbol)
        return any(self._excludes([Fact.that(gap, "==")]) for gap in bounds)  # As in k > -3.

    def _lists_a_spurious_value(self) -> bool:
        """Whether the later line lists a value that solves nothing, as in "y = 2 or y = 7"."""
        return len(self.later.alternatives) > 1 and any(
            all(self._excludes([*above, *listed]) for above in self.earlier.alternatives)
            for listed in self.later.alternatives
        )

    def _is_weaker_inequality(self) -> bool:
        """Whether the later inequality follows but says less, as h < w + 1 does after h < w."""
        facts = [*self.earlier.facts, *self.later.facts]
        are_inequalities = all(fact.relation not in ("==", "!=") for fact in facts)
        if len(facts) != 2 or len(self.later.symbols) < 2 or not are_inequalities:
            return False
        earlier, later = (fact.gap if 1 in fact.signs else -fact.gap for fact in facts)
        return (
            prover.follows(Fact.that(later - earlier, ">="), self.domain) and self._later_follows()
        )

    def numbers_above(self) -> list[sp.Expr]:
        """The numbers that the later line may have rounded: solutions, and parts of the earlier."""
        unsigned = Conventions(unsigned=frozenset(map(str, self.earlier.symbols)))
        wide = _PreparedConditionStep(self.step, unsigned)
        gaps = [fact.gap for fact in wide.later.facts]
        numbers = rounded.boundary_values(gaps, self.step.later.decimals, wide.earlier)
        parts = [self.setting.value(side) for side in self.step.earlier.sides]
        for part in self.step.earlier.parts:
            with suppress(NotWorkedOut):
                parts.append(self.setting.value(part))
        return numbers + rounded.numbers_in(parts)

    def refuted_at(self, point: Point) -> Finding:
        """Return the finding for a counterexample, with what each line comes to there."""
        later, earlier = (line.truth_at(point) for line in (self.later, self.earlier))
        shown = self.setting.in_typed_letters(point)
        reason = (
            f"{self.setting.sentence_at(point)} {later.value} and what came before {earlier.value}."
        )
        finding = Finding(
            Status.REFUTED, reason, self.setting.basis(self.domain).restricted_to(shown), shown
        )
        # A line that only changes where there is a value, or takes sizes, has no wrong term.
        has_bars = any(side.has(sp.Abs) for side in self.step.later.sides)
        if Truth.NO_VALUE in (later, earlier) or has_bars:
            return finding
        return replace(finding, mistake=partial(mistakes.diagnose_within_limit, self._name_mistake))

    def _name_mistake(self) -> str:
        relations = []
        for clause in (self.step.later.clause, self.step.earlier.clause):
            if clause is None or len(clause.sides) != 2 or clause.relations == ("!=",):
                return ""
            values = (replace_calls_by_symbols(self.setting.value(side)) for side in clause.sides)
            sides = [value.xreplace({PLUS_OR_MINUS: 1}) for value in values]
            relation = "==" if clause.is_equation else clause.relations[0]
            relations.append(sp.Rel(*sides, relation, evaluate=False))
        given, wanted = relations
        return next(
            mistakes.diagnose_condition(given, wanted, Domain(samples=self.domain.samples)), ""
        )
