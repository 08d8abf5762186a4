"""The proof that comes with an exact solution: four comparisons that anyone can redo."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from math import inf
from typing import NamedTuple

from powerinv_sym.numeric.compiling import compile_rational
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.symbolic import marginal
from powerinv_sym.symbols import j, m
from powerinv_sym.tables import Table, Tabular


class Round(NamedTuple):
    """A trial average, the cycle of the periods that are cheaper, and that cycle's cost."""

    trial: Fraction
    k: int
    m: int
    cost: Fraction


class Comparison(NamedTuple):
    """The cost of the dearest period `inside` the cycle, or of the cheapest one outside it."""

    period: str
    inside: bool
    cost: Fraction


class Piles(NamedTuple):
    """What the m-th stocked and the j-th backlogged period add, and the cost of a cycle (m, j)."""

    stocked: Callable[[int], Fraction]
    backlogged: Callable[[int], Fraction]
    average: Callable[[int, int], Fraction]
    most_m: float = inf


@cache
def period_formulas() -> tuple[Callable[..., Fraction], Callable[..., Fraction]]:
    """What the m-th stocked and the j-th backlogged period add, as exact functions."""
    values = marginal.in_parameters()
    return (
        compile_rational(marginal.stocked_period().subs(values), m),
        compile_rational(marginal.backlogged_period().subs(values), j),
    )


@cache
def _average() -> Callable[..., Fraction]:
    return compile_rational(marginal.cycle_cost().subs(marginal.in_parameters()) / (m + j), m, j)


@dataclass(frozen=True)
class Certificate(Tabular):
    """A cycle is optimal if no period in it costs more than its average and none outside less.

    The stocked period that m >= 1 forces is exempt. `rounds` is the way the solver got there.
    """

    _parameters: Parameters
    _least_m: int
    rounds: tuple[Round, ...]

    @property
    def average(self) -> Fraction:
        """The cost per unit time of the cycle."""
        return self.rounds[-1].cost

    @property
    def comparisons(self) -> list[Comparison]:
        """The periods at the edge of the cycle. Costs rise in each pile, so these settle all."""
        last = self.rounds[-1]
        piles = self._piles()
        edges = (
            ("stocked", piles.stocked, last.m, self._least_m, piles.most_m),
            ("backlogged", piles.backlogged, last.k - last.m, 0, inf),
        )
        return [
            Comparison(f"{pile} period {number}", number == count, added(number))
            for pile, added, count, forced, most in edges
            for number in (count, count + 1)
            if forced < number <= most
        ]

    def _piles(self) -> Piles:
        formulas = (*period_formulas(), _average())
        stocked, backlogged, average = (partial(f, self._parameters) for f in formulas)
        return Piles(stocked, backlogged, average)

    @property
    def holds(self) -> bool:
        """Whether `average` is the cycle's cost and every comparison comes out right, exactly."""
        _, k, m, _ = self.rounds[-1]
        if k < max(m, 1) or not self._least_m <= m <= self._piles().most_m:
            return False
        return self.average == self._piles().average(m, k - m) and all(
            cost <= self.average if inside else cost >= self.average
            for _, inside, cost in self.comparisons
        )

    def _table(self) -> Table:
        def relation(cost: Fraction) -> str:
            return "=" if cost == self.average else "<" if cost < self.average else ">"

        rows = [
            (period, inside, cost, relation(cost), self.average)
            for period, inside, cost in self.comparisons
        ]
        title = "Certificate of optimality" if self.holds else "This certificate does not hold"
        return Table(title, ("period", "in the cycle", "adds", "", "average"), rows)


def has_tie(certificate: Certificate | None) -> bool:
    """Whether a period adds exactly the average, so that another policy costs the same."""
    return certificate is not None and any(
        comparison.cost == certificate.average for comparison in certificate.comparisons
    )
