"""Zheng and Federgruen's algorithm (1991) for the optimal (s, S) rule.

It rests on chapter 9's idea: a position belongs in the cycle if its cost G is below the cycle's
average. The best S is at least the cheapest position, and has a G of at most the least cost. So S
rises from there, and s only ever rises with it.
"""

from powerinv_sym.models.random_demand.rules import TIE, RuleCosts, RuleCycle


def best_cycle(costs: RuleCosts) -> RuleCycle:
    """The optimal rule. Ties go to the lowest S."""
    level = costs.cheapest_position()
    best = costs.cycle(level - 1, level)
    while costs.G(best.s) < best.cost * (1 - TIE):
        best = costs.with_lower_s(best)
    level += 1
    while costs.G(level) < best.cost:
        trial = costs.cycle(best.s, level)
        if trial.cost < best.cost * (1 - TIE):
            best = _without_expensive_positions(costs, trial)
        level += 1
    return best


def _without_expensive_positions(costs: RuleCosts, cycle: RuleCycle) -> RuleCycle:
    """Raise s while the lowest position of the cycle costs at least the average."""
    while cycle.s + 1 < cycle.S and costs.G(cycle.s + 1) >= cycle.cost * (1 - TIE):
        cycle = costs.cycle(cycle.s + 1, cycle.S)
    return cycle
