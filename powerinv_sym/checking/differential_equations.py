"""Holding a solution against a differential equation, and against its boundary condition.

The solution is put into both, and each is then an ordinary step between formulas. Steps from one
differential equation to another need nothing here: I(t) and I'(t) are two more unknowns.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import operation
from powerinv_sym.algebra.evaluating.estimates import differentiated
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.condition_steps import ConditionStep
from powerinv_sym.checking.finding import Finding, worst
from powerinv_sym.checking.formula_steps import FormulaStep, Side
from powerinv_sym.checking.letters import Letters
from powerinv_sym.checking.shapes import indefinite_variable


class HeldSolution(NamedTuple):
    """A `finding`, the function's `formula` if it gives one, and the boundaries still `to_meet`."""

    finding: Finding
    formula: sp.Expr | None
    to_meet: tuple[Clause, ...] = ()


@dataclass(frozen=True)
class DifferentialEquation:
    """An `equation` for a `function` such as I(t), with its range and its `boundaries`."""

    function: sp.Expr
    equation: Clause
    range: tuple[Fact, ...] = ()
    boundaries: tuple[Clause, ...] = ()
    formula: sp.Expr | None = None  # The latest solution.

    @classmethod
    def stated_by(
        cls, statement: Statement, letters: Letters, beside: tuple[Fact, ...]
    ) -> "DifferentialEquation | None":
        """That of a line whose first clause has the derivative of one unknown function."""
        if len(statement.alternatives) != 1 or not statement.clauses:
            return None
        first, *others = statement.as_written().clauses
        gap = letters.with_functions(first.sides[0] - first.sides[-1], {})
        calls = {each.expr for each in differentiated(gap).atoms(sp.Derivative)}
        if not first.is_equation or len(calls) != 1 or len((call := calls.pop()).args) != 1:
            return None
        found = cls(call, first, beside)
        boundaries = tuple(clause for clause in others if found.is_boundary(clause, letters))
        return replace(found, boundaries=boundaries) if len(boundaries) == len(others) else None

    def _calls(self, clause: Clause, letters: Letters) -> tuple[set[sp.Expr], bool]:
        """The function's calls in a clause, and whether it is differentiated there."""
        unknown = letters.forgetting(self.function.name)
        sides = [unknown.with_functions(side, {}) for side in clause.sides]
        calls = {
            c for side in sides for c in side.atoms(AppliedUndef) if c.name == self.function.name
        }
        slopes = (each for side in sides for each in side.atoms(sp.Derivative))
        return calls, any(slope.has(*calls) for slope in slopes)

    def is_boundary(self, clause: Clause, letters: Letters) -> bool:
        """As I(T) = 0: it is about the function at fixed places."""
        calls, _ = self._calls(clause.part(0, 1), letters)
        is_plain = not any(side.has(sp.Integral, self.function.args[0]) for side in clause.sides)
        return clause.is_equation and bool(calls) and self.function not in calls and is_plain

    def ends_at(self, boundary: Clause) -> bool:
        """Whether the place of a boundary condition is an end of the range."""
        places = (call.args[0] for call in boundary.sides[0].atoms(AppliedUndef))
        ends = ({self.function.args[0]: place} for place in places)
        return any(fact.gap.xreplace(end) == 0 for end in ends for fact in self.range)

    def with_boundary(self, boundary: Clause) -> "DifferentialEquation":
        """With one more boundary condition."""
        return replace(self, boundaries=tuple(dict.fromkeys((*self.boundaries, boundary))))

    def is_solution(self, clause: Clause, letters: Letters) -> bool:
        """Whether a clause is about the function itself, with no derivative of it."""
        _, has_slope = self._calls(clause.part(0, 2), letters)
        is_summed = any(
            len(limit) > 1 for each in clause.sides[0].atoms(sp.Integral) for limit in each.limits
        )
        is_named = self.function in self._calls(clause.part(0, 1), letters)[0]
        return clause.is_equation and is_named and not has_slope and not is_summed

    def solved_by(
        self,
        clause: Clause,
        letters: Letters,
        beside: tuple[Fact, ...],
        constants: frozenset[sp.Symbol],
    ) -> HeldSolution:
        """The verdict on an equation that holds the function, explicitly or not.

        With one of the `constants` in it, it is a general solution.
        """
        letters = letters.forgetting(self.function.name)
        left, right = (letters.with_functions(side, {}) for side in clause.sides[:2])
        is_general = indefinite_variable(left - right) is not None
        gap = (left - right).replace(_is_indefinite, _from_one)
        slope, provided = gap.diff(self.function), (*self.range, *beside)
        if slope.has(self.function) or (
            gap.atoms(sp.Integral) and any(i.has(self.function) for i in gap.atoms(sp.Integral))
        ):
            formula, finding = None, self._implicitly(left - right, letters, provided)
        else:
            formula = -gap.xreplace({self.function: 0}) / slope
            letters = letters.defining(self.function, formula)
            finding = _holds(self.equation, letters, provided)
        if not finding:
            return HeldSolution(_failing(finding, "the differential equation"), formula)
        has_constant = bool(gap.free_symbols & constants - self._letters())
        if is_general or has_constant or not self.boundaries:
            note = "It solves the differential equation."
            if self.boundaries:
                note += " The boundary condition has yet to fix its constant."
            return HeldSolution(replace(finding, reason=note), formula, self.boundaries)
        return self._at_boundaries(gap, letters, HeldSolution(finding, formula))

    def _letters(self) -> set[sp.Symbol]:
        clauses = (self.equation, *self.boundaries)
        return set().union(*(side.free_symbols for clause in clauses for side in clause.sides))

    def _implicitly(self, gap: sp.Expr, letters: Letters, provided: tuple[Fact, ...]) -> Finding:
        """As in ln(I) = -t + C. Differentiated, it must give the equation."""
        slope = Clause((sp.Derivative(gap, self.function.args[0]), sp.S.Zero), ("=",))
        itself = () if indefinite_variable(gap) else (Clause((gap, sp.S.Zero), ("=",)),)
        earlier, later = Statement(((slope, *itself),)), Statement.that(self.equation)
        return ConditionStep(letters, earlier, later, provided, is_one_way=True).decided().finding

    def _at_boundaries(
        self, gap: sp.Expr, letters: Letters, solution: HeldSolution
    ) -> HeldSolution:
        """One boundary fixes the solution. A second, such as I(0) = Q, then fixes a letter."""
        findings = {}
        for boundary in self.boundaries:
            clause = boundary
            if solution.formula is None and isinstance(boundary.sides[0], AppliedUndef):
                there = {
                    self.function: boundary.sides[-1],
                    self.function.args[0]: boundary.sides[0].args[0],
                }
                clause = Clause((gap.xreplace(there), sp.S.Zero), ("=",))
            findings[boundary] = _holds(clause, letters, ())
        best = min(findings, key=lambda boundary: findings[boundary].status)
        condition = f"the boundary condition {Statement.that(best)}"
        if not findings[best]:
            failing = _failing(findings[best], condition)
            reason = f"It solves the differential equation. {failing.reason}"
            return solution._replace(finding=replace(failing, reason=reason))
        both = worst([solution.finding, findings[best]])
        reason = f"It solves the differential equation, and meets {condition}."
        to_meet = tuple(boundary for boundary, finding in findings.items() if not finding)
        return HeldSolution(replace(both, reason=reason), solution.formula, to_meet)


def _is_indefinite(expr: sp.Basic) -> bool:
    return isinstance(expr, sp.Integral) and len(expr.limits[-1]) == 1


def _from_one(integral: sp.Integral) -> sp.Expr:
    """Any antiderivative will do, and the one that starts at 1 has a value to check."""
    found = operation(integral)
    assert found is not None
    inner = sp.Symbol("ξ", real=True)
    return sp.Integral(found.body.subs(found.variable, inner), (inner, 1, found.variable))


def _holds(clause: Clause, letters: Letters, provided: tuple[Fact, ...]) -> Finding:
    return FormulaStep(
        letters, Side(clause.sides[0]), "=", Side(clause.sides[-1]), provided
    ).decided()


def _failing(finding: Finding, what: str) -> Finding:
    """The finding on the two sides of `what`, as one on the solution."""
    if finding.status == Status.UNDECIDED:
        return replace(finding, reason=f"It could not be held against {what}. {finding.reason}")
    sides = finding.reason.replace("it is", "the right side is", 1).replace(
        "It is", "The right side is", 1
    )
    sides = (
        sides.replace("what came before is", "the left is")
        if " is true" not in sides
        else finding.reason
    )
    return replace(finding, reason=f"It does not satisfy {what}. {sides}", mistake=str)
