"""A problem: equations or inequalities, and steps that must end with just their solutions."""

from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import pairwise, product
from typing import NamedTuple

import sympy as sp

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.working.proofs.condition_steps import ConditionStep, Outcome, facts_of
from powerinv_sym.checking.working.proofs.finding import Finding
from powerinv_sym.checking.working.scope import Scope
from powerinv_sym.checking.working.shapes import count_equations, solved_letters

_GAINS = "It keeps every solution and gains others, which a later line removes."
_ONE_SOLUTION = "It gives one of the solutions, and a later line goes on to another."


class ProblemLine(NamedTuple):
    """One line of a problem: its `place`, its `typed` text, and that with decimals made `exact`."""

    place: int
    typed: Statement
    exact: Statement


class SolvedValue(NamedTuple):
    """The value that a problem gave a `letter`, as a `clause` of the line at this `place`."""

    letter: str
    clause: Clause
    place: int


class Progress(NamedTuple):
    """The `finding` on a step that `follows` some lines, and the `problem` after it.

    `revised` has new findings on earlier lines, by their places.
    """

    finding: Finding
    follows: tuple[int, ...]
    problem: "EquationProblem"
    revised: dict[int, Finding] = {}  # noqa: RUF012 (it is never changed)


@dataclass(frozen=True)
class EquationProblem:
    """The `stages` so far, of which the first is the premise. The `anchor` has its solutions too.

    A later stage may have gained solutions, as squaring does, or have only some of them. With
    several equations for a premise, a step may use some and not the others, so it need only follow.
    """

    stages: tuple[ProblemLine, ...]
    premise_places: tuple[int, ...]
    anchor: ProblemLine
    results: tuple[SolvedValue, ...] = ()  # Those of earlier problems, which a step may put in.
    conditions: tuple[Fact, ...] = ()  # Those beside its lines.
    gained: dict[int, Finding] = field(default_factory=dict)  # Why the line is wrong, if they stay.
    partial: tuple[ProblemLine, ...] = ()  # The lines since the anchor that have lost solutions.
    is_sound: bool = True

    @classmethod
    def starting(
        cls, place: int, premise: Statement, results: tuple[SolvedValue, ...]
    ) -> "EquationProblem":
        """Return the problem of a premise alone."""
        stage = ProblemLine(place, premise.as_written(), premise.as_written())
        return cls((stage,), (place,), stage, results)

    def with_premise(self, place: int, premise: Statement) -> "EquationProblem":
        """Return the problem with a further premise, which holds together with the first."""
        system = EquationProblem.starting(
            place, both(self.premise, premise.as_written()), self.results
        )
        places = (*self.premise_places, place)
        return replace(system, premise_places=places, conditions=self.conditions)

    @property
    def premise(self) -> Statement:
        """All that was given."""
        return self.stages[0].exact

    @property
    def is_system(self) -> bool:
        """Whether its premise has several equations."""
        return count_equations(self.premise) > 1

    @property
    def known(self) -> ProblemLine:
        """The line that says most of its unknowns: a system's premise, or else the last."""
        return self.stages[0] if self.is_system and self.is_sound else self.stages[-1]

    def extended(self, scope: Scope, place: int, statement: Statement) -> Progress:
        """Decide one more line."""
        last = self.stages[-1]
        step = ConditionStep(scope, last.exact, statement, self.conditions, self.is_system)
        outcome, follows = self._check_step(step)
        stage = ProblemLine(place, statement, outcome.exact)
        problem = replace(self, stages=(*self.stages, stage))
        if self.is_system:
            is_sound = self.is_sound and bool(outcome.finding)
            return Progress(outcome.finding, follows, replace(problem, is_sound=is_sound))
        if last is not self.anchor and (settled := problem._compare_with_anchor(step, outcome)):
            return settled
        if outcome.only_gains:
            problem = replace(problem, gained=self.gained or {place: outcome.finding})
            return Progress(Finding(Status.PROVED, "", outcome.finding.basis), follows, problem)
        if not outcome.finding:
            partial = (*self.partial, stage)
            return Progress(
                outcome.finding, follows, replace(problem, partial=partial, is_sound=False)
            )
        if last is not self.anchor:
            partial = (*self.partial[:-1], stage) if self.partial else ()
            return Progress(outcome.finding, follows, replace(problem, partial=partial))
        strays = self._line_with_stray_value(step, outcome.exact)
        return Progress(outcome.finding, follows, replace(problem, anchor=stage), strays)

    def _check_step(self, step: ConditionStep) -> tuple[Outcome, tuple[int, ...]]:
        """Hold a step against the line above, as it was meant or typed, or against the system.

        It may put in what an earlier problem found, as the paper's (19) puts (18) into (17).
        """
        last = self.stages[-1]
        starts = [(self.premise, self.premise_places)]
        if not self.is_system:
            starts = [(last.exact, (last.place,))]
        if last.typed.as_written() != starts[0][0]:
            starts.append((last.typed.as_written(), (last.place,)))
        before, after = (step.scope.letters_in(each) for each in (starts[0][0], step.later))
        open_letters = (before | after) - solved_letters(step.later)
        used = [each for each in self.results if each.letter in open_letters]
        choices: list[list[SolvedValue]] = [[], used] if used else [[]]
        if any(each.letter not in after for each in used):
            choices.reverse()  # The letter has gone, so its value was probably put in.
        tried = []
        for results, (earlier, places) in product(choices, starts):
            scope = replace(step.scope, derived_facts=facts_of([r.clause for r in results], sp.S))
            outcome = replace(step, scope=scope, earlier=earlier).check()
            tried.append((outcome, (*(each.place for each in results), *places)))
            if outcome.finding:
                return tried[-1]
        return tried[0]

    def _compare_with_anchor(self, step: ConditionStep, outcome: Outcome) -> Progress | None:
        """See whether the last line brings back the anchor's solutions, and revise the lines since.

        It may remove solutions that were gained, or be the last of some that come one at a time.
        """
        *_, above, latest = self.stages
        to_anchor, follows = replace(step, earlier=self.anchor.exact), (self.anchor.place,)

        def settled(found: Outcome, revised: dict[int, Finding]) -> Progress:
            stage = latest._replace(exact=found.exact)
            revised |= {p: Finding(Status.PROVED, _GAINS, f.basis) for p, f in self.gained.items()}
            stages = (*self.stages[:-1], stage)
            is_sound = self.is_sound or len(revised) > len(self.gained)
            problem = replace(self, stages=stages, anchor=stage, gained={}, partial=())
            return Progress(found.finding, follows, replace(problem, is_sound=is_sound), revised)

        parts = (*self.partial[:-1], latest) if outcome.finding else (*self.partial, latest)
        values = [stage.typed for stage in parts]
        if len(parts) > 1 and all(solved_letters(v) and count_equations(v) for v in values):
            since = range(self.anchor.place + 1, latest.place)
            places = [stage.place for stage in self.stages if stage.place in since]
            revised = dict.fromkeys(places, Finding(Status.PROVED, _ONE_SOLUTION))
            together = replace(to_anchor, later=reduce(either, values)).check()
            if together.finding:
                return settled(together, revised)
            solves = [self._is_solved_by(step, value) for value in values]
            if all(solves[:-1]) and not solves[-1]:  # The mistake is in this solution alone.
                without_it = replace(self, stages=self.stages[:-1])
                return Progress(together.finding, follows, without_it, revised)
        if outcome.finding:  # It has the solutions of the line above, and so not the anchor's.
            return None
        alone = to_anchor.check()
        if not alone.finding and alone.only_gains and self.gained:
            alone = replace(to_anchor, later=both(above.exact, alone.exact)).check()
        return settled(alone, {}) if alone.finding else None

    def _is_solved_by(self, step: ConditionStep, value: Statement) -> bool:
        """Whether a line such as y = 2 gives a solution, and no other is asked of it."""
        check = replace(step, earlier=value, later=self.anchor.exact, is_one_way=True)
        return bool(check.check().finding)

    def _line_with_stray_value(self, step: ConditionStep, latest: Statement) -> dict[int, Finding]:
        """Find the line that let in a value outside its letter's range, if the latest names one."""
        if not ConditionStep(step.scope, latest, latest).names_outside_values():
            return {}
        for earlier, later in reversed(list(pairwise(self.stages))):
            stray = replace(step, earlier=earlier.exact, later=latest).refute_stray_value()
            if stray is not None:
                return {later.place: stray}
        return {}


def both(first: Statement, second: Statement) -> Statement:
    """Return the statement that both hold."""
    alternatives = tuple(a + b for a, b in product(first.alternatives, second.alternatives))
    return Statement(alternatives, needs=first.needs + second.needs)


def either(first: Statement, second: Statement) -> Statement:
    """Return the statement that one or the other holds, with the decimals of each."""
    return Statement(
        first.alternatives + second.alternatives,
        needs=first.needs + second.needs,
        decimals={**first.decimals, **second.decimals},
        typed=first.typed + second.typed,
    )
