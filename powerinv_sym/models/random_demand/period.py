"""What one period is expected to bring, by the net stock z with which it opens.

An expectation has two parts: the totals X <= z, for which the stock lasts, and the larger ones.
A formula that is linear in X is simply taken at the mean total of its part. The one that is not,
the stock that runs out, changes from z + 1 to z by a factor that is the same for every X. So its
sum has a backward recursion, which is linear in time and cannot overflow.
"""

from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import sympy as sp

from powerinv_sym.models.random_demand import formulas
from powerinv_sym.models.random_demand.distribution import Distribution
from powerinv_sym.symbols import X, n, z

Formula = Callable[[float, float, float], float]  # Of z, X and n.


class _Compiled(NamedTuple):
    stock_that_lasts: Formula
    stock_that_runs_out: Formula
    one_unit_less: Formula
    mean_level: Formula
    served_if_it_lasts: Formula
    served_if_it_runs_out: Formula


@cache
def _compiled() -> _Compiled:
    stock, served = formulas.mean_stock(), formulas.served()
    derived = _Compiled(
        stock_that_lasts=stock.lasts,
        stock_that_runs_out=stock.runs_out,
        one_unit_less=formulas.one_unit_less(),
        mean_level=formulas.mean_level(),
        served_if_it_lasts=served.lasts,
        served_if_it_runs_out=served.runs_out,
    )
    return _Compiled(*(sp.lambdify((z, X, n), each, "math", docstring_limit=0) for each in derived))


class _Part(NamedTuple):
    """Some of the totals: their chance, and the sum of each times its own chance."""

    chance: float
    moment: float

    def plus(self, item: tuple[int, float]) -> "_Part":
        total, chance = item
        return _Part(self.chance + chance, self.moment + total * chance)


class Period:
    """The expected mean stock, mean backlog and sales from stock of a period."""

    def __init__(self, total: Distribution, index: float) -> None:
        self._total, self._index, self._formulas = total, index, _compiled()
        # Each is summed from its own end, so that a small tail keeps its digits.
        items, nothing = [*total.items()], _Part(0, 0)
        self._lowest = [*accumulate(items, _Part.plus, initial=nothing)]
        self._highest = [*accumulate(reversed(items), _Part.plus, initial=nothing)][::-1]
        self._running_out = self._stock_that_runs_out()

    def stock(self, opening: int) -> float:
        """The expected mean stock."""
        lasting, _ = self._parts(opening)
        lasts = self._over(lasting, self._formulas.stock_that_lasts, opening)
        return lasts + self._running_out.get(opening, 0)

    def backlog(self, opening: int) -> float:
        """The expected mean backlog: stock less net stock, over the totals that outrun it."""
        _, outrunning = self._parts(opening)
        net = self._over(outrunning, self._formulas.mean_level, opening)
        return max(self._running_out.get(opening, 0) - net, 0)

    def served(self, opening: int) -> float:
        """The expected demand that is met from stock at once."""
        if opening <= 0:
            return 0
        lasting, outrunning = self._parts(opening)
        whole = self._over(lasting, self._formulas.served_if_it_lasts, opening)
        return whole + self._over(outrunning, self._formulas.served_if_it_runs_out, opening)

    def _parts(self, opening: int) -> tuple[_Part, _Part]:
        """The totals up to `opening`, and those above it."""
        count = min(max(opening - self._total.least + 1, 0), len(self._total.chances))
        return self._lowest[count], self._highest[count]

    def _over(self, part: _Part, linear: Formula, opening: int) -> float:
        if not part.chance:
            return 0
        return part.chance * linear(opening, part.moment / part.chance, self._index)

    def _stock_that_runs_out(self) -> dict[int, float]:
        """For each positive z below the largest total, the sum over X > z of chance times stock."""
        chances, sums, so_far = dict(self._total.items()), {}, 0.0
        for total in range(self._total.most, 1, -1):
            just_lasts = self._formulas.stock_that_runs_out(total, total, self._index)
            so_far += chances.get(total, 0) * just_lasts
            so_far *= self._formulas.one_unit_less(total - 1, total, self._index)
            sums[total - 1] = so_far
        return sums
