"""The named results of `ContinuousCycle`, as targets for a typed formula."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import substitute
from powerinv_sym.algebra.facts import Fact
from powerinv_sym.algebra.proving.domain import Domain, Sample
from powerinv_sym.algebra.proving.prover import is_empty
from powerinv_sym.algebra.proving.verdict import Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.formula.model_target import (
    LEVEL_NOW,
    ModelTarget,
    solve_for_slope,
)
from powerinv_sym.checking.formula.paper_target import vocabulary_of
from powerinv_sym.checking.formula.target import TargetCase
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.cycle.derivation import QUANTITIES, CycleDerivation
from powerinv_sym.models.by_formula.cycle.formulas import demand_slope
from powerinv_sym.models.by_formula.one_customer.pieces import PIECEWISE_TYPES, rewrite_as_piecewise
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbolic.level import LEVEL
from powerinv_sym.symbolic.vocabulary import PARAMETERS, meaning_of
from powerinv_sym.symbols import T, r, t, t_1

_PAPER_NUMBERS = {"slope": 1, "level": 4}  # Their left sides are written as the paper's are.
_DECISIONS = {"best_t1": "t_?1", "best_T": "T"}
# What may follow the name of a result, as in T*, Q_0 or C(T, t1).
_NAME_SUFFIX = r"(?:\^?\(?\*\)?|_0|_opt)?(?:\([\w,]*\))?"
_SAMPLED = Domain(samples=(*ANYWHERE.samples, Sample(T, 3), Sample(t_1, 2)))


@dataclass(frozen=True)
class CycleTarget(ModelTarget):
    """A named equation of a cycle of any length. A condition is kept as left side minus right."""

    name: str
    derivation: CycleDerivation

    def split_by_case(self, formula: Any) -> list[tuple[Any, list[TargetCase]]]:
        if isinstance(formula, sp.Basic) and formula.has(*PIECEWISE_TYPES):
            both = _split_at_conditions(sp.Tuple(formula, self._derived), self._domain)
            return [
                (given, [self._case(derived, domain, conditions)])
                for (given, derived), domain, conditions in both
            ]
        cases = [self._case(*each) for each in _split_at_conditions(self._derived, self._domain)]
        if not isinstance(formula, tuple | list | sp.Tuple):
            return [(formula, cases)]
        if len(formula) != len(cases):
            raise InputError(
                f"give one formula, or one for each case: {self.name} has {len(cases)}"
            )
        return [(each, [case]) for each, case in zip(formula, cases, strict=True)]

    def _case(self, derived: sp.Expr, domain: Domain, conditions: tuple[sp.Rel, ...]) -> TargetCase:
        """Make the case that holds under these conditions, or refuse one with no plain formula."""
        if derived.has(*PIECEWISE_TYPES, AppliedUndef):
            raise InputError(f"the {self.name} of this model has no formula that can be checked")
        where = " and ".join(map(str, conditions))
        return TargetCase(derived, domain, f" where {where}" if where else "")

    @property
    def _is_condition(self) -> bool:
        return self.name.startswith("condition")

    @cached_property
    def _derived(self) -> sp.Expr:
        """The equation's right side or, for a condition, the difference of its two sides."""
        left, right = self.derivation.equation(self.name).args
        return self.expand_names(left - right if self._is_condition else right)

    @cached_property
    def _domain(self) -> Domain:
        """The values of T and t1 that the model allows, with a time t inside the cycle."""
        length, stockout = (self.expand_names(each) for each in (T, t_1))
        domain = _SAMPLED
        if self.name in _PAPER_NUMBERS:
            domain = domain.assuming(Fact.that(t, ">"), Fact.that(length - t, ">"))
        if stockout == t_1 and not self.name.startswith(("best", "least")):
            domain = domain.where(t_1 < length, T if length == T else t_1)
        return domain

    def judge(self, reading: Reading, case: TargetCase) -> Verdict:
        """Compare with one case. An equation in T and t1 is right if it has the same solutions."""
        reading = solve_for_slope(reading)
        sides = reading.expressions
        if self._is_condition and not any(side.free_symbols for side in sides):
            raise InputError("write the condition out, as an equation in T and t1")
        if self._is_condition and len(sides) <= 2:
            return self.judge_same_solutions(reading, case, case.derived, self._usual_factors)
        decision = self.expand_names(self.derivation.equation(self.name).lhs)
        if self.name in _DECISIONS and len(sides) == 2 and sp.Tuple(*sides).has(decision):
            gap = decision - case.derived
            return self.judge_same_solutions(reading, case, gap, self._usual_factors)
        return super().judge(reading, case)

    @cached_property
    def _usual_factors(self) -> tuple[sp.Expr, ...]:
        """The factors by which a condition, as people write it, most often differs from ours."""
        at_stockout = self.expand_names(demand_slope().xreplace({t: t_1}))
        length = self.expand_names(T)
        return (1, at_stockout / length, at_stockout, length**2)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        ours = (*PARAMETERS, t, r, *self._named_results, *self.derivation.own_symbols)
        symbols = tuple({symbol.name: symbol for symbol in ours}.values())
        if self.name in _PAPER_NUMBERS:
            level = (LEVEL(t),) if self.name == "slope" else ()
            return replace(
                vocabulary_of(_PAPER_NUMBERS[self.name]), symbols=symbols, functions=level
            )
        if self._is_condition:
            return Vocabulary(symbols, variables=(t,))
        name = _DECISIONS.get(self.name, r"[QSs]|T?C|C_?\d")
        return Vocabulary(symbols, result=f"(?:{name}){_NAME_SUFFIX}", variables=(t,))

    @cached_property
    def _named_results(self) -> dict[sp.Symbol, str]:
        """The other results that a formula may use, such as S and C_1, and the equation of each."""
        if self.name not in ("level", *QUANTITIES):
            return {}
        taken = {symbol.name for symbol in self.derivation.own_symbols}
        return {
            symbol: name
            for name, symbol in QUANTITIES.items()
            if name not in (self.name, "cost") and symbol.name not in taken
        }

    def _formula_for(self, symbol: sp.Symbol) -> sp.Expr:
        """The model's formula for a named result such as S. One in several cases is refused."""
        formula = self.derivation.equation(self._named_results[symbol]).rhs
        if formula.has(*PIECEWISE_TYPES):
            raise InputError(f"{symbol} has several cases in this model, so write it out")
        return formula

    def expand_names(self, expr: sp.Expr) -> sp.Expr:
        """Replace r by D/tau, S and the like by the model's results, and put in its numbers."""
        used = expr.free_symbols & self._named_results.keys()
        expr = substitute(expr, {symbol: self._formula_for(symbol) for symbol in used})
        own = self.derivation.own_symbols
        if r.name not in {symbol.name for symbol in own}:
            own = own | {r: meaning_of(r)}
        changed = {symbol: meaning for symbol, meaning in own.items() if symbol != meaning}
        return substitute(expr.xreplace({LEVEL(t): LEVEL_NOW}), changed)


def _split_at_conditions(
    formula: sp.Basic, domain: Domain, conditions: tuple[sp.Rel, ...] = ()
) -> Iterator[tuple[Any, Domain, tuple[sp.Rel, ...]]]:
    """Yield each case of a piecewise formula that can occur, with its domain and conditions."""
    formula = rewrite_as_piecewise(formula)
    comparisons = (
        comparison
        for each in sorted(formula.atoms(sp.Piecewise), key=sp.count_ops, reverse=True)
        for comparison in sorted(each.args[0].cond.atoms(sp.Rel), key=str)
        if comparison.free_symbols <= formula.free_symbols and not comparison.has(*PIECEWISE_TYPES)
    )
    if (comparison := next(comparisons, None)) is None:
        yield formula, domain, conditions
        return
    for truth, holding in ((sp.true, comparison), (sp.false, ~comparison)):
        narrower = domain.assuming(Fact.that(holding.gts - holding.lts, ">"))
        if not is_empty(narrower):
            case = formula.xreplace({comparison: truth})
            yield from _split_at_conditions(case, narrower, (*conditions, holding))
