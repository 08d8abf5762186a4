"""The distribution of a random whole number: a period's total, or the demand of a lead time."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from powerinv_sym.models.random_demand.limits import require_countable
from powerinv_sym.models.random_demand.sequences import Floats, convolved, floats

A_TOTAL = "a period's demand"


@dataclass(frozen=True)
class Distribution:
    """The `chances` of the number `least`, of one more, and so on."""

    least: int
    chances: Floats

    @property
    def most(self) -> int:
        """The largest number that has a chance."""
        return self.least + len(self.chances) - 1

    @cached_property
    def mean(self) -> float:
        """The expected value."""
        return math.fsum(number * chance for number, chance in self.items())

    @cached_property
    def sd(self) -> float:
        """The standard deviation."""
        squares = (chance * (number - self.mean) ** 2 for number, chance in self.items())
        return math.sqrt(math.fsum(squares))

    def items(self) -> Iterator[tuple[int, float]]:
        """Each number with its chance."""
        return enumerate(self.chances, self.least)


def _trimmed(least: int, weights: Iterable[float], negligible: float) -> Distribution:
    """Chances in proportion to the weights, without the ends whose chances are negligible."""
    weights = list(weights)
    whole = math.fsum(weights)
    kept = [place for place, weight in enumerate(weights) if weight > negligible * whole]
    chances = (weight / whole for weight in weights[kept[0] : kept[-1] + 1])
    return Distribution(least + kept[0], floats(chances))


def listed(chances: Mapping[int, float]) -> Distribution:
    """The distribution with these chances."""
    totals = range(min(chances), max(chances) + 1)
    return Distribution(totals[0], floats(chances.get(total, 0) for total in totals))


def _reach(negligible: float) -> float:
    """So many standard deviations from its mean, a normal density is negligible."""
    return math.sqrt(-2 * math.log(negligible))


def poisson(mean: float, negligible: float) -> Distribution:
    """Each chance follows from its neighbour's, outward from the largest, so none overflows."""
    require_countable(A_TOTAL, mean)
    mode, reach = int(mean), _reach(negligible)
    count = int(reach * math.sqrt(mean) + reach**2 / 3)  # By Bernstein's inequality.
    above, below = range(mode + 1, mode + count), range(mode, max(mode - count, 0), -1)
    upward = [*accumulate(above, lambda weight, total: weight * mean / total, initial=1.0)]
    downward = [*accumulate(below, lambda weight, total: weight * total / mean, initial=1.0)]
    return _trimmed(mode - len(below), downward[::-1] + upward[1:], negligible)


def rounded_normal(mean: float, sd: float, negligible: float) -> Distribution:
    """A normal total, rounded to a whole number. What falls below 0 is put at 0."""
    spread = _reach(negligible) * sd
    require_countable(A_TOTAL, mean + spread)

    def beyond(distance: float) -> float:
        return math.erfc(distance / (sd * math.sqrt(2))) / 2

    def chance(total: int) -> float:
        if total == 0:
            return beyond(mean - 0.5)
        # From the nearer tail, because the difference of two numbers near 1 would be lost.
        return beyond(abs(total - mean) - 0.5) - beyond(abs(total - mean) + 0.5)

    totals = range(max(math.floor(mean - spread), 0), math.ceil(mean + spread) + 1)
    return _trimmed(totals[0], map(chance, totals), negligible)


def over_periods(total: Distribution, periods: int, negligible: float) -> Distribution:
    """The sum of so many independent totals, by repeated doubling."""
    if periods == 0:
        return Distribution(0, floats([1]))
    if periods == 1:
        return total
    likely = periods * total.mean + _reach(negligible) * total.sd * math.sqrt(periods)
    require_countable("the demand of the lead time", min(likely, periods * total.most))
    half = over_periods(total, periods // 2, negligible)
    whole = _added(half, half, negligible)
    return _added(whole, total, negligible) if periods % 2 else whole


def _added(first: Distribution, second: Distribution, negligible: float) -> Distribution:
    chances = convolved(first.chances, second.chances)
    return _trimmed(first.least + second.least, chances, negligible)
