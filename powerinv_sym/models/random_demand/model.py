"""The model `RandomDemand`, with its arguments."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol

from powerinv_sym.errors import InputError
from powerinv_sym.models.interface import Model, ModelSwitch
from powerinv_sym.models.random_demand.decisions import Rule
from powerinv_sym.models.random_demand.totals import AnyTotals
from powerinv_sym.numeric.arguments import (
    NOT_NEGATIVE,
    YES_OR_NO,
    Range,
    argument,
    declared_arguments,
)
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    from powerinv_sym.models.random_demand.derivation import RandomDerivation
    from powerinv_sym.models.random_demand.policy import RandomPolicy  # noqa: F401
    from powerinv_sym.models.random_demand.solver import RandomSolver

_LEAD_TIMES = Range(
    "a whole number of periods, from 0 to 10,000",
    highest=Fraction(10_000),
    with_zero=True,
    integers_only=True,
)


class ScipyDistribution(Protocol):
    """A distribution such as `scipy.stats.nbinom(10, 0.2)`. The package does not import scipy."""

    def cdf(self, totals: list[float], /) -> Iterable[float]:
        """Return the cumulative probability at each of these values."""


@dataclass(frozen=True, repr=False)
class RandomDemand(Model["RandomPolicy"]):
    """A random demand in each period, and a lead time: chapters 17 and 18.

    The demands are independent integers, Poisson with the mean D unless `totals` or `sd` is
    given. Each is spread over its period by the power pattern, and customers wait. The decisions
    are `s` and `S`: if a period opens at an inventory position of s or less, order up to S.

    A period's demand, the demand of the lead time and an order may each reach 100,000 units.

    Parameters
    ----------
    totals : list, dict or scipy distribution, optional
        Observed totals, a dict from total to probability, or a distribution. Their mean must be
        within 1% of D. A continuous distribution is rounded, as for `sd`. The attribute of the
        same name maps each total to its probability.
    sd : number or str, optional
        Makes the total normal, with the mean D and this standard deviation, in items. It is
        rounded to whole units, and what falls below 0 is put at 0, which raises the mean. If it
        does so by more than 1%, there is a warning.
    lead_time : int, default 0
        The whole periods from an order to its delivery (L).
    end_of_period : bool, default False
        Charge h and w on the net stock that a period ends with, as most textbooks do, and not on
        its mean. The pattern index n then has no effect on the cost.

    Raises
    ------
    InputError
        If a value is outside its range, or both `totals` and `sd` are given.

    Examples
    --------
    >>> from powerinv_sym import Parameters, solve
    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=20, A=600)
    >>> rule = solve(shop, model=RandomDemand(lead_time=2))
    >>> rule.s, rule.S, round(rule.cost, 2), round(rule.fill_rate, 3)
    (72, 173, 416.09, 0.769)
    """

    decisions = Rule
    _switch = ModelSwitch(
        "random", "a random total in each period, Poisson by default: the (s, S) rule"
    )

    totals: Iterable[Number] | Mapping[int, Number] | ScipyDistribution | None = argument(
        "observed totals of a period", unit="items", allowed=AnyTotals(), default=None
    )
    sd: Number | None = argument(
        "standard deviation of a period's total", unit="items", allowed=NOT_NEGATIVE, default=None
    )
    lead_time: Number = argument(
        "time from an order to its delivery", unit="periods", allowed=_LEAD_TIMES, default=0
    )
    end_of_period: bool = argument(
        "costs on the level that a period ends with", unit="", allowed=YES_OR_NO, default=False
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.totals is not None and self.sd is not None:
            raise InputError("sd cannot go with totals, which have a spread of their own")

    def solver(self, p: Parameters) -> "RandomSolver":
        from powerinv_sym.models.random_demand.solver import RandomSolver

        return RandomSolver(p, **vars(self))

    def derivation(self) -> "RandomDerivation":
        return replace(self.general_derivation(), end_of_period=self.end_of_period)

    @classmethod
    def general_derivation(cls) -> "RandomDerivation":
        from powerinv_sym.models.random_demand.derivation import RandomDerivation

        return RandomDerivation()


LEAD_TIME = declared_arguments(RandomDemand)["lead_time"]
