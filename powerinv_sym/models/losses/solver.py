"""The solver for `Losses`, which hands its marginal costs to Dinkelbach's iteration."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, inf, sqrt

import sympy as sp

from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.models.losses import formulas
from powerinv_sym.models.losses.stock import DeterioratingStock, NonPerishableStock
from powerinv_sym.models.marginal_solver import MarginalSolver
from powerinv_sym.models.policy import (
    CycleTotals,
    LossesPolicy,
    losses_policy_fields,
    require_shelf_life,
)
from powerinv_sym.numeric.certificate import Certificate
from powerinv_sym.numeric.compiling import exact_value
from powerinv_sym.numeric.dinkelbach import Round, iterate
from powerinv_sym.numeric.policy import Policy
from powerinv_sym.printing.tables import format_value


@dataclass(frozen=True)
class LossesSolver(MarginalSolver):
    """The marginal costs and the optimum of `Losses` for one shop, in fractions."""

    decay: Fraction
    waste_cost: Fraction
    shelf_life: int | None
    waiting_share: Fraction
    lost_sale_cost: Fraction

    @cached_property
    def _stock(self) -> NonPerishableStock | DeterioratingStock:
        if self.decay == 0:
            return NonPerishableStock(self.p)
        return DeterioratingStock(self.p, self.decay, self.waste_cost)

    @property
    def max_stocked_periods(self) -> float:
        return inf if self.shelf_life is None else self.shelf_life

    @property
    def are_exact(self) -> bool:
        return self.decay == 0

    def stocked_marginal_cost(self, m: int) -> Fraction:
        return self._stock.marginal_cost(m)

    def stocked_total(self, m: int) -> Fraction:
        return self._stock.total_cost(m)

    def count_stocked_below(self, trial: Fraction) -> int:
        count = self._stock.periods_below(trial)
        return count if self.shelf_life is None else min(count, self.shelf_life)

    def stockout_marginal_cost(self, j: int) -> Fraction:
        return self._evaluate(formulas.stockout_marginal_cost(), j=j)

    def stockout_total(self, j: int) -> Fraction:
        return self._evaluate(formulas.stockout_total(), j=j)

    def count_stockout_below(self, trial: Fraction) -> int:
        if self.waiting_share == 0:  # All cost the same, and `best_policy` handles that case.
            return 0
        return max(ceil(self._evaluate(formulas.stockout_periods_below(), lam=trial)), 0)

    def first_trial(self, least_m: int) -> Fraction:
        """Estimate the least cost by the EOQ formula. It is typed, and affects only the speed."""
        holding = float(self.p.h + self.waste_cost * self.decay)
        waiting = float(self.waiting_share * self.p.w)
        if waiting == 0:
            slope = holding
        elif self.decay or self.shelf_life:  # Stock is cut short, so a long cycle is all stockout.
            slope = waiting
        else:
            slope = 1 / (1 / holding + 1 / waiting)
        return Fraction(sqrt(2 * float(self.p.A) / float(self.p.tau) * float(self.p.D) * slope))

    def integer_cost(self, k: int, m: int) -> float:
        require_shelf_life(m, self.shelf_life)
        return super().integer_cost(k, m)

    def best_policy(self, least_m: int) -> Policy | NoBestCycle:
        if self.waiting_share > 0:
            return super().best_policy(least_m)
        # No customer waits, so every stockout period adds the cost of closing the shop.
        rounds, closing = iterate(self, least_m=1), self._evaluate(formulas.closing_cost())
        never_stocking_is_free = least_m == 0 and self.p.A == 0
        if never_stocking_is_free and rounds[-1].cost >= closing:
            rounds = (*rounds, Round(closing, 1, 0, closing))
        elif rounds[-1].cost > closing:
            reason = (
                "No cycle is best. No customer waits, and ever longer shortages bring the cost "
                "ever nearer to that of closing the shop, "
                f"{format_value(closing)} per unit time, which is "
                "cheaper than any."
            )
            return NoBestCycle(float(closing), reason)
        return self.certified_policy(Certificate(self, least_m, rounds))

    def certified_policy(self, certificate: Certificate) -> LossesPolicy:
        p, k, m = self.p, certificate.rounds[-1].k, certificate.rounds[-1].m
        spoiled, lost = self._stock.spoiled(m), self._evaluate(formulas.lost_sales(), j=k - m)
        totals = CycleTotals(
            spoiled=spoiled,
            lost=lost,
            backlog=self._evaluate(formulas.backlog(), j=k - m),
            holding=p.h * self._stock.area(m),
            backlogging=p.w * self._evaluate(formulas.shortage_area(), j=k - m),
            spoilage=self.waste_cost * spoiled,
            lost_sales=self.lost_sale_cost * lost,
        )
        closing = self._evaluate(formulas.closing_cost()) if self.waiting_share < 1 else None
        is_exact = self.are_exact or m == 0
        fields = losses_policy_fields(p, k, m, certificate.average, is_exact, totals, closing)
        return LossesPolicy(**fields, certificate=certificate)

    def _evaluate(self, expr: sp.Expr, **values: int | Fraction) -> Fraction:
        """Evaluate a formula for the stockout exactly, with this model's beta and pi."""
        return exact_value(expr, self.p, beta=self.waiting_share, pi=self.lost_sale_cost, **values)
