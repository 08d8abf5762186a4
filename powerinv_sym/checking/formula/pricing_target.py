"""The profit, the return and the condition on the price, as targets for a typed formula."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from powerinv_sym.algebra.binding import substitute
from powerinv_sym.algebra.proving.domain import Domain, Sample
from powerinv_sym.algebra.proving.verdict import Verdict
from powerinv_sym.algebra.reading.formulas import Reading
from powerinv_sym.algebra.reading.vocabulary import Vocabulary
from powerinv_sym.checking.formula.model_target import ModelTarget
from powerinv_sym.checking.formula.target import TargetCase
from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.one_customer.pieces import PIECEWISE_TYPES
from powerinv_sym.models.periods import PeriodModel
from powerinv_sym.models.pricing.demand import PRICE
from powerinv_sym.models.pricing.derivation import UNIT_COST, PricingDerivation
from powerinv_sym.symbolic.domains import ANYWHERE, POLICIES
from powerinv_sym.symbolic.vocabulary import PARAMETERS, meaning_of
from powerinv_sym.symbols import D, T, k, m, r, t_1, tau

_DEMAND, _SLOPE = sp.symbols("D_0 D_p", real=True)  # For D(p) and D'(p).
_CYCLES = Domain(samples=(*ANYWHERE.samples, Sample(T, 3), Sample(t_1, 2))).where(t_1 < T, T)


@dataclass(frozen=True)
class PricingTarget(ModelTarget):
    """A named equation of `Pricing`."""

    name: str
    derivation: PricingDerivation

    @property
    def _has_periods(self) -> bool:
        return isinstance(self.derivation._inner, PeriodModel)

    @cached_property
    def _meanings(self) -> dict[sp.Symbol, sp.Expr]:
        """What each symbol of a typed formula stands for. A user's own letter comes before ours."""
        demand, unit_cost = self.derivation._demand, self.derivation._unit_cost
        ours = {each: each for each in (*PARAMETERS, PRICE)} | {
            r: demand / tau,
            UNIT_COST: unit_cost,
        }
        ours |= {k: k, m: m, T: meaning_of(T)} if self._has_periods else {}
        ours |= {_DEMAND: demand, _SLOPE: demand.diff(PRICE)}
        if not demand.has(D):
            ours[D] = demand
        own = getattr(self.derivation._inner.derivation(), "own_symbols", {})
        own |= {each: each for each in demand.free_symbols | unit_cost.free_symbols}
        for name, value in self.derivation._constants.items():
            own[sp.Symbol(name, positive=True)] = sp.Rational(value)
        by_name = {symbol.name: (symbol, meaning) for symbol, meaning in (ours | own).items()}
        return dict(by_name.values())

    @cached_property
    def vocabulary(self) -> Vocabulary:
        left = r"(?:Pi|pi|P|TP|B|R|ROI|roi|profit)(?:\([\w,]*\))?"
        if self.name == "condition_price":
            return Vocabulary(tuple(self._meanings))
        return Vocabulary(tuple(self._meanings), result=left)

    def expand_names(self, expr: sp.Expr) -> sp.Expr:
        return substitute(expr, {name: x for name, x in self._meanings.items() if name != x})

    def split_by_case(self, formula: Any) -> list[tuple[Any, list[TargetCase]]]:
        if isinstance(formula, str):
            formula = re.sub(r"\bD ?['′](?:\(p\))?", " D_p ", formula).replace("D(p)", " D_0 ")
        left, right = self.derivation.equation(self.name).args
        derived = left if self.name == "condition_price" else right
        if derived.has(*PIECEWISE_TYPES, AppliedUndef):
            raise InputError(f"the {self.name} of this model has no formula that can be checked")
        by_name = {symbol.name: symbol for symbol in self._meanings}
        derived = derived.xreplace({x: by_name.get(x.name, x) for x in derived.free_symbols})
        return [(formula, [TargetCase(derived, POLICIES if self._has_periods else _CYCLES)])]

    def judge(self, reading: Reading, case: TargetCase) -> Verdict:
        if self.name == "condition_price" and len(reading.sides) <= 2:
            return self.judge_same_solutions(reading, case, case.derived, factors=(1, 1 / tau))
        return super().judge(reading, case)
