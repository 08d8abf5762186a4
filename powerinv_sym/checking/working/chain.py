"""A chain of formulas, each equal to the last or bounded by it."""

from dataclasses import dataclass, replace

import sympy as sp

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.working.proofs.finding import ROUNDED, Finding
from powerinv_sym.checking.working.proofs.formula_steps import APPROXIMATE, FormulaStep, Side
from powerinv_sym.checking.working.proofs.series_steps import check_as_series, has_remainder
from powerinv_sym.checking.working.scope import Scope
from powerinv_sym.checking.working.shapes import CONSTANTS, indefinite_variable

_LOST_REMAINDER = "A line with O(...) can only be = another such line. To drop it, write ≈."


def side_of(statement: Statement, expr: sp.Expr) -> Side:
    """One side of a line, with its own needs and decimals."""
    alike = [side for side in statement.typed if side.expr == expr]
    needs = tuple(dict.fromkeys(need for side in alike for need in side.needs))
    parts = tuple(part for side in alike for part in side.parts)
    own = {name: each for name, each in statement.decimals.items() if name in expr.free_symbols}
    others = {name: each.value for name, each in statement.decimals.items() if name not in own}
    is_lone_number = any(side.is_lone_number for side in alike)
    return Side(expr, needs, own, parts, is_lone_number).with_values(others)


@dataclass(frozen=True)
class FormulaChain:
    """A calculation: its `first` side, its `last`, and the last that was `exact` and not rounded.

    Once it has met an indefinite integral in some `variable`, it may have a `constant` too.
    """

    first: Side
    last: Side
    exact: Side
    place: int  # That of the line with its last side.
    variable: sp.Symbol | None = None
    constant: sp.Symbol | None = None
    name: sp.Expr | None = None  # What its first side was defined to be called.
    opens_with_formula: bool = False  # And not with an equation.
    has_links: bool = False
    is_proved_equation: bool = True  # Whether every link so far is an =, and is proved.
    conditions: tuple[Fact, ...] = ()  # Those beside its lines.
    unconditional: "FormulaChain | None" = None  # The chain before the first of those.

    @classmethod
    def starting(cls, statement: Statement, expr: sp.Expr, place: int) -> "FormulaChain":
        """Return the chain of one side of the line at this place."""
        side = side_of(statement, expr)
        return cls(side, side, side, place, indefinite_variable(expr))

    def with_conditions(self, conditions: tuple[Fact, ...]) -> "FormulaChain":
        """Return the chain with more conditions in force."""
        if not conditions:
            return self
        together = tuple(dict.fromkeys((*self.conditions, *conditions)))
        return replace(self, conditions=together, unconditional=self.unconditional or self)

    def extended(
        self, scope: Scope, relation: str, later: Side, small: set[str]
    ) -> tuple[Finding, "FormulaChain", Scope]:
        """Check the link to one more side. Return its finding, the longer chain and the new scope.

        A series may stop at the order 0 only in a quantity that the reader calls `small`.
        """
        variable = self.variable or indefinite_variable(later.expr)
        constant = self._constant_in(later.expr, scope) if variable is not None else None
        step = self._state_link(scope, relation, later, constant)
        finding = self._check_link(step, small)
        is_finished = constant is None and indefinite_variable(later.expr) is None
        if finding and is_finished and indefinite_variable(step.earlier.expr):
            reason = f"{finding.reason} Any constant may be added.".strip()
            finding = replace(finding, reason=reason)
        if finding and constant is not None and self._opens_without_indefinite_integral:
            # In I(t) = ... + C, the boundary condition has yet to find C, but it has one value.
            own = replace(scope, user_symbols=scope.user_symbols | {constant.name})
            scope = own.with_definition(
                constant, self.first.expr - later.as_written().expr + constant
            )
            scope = replace(
                scope,
                user_symbols=scope.user_symbols - {constant.name},
                constants=frozenset({constant}),
            )
        is_series = relation == "≈" and not later.decimals
        is_equation = relation in ("=", "≈") and not is_series
        chain = replace(
            self,
            last=later,
            exact=self.exact if ROUNDED in finding.reason else later,
            variable=variable,
            constant=constant,
            has_links=True,
            is_proved_equation=self.is_proved_equation and is_equation and bool(finding),
        )
        return finding, chain, scope

    def _check_link(self, step: FormulaStep, small: set[str]) -> Finding:
        """Decide a link. It may start from a rounded value or the exact one, and round once."""
        if has_remainder(step.later) or has_remainder(step.earlier):
            keeps_remainder = step.relation == "=" and has_remainder(step.later)
            if keeps_remainder or step.relation == "≈":
                return check_as_series(step, small)
            return Finding(Status.UNDECIDED, _LOST_REMAINDER)
        is_rounded = bool(self.last.decimals) and self.exact != self.last
        from_exact = replace(step, earlier=self._with_first_needs(self.exact))
        if is_rounded and self.last.is_lone_number and step.later.is_lone_number:
            return from_exact.check()
        finding = step.check()
        if finding.reason == APPROXIMATE:
            return check_as_series(step, small)
        return finding or (is_rounded and from_exact.check()) or finding

    @property
    def _opens_without_indefinite_integral(self) -> bool:
        return indefinite_variable(self.first.expr) is None

    def _constant_in(self, expr: sp.Expr, scope: Scope) -> sp.Symbol | None:
        """Find a constant of integration: a term by itself, which was not in the integral."""
        terms = {term.as_coeff_Mul()[1] for term in sp.Add.make_args(expr)}
        new = {term for term in terms if str(term) in CONSTANTS} - self.first.expr.free_symbols
        return min(new - (scope.values.keys() - scope.constants), key=str, default=None)

    def _state_link(
        self, scope: Scope, relation: str, later: Side, constant: sp.Symbol | None
    ) -> FormulaStep:
        """State a link. Beside an indefinite integral, its sides may differ by a constant."""
        earlier, variable = self.last, None
        is_open = constant is not None or indefinite_variable(later.expr) is not None
        was_open = self.constant is not None or indefinite_variable(earlier.expr) is not None
        if was_open and not is_open and self._opens_without_indefinite_integral:
            earlier = self.first  # The constant has been settled, rightly or not.
        elif was_open or is_open:
            variable = self.variable or indefinite_variable(later.expr)
            loose = {each: sp.S.Zero for each in (self.constant, constant) if each is not None}
            earlier, later = earlier.with_values(loose), later.with_values(loose)
        return FormulaStep(
            scope, self._with_first_needs(earlier), relation, later, self.conditions, variable
        )

    def _with_first_needs(self, side: Side) -> Side:
        """Add what the first side needs, since the chain is claimed only where that has a value."""
        needs = self.first.as_written().needs + side.needs
        return replace(side, needs=tuple(dict.fromkeys(needs)))
