"""Holding a solution against a differential equation, and against its boundary condition.

The solution is put into both, and each is then an ordinary step between formulas. Steps from one
differential equation to another need nothing here: I(t) and I'(t) are two more unknowns.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import outermost_operation
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Clause, Statement
from powerinv_sym.checking.working.proofs.condition_steps import ConditionStep
from powerinv_sym.checking.working.proofs.finding import Finding, worst
from powerinv_sym.checking.working.proofs.formula_steps import FormulaStep, Side
from powerinv_sym.checking.working.scope import Scope
from powerinv_sym.checking.working.shapes import indefinite_variable, names_in


class CheckedSolution(NamedTuple):
    """The `finding` on a solution, its `formula` if it has one, and the boundaries `to_meet`."""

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
    places: tuple[int, ...] = ()  # Those of the lines that state it and its boundaries.
    formula: sp.Expr | None = None  # The latest solution.

    def ends_at(self, boundary: Clause) -> bool:
        """Whether the place of a boundary condition is an end of the range."""
        places = (call.args[0] for call in boundary.sides[0].atoms(AppliedUndef))
        ends = ({self.function.args[0]: place} for place in places)
        return any(fact.gap.xreplace(end) == 0 for end in ends for fact in self.range)

    def with_boundary(self, boundary: Clause, place: int) -> "DifferentialEquation":
        """Add one more boundary condition, from the line at this place."""
        boundaries = tuple(dict.fromkeys((*self.boundaries, boundary)))
        return replace(self, boundaries=boundaries, places=(*self.places, place))

    def check_solution(
        self,
        clause: Clause,
        scope: Scope,
        beside: tuple[Fact, ...],
        constants: frozenset[str],
    ) -> CheckedSolution:
        """Check a solution, explicit or not, against this equation and its boundary conditions.

        With one of the `constants` in it, it is a general solution.
        """
        scope = scope.without_function(self.function.name)
        left, right = (scope.expand_calls(side, {}) for side in clause.sides[:2])
        is_general = indefinite_variable(left - right) is not None
        gap = (left - right).replace(_is_indefinite, _integral_from_one)
        slope, provided = gap.diff(self.function), (*self.range, *beside)
        if slope.has(self.function) or any(i.has(self.function) for i in gap.atoms(sp.Integral)):
            formula, finding = None, self._check_implicit_solution(left - right, scope, provided)
        else:
            formula = -gap.xreplace({self.function: 0}) / slope
            scope = scope.with_definition(self.function, formula)
            finding = _check_equality(self.equation, scope, provided)
        if not finding:
            return CheckedSolution(_reword_failure(finding, "the differential equation"), formula)
        has_constant = bool(names_in(gap) & constants)
        if is_general or has_constant or not self.boundaries:
            note = "It solves the differential equation."
            if self.boundaries:
                note += " The boundary condition has yet to fix its constant."
            return CheckedSolution(replace(finding, reason=note), formula, self.boundaries)
        return self._check_boundaries(gap, scope, CheckedSolution(finding, formula))

    def _check_implicit_solution(
        self, gap: sp.Expr, scope: Scope, provided: tuple[Fact, ...]
    ) -> Finding:
        """Check that a solution such as ln(I) = -t + C gives the equation when differentiated."""
        slope = Clause((sp.Derivative(gap, self.function.args[0]), sp.S.Zero), ("=",))
        itself = () if indefinite_variable(gap) else (Clause((gap, sp.S.Zero), ("=",)),)
        earlier, later = Statement(((slope, *itself),)), Statement.that(self.equation)
        return ConditionStep(scope, earlier, later, provided, is_one_way=True).check().finding

    def _check_boundaries(
        self, gap: sp.Expr, scope: Scope, solution: CheckedSolution
    ) -> CheckedSolution:
        """Check that a solution meets one boundary. A second, as I(0) = Q, fixes a letter."""
        findings = {}
        for boundary in self.boundaries:
            clause = boundary
            if solution.formula is None and isinstance(boundary.sides[0], AppliedUndef):
                there = {
                    self.function: boundary.sides[-1],
                    self.function.args[0]: boundary.sides[0].args[0],
                }
                clause = Clause((gap.xreplace(there), sp.S.Zero), ("=",))
            findings[boundary] = _check_equality(clause, scope, ())
        best = min(findings, key=lambda boundary: findings[boundary].status)
        condition = f"the boundary condition {Statement.that(best)}"
        if not findings[best]:
            failing = _reword_failure(findings[best], condition)
            reason = f"It solves the differential equation. {failing.reason}"
            return solution._replace(finding=replace(failing, reason=reason))
        both = worst([solution.finding, findings[best]])
        reason = f"It solves the differential equation, and meets {condition}."
        to_meet = tuple(boundary for boundary, finding in findings.items() if not finding)
        return CheckedSolution(replace(both, reason=reason), solution.formula, to_meet)


def _is_indefinite(expr: sp.Basic) -> bool:
    return isinstance(expr, sp.Integral) and len(expr.limits[-1]) == 1


def _integral_from_one(integral: sp.Integral) -> sp.Expr:
    """Give an indefinite integral the lower limit 1, so that it has a value to check."""
    found = outermost_operation(integral)
    assert found is not None
    inner = sp.Symbol("ξ", real=True)
    return sp.Integral(found.body.subs(found.variable, inner), (inner, 1, found.variable))


def _check_equality(clause: Clause, scope: Scope, provided: tuple[Fact, ...]) -> Finding:
    return FormulaStep(scope, Side(clause.sides[0]), "=", Side(clause.sides[-1]), provided).check()


def _reword_failure(finding: Finding, what: str) -> Finding:
    """Reword a failed finding on the two sides of `what` as a finding on the solution."""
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
