"""The solver for `CustomModel`: the cost of one customer, added up and handed to the iteration."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

import sympy as sp

from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.custom.customers import STOCKED, STOCKOUT, CycleSide
from powerinv_sym.models.by_formula.custom.optimum import (
    CycleCosts,
    iterate_to_proved_optimum,
    search_for_optimum,
)
from powerinv_sym.models.by_formula.custom.period_means import period_means
from powerinv_sym.models.by_formula.custom.policy import CustomPolicy
from powerinv_sym.models.by_formula.custom.sequences import CostSequence, as_fraction
from powerinv_sym.models.by_formula.one_customer.formulas import ModelFormulas
from powerinv_sym.models.by_formula.one_customer.piece_functions import TOO_LARGE
from powerinv_sym.models.by_formula.one_customer.shapes import sale_cost_shape, stockout_cost_shape
from powerinv_sym.models.by_formula.one_customer.solving import (
    checked_sale_and_arrival,
    no_best_cycle,
)
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.models.periods import PeriodSolver
from powerinv_sym.models.policy import CycleTotals, losses_policy_fields, require_shelf_life
from powerinv_sym.numeric.certificate import Certificate
from powerinv_sym.numeric.dinkelbach import Round
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.printing.tables import format_value


@dataclass(frozen=True)
class CustomSolver(PeriodSolver):
    """The solver of a `CustomModel` in one shop. The `formulas` have the shop's numbers in them."""

    p: Parameters
    formulas: ModelFormulas
    shelf_life: int | None

    @property
    def _max_age(self) -> sp.Expr:
        """The greatest age at which an item may be sold, in units of time."""
        return sp.oo if self.shelf_life is None else sp.Rational(self.shelf_life * self.p.tau)

    @cached_property
    def costs(self) -> CycleCosts:
        """The cost of an order, and the marginal costs of both sides of the cycle."""
        p, (sale, arrival) = self.p, checked_sale_and_arrival(self.formulas, self._max_age)
        stock = CostSequence(
            sale.cost,
            STOCKED,
            p,
            sale_cost_shape(sale, self._max_age),
            most_periods=self.shelf_life or inf,
        )
        shortage = CostSequence(arrival.cost, STOCKOUT, p, stockout_cost_shape(self.formulas))
        return CycleCosts(p.A / p.tau, stock, shortage)

    def integer_cost(self, k: int, m: int) -> float:
        require_shelf_life(m, self.shelf_life)
        return float(self._average_cost(k, m))

    def best_policy(self, least_m: int) -> CustomPolicy | NoBestCycle:
        costs, searched = self.costs, None
        _require_no_overflow(costs.stock.tally.total(least_m), 1, least_m)
        if all(side.shape.is_proved for side in costs.sides):
            rounds = iterate_to_proved_optimum(costs, least_m)
        else:
            rounds, reach = search_for_optimum(costs, least_m)
            searched = (1, reach)
        if rounds is None:
            limit = min(side.limit for side in costs.sides if side.limit is not None)
            return no_best_cycle(float(limit), f"k up to {searched[1]:,}" if searched else "")
        certificate = None if searched else Certificate(costs, least_m, rounds)
        return CustomPolicy(
            **self._policy_fields(rounds[-1]),
            certificate=certificate,
            optimality="tested" if searched else "proved",
            searched=searched,
        )

    def _average_cost(self, k: int, m: int) -> Fraction:
        """Return the cost per unit time of the policy (k, m)."""
        for side, count in zip(self.costs.sides, (m, k - m), strict=True):
            _require_no_overflow(side.tally.total(count), k, m)
        return self.costs.average_cost(m, k - m)

    def _policy_fields(self, best: Round) -> dict[str, Any]:
        """Return the lot, levels, losses and costs of a round's policy, by attribute name."""
        p, k, m = self.p, best.k, best.m
        sale, arrival = checked_sale_and_arrival(self.formulas, self._max_age)

        def added_up(quantity: sp.Expr, side: CycleSide) -> Fraction:
            count, end = (m, self._max_age) if side == STOCKED else (k - m, sp.oo)
            total = period_means(quantity, side, p.tau, p.n, end).total(count)
            _require_no_overflow(total, k, m)
            return p.D * total

        spoiled, lost = added_up(sale.spoiled, STOCKED), added_up(arrival.lost, STOCKOUT)
        totals = CycleTotals(
            holding=added_up(sale.holding, STOCKED),
            backlogging=added_up(arrival.backlogging, STOCKOUT),
            spoiled=spoiled,
            lost=lost,
            backlog=added_up(arrival.waits, STOCKOUT),
            spoilage=as_fraction(self.formulas.waste_cost) * spoiled,
            lost_sales=as_fraction(self.formulas.lost_sale_cost) * lost,
        )
        price = as_fraction(self.formulas.lost_sale_cost)
        closing = None if arrival.lost == 0 else price * p.D / p.tau
        sides = zip(self.costs.sides, (m, k - m), strict=True)
        is_exact = all(side.tally.is_exact or count == 0 for side, count in sides)
        return losses_policy_fields(p, k, m, self._average_cost(k, m), is_exact, totals, closing)


def _require_no_overflow(total: Fraction, k: int, m: int) -> None:
    if total >= TOO_LARGE:
        raise InputError(
            "with these formulas, "
            f"the stock or the cost of the policy ({format_value(k)}, {format_value(m)}) is "
            "too large to compute"
        )
