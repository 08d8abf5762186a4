"""A chain of formulas, each equal to the last or bounded by it."""

from dataclasses import dataclass, replace

import sympy as sp

from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.verdict import Status
from powerinv_sym.algebra.reading.statements import Statement
from powerinv_sym.checking.finding import ROUNDED, Finding
from powerinv_sym.checking.formula_steps import APPROXIMATE, FormulaStep, Side
from powerinv_sym.checking.letters import Letters, letter
from powerinv_sym.checking.series_steps import as_series, has_remainder
from powerinv_sym.checking.shapes import indefinite_variable

CONSTANTS = frozenset(map(letter, ("C", "c", "K", "C_0", "C_1", "C_2", "c_1", "c_2")))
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
    """Its `first` side, its `last`, and the last that was `exact` and not rounded.

    Once it has met an indefinite integral in some `variable`, it may have a `constant` too.
    """

    first: Side
    last: Side
    exact: Side
    variable: sp.Symbol | None = None
    constant: sp.Symbol | None = None
    has_links: bool = False
    is_sound: bool = True  # Whether every link so far is proved.
    is_equation: bool = True  # Whether no link is an inequality.
    name: sp.Expr | None = None  # What its first side was defined to be called.
    is_open: bool = False  # Whether it may go on after a side calculation.
    is_solving: bool = False  # Whether it is one side of an equation that is being solved.
    part_at: int | None = None  # Its place, if it opens with a part of the line above.

    @classmethod
    def starting(cls, statement: Statement, expr: sp.Expr) -> "FormulaChain":
        """The chain of one side of a line."""
        side = side_of(statement, expr)
        return cls(side, side, side, indefinite_variable(expr))

    def extended(
        self,
        letters: Letters,
        relation: str,
        statement: Statement,
        expr: sp.Expr,
        provided: tuple[Fact, ...],
    ) -> tuple[Finding, "FormulaChain", Letters]:
        """The finding on one more side, with the chain and the letters after it."""
        later, variable = side_of(statement, expr), self.variable or indefinite_variable(expr)
        constant = self._constant_in(expr, letters) if variable is not None else None
        step = self._step(letters, relation, later, constant, provided)
        finding = self._decided(step)
        is_finished = variable is not None and indefinite_variable(expr) is None
        if finding and is_finished and constant is None and indefinite_variable(step.earlier.expr):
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
            is_sound=self.is_sound and bool(finding),
            is_equation=self.is_equation and relation in ("=", "≈"),
        )
        return finding, chain, letters

    def _decided(self, step: FormulaStep) -> Finding:
        """A line may go on from a rounded value or from the exact one, but not round twice."""
        if has_remainder(step.later) or has_remainder(step.earlier):
            keeps_remainder = step.relation == "=" and has_remainder(step.later)
            if keeps_remainder or step.relation == "≈":
                return as_series(step)
            return Finding(Status.UNDECIDED, _LOST_REMAINDER)
        is_rounded = bool(self.last.decimals) and self.exact != self.last
        from_exact = replace(step, earlier=self._with_first_needs(self.exact))
        if is_rounded and self.last.is_lone_number and step.later.is_lone_number:
            return from_exact.decided()
        finding = step.decided()
        if finding.reason == APPROXIMATE:
            return as_series(step)
        return finding or (is_rounded and from_exact.decided()) or finding

    @property
    def _has_one_value(self) -> bool:
        return indefinite_variable(self.first.expr) is None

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
        """Beside an indefinite integral or its constant, the sides may differ by a constant."""
        earlier, variable = self.last, None
        is_open = constant is not None or indefinite_variable(later.expr) is not None
        was_open = self.constant is not None or indefinite_variable(earlier.expr) is not None
        if was_open and not is_open and self._has_one_value:
            earlier = self.first  # The constant has been settled, rightly or not.
        elif was_open or is_open:
            variable = self.variable or indefinite_variable(later.expr)
            loose = {each: sp.S.Zero for each in (self.constant, constant) if each is not None}
            earlier, later = earlier.with_values(loose), later.with_values(loose)
        return FormulaStep(
            letters, self._with_first_needs(earlier), relation, later, provided, variable
        )

    def _with_first_needs(self, side: Side) -> Side:
        """The whole chain is claimed only where its first side has a value."""
        needs = self.first.as_written().needs + side.needs
        return replace(side, needs=tuple(dict.fromkeys(needs)))
