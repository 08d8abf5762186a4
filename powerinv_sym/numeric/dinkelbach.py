"""Dinkelbach's iteration (1967) for minimising a ratio, on any two sequences of marginal costs.

The cost per unit time is a ratio N(k, m) / k, where N is the ordering cost plus the marginal costs
of the cycle's k periods. For a trial average cost lambda, N - lambda k is least for the cycle of
just those periods whose marginal cost is below lambda. So:

    1. Take the cycle of the periods that cost less than lambda.
    2. Set lambda to that cycle's average cost, and repeat until the cycle stays the same.

Federgruen and Zheng (1992) used this structure for (r, Q) policies. Chapter 9 derives it for this
model. `batch.py` has a second implementation, in floats and on arrays, and says why.
"""

from fractions import Fraction
from typing import NamedTuple

from powerinv_sym.numeric.marginal_costs import MarginalCosts


class Round(NamedTuple):
    """One round of Dinkelbach's iteration.

    Attributes
    ----------
    trial : Fraction
        The trial average cost, in money per unit time.
    k : int
        How many periods have a marginal cost below the trial. They make the round's cycle.
    m : int
        How many of those periods have stock.
    cost : Fraction
        The cost per unit time of that cycle, which is the next trial.
    """

    trial: Fraction
    k: int
    m: int
    cost: Fraction


def cycle_below(costs: MarginalCosts, trial: Fraction, least_m: int) -> tuple[int, int]:
    """Return the (k, m) of the periods that cost less than `trial`, with m >= `least_m`."""
    m = max(costs.count_stocked_below(trial), least_m)
    j = costs.count_stockout_below(trial)
    if m + j > 0:
        return m + j, m
    # No period is that cheap, and a cycle needs one: take the cheaper of the two first ones.
    return (1, 1) if costs.stocked_marginal_cost(1) < costs.stockout_marginal_cost(1) else (1, 0)


def iterate(costs: MarginalCosts, least_m: int) -> tuple[Round, ...]:
    """Run Dinkelbach's iteration, and return its rounds. The last round has the optimal cycle."""
    trial = costs.first_trial(least_m)
    rounds: list[Round] = []
    while True:
        k, m = cycle_below(costs, trial, least_m)
        if rounds and (k, m) == (rounds[-1].k, rounds[-1].m):
            return (*rounds, Round(trial, k, m, trial))
        cost = costs.average_cost(m, k - m)
        if rounds and cost > trial:  # Only rounding can raise the cost. Going on might never end.
            return tuple(rounds)
        rounds.append(Round(trial, k, m, cost))
        trial = cost
