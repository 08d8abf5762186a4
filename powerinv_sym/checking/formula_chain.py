"""A chain of formulas, each equal to the last or bounded by it."""

from dataclasses import dataclass, replace

import sympy as sp

from powerinv_sym.algebra.binding import operations
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.finding import ROUNDED, Finding
from powerinv_sym.checking.formula_steps import FormulaStep, Side
from powerinv_sym.checking.letters import Letters, letter

CONSTANTS = frozenset(map(letter, ("C", "c", "K", "C_0", "C_1", "C_2", "c_1", "c_2")))


def _side(statement: Statement, expr: sp.Expr) -> Side:
    """One side of a line, with its own needs and decimals."""
    alike = [side for side in statement.typed if side.expr == expr]
    needs = tuple(dict.fromkeys(need for side in alike for need in side.needs))
    parts = tuple(part for side in alike for part in side.parts)
    own = {name: each for name, each in statement.decimals.items() if name in expr.free_symbols}
    others = {name: each.value for name, each in statement.decimals.items() if name not in own}
    is_lone_number = any(side.is_lone_number for side in alike)
    return Side(expr, needs, own, parts, is_lone_number).with_values(others)


def _indefinite_variable(expr: sp.Expr) -> sp.Symbol | None:
    found = (each for kind, each in operations(expr) if kind is sp.Integral and not each.ends)
    return next((each.variable for each in found), None)


@dataclass(frozen=True)
class FormulaChain:
    """Its `first` side, its `last`, and the last that was `exact` and not rounded.

    Once it has met an indefinite integral in some `variable`, it may have a `constant` too.
    """

    first: Side
    last: Side
    exact: Side
    variable: sp.Symbol | None = None
    constant: sp.Symbol | None = None
    has_links: bool = False
    is_sound: bool = True  # Whether every link so far is a proved equation.

    @classmethod
    def starting(cls, statement: Statement, expr: sp.Expr) -> "FormulaChain":
        """The chain of one side of a line."""
        side = _side(statement, expr)
        return cls(side, side, side, _indefinite_variable(expr))

    def named(self, name: sp.Expr) -> "FormulaChain":
        """The same chain, as the value of a name that a later line may restate."""
        if _indefinite_variable(self.first.expr) is not None:
            return self
        return replace(self, first=replace(self.first, expr=name), has_links=True)

    def extended(
        self,
        letters: Letters,
        relation: str,
        statement: Statement,
        expr: sp.Expr,
        provided: tuple[Fact, ...],
    ) -> tuple[Finding, "FormulaChain", Letters]:
        """The finding on one more side, with the chain and the letters after it."""
        later, variable = _side(statement, expr), self.variable or _indefinite_variable(expr)
        constant = self._constant_in(expr, letters) if variable is not None else None
        step = self._step(letters, relation, later, constant, provided)
        finding = step.decided()
        if not finding and self.last.decimals and self.exact != self.last:
            finding = replace(step, earlier=self._with_first_needs(self.exact)).decided() or finding
        is_finished = variable is not None and _indefinite_variable(expr) is None
        if finding and is_finished and constant is None and _indefinite_variable(step.earlier.expr):
            finding = replace(
                finding, reason=f"{finding.reason} Any constant may be added.".strip()
            )
        if finding and constant is not None and self._has_one_value:
            # In I(t) = ... + C, the boundary condition has yet to find C, but it has one value.
            own = replace(letters, own=letters.own | {constant.name})
            letters = own.defining(constant, self.first.expr - later.as_written().expr + constant)
            letters = replace(
                letters, own=letters.own - {constant.name}, constants=frozenset({constant})
            )
        chain = replace(
            self,
            last=later,
            exact=self.exact if ROUNDED in finding.reason else later,
            variable=variable,
            constant=constant,
            has_links=True,
            is_sound=self.is_sound and bool(finding) and relation in ("=", "≈"),
        )
        return finding, chain, letters

    @property
    def _has_one_value(self) -> bool:
        return _indefinite_variable(self.first.expr) is None

    def _constant_in(self, expr: sp.Expr, letters: Letters) -> sp.Symbol | None:
        """A constant of integration is a term by itself, and was not in the integral."""
        terms = {term.as_coeff_Mul()[1] for term in sp.Add.make_args(expr)}
        new = (terms & CONSTANTS) - self.first.expr.free_symbols
        return min(new - (letters.values.keys() - letters.constants), key=str, default=None)

    def _step(
        self,
        letters: Letters,
        relation: str,
        later: Side,
        constant: sp.Symbol | None,
        provided: tuple[Fact, ...],
    ) -> FormulaStep:
        earlier, variable = self.last, None
        is_open = constant is not None or _indefinite_variable(later.expr) is not None
        was_open = self.constant is not None or _indefinite_variable(earlier.expr) is not None
        if was_open and not is_open and self._has_one_value:
            earlier = self.first  # The constant has been settled, rightly or not.
        elif was_open or is_open:
            variable = self.variable or _indefinite_variable(later.expr)
            loose = {each: sp.S.Zero for each in (self.constant, constant) if each is not None}
            earlier, later = earlier.with_values(loose), later.with_values(loose)
        return FormulaStep(
            letters, self._with_first_needs(earlier), relation, later, provided, variable
        )

    def _with_first_needs(self, side: Side) -> Side:
        """The whole chain is claimed only where its first side has a value."""
        needs = self.first.as_written().needs + side.needs
        return replace(side, needs=tuple(dict.fromkeys(needs)))
