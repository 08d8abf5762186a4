"""The evidence that an (s, S) rule is optimal: four comparisons with its own cost."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import NamedTuple

from powerinv_sym.models.random_demand.rules import TIE, RuleCosts
from powerinv_sym.printing.tables import Table, Tabular

_ROUNDING = 10 * TIE


class RuleComparison(NamedTuple):
    """One cost that is compared with a rule's average cost.

    Attributes
    ----------
    period : str
        What has this cost, such as "position 6".
    inside : bool
        True if it is part of the cycle, and so must not cost more than the average. Anything else
        must not cost less.
    cost : float
        The cost, in money per unit time.
    meaning : str
        What follows if the comparison holds.
    """

    period: str
    inside: bool
    cost: float
    meaning: str


@dataclass(frozen=True)
class RuleCertificate(Tabular):
    """The evidence that an (s, S) rule is optimal, in floating point.

    The expected cost G of a period is convex in the position. So the positions at which it is below
    the rule's cost form one run. The rule is optimal if s is just below that run, and if no other
    S within it does better with this s.

    Attributes
    ----------
    s, S : int
        The rule.
    """

    # A function that builds the costs, because their tables are large and cannot be pickled.
    _costs: Callable[[], RuleCosts] = field(repr=False)
    s: int
    S: int

    @cached_property
    def average(self) -> float:
        """The cost per unit time of the rule."""
        return self._costs().cycle(self.s, self.S).cost

    @property
    def is_exact(self) -> bool:
        """Always False, because the costs are floats. Two that agree to 11 digits are equal."""
        return False

    @cached_property
    def comparisons(self) -> list[RuleComparison]:
        """The costs to compare: G at s, at s + 1 and past the run, and the best other S in it."""
        costs = self._costs()
        s, S, G = self.s, self.S, costs.G
        while G(s) < self.average * (1 - TIE) and not costs.is_visited(s, S):
            s -= 1  # The same rule, since no cycle comes here.
        skipped = f"no cycle opens from {s + 1} to {self.s}" if s < self.s else ""
        end = next(level for level in count(S + 1) if G(level) >= self.average)
        found = [
            RuleComparison(f"position {s}", False, G(s), "order at this position"),
            RuleComparison(
                f"position {s + 1}", True, G(s + 1), skipped or "do not order at this one"
            ),
            RuleComparison(f"position {end}", False, G(end), "S must be below this one"),
        ]
        others = [costs.cycle(s, level) for level in range(s + 1, end) if level != S]
        if others:
            rival = min(others, key=lambda cycle: cycle.cost)
            meaning = f"the best other S from {s + 1} to {end - 1}"
            found.append(RuleComparison(f"rule ({s}, {rival.S})", False, rival.cost, meaning))
        return found

    @property
    def holds(self) -> bool:
        """Whether every comparison comes out right."""
        return all(
            self._comparison_sign(each.cost) != (">" if each.inside else "<")
            for each in self.comparisons
        )

    def _comparison_sign(self, cost: float) -> str:
        """Return "<", "=" or ">" as `cost` is below, at or above the average, rounding aside."""
        if abs(cost - self.average) <= _ROUNDING * self.average:
            return "="
        return "<" if cost < self.average else ">"

    def _table(self) -> Table:
        rows = [
            (each.period, each.cost, self._comparison_sign(each.cost), self.average, each.meaning)
            for each in self.comparisons
        ]
        title = "Certificate of optimality" if self.holds else "This certificate does not hold"
        return Table(title, ("", "expected cost", "", "average", ""), rows)
