"""A line among the others: what the lines above have left, and what the lines below do."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from powerinv_sym.algebra.binding import OPERATORS
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.remarks import Role
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.algebra.reading.vocabulary import PLUS_OR_MINUS
from powerinv_sym.checking.condition_steps import ConditionStep
from powerinv_sym.checking.differential_equations import DifferentialEquation
from powerinv_sym.checking.entries import ReadLine
from powerinv_sym.checking.finding import Finding, worst
from powerinv_sym.checking.formula_chain import FormulaChain
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.shapes import is_set_to_zero, named_parts
from powerinv_sym.checking.solving_chain import SolvingChain


@dataclass(frozen=True)
class State:
    """All that the lines so far have left."""

    letters: Letters
    chains: tuple[FormulaChain, ...] = ()  # Those that "= ..." may go on with, the newest first.
    solving: SolvingChain | None = None
    results: tuple[Clause, ...] = ()  # What earlier problems were solved to.
    equations: tuple[DifferentialEquation, ...] = ()
    solved_side: sp.Expr | None = None  # The left side, if the line above solves one of those.
    objective: sp.Expr | None = None  # The name that was defined last.
    seen: frozenset[str] = frozenset()
    provided: tuple[Fact, ...] = ()  # The conditions beside the line above.
    unconditional: tuple[FormulaChain, ...] = ()  # The chains before the first such condition.
    keeps_exact: bool = False  # Whether a name keeps its value when its formula is approximated.

    @property
    def known(self) -> tuple[Clause, ...]:
        """What has been solved for."""
        solving = self.solving
        if solving is None or not solving.is_solved or len(solving.last.alternatives) != 1:
            return self.results
        clauses = solving.last.alternatives[0]
        if any(side.has(PLUS_OR_MINUS) for side in solving.last.sides):
            return self.results
        names = {clause.sides[0] for clause in clauses}
        return (*(each for each in self.results if each.sides[0] not in names), *clauses)


@dataclass(frozen=True)
class LineOutcome:
    """A line's `finding`, which is None if nothing in it was checked, and the `state` after it.

    `revised` holds new findings on earlier lines, by their places. A line that `has_premise` may
    have a finding too, on its other links.
    """

    finding: Finding | None
    state: State
    note: str = ""
    revised: dict[int, Finding | None] = field(default_factory=dict)
    has_premise: bool = False

    @property
    def status(self) -> Status:
        """A premise counts as proved."""
        return Status.PROVED if self.finding is None else self.finding.status

    def worst_with(self, finding: Finding) -> Finding:
        """The finding on the whole line, given that on one more of its links."""
        return worst([finding] if self.finding is None else [finding, self.finding])

    def undecided(self, reason: str) -> "LineOutcome":
        """With the same state, and no verdict."""
        return replace(self, finding=Finding(Status.UNDECIDED, reason))


@dataclass(frozen=True)
class LineInContext:
    """One reading of the line at some `index` among the `entries`, in the `state` before it.

    `beside` holds the conditions that are written beside it.
    """

    entries: Sequence[ReadLine]
    index: int
    statement: Statement
    state: State
    beside: tuple[Fact, ...] = ()

    @property
    def entry(self) -> ReadLine:
        """The line with all its readings."""
        return self.entries[self.index]

    @property
    def letters(self) -> Letters:
        """What its letters stand for."""
        return self.state.letters

    @property
    def provided(self) -> tuple[Fact, ...]:
        """A condition beside a line counts for the step to it, and for the step from it."""
        return tuple(dict.fromkeys((*self.state.provided, *self.beside)))

    @property
    def earlier(self) -> list[Statement]:
        """The lines of the argument that came before."""
        return [entry.readings[0] for entry in self.entries[: self.index] if entry.is_step]

    @property
    def later(self) -> list[Statement]:
        """The lines of the argument that are still to come."""
        return [entry.readings[0] for entry in self.entries[self.index + 1 :] if entry.is_step]

    @property
    def later_relations(self) -> list[Statement]:
        """The equations and inequalities among those."""
        return [statement for statement in self.later if not statement.is_formula]

    @property
    def may_be_given(self) -> bool:
        """Whether it is the first line, or is marked as a premise."""
        return self.entry.line.role is Role.PREMISE or not self.earlier

    def with_state(self, **changes: Any) -> "LineInContext":
        """The same line, in a state with these changes."""
        return replace(self, state=replace(self.state, **changes))

    def saying(self, *clauses: Clause) -> "LineInContext":
        """The line as if it had only these clauses."""
        return replace(self, statement=self.statement.of(*clauses))

    def implication(self, earlier: Statement, later: Statement) -> Finding:
        """Whether one statement follows from another, with this line's letters and conditions."""
        step = ConditionStep(self.letters, earlier, later, self.provided, is_one_way=True)
        return step.decided().finding

    def is_new(self, name: sp.Expr) -> bool:
        """Whether a letter or a function has no meaning, and no line above has used it."""
        is_used = name.name in self.state.seen or self.letters.is_named_result(name)
        return not is_used and not self.letters.is_papers(name.name)

    def gives_a_value(self, statement: Statement) -> bool:
        """Whether a line opens with a named quantity, or with an integral or the like."""
        clause = statement.clause
        if clause is None or is_set_to_zero(statement):
            return False
        left = clause.sides[0]
        return left.has(*OPERATORS) or any(map(self.letters.is_named_result, named_parts(left)))
