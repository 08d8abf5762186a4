"""Following an argument line by line: what each line claims, and of which earlier one.

A line is a premise or it is checked, never neither. A formula goes on from the formula above. An
equation or an inequality is a step in solving the one above, or a claim that stands by itself.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.condition_steps import facts_of
from powerinv_sym.checking.entries import ReadLine, is_definable
from powerinv_sym.checking.finding import Finding, worst
from powerinv_sym.checking.formula_chain import FormulaChain
from powerinv_sym.checking.letters import Letters, is_label, is_own_letter
from powerinv_sym.checking.shapes import (
    differentiates,
    goes_on_from,
    has_equation,
    is_set_to_zero,
    named_parts,
)
from powerinv_sym.checking.solving_chain import SolvingChain, for_the_unknown

_CUES = re.compile(r"(?i)\b(?:given|solv|requir|need|must|condition|set(?:ting)?\b)")
_NEW_PROBLEM = 'If this line starts a new problem, open it with "given".'


@dataclass(frozen=True)
class State:
    """All that the lines so far have left: the letters, and the chains that may go on."""

    letters: Letters
    formulas: FormulaChain | None = None
    solving: SolvingChain | None = None
    results: tuple[Clause, ...] = ()  # What earlier problems were solved to.
    seen: frozenset[sp.Symbol] = frozenset()
    provided: tuple[Fact, ...] = ()


@dataclass(frozen=True)
class LineOutcome:
    """A line's `finding`, which is None for a premise, and the `state` after it.

    `revised` holds new findings on earlier lines, by their places.
    """

    finding: Finding | None
    state: State
    note: str = ""
    revised: dict[int, Finding] = field(default_factory=dict)

    @property
    def status(self) -> Status:
        """A premise is in none."""
        return Status.PROVED if self.finding is None else self.finding.status


@dataclass
class LineInContext:
    """One reading of the line at some `index` among the `entries`, in the `state` before it."""

    entries: Sequence[ReadLine]
    index: int
    statement: Statement
    state: State
    beside: tuple[Fact, ...] = field(init=False)

    def __post_init__(self) -> None:
        conditions = self.entries[self.index].provided
        self.beside = tuple(f for each in conditions for f in facts_of(each.alternatives[0], sp.S))

    @property
    def provided(self) -> tuple[Fact, ...]:
        """A condition beside a line counts for the step to it, and for the step from it."""
        return (*self.state.provided, *self.beside)

    @property
    def later(self) -> list[Statement]:
        """The lines of the argument that are still to come."""
        return [entry.readings[0] for entry in self.entries[self.index + 1 :] if entry.is_step]

    @property
    def is_first(self) -> bool:
        """Whether no line of the argument comes before."""
        return not any(entry.is_step for entry in self.entries[: self.index])

    def verdict(self) -> LineOutcome:
        """What becomes of the line."""
        found = self._verdict()
        letters = set().union(*(side.free_symbols for side in self.statement.sides))
        state = replace(found.state, seen=self.state.seen | letters, provided=self.beside)
        return replace(found, state=state)

    def _verdict(self) -> LineOutcome:
        clause = self.statement.clause
        if self.statement.is_formula:
            return self._formula()
        if self.entries[self.index].line.role is Role.PREMISE:
            return self._premise()
        if clause is not None and self._defines(clause):
            return self._definition(clause)
        if self.state.solving is not None and not self._is_new_problem():
            return self._in_solving(self.state.solving)
        return self._claim_or_premise()

    # Formulas, and claims that stand by themselves.

    def _formula(self) -> LineOutcome:
        chain, clause = self.state.formulas, self.statement.clause
        assert clause is not None
        if chain is None:
            if self.statement.opening and not self.is_first:
                reason = "There is no one formula above for it to go on from."
                return LineOutcome(Finding(Status.UNDECIDED, reason), self.state)
            return self._started(clause)
        found = self._continued(chain, self.statement.opening or "=", clause)
        # Where lines are joined by =, one with no = starts afresh.
        above = next(e for e in reversed(self.entries[: self.index]) if e.is_step).readings[0]
        are_joined = bool(self.later and self.later[0].opening) and (
            above.opening or not above.is_formula
        )
        is_new = not self.statement.opening and not found.finding and are_joined
        return self._started(clause) if is_new else found

    def _started(self, clause: Clause) -> LineOutcome:
        """A new chain, whose first side is given and whose links are checked."""
        chain = FormulaChain.starting(self.statement, clause.sides[0])
        rest = Clause(clause.sides[1:], clause.relations[1:])
        if not rest.sides:
            return LineOutcome(None, replace(self.state, formulas=chain))
        return self._continued(chain, clause.relations[0], rest)

    def _continued(self, chain: FormulaChain, relation: str, clause: Clause) -> LineOutcome:
        findings, letters = [], self.state.letters
        for each, side in zip((relation, *clause.relations), clause.sides, strict=True):
            finding, chain, letters = chain.extended(
                letters, each, self.statement, side, self.provided
            )
            findings.append(finding)
        return LineOutcome(worst(findings), replace(self.state, letters=letters, formulas=chain))

    def _claim(self) -> LineOutcome:
        """The line as a statement that is true for all values."""
        clause, chain = self.statement.clause, self.state.formulas
        if clause is not None and chain and clause.sides[0] == chain.first.expr and chain.has_links:
            # It restates the left side, so a mistake is best named against the line above.
            rest = Clause(clause.sides[1:], clause.relations[1:])
            if found := self._continued(chain, clause.relations[0], rest):
                if found.finding:
                    return found
                alone = self._started(clause)
                return alone if alone.finding or not chain.is_sound else found
        if clause is not None:
            return self._started(clause)
        always = SolvingChain.starting(self.index, Statement(((),)))
        finding, _, _ = always.extended(
            self.state.letters, self.index, self.statement, self.provided
        )
        return LineOutcome(finding, replace(self.state, formulas=None))

    def _claim_or_premise(self) -> LineOutcome:
        may_be_premise = self._is_new_problem() and self._is_taken_up()
        clause = self.statement.clause
        if may_be_premise and not (clause and clause.is_equation):
            return self._premise()
        claim = self._claim()
        if claim.finding:
            return claim
        if may_be_premise:
            return self._premise()
        assert claim.finding is not None
        if self.is_first or self._is_claim(self.statement) or not self._is_taken_up():
            return claim
        advised = replace(claim.finding, reason=f"{claim.finding.reason} {_NEW_PROBLEM}")
        return replace(claim, finding=advised)

    def _is_claim(self, statement: Statement) -> bool:
        """Whether a line gives the value of a named quantity, or of an integral or the like."""
        clause = statement.clause
        if clause is None or not clause.is_equation or is_set_to_zero(statement):
            return False
        left = clause.sides[0]
        return left.has(*OPERATORS) or any(
            self.state.letters.is_named_result(p) for p in named_parts(left)
        )

    # Definitions.

    def _defines(self, clause: Clause) -> bool:
        """Whether the line names something new: a function, a word, or a letter not met before."""
        name, letters = clause.sides[0], self.state.letters
        if clause.relations[0] != "=" or not clause.is_equation or not is_definable(name):
            return False
        if clause.sides[1].has(name, PLUS_OR_MINUS) or name in letters.values:
            return False
        if letters.is_named_result(name):  # The paper's name, for a quantity of the reader's own.
            return self.is_first and bool(self.later) and not self._claim().finding
        if isinstance(name, AppliedUndef) or is_label(name.name):
            return True
        is_new = is_own_letter(name, letters) and name not in self.state.seen and not self.is_first
        stands_in = self.state.solving and for_the_unknown(self.statement, self.state.solving.last)
        return (is_new and not stands_in) or any(differentiates(each, name) for each in self.later)

    def _definition(self, clause: Clause) -> LineOutcome:
        name, rest = clause.sides[0], Clause(clause.sides[1:], clause.relations[1:])
        found = self._started(rest)
        if self.state.formulas and not self.state.solving:  # It may name the formula above.
            named = self._continued(self.state.formulas, "=", rest)
            found = named if named.finding or not self.later else found
        value = self.statement.as_written().sides[1]
        letters = found.state.letters.defining(name, value)
        note = ""
        if self.state.letters.is_named_result(name):
            note = f"This is not the paper's {name}, so the name is taken as your own."
        chain = found.state.formulas and found.state.formulas.named(name)
        return LineOutcome(
            found.finding, replace(found.state, letters=letters, formulas=chain), note
        )

    # Solving.

    def _is_new_problem(self) -> bool:
        """Whether something marks this line as the start of one, so that it may be a premise."""
        if self.is_first or self.entries[self.index].line.role is Role.PREMISE:
            return True
        clause, chain = self.statement.clause, self.state.formulas
        if is_set_to_zero(self.statement):
            return True
        if clause is not None and clause.sides[-1] == 0:
            is_last_result = chain is not None and clause.sides[0] == chain.last.expr
            is_named = any(
                self.state.letters.is_named_result(part) for part in named_parts(clause.sides[0])
            )
            if (is_last_result or is_named) and self._differs_in_kind():
                return True
        words = " ".join(
            entry.line.remark for entry in self.entries[max(self.index - 1, 0) : self.index + 1]
        )
        return bool(_CUES.search(words)) and self._differs_in_kind()

    def _differs_in_kind(self) -> bool:
        """An inequality cannot be a step in solving an equation, nor the other way round."""
        solving = self.state.solving
        return solving is None or has_equation(solving.last) != has_equation(self.statement)

    def _is_taken_up(self) -> bool:
        """Whether a later line solves this one. If none does, it can only be a claim."""
        clause = self.statement.clause
        if is_set_to_zero(self.statement):
            return True
        if not self.later:
            return False
        if clause is not None and clause.is_equation and is_definable(clause.sides[0]):
            return True
        following = next((each for each in self.later if not each.is_formula), None)
        if following is None or goes_on_from(self.statement, following):
            return False
        return bool(for_the_unknown(following, self.statement)) or not self._is_claim(following)

    def _premise(self) -> LineOutcome:
        condition, finding, chain = self._with_claims_apart()
        earlier, results = self.state.solving, self.state.results
        if earlier is not None and earlier.is_only_a_premise:  # Two premises make a system.
            solving = earlier.with_premise(condition)
        else:
            solving = SolvingChain.starting(self.index, condition)
            results += earlier.result() if earlier else ()
        state = replace(self.state, formulas=chain, solving=solving, results=results)
        return LineOutcome(None if finding else finding, state, revised=self._unresolved())

    def _unresolved(self) -> dict[int, Finding]:
        return self.state.solving.unresolved() if self.state.solving else {}

    def _with_claims_apart(self) -> tuple[Statement, Finding, FormulaChain | None]:
        """In "m = k/2 + k/4 = 3k/4", one link is the condition, and the others are checked."""
        clause = self.statement.clause
        if clause is None:
            return self.statement, Finding(Status.PROVED), None
        if len(clause.sides) == 2 or not clause.is_equation:
            return (
                self.statement,
                Finding(Status.PROVED),
                FormulaChain.starting(self.statement, clause.sides[-1]),
            )
        if clause.sides[-1] == 0:
            condition, claims = (
                Clause(clause.sides[-2:], clause.relations[-1:]),
                Clause(clause.sides[:-1], clause.relations[:-1]),
            )
        else:
            condition, claims = (
                Clause(clause.sides[:2], clause.relations[:1]),
                Clause(clause.sides[1:], clause.relations[1:]),
            )
        checked = self._started(claims)
        assert checked.finding is not None
        chain = FormulaChain.starting(self.statement, clause.sides[-1])
        return replace(self.statement, alternatives=((condition,),)), checked.finding, chain

    def _gives_the_unknown(self, solving: SolvingChain) -> bool:
        """A value that was let must still solve the equation, and is not true by definition."""
        letters, left = self.state.letters, self.statement.sides[0]
        is_let = left in letters.values and left not in letters.constants
        return is_let and any(side.has(left) for side in solving.last.sides)

    def _in_solving(self, solving: SolvingChain) -> LineOutcome:
        standing_in = for_the_unknown(self.statement, solving.last)
        stands_alone = standing_in is None and self._is_claim(self.statement)
        is_claim = stands_alone and not self._gives_the_unknown(solving)
        goes_on = self.state.formulas is not None and goes_on_from(solving.last, self.statement)
        if is_claim or goes_on:
            claim = self._claim()
            if claim.finding:
                return claim
        place = self if standing_in is None else replace(self, statement=standing_in)
        condition, claims, chain = place._with_claims_apart()
        finding, solving, revised = solving.extended(
            self.state.letters, self.index, condition, self.provided, self.state.results
        )
        if is_claim and not finding:
            return claim
        state = replace(self.state, formulas=chain, solving=solving)
        return LineOutcome(worst([finding, claims]), state, revised=revised)
