"""Equations (1) and (4)-(13) of `Losses` and `CustomModel`, as targets for a typed formula."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym import symbols
from powerinv_sym.algebra.binding import substitute
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.formula.model_target import LEVEL_NOW, ModelTarget, kummer_as_integrals
from powerinv_sym.checking.formula.paper_target import vocabulary_of, without_left_side
from powerinv_sym.checking.formula.target import TargetCase
from powerinv_sym.errors import InputError
from powerinv_sym.models.derivation import ModelDerivation
from powerinv_sym.symbolic.domains import POLICIES, WITHIN_PERIOD
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbolic.vocabulary import PARAMETERS, RESULTS, meaning_of
from powerinv_sym.symbols import i, k, m, t

# Not S, s and Q: once items spoil or sales are lost, they are no multiples of D.
_ABBREVIATIONS = (symbols.T, symbols.j, symbols.r, symbols.ubar)
_COSTS = {call: number for call, number in RESULTS.items() if 5 < number <= 13}


@dataclass(frozen=True)
class NumberedTarget(ModelTarget):
    """A model's own version of one of the paper's numbered equations."""

    name: int
    derivation: ModelDerivation

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """The paper's symbols, the model's own, and the names of the costs."""
        in_paper = vocabulary_of(self.name)
        allowed = (*PARAMETERS, k, m, t, i, *_ABBREVIATIONS, *self.derivation.own_symbols)
        functions = [call for call in in_paper.functions if call in _COSTS]
        if self.name == 1:
            functions.append(LEVEL(t))
        by_name = {symbol.name: symbol for symbol in allowed}
        return replace(in_paper, symbols=tuple(by_name.values()), functions=tuple(functions))

    def split_by_case(self, formula: Any) -> list[tuple[Any, list[TargetCase]]]:
        pieces = _split_stock_and_stockout(formula)
        if len(pieces) == 2:
            if self.name > 4:
                raise InputError(f"equation ({self.name}) has one case, so give one formula")
            return [(piece, [case]) for piece, case in zip(pieces, self._cases, strict=True)]
        if self._derived.has(sp.Piecewise):
            return [(pieces[0], self._cases)]
        domain = POLICIES if self.name > 4 else WITHIN_PERIOD
        return [(pieces[0], [TargetCase(self._derived, domain)])]

    def sides_to_compare(self, reading: Reading) -> Reading:
        return without_left_side(self.name, super().sides_to_compare(reading))

    def expand_names(self, expr: sp.Expr) -> sp.Expr:
        own = {symbol.name for symbol in self.derivation.own_symbols}
        meanings = {each: meaning_of(each) for each in _ABBREVIATIONS if each.name not in own}
        expr = substitute(expr, meanings).replace(_is_named_cost, self._cost_formula)
        return self._in_basic_symbols(expr)

    @cached_property
    def _derived(self) -> sp.Expr:
        """The right side of the equation. One with any case but i <= m is refused."""
        right = self._in_basic_symbols(self.derivation.equation(self.name).rhs)
        conditions = {case.cond for each in right.atoms(sp.Piecewise) for case in each.args}
        if right.has(sp.Min, sp.Max, AppliedUndef) or conditions - {i <= m, sp.true}:
            raise InputError(
                f"equation ({self.name}) of this model has no formula that can be checked"
            )
        return right

    @cached_property
    def _cases(self) -> list[TargetCase]:
        """The equation in a period with stock and in a stockout period, each with its domain."""
        with_stock = WITHIN_PERIOD.where(m >= i, m).where(k >= m, k)
        in_stockout = WITHIN_PERIOD.where(i >= m + 1, i).where(k >= i, k)
        pieces = _split_stock_and_stockout(self._derived)
        return [
            TargetCase(pieces[0], with_stock, " in a period with stock"),
            TargetCase(pieces[-1], in_stockout, " in a stockout period"),
        ]

    def _cost_formula(self, call: sp.Expr) -> sp.Expr:
        """The model's formula for a named cost such as C_1(k, m), at the call's arguments."""
        (usual,) = (each for each in _COSTS if each.func == call.func)
        formula = self.derivation.equation(_COSTS[usual]).rhs
        return substitute(formula, dict(zip(usual.args, call.args, strict=True)))

    def _in_basic_symbols(self, expr: sp.Expr) -> sp.Expr:
        """Put in the model's numbers, a plain symbol for I(t), and an integral for M."""
        expr = expr.xreplace({LEVEL(t): LEVEL_NOW, **self.derivation.own_symbols})
        return kummer_as_integrals(expr)


def _is_named_cost(expr: sp.Basic) -> bool:
    return isinstance(expr, AppliedUndef) and expr.func != LEVEL


def _split_stock_and_stockout(formula: Any) -> list[Any]:
    """Split a pair or a Piecewise into its formulas with stock and without. Others stay whole."""
    if isinstance(formula, sp.Eq) and isinstance(formula.rhs, sp.Piecewise):
        formula = formula.rhs
    if isinstance(formula, sp.Piecewise):
        if [str(condition) for _, condition in formula.args] != [str(i <= m), "True"]:
            raise InputError("a formula in cases must have two: i <= m, and otherwise")
        return [piece for piece, _ in formula.args]
    is_pair = isinstance(formula, tuple | list | sp.Tuple) and len(formula) == 2
    return list(formula) if is_pair else [formula]
