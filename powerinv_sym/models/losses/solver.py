"""The solver for `Losses`: its marginal costs, handed to the common iteration."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, inf, sqrt
from typing import NamedTuple

from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.models.losses import formulas
from powerinv_sym.models.losses.stock import DecayingStock, LastingStock
from powerinv_sym.models.marginal_solver import MarginalSolver
from powerinv_sym.models.policy import CycleTotals, LossesPolicy, losses_fields, require_shelf_life
from powerinv_sym.numeric.certificate import Certificate
from powerinv_sym.numeric.compiling import Formula, compile_rational
from powerinv_sym.numeric.dinkelbach import Round, iterate
from powerinv_sym.numeric.policy import Policy
from powerinv_sym.printing.tables import show
from powerinv_sym.symbols import beta, j, lam, pi, w


class _StockoutFormulas(NamedTuple):
    """Exact functions of (p, beta, pi), and of j or a trial average cost."""

    marginal_cost: Formula
    total: Formula
    periods_below: Formula
    backlogging: Formula
    lost: Formula
    backlog: Formula


@cache
def _stockout() -> _StockoutFormulas:
    return _StockoutFormulas(
        marginal_cost=compile_rational(formulas.stockout_period(), beta, pi, j),
        total=compile_rational(formulas.stockout_total(), beta, pi, j),
        periods_below=compile_rational(formulas.stockout_below(), beta, pi, lam),
        backlogging=compile_rational(w * formulas.shortage_area(), beta, pi, j),
        lost=compile_rational(formulas.lost(), beta, pi, j),
        backlog=compile_rational(formulas.backlog(), beta, pi, j),
    )


@dataclass(frozen=True)
class LossesSolver(MarginalSolver):
    """One shop's costs, in fractions."""

    decay: Fraction
    waste_cost: Fraction
    shelf_life: int | None
    waiting_share: Fraction
    lost_sale_cost: Fraction

    @cached_property
    def _stock(self) -> LastingStock | DecayingStock:
        if self.decay == 0:
            return LastingStock(self.p)
        return DecayingStock(self.p, self.decay, self.waste_cost)

    @property
    def most_stocked(self) -> float:
        return inf if self.shelf_life is None else self.shelf_life

    @property
    def are_exact(self) -> bool:
        return self.decay == 0

    def stocked(self, m: int) -> Fraction:
        return self._stock.marginal_cost(m)

    def stocked_total(self, m: int) -> Fraction:
        return self._stock.total(m)

    def stocked_below(self, trial: Fraction) -> int:
        count = self._stock.periods_below(trial)
        return count if self.shelf_life is None else min(count, self.shelf_life)

    def stockout(self, j: int) -> Fraction:
        return self._at(_stockout().marginal_cost, j)

    def stockout_total(self, j: int) -> Fraction:
        return self._at(_stockout().total, j)

    def stockout_below(self, trial: Fraction) -> int:
        if self.waiting_share == 0:  # They all cost the same, so `best_policy` decides at once.
            return 0
        return max(ceil(self._at(_stockout().periods_below, trial)), 0)

    def first_trial(self, least_m: int) -> Fraction:
        """Roughly the cost under steady demand."""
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
        rounds, closing = iterate(self, least_m=1), self._closing_cost()
        never_stocking_is_free = least_m == 0 and self.p.A == 0
        if never_stocking_is_free and rounds[-1].cost >= closing:
            rounds = (*rounds, Round(closing, 1, 0, closing))
        elif rounds[-1].cost > closing:
            reason = (
                "No cycle is best. No customer waits, and ever longer shortages bring the cost "
                f"ever nearer to that of closing the shop, {show(closing)} per unit time, which is "
                "cheaper than any."
            )
            return NoBestCycle(float(closing), reason)
        return self.policy(Certificate(self, least_m, rounds))

    def policy(self, certificate: Certificate) -> LossesPolicy:
        p, k, m = self.p, certificate.rounds[-1].k, certificate.rounds[-1].m
        spoiled, lost = self._stock.spoiled(m), self._at(_stockout().lost, k - m)
        totals = CycleTotals(
            spoiled=spoiled,
            lost=lost,
            backlog=self._at(_stockout().backlog, k - m),
            holding=self._stock.holding(m) * p.tau,
            backlogging=self._at(_stockout().backlogging, k - m),
            spoilage=self.waste_cost * spoiled,
            lost_sales=self.lost_sale_cost * lost,
        )
        closing = self._closing_cost() if self.waiting_share < 1 else None
        is_exact = self.are_exact or m == 0
        fields = losses_fields(p, k, m, certificate.average, is_exact, totals, closing)
        return LossesPolicy(**fields, certificate=certificate)

    def _at(self, formula: Formula, value: int | Fraction) -> Fraction:
        return formula(self.p, self.waiting_share, self.lost_sale_cost, value)

    def _closing_cost(self) -> Fraction:
        """The cost per unit time of turning every customer away: a stockout with beta = 0."""
        return _stockout().marginal_cost(self.p, 0, self.lost_sale_cost, 1)
