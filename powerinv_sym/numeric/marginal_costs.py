"""The cost of a cycle as two sequences of marginal costs. Chapter 9 explains the idea.

A cycle has m periods with stock and j stockout periods. Its cost per unit time is

    (ordering + stocked(1) + ... + stocked(m) + stockout(1) + ... + stockout(j)) / (m + j).
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from math import inf

from powerinv_sym.errors import InputError

LONGEST_CYCLE = 100_000  # For costs that are added up one period at a time.
_MAX_COUNT = 10**101


class MarginalCosts(ABC):
    """The marginal costs of stocked and of stockout periods: two sequences that never fall.

    Dinkelbach's iteration and the certificate need nothing else. The methods that are not abstract
    work for any such sequences. A model with closed forms overrides them, so that a long cycle
    takes no longer than a short one.
    """

    @abstractmethod
    def ordering(self) -> Fraction:
        """Return the cost of an order, divided by the length of a period."""

    @abstractmethod
    def stocked_marginal_cost(self, m: int) -> Fraction:
        """Return the marginal cost of the m-th stocked period."""

    @abstractmethod
    def stockout_marginal_cost(self, j: int) -> Fraction:
        """Return the marginal cost of the j-th stockout period."""

    @property
    def max_stocked_periods(self) -> float:
        """The largest feasible m."""
        return inf

    @property
    def are_exact(self) -> bool:
        """Whether the fractions are the costs themselves, and not long approximations."""
        return True

    @property
    def stockout_floor(self) -> Fraction | None:
        """The limit toward which late stockout periods' costs fall, or None if they never fall."""
        return None

    def stocked_total(self, m: int) -> Fraction:
        """Return the sum of the marginal costs of the first m stocked periods."""
        return _sum_marginal_costs(self.stocked_marginal_cost, m)

    def stockout_total(self, j: int) -> Fraction:
        """Return the sum of the marginal costs of the first j stockout periods."""
        return _sum_marginal_costs(self.stockout_marginal_cost, j)

    def average_cost(self, m: int, j: int) -> Fraction:
        """Return the cost per unit time of a cycle with m stocked and j stockout periods."""
        return (self.ordering() + self.stocked_total(m) + self.stockout_total(j)) / (m + j)

    def count_stocked_below(self, trial: Fraction) -> int:
        """Count the stocked periods whose marginal cost is below `trial`."""
        return count_below(self.stocked_marginal_cost, trial, self.max_stocked_periods)

    def count_stockout_below(self, trial: Fraction) -> int:
        """Count the stockout periods whose marginal cost is below `trial`."""
        return count_below(self.stockout_marginal_cost, trial, inf)

    def first_trial(self, least_m: int) -> Fraction:
        """Return the first trial average cost. Any would do, but a close one saves rounds."""
        return min(self.stocked_marginal_cost(1), self.stockout_marginal_cost(1))


def _sum_marginal_costs(marginal_cost: Callable[[int], Fraction], count: int) -> Fraction:
    """Add up the marginal costs of periods 1 to `count`."""
    require_short_cycle(count)
    return sum(map(marginal_cost, range(1, count + 1)), Fraction())


def count_below(marginal_cost: Callable[[int], Fraction], trial: Fraction, most: float) -> int:
    """Count the marginal costs that are below `trial`, among the first `most`."""
    return count_while(lambda period: marginal_cost(period) < trial, most)


def count_while(holds: Callable[[int], bool], most: float = inf) -> int:
    """Find the last integer up to `most` at which a condition holds, or 0 if it fails at 1.

    Once the condition fails, it must stay false. The search doubles and then bisects, by hand,
    because `bisect` cannot index the 1e37 periods that a cycle may have.
    """
    low, high = 0, 1
    while high <= most and holds(high):
        if high > _MAX_COUNT:
            raise _cycle_too_long_error()
        low, high = high, 2 * high
    high = int(min(high, most + 1))
    while high - low > 1:
        middle = (low + high) // 2
        if holds(middle):
            low = middle
        else:
            high = middle
    return low


def require_short_cycle(count: int) -> None:
    """Raise `InputError` if `count` periods are too many to add up one by one."""
    if count > LONGEST_CYCLE:
        raise _cycle_too_long_error()


def _cycle_too_long_error() -> InputError:
    return InputError(f"this model cannot cost a cycle of more than {LONGEST_CYCLE:,} periods")
