"""The distribution of the demand in a period or in a lead time, on the integers."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from powerinv_sym.models.random_demand.limits import require_within_limit
from powerinv_sym.models.random_demand.sequences import Floats, convolve, float_array

PERIOD_DEMAND = "a period's demand"


@dataclass(frozen=True)
class Distribution:
    """A distribution on the integers: the `probabilities` of `minimum`, minimum + 1, and so on."""

    minimum: int
    probabilities: Floats

    @property
    def maximum(self) -> int:
        """The largest value that has a probability."""
        return self.minimum + len(self.probabilities) - 1

    @cached_property
    def mean(self) -> float:
        """The expected value."""
        return math.fsum(number * probability for number, probability in self.items())

    @cached_property
    def sd(self) -> float:
        """The standard deviation."""
        squares = (probability * (number - self.mean) ** 2 for number, probability in self.items())
        return math.sqrt(math.fsum(squares))

    def items(self) -> Iterator[tuple[int, float]]:
        """Yield each value with its probability."""
        return enumerate(self.probabilities, self.minimum)


def _normalise_and_trim(minimum: int, weights: Iterable[float], negligible: float) -> Distribution:
    """Scale the weights to probabilities, and drop the tails that are below `negligible`."""
    weights = list(weights)
    total = math.fsum(weights)
    kept = [place for place, weight in enumerate(weights) if weight > negligible * total]
    probabilities = (weight / total for weight in weights[kept[0] : kept[-1] + 1])
    return Distribution(minimum + kept[0], float_array(probabilities))


def from_probabilities(probabilities: Mapping[int, float]) -> Distribution:
    """Build a distribution from the probability of each value. Values left out get 0."""
    demands = range(min(probabilities), max(probabilities) + 1)
    return Distribution(demands[0], float_array(probabilities.get(demand, 0) for demand in demands))


def _negligible_deviations(negligible: float) -> float:
    """Return how many standard deviations from its mean a normal density becomes negligible."""
    return math.sqrt(-2 * math.log(negligible))


def poisson(mean: float, negligible: float) -> Distribution:
    """Build the Poisson distribution, without its negligible tails.

    Each probability follows from its neighbour's, outward from the mode, so none overflows.
    """
    require_within_limit(PERIOD_DEMAND, mean)
    mode, reach = int(mean), _negligible_deviations(negligible)
    count = int(reach * math.sqrt(mean) + reach**2 / 3)  # By Bernstein's inequality.
    above, below = range(mode + 1, mode + count), range(mode, max(mode - count, 0), -1)
    upward = [*accumulate(above, lambda weight, demand: weight * mean / demand, initial=1.0)]
    downward = [*accumulate(below, lambda weight, demand: weight * demand / mean, initial=1.0)]
    return _normalise_and_trim(mode - len(below), downward[::-1] + upward[1:], negligible)


def rounded_normal(mean: float, sd: float, negligible: float) -> Distribution:
    """Build a normal distribution that is rounded to integers, with all below 0 put at 0."""
    spread = _negligible_deviations(negligible) * sd
    require_within_limit(PERIOD_DEMAND, mean + spread)

    def upper_tail(distance: float) -> float:
        return math.erfc(distance / (sd * math.sqrt(2))) / 2

    def probability(demand: int) -> float:
        if demand == 0:
            return upper_tail(mean - 0.5)
        # From the nearer tail, because the difference of two numbers near 1 would be lost.
        return upper_tail(abs(demand - mean) - 0.5) - upper_tail(abs(demand - mean) + 0.5)

    demands = range(max(math.floor(mean - spread), 0), math.ceil(mean + spread) + 1)
    return _normalise_and_trim(demands[0], map(probability, demands), negligible)


def sum_of_periods(demand: Distribution, periods: int, negligible: float) -> Distribution:
    """Return the distribution of the demand of several independent periods, by doubling."""
    if periods == 0:
        return Distribution(0, float_array([1]))
    if periods == 1:
        return demand
    spread = _negligible_deviations(negligible) * demand.sd * math.sqrt(periods)
    likely = periods * demand.mean + spread
    require_within_limit("the demand of the lead time", min(likely, periods * demand.maximum))
    half = sum_of_periods(demand, periods // 2, negligible)
    total = _sum_of_two(half, half, negligible)
    return _sum_of_two(total, demand, negligible) if periods % 2 else total


def _sum_of_two(first: Distribution, second: Distribution, negligible: float) -> Distribution:
    """Return the distribution of the sum of two independent random variables."""
    probabilities = convolve(first.probabilities, second.probabilities)
    return _normalise_and_trim(first.minimum + second.minimum, probabilities, negligible)
