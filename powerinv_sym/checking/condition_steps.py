"""Deciding a step from one equation or inequality to the next: have they the same solutions?"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.calculus.working_out import INFINITE, NotWorkedOut
from powerinv_sym.algebra.facts import Fact, Need
from powerinv_sym.algebra.proving.domain import Point
from powerinv_sym.algebra.proving.implication import (
    Condition,
    Territory,
    Truth,
    failure,
    harmless_divisors,
    implies,
    is_seen_to_hold,
    quick_failure,
)
from powerinv_sym.algebra.proving.proof import Doubt
from powerinv_sym.algebra.proving.satisfying import follows
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking import mistakes, rounded
from powerinv_sym.checking.finding import NO_PROOF, ROUNDED, WITHIN_ROUNDING, Finding, at
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.setting import FULL, LEAST_FIRST, Reliance, Setting, Used

_NO_MEANINGS = Reliance(meanings=False)
_WEAKER = (
    "It follows from the line before, but says less. To bound a formula, chain it: a, <= b, <= c."
)


class Outcome(NamedTuple):
    """A `finding`, and the later line with any rounded decimals made `exact`.

    If it `only_gains`, the later line is proved to keep every solution, and has others too.
    """

    finding: Finding
    exact: Statement
    only_gains: bool = False


def facts_of(clauses: Sequence[Clause], value: Callable[[sp.Expr], sp.Expr]) -> tuple[Fact, ...]:
    """What these clauses say together, with each side taken at its `value`."""
    facts = []
    for left, relation, right in (link for clause in clauses for link in clause.links()):
        gap = value(left) - value(right)
        if gap.has(sp.nan, sp.zoo, *INFINITE):
            raise NotWorkedOut("a side of the condition has no finite value")
        if any(len(limits) == 1 for each in gap.atoms(sp.Integral) for limits in each.limits):
            raise NotWorkedOut("an integral in an equation to be solved needs its two limits")
        facts.append(Fact.that(gap, "==" if relation in ("=", "≈") else relation))
    return tuple(facts)


def _condition(statement: Statement, setting: Setting) -> Condition:
    has_two_signs = any(side.has(PLUS_OR_MINUS) for side in statement.sides)
    variants = [statement.with_values({PLUS_OR_MINUS: sp.S(sign)}) for sign in (1, -1)]
    alternatives: list[tuple[Fact, ...]] = []
    needs: list[Need] = []
    for variant in variants if has_two_signs else [statement]:
        alternatives += [facts_of(clauses, setting.value) for clauses in variant.alternatives]
        needs += setting.needs(variant.needs, [setting.value(side) for side in variant.sides])
    return Condition(tuple(alternatives), tuple(dict.fromkeys(needs)))


@dataclass(frozen=True)
class ConditionStep:
    """The claim that two lines have the same solutions."""

    letters: Letters
    earlier: Statement
    later: Statement
    provided: tuple[Fact, ...] = ()

    def decided(self) -> Outcome:
        """Its verdict."""
        exact = replace(self, earlier=self.earlier.as_written(), later=self.later.as_written())
        try:
            outcome = exact._exactly()
            if outcome.finding or not self.later.decimals:
                return outcome
            return replace(self, earlier=exact.earlier)._allowing_for_rounding(exact)
        except NotWorkedOut as error:
            return Outcome(
                Finding(Doubt.UNDECIDED, f"The calculus could not be done: {error}."), exact.later
            )

    def _allowing_for_rounding(self, exact: "ConditionStep") -> Outcome:
        worked, decimals = _Worked(self, FULL), self.later.decimals
        gaps = [fact.gap for each in worked.later.alternatives for fact in each]
        wide = _Worked(self, Reliance(unsigned=frozenset(map(str, worked.earlier.symbols))))
        wide_gaps = [fact.gap for each in wide.later.alternatives for fact in each]
        numbers = rounded.boundary_values(wide_gaps, decimals, wide.earlier)
        numbers += rounded.numbers_in([worked.setting.value(side) for side in self.earlier.sides])
        unrounded = self.later.with_values(rounded.unrounded(decimals, numbers))
        outcome = replace(self, later=unrounded)._exactly()
        if outcome.finding:
            return outcome._replace(finding=replace(outcome.finding, reason=ROUNDED))
        if (
            unrounded != exact.later
            and outcome.finding.doubt == Doubt.REFUTED
            and len(worked.earlier.symbols) == 1
        ):
            return outcome
        is_certain = partial(rounded.is_beyond_rounding, gaps, decimals)
        refuted = _Worked(exact, FULL).refuted(is_certain)
        return Outcome(
            Finding(Doubt.UNDECIDED, WITHIN_ROUNDING) if refuted is None else refuted, exact.later
        )

    def _exactly(self) -> Outcome:
        sides = (*self.earlier.sides, *self.later.sides)
        if any(self.letters.meaning(s) is not None for side in sides for s in side.free_symbols):
            # Most steps do not need b to be (26), and are far quicker to prove without.
            with suppress(NotWorkedOut):
                if (outcome := self._relying_on(_NO_MEANINGS)).finding:
                    return outcome
        return self._relying_on(FULL)

    def _relying_on(self, most: Reliance) -> Outcome:
        worked = _Worked(self, most)
        if self.later.alternatives and worked.has_no_solution(worked.earlier):
            # Any two such lines would agree, so the paper's conditions cannot be what is meant.
            wider = self._widened(lambda each: not each.has_no_solution(each.earlier))
            if wider is not None:
                return self._in(wider, [])
        outcome = self._in(worked, LEAST_FIRST[: LEAST_FIRST.index(most)])
        stray = self.stray_value() if outcome.finding else None
        return outcome if stray is None else Outcome(stray, self.later)

    def _in(self, full: "_Worked", lesser: Sequence[Reliance]) -> Outcome:
        if not full.fails_quickly():
            for worked in self._each(full, lesser):
                if worked.is_proved():
                    return Outcome(Finding(Doubt.PROVED, worked.note, worked.used()), self.later)
        refuted = full.refuted()
        if refuted is None:
            return Outcome(Finding(Doubt.UNDECIDED, NO_PROOF), self.later)
        if full.is_weaker_inequality():
            return Outcome(Finding(Doubt.UNDECIDED, _WEAKER), self.later)
        only_gains = any(worked.only_gains() for worked in self._each(full, lesser))
        return Outcome(refuted, self.later, only_gains)

    def _each(self, full: "_Worked", lesser: Sequence[Reliance]) -> Iterator["_Worked"]:
        """The step under each lesser reliance that makes a difference, and then in `full`."""
        seen = []
        for reliance in lesser:
            try:
                worked = _Worked(self, reliance)
            except NotWorkedOut:
                continue
            if worked.problem not in seen:
                seen.append(worked.problem)
                yield worked
        if full.problem not in seen:
            yield full

    def _widened(self, will_do: Callable[["_Worked"], bool]) -> "_Worked | None":
        """The step with as little of the paper given up as will do."""
        every = frozenset(
            str(s) for side in self.earlier.sides + self.later.sides for s in side.free_symbols
        )
        lone = (clause.sides[0] for each in self.later.alternatives for clause in each)
        unknowns = frozenset(str(side) for side in lone if side.is_Symbol)
        options = [Reliance(conditions=False)]
        options += [Reliance(False, False, names) for names in (frozenset(), unknowns, every)]
        return next(
            filter(will_do, (_Worked(self, option) for option in dict.fromkeys(options))), None
        )

    def stray_value(self) -> Finding | None:
        """A value that the later line names outside the paper's range, and the earlier rules out.

        With x > 0, "x = 2 or x = -3" has the solutions of x^2 = 4, but no reader would say so.
        """
        if not _Worked(self, _NO_MEANINGS).names_outside_values():
            return None
        wider = self._widened(lambda worked: not worked.names_outside_values())
        if wider is None:
            return None
        point = failure(wider.later, wider.earlier, wider.territory)
        return None if point is None else wider.refuted_at(point)


class _Worked:
    """A step between conditions, under one reliance on the paper."""

    def __init__(self, step: ConditionStep, reliance: Reliance) -> None:
        self.step, lines = step, (step.earlier, step.later)
        parts = [part for line in lines for part in (*line.sides, *(n.base for n in line.needs))]
        self.setting = Setting(step.letters, parts, step.provided, reliance)
        self.earlier, self.later = (_condition(line, self.setting) for line in lines)
        self._stated = self.setting.territory()

    @cached_property
    def divisors(self) -> list[Fact]:
        return [
            fact for pair in self._directions() for fact in harmless_divisors(*pair, self._stated)
        ]

    @property
    def territory(self) -> Territory:
        return self._stated.assuming(*self.divisors)

    @property
    def problem(self) -> tuple[Condition, Condition, tuple[Fact, ...]]:
        return self.earlier, self.later, self.territory.facts

    @property
    def note(self) -> str:
        needed = " and ".join(dict.fromkeys(map(str, self.divisors)))
        return f"Note that it takes {needed}." if needed else ""

    def used(self) -> Used:
        return self.setting.used(self.territory)

    def has_no_solution(self, condition: Condition) -> bool:
        return not is_seen_to_hold(condition, self._stated) and all(
            self._stated.excludes([*each, *condition.needed]) for each in condition.alternatives
        )

    def names_outside_values(self) -> bool:
        """Whether the later line solves for a letter, with a value that its range rules out."""
        clauses = [clause for each in self.step.later.alternatives for clause in each]
        if not all(any(side.is_Symbol for side in clause.sides) for clause in clauses):
            return False
        needed = self.later.needed
        if any(self._stated.excludes([*each, *needed]) for each in self.later.alternatives):
            return True
        gaps = (fact.gap for each in self.later.alternatives for fact in each)
        bounds = (gap for gap in gaps if len(gap.free_symbols) == 1 and not gap.is_Symbol)
        return any(self._stated.excludes([Fact.that(gap, "==")]) for gap in bounds)  # As in x > -3.

    def _directions(self) -> list[tuple[Condition, Condition]]:
        return [(self.earlier, self.later), (self.later, self.earlier)]

    def fails_quickly(self) -> bool:
        return any(quick_failure(*pair, self.territory) is not None for pair in self._directions())

    def is_proved(self) -> bool:
        return not self.fails_quickly() and all(
            implies(*pair, self.territory) for pair in self._directions()
        )

    def only_gains(self) -> bool:
        are_equations = all(fact.is_equation for each in self.later.alternatives for fact in each)
        return are_equations and implies(self.earlier, self.later, self.territory)

    def is_weaker_inequality(self) -> bool:
        """As in h < w and then h < w + 1: a true step, though not one in solving for a letter."""
        facts = [
            fact
            for line in (self.earlier, self.later)
            for each in line.alternatives
            for fact in each
        ]
        if (
            len(facts) != 2
            or len(self.later.symbols) < 2
            or any(f.relation in ("==", "!=") for f in facts)
        ):
            return False
        earlier, later = (fact.gap if 1 in fact.signs else -fact.gap for fact in facts)
        is_looser = follows(Fact.that(later - earlier, ">="), self.territory.facts)
        return is_looser and implies(self.earlier, self.later, self.territory)

    def refuted(self, accepts: Callable[[Point], bool] = lambda point: True) -> Finding | None:
        for search in (quick_failure, failure):
            for premise, conclusion in self._directions():
                point = search(premise, conclusion, self.territory, accepts)
                if point is not None:
                    return self.refuted_at(point)
        return None

    def refuted_at(self, point: Point) -> Finding:
        later, earlier = (line.truth_at(point) for line in (self.later, self.earlier))
        shown = self.setting.as_typed(point)
        reason = f"{at(shown)} {later.value} and what came before {earlier.value}."
        finding = Finding(Doubt.REFUTED, reason, self.used().about(shown), shown)
        # A line that only changes where there is a value, or takes sizes, has no wrong term.
        has_bars = any(side.has(sp.Abs) for side in self.step.later.sides)
        if Truth.NO_VALUE in (later, earlier) or has_bars:
            return finding
        return replace(finding, mistake=self._mistake)

    def _mistake(self) -> str:
        relations = []
        for line in (self.step.later, self.step.earlier):
            if (
                line.clause is None
                or len(line.clause.sides) != 2
                or line.clause.relations == ("!=",)
            ):
                return ""
            sides = [
                self.setting.value(side).xreplace({PLUS_OR_MINUS: 1}) for side in line.clause.sides
            ]
            relation = "==" if line.clause.is_equation else line.clause.relations[0]
            relations.append(sp.Rel(*sides, relation, evaluate=False))
        return mistakes.in_solving(*relations)
