"""A chain of equations or inequalities, which must end with just the solutions of its premise."""

from dataclasses import dataclass, replace
from itertools import product

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.condition_steps import ConditionStep, Outcome, facts_of
from powerinv_sym.checking.finding import Finding
from powerinv_sym.checking.letters import Letters, letter

_GAINS = "It keeps every solution and gains others, which a later line removes."


def _letters_of(statement: Statement) -> set[sp.Symbol]:
    return set().union(*(side.free_symbols for side in statement.sides))


def _letters_behind(statement: Statement) -> set[sp.Symbol]:
    """Its letters, with the k and m on which dC/dk depends."""
    letters = _letters_of(statement)
    is_varied = any(side.has(sp.Derivative, AppliedUndef) for side in statement.sides)
    return letters | set(map(letter, "km")) if is_varied and letter("C") in letters else letters


def for_the_unknown(statement: Statement, before: Statement) -> Statement | None:
    """The line with k for k_m or k*, if that is a name for the k of the line before, or None."""
    present, earlier = _letters_of(statement), _letters_behind(before)
    names = {symbol: letter(symbol.name.partition("_")[0]) for symbol in present - earlier}
    lefts = set().union(*(c.sides[0].free_symbols for each in statement.alternatives for c in each))
    names = {
        name: base for name, base in names.items() if base in earlier - present and name in lefts
    }
    if not names:
        return None
    renamed = statement.with_values(names)
    if len(names) > len(set(names.values())) and len(statement.alternatives) == 1:
        # x_1 = 2 and x_2 = 3 are two solutions, not one.
        return replace(renamed, alternatives=tuple((clause,) for clause in renamed.alternatives[0]))
    return renamed


def _together(first: Statement, second: Statement) -> Statement:
    alternatives = tuple(a + b for a, b in product(first.alternatives, second.alternatives))
    return Statement(alternatives, needs=first.needs + second.needs)


@dataclass(frozen=True)
class SolvingChain:
    """The `lines` so far by their places, and the last with the premise's solutions: the `anchor`.

    Squaring may gain solutions, which is sound if they are removed later. Until then the lines
    since the anchor are `gaining`, and the first of them has the finding `gain`.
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
        return SolvingChain.starting(self.lines[0][0], _together(self.anchor, premise.as_written()))

    def result(self) -> tuple[Clause, ...]:
        """What it has found, if that is one value of a letter."""
        clause = self.last.clause
        is_solved = clause is not None and clause.relations == ("=",) and clause.sides[0].is_Symbol
        if clause is None or not is_solved or clause.sides[1].has(PLUS_OR_MINUS):
            return ()
        return (clause,) if self.is_sound and not self.gain else ()

    def unresolved(self) -> dict[int, Finding]:
        """The line that gained solutions, if the chain ends with them still there."""
        return dict([self.gain]) if self.gain else {}

    def extended(
        self,
        letters: Letters,
        index: int,
        statement: Statement,
        provided: tuple[Fact, ...],
        results: tuple[Clause, ...] = (),
    ) -> tuple[Finding, "SolvingChain", dict[int, Finding]]:
        """The finding on one more line, the chain after it, and new findings on earlier ones."""
        step = ConditionStep(letters, self.last, statement, (*provided, *self.results))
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

    def _using(
        self, results: tuple[Clause, ...], step: ConditionStep
    ) -> tuple[Outcome, "SolvingChain"]:
        """A step may put in what an earlier problem found, as (19) puts (18) into (17)."""
        earlier, later = _letters_behind(step.earlier), _letters_behind(step.later)
        relevant = [result for result in results if result.sides[0] in earlier | later]
        if self.results or not relevant:
            return self._against_last(step), self
        is_put_in = any(result.sides[0] not in later for result in relevant)
        plain = None if is_put_in else self._against_last(step)
        if plain is not None and plain.finding:
            return plain, self
        facts = facts_of(relevant, sp.S)
        outcome = self._against_last(replace(step, provided=(*step.provided, *facts)))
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
        both = replace(step, earlier=self.anchor, later=_together(self.last, alone.exact)).decided()
        return both if both.finding else None

    def _strays(self, step: ConditionStep, latest: Statement) -> dict[int, Finding]:
        """The line that let in a value outside the paper's range, which the latest line names."""
        for (index, _), (_, earlier) in zip(
            reversed(self.lines[1:]), reversed(self.lines[:-1]), strict=True
        ):
            stray = replace(step, earlier=earlier, later=latest).stray_value()
            if stray is not None:
                return {index: stray}
        return {}
