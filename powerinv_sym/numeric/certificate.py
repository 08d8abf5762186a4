"""The proof that comes with an exact solution: four comparisons that anyone can redo."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from typing import NamedTuple

from powerinv_sym.numeric.dinkelbach import Round
from powerinv_sym.numeric.marginal_costs import MarginalCosts
from powerinv_sym.printing.tables import Table, Tabular, comparison_sign


class Comparison(NamedTuple):
    """One period at the edge of a cycle.

    Attributes
    ----------
    period : str
        Which period it is, such as "stocked period 2".
    inside : bool
        True for the last period of its kind in the cycle, and False for the first one left out.
    cost : Fraction
        Its marginal cost, in money per unit time.
    """

    period: str
    inside: bool
    cost: Fraction


@dataclass(frozen=True)
class Certificate(Tabular):
    """The proof that a policy is optimal.

    A cycle is optimal if no period in it has a marginal cost above the cycle's average, and no
    period outside has one below. The stocked period that m >= 1 forces is exempt.

    Attributes
    ----------
    rounds : tuple of Round
        The rounds of Dinkelbach's iteration. The last round has the certified cycle.
    """

    _costs: MarginalCosts = field(repr=False)
    _least_m: int = field(repr=False)
    rounds: tuple[Round, ...]

    @property
    def average(self) -> Fraction:
        """The cost per unit time of the cycle."""
        return self.rounds[-1].cost

    @property
    def is_exact(self) -> bool:
        """Whether the costs are exact fractions. With deterioration they are approximations."""
        return self._costs.are_exact

    @property
    def comparisons(self) -> list[Comparison]:
        """The marginal costs of the last periods in the cycle, and of the first ones left out.

        Marginal costs never fall, so these settle all the others. If those of late stockout periods
        do fall, toward a limit, that limit is compared too.
        """
        last, costs = self.rounds[-1], self._costs
        sequences = (
            (
                "stocked",
                costs.stocked_marginal_cost,
                last.m,
                self._least_m,
                costs.max_stocked_periods,
            ),
            ("backlogged", costs.stockout_marginal_cost, last.k - last.m, 0, inf),
        )
        edges = [
            Comparison(f"{kind} period {number}", number == count, marginal_cost(number))
            for kind, marginal_cost, count, forced, most in sequences
            for number in (count, count + 1)
            if forced < number <= most
        ]
        if costs.stockout_floor is not None:
            edges.append(Comparison("late backlogged periods", False, costs.stockout_floor))
        return edges

    @property
    def holds(self) -> bool:
        """Whether `average` is the cycle's cost and every comparison comes out right, exactly."""
        k, m = self.rounds[-1].k, self.rounds[-1].m
        is_feasible = k >= 1 and self._least_m <= m <= min(k, self._costs.max_stocked_periods)
        if not is_feasible or self.average != self._costs.average_cost(m, k - m):
            return False
        return all(
            edge.cost <= self.average if edge.inside else edge.cost >= self.average
            for edge in self.comparisons
        )

    def _table(self) -> Table:
        rows = [
            (period, inside, cost, comparison_sign(cost, self.average), self.average)
            for period, inside, cost in self.comparisons
        ]
        title = "Certificate of optimality" if self.holds else "This certificate does not hold"
        return Table(title, ("period", "in the cycle", "marginal cost", "", "average"), rows)


def has_tie(certificate: Certificate | None) -> bool:
    """Tell whether a marginal cost equals the average, so that another policy costs the same."""
    return certificate is not None and any(
        comparison.cost == certificate.average for comparison in certificate.comparisons
    )
