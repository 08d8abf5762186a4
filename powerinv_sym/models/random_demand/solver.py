"""The solver for `RandomDemand`."""

import warnings
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from powerinv_sym.errors import InputError
from powerinv_sym.models.interface import Solver, StockCurve
from powerinv_sym.models.random_demand import distribution
from powerinv_sym.models.random_demand.certificate import RuleCertificate
from powerinv_sym.models.random_demand.decisions import Rule
from powerinv_sym.models.random_demand.distribution import Distribution
from powerinv_sym.models.random_demand.limits import require_within_limit
from powerinv_sym.models.random_demand.policy import RandomPolicy
from powerinv_sym.models.random_demand.rules import RuleCosts
from powerinv_sym.models.random_demand.search import optimal_cycle
from powerinv_sym.models.random_demand.simulation import simulated_curve
from powerinv_sym.numeric.arguments import SMALLEST
from powerinv_sym.numeric.exact import optimal_policy
from powerinv_sym.numeric.parameters import Parameters

_MEAN_TOLERANCE = 0.01
# With this pattern index all demand comes as a period opens, so its mean level is its closing one.
_ALL_AT_OPENING = 10**15
_SPAN_ALLOWANCE = 3  # An optimal S - s may exceed the paper's lot, and `cost` must accept it.


class RandomSolver(Solver[Rule]):
    """Prices and optimises (s, S) rules in one shop."""

    def __init__(
        self,
        p: Parameters,
        totals: Mapping[int, float] | None,
        sd: Fraction | None,
        lead_time: int,
        end_of_period: bool,
    ) -> None:
        self._p, self.period_demand = p, _period_demand(p, totals, sd)
        self.lead_time = lead_time
        self._charged = p.replace(n=_ALL_AT_OPENING) if end_of_period else p
        # A normal or a Poisson demand can take any value, though its far tails are cut off here.
        self._may_skip_positions = totals is not None or sd == 0

    def cost(self, decisions: Rule) -> float:
        require_within_limit("an order", (decisions.S - decisions.s) / _SPAN_ALLOWANCE)
        return self._kept_rule_costs.cycle(decisions.s, decisions.S).cost

    def optimum(self) -> RandomPolicy:
        p = self._p
        # The paper's lot tells how far the search would go, so a refusal need not wait for it.
        require_within_limit("an order", optimal_policy(p, least_m=0).Q)
        costs = self.rule_costs()
        best = optimal_cycle(costs)
        if self._may_skip_positions:
            best = best._replace(s=costs.highest_equal_s(best.s, best.S))
        averages = costs.long_run_averages(best.s, best.S)
        return RandomPolicy(
            s=best.s,
            S=best.S,
            T=best.periods * float(p.tau),
            Q=best.periods * self.period_demand.mean,
            mean_demand=self.period_demand.mean,
            cost=best.cost,
            holding=float(p.h) * averages.stock,
            backlogging=float(p.w) * averages.backlog,
            ordering=costs.ordering / best.periods,
            fill_rate=averages.fill_rate,
            certificate=RuleCertificate(self.rule_costs, best.s, best.S),
        )

    def stock_curve(self, decisions: Rule) -> StockCurve:
        return simulated_curve(self._p, self.period_demand, self.lead_time, decisions)

    @cached_property
    def _kept_rule_costs(self) -> RuleCosts:
        """The tables of `rule_costs`, built once for all the rules that are priced."""
        return self.rule_costs()

    def rule_costs(self) -> RuleCosts:
        """Build the tables that price this shop's (s, S) rules."""
        negligible = _negligible_probability(self._p)
        lead = distribution.sum_of_periods(self.period_demand, self.lead_time, negligible)
        return RuleCosts(self._charged, self.period_demand, lead)


def _negligible_probability(p: Parameters) -> float:
    """Return a probability too small to show in a cost, even times the larger of h and w."""
    return 1e-17 * float(min(p.h / p.w, p.w / p.h)) * min(float(p.D), 1)


def _period_demand(
    p: Parameters, totals: Mapping[int, float] | None, sd: Fraction | None
) -> Distribution:
    """Build the distribution of a period's demand: as observed, normal, or else Poisson."""
    negligible = _negligible_probability(p)
    if totals is not None:
        total = distribution.from_probabilities(totals)
        if abs(total.mean - p.D) > _MEAN_TOLERANCE * p.D * (1 + 1e-12):
            raise InputError(
                f"the totals have the mean {total.mean:.6g}, which is more than 1% from D = "
                f"{float(p.D):.6g}. D must be their mean"
            )
    elif sd is not None:
        total = distribution.rounded_normal(float(p.D), float(sd or SMALLEST), negligible)
        if abs(total.mean - p.D) > _MEAN_TOLERANCE * p.D and total.maximum > 0:
            warnings.warn(
                f"the mean demand is {total.mean:.4g}, and not D = {float(p.D):.6g}, because a "
                "normal demand is rounded and what falls below 0 is put at 0. To keep the mean, "
                "give totals in place of sd",
                stacklevel=2,
            )
    else:
        total = distribution.poisson(float(p.D), negligible)
    if total.maximum == 0:
        raise InputError("in whole units the demand is always 0. Count in smaller units")
    require_within_limit(distribution.PERIOD_DEMAND, total.maximum)
    return total
