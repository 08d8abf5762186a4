"""Zheng and Federgruen's algorithm (1991) for the optimal (s, S) rule.

G(y) is the expected cost of a period at the inventory position y, and is convex with its minimum at
y*. C(s, S) is the average cost of a rule (see `rules.py`). As in chapter 9, a position belongs in
the cycle if its cost G is below the cycle's average.

    1. Take S = y*, and lower s from y* - 1 until G(s) >= C(s, S).
    2. Try each higher S while G(S) is below the best cost so far.
    3. If that S is cheaper, take it, and raise s while G(s + 1) >= C(s, S).
"""

from powerinv_sym.models.random_demand.rules import TIE, RuleCosts, RuleCycle


def optimal_cycle(costs: RuleCosts) -> RuleCycle:
    """Find the cycle of the optimal (s, S) rule. Ties go to the lowest S."""
    level = costs.best_base_stock()
    best = costs.cycle(level - 1, level)
    while costs.G(best.s) < best.cost * (1 - TIE):
        best = costs.with_lower_s(best)
    level += 1
    while costs.G(level) < best.cost:
        trial = costs.cycle(best.s, level)
        if trial.cost < best.cost * (1 - TIE):
            best = _raise_reorder_point(costs, trial)
        level += 1
    return best


def _raise_reorder_point(costs: RuleCosts, cycle: RuleCycle) -> RuleCycle:
    """Raise s while the lowest position of the cycle costs at least the average."""
    while cycle.s + 1 < cycle.S and costs.G(cycle.s + 1) >= cycle.cost * (1 - TIE):
        cycle = costs.cycle(cycle.s + 1, cycle.S)
    return cycle
