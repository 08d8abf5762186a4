"""The best cycle for two sequences of marginal costs that may level off, or fall."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from powerinv_sym.errors import InputError
from powerinv_sym.models.by_formula.custom.sequences import (
    LAST_SAMPLE,
    CostSequence,
    growing_blocks,
)
from powerinv_sym.numeric.dinkelbach import Round, cycle_below, iterate
from powerinv_sym.numeric.marginal_costs import LONGEST_CYCLE, MarginalCosts

_LOOK_AHEAD = 512  # From this length on, it pays to ask whether the cycle will ever end.
_FIRST_REACH = 200
_TOO_LONG = (
    f"the best cycle, if there is one, has more than {LONGEST_CYCLE:,} periods with stock or "
    "without, which is the limit for this model. A longer basic period tau would need fewer"
)


@dataclass(frozen=True)
class CycleCosts(MarginalCosts):
    """The cost of an order, and the marginal costs with stock and without."""

    order: Fraction
    stock: CostSequence
    shortage: CostSequence

    def ordering(self) -> Fraction:
        return self.order

    def stocked_marginal_cost(self, m: int) -> Fraction:
        return self.stock.marginal_cost(m)

    def stockout_marginal_cost(self, j: int) -> Fraction:
        return self.shortage.marginal_cost(j)

    def stocked_total(self, m: int) -> Fraction:
        return self.stock.total(m)

    def stockout_total(self, j: int) -> Fraction:
        return self.shortage.total(j)

    @property
    def max_stocked_periods(self) -> float:
        return self.stock.most_periods

    @property
    def are_exact(self) -> bool:
        return self.stock.tally.is_exact and self.shortage.tally.is_exact

    @property
    def stockout_floor(self) -> Fraction | None:
        return self.shortage.limit if self.shortage.shape.falls else None

    @property
    def sides(self) -> tuple[CostSequence, CostSequence]:
        """The marginal costs with stock, and those of the stockout periods."""
        return self.stock, self.shortage

    @property
    def ceiling(self) -> Fraction | float:
        """The cost that ever longer cycles come down to, so that no best cycle costs more."""
        return min((s.ceiling for s in self.sides if s.ceiling is not None), default=inf)

    def none_costs_less(self, trial: Fraction, least_m: int) -> bool:
        """Return whether no cycle costs less than `trial`: its periods save less than an order."""
        to_pay = self.order
        if least_m and self.stocked_marginal_cost(1) > trial:
            to_pay += self.stocked_marginal_cost(1) - trial
        return sum(side.most_saving(trial) for side in self.sides) < to_pay


@dataclass(frozen=True)
class _CostsWithFirstTrial(CycleCosts):
    """Sequences of a proved shape, with a trial cost that some cycle is known to reach."""

    trial: Fraction

    def first_trial(self, least_m: int) -> Fraction:
        return self.trial


def iterate_to_proved_optimum(costs: CycleCosts, least_m: int) -> tuple[Round, ...] | None:
    """Run Dinkelbach's iteration on costs of a proved shape. Return None if no cycle is best.

    A trial cost that is far too high would lead to a cycle that is far too long. So the trial is
    first raised from below, until the periods under it can pay for the order.
    """
    reach = 1
    while True:
        trial = _highest_trial_within(costs, reach)
        k, m = cycle_below(costs, trial, least_m)
        if (average := costs.average_cost(m, k - m)) <= trial:
            return iterate(_CostsWithFirstTrial(costs.order, *costs.sides, average), least_m)
        if trial == costs.ceiling:
            return None
        if reach >= _LOOK_AHEAD:
            # Stop if no cycle that can be added up has a cost low enough to be the best.
            highest = _highest_trial_within(costs, inf)
            if highest != inf and (trial >= highest or costs.none_costs_less(highest, least_m)):
                _require_no_best_cycle(costs, least_m)
                return None
        reach *= 2


def _highest_trial_within(costs: CycleCosts, reach: float) -> Fraction:
    """Return the highest trial cost with at most `reach` periods below it on each side.

    A side that cannot add up so many periods has its own lower limit.
    """
    trials = [costs.ceiling]
    for side in costs.sides:
        longest = min(reach, side.tally.longest)
        if longest < side.most_periods:
            trials.append(side.marginal_cost(int(longest) + 1))
    return min(trials)  # type: ignore[return-value]


def _require_no_best_cycle(costs: CycleCosts, least_m: int) -> None:
    """Raise `InputError` unless it is plain that no cycle costs less than the ceiling."""
    ceiling = costs.ceiling
    if not (
        isinstance(ceiling, Fraction)
        and all(side.saves_a_finite_amount(ceiling) for side in costs.sides)
        and costs.none_costs_less(ceiling, least_m)
    ):
        raise InputError(_TOO_LONG)


@dataclass(frozen=True)
class _TruncatedCosts(CycleCosts):
    """Sequences of any shape, cut short. Every count of periods is tried."""

    reach: int

    def count_stocked_below(self, trial: Fraction) -> int:
        return _most_saving_count(self.stock, trial, self.reach)

    def count_stockout_below(self, trial: Fraction) -> int:
        return _most_saving_count(self.shortage, trial, self.reach)


def _most_saving_count(side: CostSequence, trial: Fraction, reach: int) -> int:
    """Return the number of periods, up to `reach`, that saves the most against `trial`."""
    counts = range(int(min(reach, side.most_periods)) + 1)
    return min(counts, key=lambda count: side.total(count) - trial * count)


def search_for_optimum(costs: CycleCosts, least_m: int) -> tuple[tuple[Round, ...] | None, int]:
    """Run Dinkelbach's iteration over every cycle up to some length, for costs of any shape.

    Return its rounds, or None if no cycle is best, and that length. The length grows for as long as
    a sample of the later periods has a cheap one.
    """
    reach = _FIRST_REACH
    while True:
        rounds = iterate(_TruncatedCosts(costs.order, *costs.sides, reach), least_m)
        best = rounds[-1].cost
        line = min(best, costs.ceiling)
        if all(cost >= line for side in costs.sides for cost in _later_marginal_costs(side, reach)):
            if best > costs.ceiling:
                return None, reach
            if rounds[-1].k <= reach:
                return rounds, reach
        highest = _highest_trial_within(costs, LONGEST_CYCLE)
        if reach == LONGEST_CYCLE or (best > highest and costs.none_costs_less(highest, least_m)):
            _require_no_best_cycle(costs, least_m)
            return None, reach
        reach = min(4 * reach, LONGEST_CYCLE)


def _later_marginal_costs(side: CostSequence, reach: int) -> Iterator[Fraction]:
    """Yield the marginal costs of some periods past `reach`, ever further apart."""
    last = min(side.most_periods, LAST_SAMPLE)
    blocks = growing_blocks(reach + 1, last)
    return (side.marginal_cost(first) for first, _ in blocks if first > reach)
