"""A chain of equations or inequalities, which must end with just the solutions of its premise."""

from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from powerinv_sym.algebra.calculus.working_out import NotWorkedOut
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.condition_steps import ConditionStep, Outcome, facts_of
from powerinv_sym.checking.finding import Finding
from powerinv_sym.checking.letters import Letters, letter
from powerinv_sym.checking.shapes import count_equations

_GAINS = "It keeps every solution and gains others, which a later line removes."


def letters_behind(statement: Statement, letters: Letters) -> set[sp.Symbol]:
    """Its letters, with those on which its functions depend, as dC/dk does on k and m."""
    try:
        sides = [letters.with_values(letters.with_functions(s, {})) for s in statement.sides]
    except NotWorkedOut:
        return statement.letters
    return statement.letters.union(*(side.free_symbols for side in sides))


def for_the_unknown(statement: Statement, earlier: set[sp.Symbol]) -> Statement | None:
    """The line with k for k_m or k*, if that is a name for a k among the `earlier` letters."""
    lefts = set().union(*(clause.sides[0].free_symbols for clause in statement.clauses))
    names = {}
    for name in lefts - earlier:
        bases = (letter(name.name.removesuffix("_star")), letter(name.name.partition("_")[0]))
        if base := next((each for each in bases if each in earlier - statement.letters), None):
            names[name] = base
    if not names:
        return None
    renamed = statement.with_values(names)
    if len(names) > len(set(names.values())) and len(statement.alternatives) == 1:
        # x_1 = 2 and x_2 = 3 are two solutions, not one.
        return replace(renamed, alternatives=tuple((clause,) for clause in renamed.alternatives[0]))
    return renamed


def joined(first: Statement, second: Statement) -> Statement:
    """The statement that both hold."""
    alternatives = tuple(a + b for a, b in product(first.alternatives, second.alternatives))
    return Statement(alternatives, needs=first.needs + second.needs)


@dataclass(frozen=True)
class SolvingChain:
    """The `lines` so far by their places, and the last with the premise's solutions: the `anchor`.

    Squaring may gain solutions, which is sound if they are removed later. Until then the lines
    since the anchor are `gaining`, and the first of them has the finding `gain`.

    With several equations for a premise, a line may use some and not the others. So it need only
    follow from them.
    """

    lines: tuple[tuple[int, Statement], ...]
    anchor: Statement
    as_typed: Statement
    gaining: tuple[Statement, ...] = ()
    gain: tuple[int, Finding] | None = None
    results: tuple[Fact, ...] = ()  # Those of earlier problems that it has used.
    is_sound: bool = True

    @classmethod
    def starting(cls, index: int, premise: Statement) -> "SolvingChain":
        """The chain of a premise alone."""
        exact = premise.as_written()
        return cls(((index, exact),), exact, exact)

    @property
    def last(self) -> Statement:
        """Its last line."""
        return self.lines[-1][1]

    @property
    def is_only_a_premise(self) -> bool:
        """Whether no step has been taken."""
        return len(self.lines) == 1

    def with_premise(self, premise: Statement) -> "SolvingChain":
        """With a second premise, which holds together with the first."""
        first, start = self.lines[0]
        return SolvingChain.starting(first, joined(start, premise.as_written()))

    @property
    def is_system(self) -> bool:
        """Whether its premise has several equations."""
        return count_equations(self.lines[0][1]) > 1

    @property
    def is_solved(self) -> bool:
        """Whether it has come to values for a letter, or to there being none."""
        return self.last.is_solved and not self.gain

    @property
    def known(self) -> Statement:
        """All that it says so far."""
        return self.lines[0][1] if self.is_system and self.is_sound else self.last

    def result(self) -> tuple[Clause, ...]:
        """What it has found, if that is one value of a letter."""
        clause = self.last.clause
        is_solved = clause is not None and clause.relations == ("=",) and clause.sides[0].is_Symbol
        if clause is None or not is_solved or clause.sides[1].has(PLUS_OR_MINUS):
            return ()
        return (clause,) if self.is_sound and not self.gain else ()

    def unresolved(self) -> dict[int, Finding]:
        """The line that gained solutions, if the chain ends with them still there.

        If another line is wrong, that is the mistake, and this one only follows.
        """
        return dict([self.gain]) if self.gain and self.is_sound else {}

    def extended(
        self,
        letters: Letters,
        index: int,
        statement: Statement,
        provided: tuple[Fact, ...],
        results: tuple[Clause, ...] = (),
    ) -> tuple[Finding, "SolvingChain", dict[int, Finding]]:
        """The finding on one more line, the chain after it, and new findings on earlier ones."""
        step = ConditionStep(replace(letters, derived=self.results), self.last, statement, provided)
        if self.is_system:
            return self._in_system(index, replace(step, is_one_way=True))
        outcome, chain = self._using(results, step)
        if self.gain and (settled := self._against_anchor(step, outcome)):
            revised = {self.gain[0]: Finding(Status.PROVED, _GAINS, self.gain[1].basis)}
            return (
                settled.finding,
                replace(chain, gain=None, gaining=())._with(index, step, settled),
                revised,
            )
        if outcome.only_gains:
            chain = replace(chain, gain=self.gain or (index, outcome.finding))
            finding = Finding(Status.PROVED, "", outcome.finding.basis)
            return finding, chain._with(index, step, outcome), {}
        chain = replace(chain, is_sound=self.is_sound and bool(outcome.finding))
        revised = self._strays(step, outcome.exact) if chain.is_sound and not self.gain else {}
        return outcome.finding, chain._with(index, step, outcome), revised

    def _in_system(
        self, index: int, step: ConditionStep
    ) -> tuple[Finding, "SolvingChain", dict[int, Finding]]:
        """After a wrong or a rounded line, the next may follow from that line alone."""
        outcome = replace(step, earlier=self.lines[0][1]).decided()
        if not outcome.finding and not self.is_only_a_premise:
            from_last = replace(step, earlier=self.as_typed).decided()
            outcome = from_last if from_last.finding else outcome
        chain = replace(self, is_sound=self.is_sound and bool(outcome.finding))
        return outcome.finding, chain._with(index, step, outcome), {}

    def _using(
        self, results: tuple[Clause, ...], step: ConditionStep
    ) -> tuple[Outcome, "SolvingChain"]:
        """A step may put in what an earlier problem found, as (19) puts (18) into (17)."""
        earlier, later = (letters_behind(line, step.letters) for line in (step.earlier, step.later))
        relevant = [result for result in results if result.sides[0] in earlier | later]
        if self.results or not relevant:
            return self._against_last(step), self
        is_put_in = any(result.sides[0] not in later for result in relevant)
        plain = None if is_put_in else self._against_last(step)
        if plain is not None and plain.finding:
            return plain, self
        facts = facts_of(relevant, sp.S)
        outcome = self._against_last(replace(step, letters=replace(step.letters, derived=facts)))
        if outcome.finding:
            return outcome, replace(self, results=facts)
        return outcome if plain is None else plain, self

    def _with(self, index: int, step: ConditionStep, outcome: Outcome) -> "SolvingChain":
        chain = replace(
            self, lines=(*self.lines, (index, outcome.exact)), as_typed=step.later.as_written()
        )
        if self.gain:
            return replace(chain, gaining=(*self.gaining, outcome.exact))
        return replace(chain, anchor=outcome.exact)

    def _against_last(self, step: ConditionStep) -> Outcome:
        """A line may go on from a rounded value as it was typed, or as it was meant."""
        outcome = step.decided()
        if outcome.finding or self.as_typed == self.last:
            return outcome
        as_typed = replace(step, earlier=self.as_typed).decided()
        return as_typed if as_typed.finding else outcome

    def _against_anchor(self, step: ConditionStep, outcome: Outcome) -> Outcome | None:
        """The outcome if the line has the anchor's solutions, alone or with the line above."""
        if outcome.finding:  # It has the solutions of the line above, the gained ones too.
            return None
        alone = replace(step, earlier=self.anchor).decided()
        if alone.finding:
            return alone
        if not alone.only_gains:
            return None
        both = replace(step, earlier=self.anchor, later=joined(self.last, alone.exact)).decided()
        return both if both.finding else None

    def _strays(self, step: ConditionStep, latest: Statement) -> dict[int, Finding]:
        """The line that let in a value outside the paper's range, which the latest line names."""
        if not ConditionStep(step.letters, latest, latest).names_outside_values():
            return {}
        for (index, _), (_, earlier) in zip(
            reversed(self.lines[1:]), reversed(self.lines[:-1]), strict=True
        ):
            stray = replace(step, earlier=earlier, later=latest).stray_value()
            if stray is not None:
                return {index: stray}
        return {}
