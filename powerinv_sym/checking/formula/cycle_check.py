"""Holding a reader's formula against a named equation of a cycle of any length."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import substituted
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.goals import Equivalence
from powerinv_sym.algebra.judging import Judged, judge
from powerinv_sym.algebra.proving.domain import Domain, Sample
from powerinv_sym.algebra.proving.prover import is_empty
from powerinv_sym.algebra.proving.verdict import Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.formula.comparing import names_for
from powerinv_sym.checking.formula.model_check import (
    LEVEL_NOW,
    EquationInCases,
    Part,
    PartVerdict,
    worked_out,
)
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.cycle.derivation import QUANTITIES, CycleDerivation
from powerinv_sym.models.by_formula.cycle.formulas import selling
from powerinv_sym.models.by_formula.one_customer.pieces import IN_CASES, as_cases
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbolic.vocabulary import PARAMETERS, meaning_of
from powerinv_sym.symbols import T, r, t, t_1

_IN_TIME = {"slope": 1, "level": 4}  # Their left sides are written as the paper's are.
_DECISIONS = {"best_t1": "t_?1", "best_T": "T"}
# What may follow the name of a result, as in T*, Q_0 or C(T, t1).
_MARKS = r"(?:\^?\(?\*\)?|_0|_opt)?(?:\([\w,]*\))?"
_SAMPLED = Domain(samples=(*ANYWHERE.samples, Sample(T, 3), Sample(t_1, 2)))


@dataclass(frozen=True)
class CycleEquation(EquationInCases):
    """The equation of this `name`. A condition is held as the difference of its two sides."""

    derivation: CycleDerivation
    name: str

    def judged(self, formula: Any) -> list[Judged[PartVerdict]]:
        """A verdict for each case that the formula gives."""
        if isinstance(formula, sp.Basic) and formula.has(*IN_CASES):
            both = _cases(sp.Tuple(formula, self._right), self._domain)
            return [
                self._best(given, [self._part(right, domain, conditions)])
                for (given, right), domain, conditions in both
            ]
        parts = [self._part(*case) for case in _cases(self._right, self._domain)]
        if not isinstance(formula, tuple | list | sp.Tuple):
            return [self._best(formula, parts)]
        if len(formula) != len(parts):
            raise InputError(
                f"give one formula, or one for each case: {self.name} has {len(parts)}"
            )
        return [self._best(each, [part]) for each, part in zip(formula, parts, strict=True)]

    def _part(self, right: sp.Expr, domain: Domain, conditions: tuple[sp.Rel, ...]) -> Part:
        if right.has(*IN_CASES, AppliedUndef):
            raise InputError(f"the {self.name} of this model has no formula that can be checked")
        where = " and ".join(map(str, conditions))
        return Part(f" where {where}" if where else "", right, domain)

    @property
    def _is_condition(self) -> bool:
        return self.name.startswith("condition")

    @cached_property
    def _right(self) -> sp.Expr:
        left, right = self.derivation.equation(self.name).args
        return self._written_out(left - right if self._is_condition else right)

    @cached_property
    def _domain(self) -> Domain:
        """The decisions that the model leaves free, and a time inside the cycle."""
        length, stockout = (self._written_out(each) for each in (T, t_1))
        domain = _SAMPLED
        if self.name in _IN_TIME:
            domain = domain.assuming(Fact.that(t, ">"), Fact.that(length - t, ">"))
        if stockout == t_1 and not self.name.startswith(("best", "least")):
            domain = domain.where(t_1 < length, T if length == T else t_1)
        return domain

    def _as_meant(self, reading: Reading) -> Reading:
        if reading.relation != "=":
            raise InputError(f"the {self.name} is no inequality")
        return reading

    def _verdict(self, reading: Reading, part: Part) -> Verdict:
        """An equation in the decisions is right if it holds just where the derived one does."""
        sides = reading.expressions
        if self._is_condition and not any(side.free_symbols for side in sides):
            raise InputError("write the condition out, as an equation in T and t1")
        if self._is_condition and len(sides) <= 2:
            return self._same_zeros(reading, part, part.right)
        decision = self._written_out(self.derivation.equation(self.name).lhs)
        if self.name in _DECISIONS and len(sides) == 2 and sp.Tuple(*sides).has(decision):
            return self._same_zeros(reading, part, decision - part.right)
        return super()._verdict(reading, part)

    def _same_zeros(self, reading: Reading, part: Part, ours: sp.Expr) -> Verdict:
        """It is enough that the reader's difference is one of the usual multiples of ours."""
        first, *others = reading.sides
        gap = first.expr - sum(side.expr for side in others)
        as_difference = replace(reading, sides=(replace(first, expr=gap),))
        at_stockout = self._written_out(selling().xreplace({t: t_1}))
        length = self._written_out(T)
        for factor in (1, at_stockout / length, at_stockout, length**2):
            for sign in (1, -1):
                multiple = part._replace(right=sign * factor * ours)
                if verdict := super()._verdict(as_difference, multiple):
                    return verdict
        typed = self._written_out(gap)
        goal, as_read = (
            Equivalence.of(sp.Eq(each, 0, evaluate=False), sp.Eq(ours, 0, evaluate=False))
            for each in (worked_out(typed), typed)
        )
        return judge(goal, part.domain, as_read)

    @cached_property
    def _names(self) -> Vocabulary:
        """What a formula may use, and what may stand on its left as the name of the result."""
        ours = (*PARAMETERS, t, r, *self._results, *self.derivation.own_symbols)
        symbols = tuple({symbol.name: symbol for symbol in ours}.values())
        if self.name in _IN_TIME:
            level = (LEVEL(t),) if self.name == "slope" else ()
            return replace(names_for(_IN_TIME[self.name]), symbols=symbols, functions=level)
        if self._is_condition:
            return Vocabulary(symbols, variables=(t,))
        name = _DECISIONS.get(self.name, r"[QSs]|T?C|C_?\d")
        return Vocabulary(symbols, result=f"(?:{name}){_MARKS}", variables=(t,))

    @cached_property
    def _results(self) -> dict[sp.Symbol, str]:
        """The other results that a formula may use, such as S and C_1, and the equation of each."""
        if self.name not in ("level", *QUANTITIES):
            return {}
        taken = {symbol.name for symbol in self.derivation.own_symbols}
        return {
            symbol: name
            for name, symbol in QUANTITIES.items()
            if name not in (self.name, "cost") and symbol.name not in taken
        }

    def _result(self, symbol: sp.Symbol) -> sp.Expr:
        formula = self.derivation.equation(self._results[symbol]).rhs
        if formula.has(*IN_CASES):
            raise InputError(f"{symbol} has several cases in this model, so write it out")
        return formula

    def _written_out(self, expr: sp.Expr) -> sp.Expr:
        """With D/tau for r, with the model's own results for S and the like, and its numbers."""
        used = expr.free_symbols & self._results.keys()
        expr = substituted(expr, {symbol: self._result(symbol) for symbol in used})
        own = self.derivation.own_symbols
        if r.name not in {symbol.name for symbol in own}:
            own = own | {r: meaning_of(r)}
        changed = {symbol: meaning for symbol, meaning in own.items() if symbol != meaning}
        return substituted(expr.xreplace({LEVEL(t): LEVEL_NOW}), changed)


def _cases(
    formula: sp.Basic, domain: Domain, conditions: tuple[sp.Rel, ...] = ()
) -> Iterator[tuple[Any, Domain, tuple[sp.Rel, ...]]]:
    """What the formula is in each case that can occur, where that is, and its conditions."""
    formula = as_cases(formula)
    comparisons = (
        comparison
        for each in sorted(formula.atoms(sp.Piecewise), key=sp.count_ops, reverse=True)
        for comparison in sorted(each.args[0].cond.atoms(sp.Rel), key=str)
        if comparison.free_symbols <= formula.free_symbols and not comparison.has(*IN_CASES)
    )
    if (comparison := next(comparisons, None)) is None:
        yield formula, domain, conditions
        return
    for truth, holding in ((sp.true, comparison), (sp.false, ~comparison)):
        narrower = domain.assuming(Fact.that(holding.gts - holding.lts, ">"))
        if not is_empty(narrower):
            case = formula.xreplace({comparison: truth})
            yield from _cases(case, narrower, (*conditions, holding))
