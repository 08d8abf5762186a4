"""What checking some lines has established, and what became of each."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.checking.working.chain import FormulaChain
from powerinv_sym.checking.working.problem import EquationProblem, SolvedValue
from powerinv_sym.checking.working.proofs.differential_equations import DifferentialEquation
from powerinv_sym.checking.working.proofs.finding import Finding
from powerinv_sym.checking.working.scope import Scope
from powerinv_sym.checking.working.shapes import names_in


@dataclass
class State:
    """What the lines so far have established. Its values never change, so a copy is a snapshot."""

    scope: Scope
    keeps_exact: bool = False  # Whether a name keeps its value when its formula is approximated.
    chain: FormulaChain | None = None  # The calculation that the line above ends.
    interrupted: FormulaChain | None = None  # The one that a side equation broke into.
    problem: EquationProblem | None = None
    results: Mapping[str, SolvedValue] = field(default_factory=dict)  # By the letter solved for.
    equations: tuple[DifferentialEquation, ...] = ()
    solved_side: sp.Expr | None = None  # The left side, if `chain` is a solution of one of those.
    defined_at: Mapping[str, int] = field(default_factory=dict)
    rounded: frozenset[sp.Expr] = frozenset()  # The names and numbers that come from rounding.

    def define(
        self, name: sp.Expr, value: sp.Expr, place: int, where: tuple[Fact, ...] = ()
    ) -> None:
        """Let a letter or a function stand for a value, by the line at this place."""
        self.scope = self.scope.with_definition(name, value, where if name.is_Function else ())
        self.defined_at = {**self.defined_at, name.name: place}
        self.results = {
            letter: each for letter, each in self.results.items() if letter != name.name
        }

    def adopt(self, trial: "State") -> None:
        """Take over all that a copy of this state has established."""
        vars(self).update(vars(trial))

    def definitions_of(self, *sides: sp.Expr) -> set[int]:
        """Return the places of the lines that define the names in these sides."""
        return {self.defined_at[name] for name in names_in(*sides) & self.defined_at.keys()}


@dataclass
class LineResult:
    """The `finding` on a line, which is None if nothing in it was checked.

    It `follows` the lines at some places, and may have `revised` the findings on earlier ones. A
    line that `is_premise` may have a finding too, on its further links. `if_unused` replaces that
    finding if no later line works on this one.
    """

    finding: Finding | None = None
    follows: set[int] = field(default_factory=set)
    is_premise: bool = False
    note: str = ""
    revised: Mapping[int, Finding] = field(default_factory=dict)
    if_unused: Finding | None = None
    is_contradictory: bool = False  # Whether the premises have no solution from this line on.
    has_unchecked_words: bool = False  # Whether its words may state a result that was let pass.
    after: State | None = None  # What is established once this line is done.

    @property
    def has_failed(self) -> bool:
        """Whether the line is wrong or undecided."""
        return self.finding is not None and not self.finding
