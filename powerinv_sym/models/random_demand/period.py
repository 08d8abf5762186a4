"""The expected stock, backlog and sales of one period, given its opening net stock z.

An expectation has two parts: the demands X <= z, for which the stock lasts, and the larger ones. A
formula that is linear in X is evaluated at the conditional mean of its part. Only the mean stock
for X > z is not linear. It changes from z + 1 to z by a factor that is the same for every X, so its
sum has a backward recursion, which takes linear time and cannot overflow.
"""

from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import sympy as sp

from powerinv_sym.models.random_demand import formulas
from powerinv_sym.models.random_demand.distribution import Distribution
from powerinv_sym.symbols import X, n, z


@cache
def _compile(expr: sp.Expr) -> Callable[[float, float, float], float]:
    """Compile a formula of one period to a function of z, X and n, in floats."""
    return sp.lambdify((z, X, n), expr, "math", docstring_limit=0)


class _Tail(NamedTuple):
    """A tail of the demand X: its probability, and its partial expectation E[X; tail]."""

    probability: float
    moment: float

    def plus(self, item: tuple[int, float]) -> "_Tail":
        """Return the tail extended by one pair of a demand and its probability."""
        demand, probability = item
        return _Tail(self.probability + probability, self.moment + demand * probability)


class PeriodExpectations:
    """The expected mean stock, mean backlog and sales from stock of a period."""

    def __init__(self, demand: Distribution, index: float) -> None:
        self._demand, self._index = demand, index
        # Each is summed from its own end, so that a small tail keeps its digits.
        items, nothing = [*demand.items()], _Tail(0, 0)
        self._lower_tails = [*accumulate(items, _Tail.plus, initial=nothing)]
        self._upper_tails = [*accumulate(reversed(items), _Tail.plus, initial=nothing)][::-1]
        self._running_out = self._tabulate_running_out()

    def stock(self, opening: int) -> float:
        """Return the expected mean stock of a period that opens with this net stock."""
        lower, _ = self._tails(opening)
        lasts = self._partial_expectation(lower, formulas.mean_stock().lasts, opening)
        return lasts + self._running_out.get(opening, 0)

    def backlog(self, opening: int) -> float:
        """Return the expected mean backlog of a period that opens with this net stock."""
        _, upper = self._tails(opening)
        net = self._partial_expectation(upper, formulas.mean_level(), opening)
        return max(self._running_out.get(opening, 0) - net, 0)

    def served(self, opening: int) -> float:
        """Return the expected demand that is met at once from this opening net stock."""
        if opening <= 0:
            return 0
        lower, upper = self._tails(opening)
        whole = self._partial_expectation(lower, formulas.served().lasts, opening)
        return whole + self._partial_expectation(upper, formulas.served().runs_out, opening)

    def _tails(self, opening: int) -> tuple[_Tail, _Tail]:
        """Split the demand into the tail up to `opening` and the tail above it."""
        count = min(max(opening - self._demand.minimum + 1, 0), len(self._demand.probabilities))
        return self._lower_tails[count], self._upper_tails[count]

    def _partial_expectation(self, tail: _Tail, linear: sp.Expr, opening: int) -> float:
        """Return E[formula; X in the tail], for a formula that is linear in the demand X."""
        if not tail.probability:
            return 0
        mean = tail.moment / tail.probability
        return tail.probability * _compile(linear)(opening, mean, self._index)

    def _tabulate_running_out(self) -> dict[int, float]:
        """Return E[mean stock; X > z] for each positive z below the largest demand."""
        stock = _compile(formulas.mean_stock().runs_out)
        one_unit_less = _compile(formulas.mean_stock_ratio())
        probabilities, sums, so_far = dict(self._demand.items()), {}, 0.0
        for demand in range(self._demand.maximum, 1, -1):
            so_far += probabilities.get(demand, 0) * stock(demand, demand, self._index)
            so_far *= one_unit_less(demand - 1, demand, self._index)
            sums[demand - 1] = so_far
        return sums
