"""The model `Losses`, with its arguments."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from powerinv_sym.models.periods import PeriodModel, PeriodSolver
from powerinv_sym.numeric.arguments import COUNT, NOT_NEGATIVE, SHARE, argument
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    from powerinv_sym.models.losses.derivation import LossesDerivation
    from powerinv_sym.models.policy import LossesPolicy  # noqa: F401


@dataclass(frozen=True, repr=False)
class Losses(PeriodModel["LossesPolicy | None"]):
    """Goods that spoil and customers who leave, in any mix: chapters 12 and 13.

    With no argument it is the paper's model. Numbers are given as for `Parameters`, and are held
    exactly in the attributes of the same names.

    Parameters
    ----------
    decay : number or str, default 0
        Deterioration rate (theta): the share of the stock on hand that spoils per unit time.
    waste_cost : number or str, default 0
        Cost of one spoiled item (c_s), in money.
    shelf_life : int, optional
        The number of basic periods within which an item must be sold. It is a limit on m.
    waiting_share : number or str, default 1
        Share of the customers who wait during a stockout (beta), from 0 to 1. Below 1, this is
        partial backlogging.
    lost_sale_cost : number or str, default 0
        Cost of one customer who does not wait (pi), in money.

    Raises
    ------
    InputError
        If a value is negative, or outside its range.

    Examples
    --------
    >>> from powerinv_sym import Parameters, solve
    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    >>> best = solve(shop, model=Losses(decay="1/10", waste_cost=20))
    >>> best.k, best.m, round(best.spoiled, 2)
    (5, 1, 2.77)
    """

    decay: Number = argument(
        "rate at which stock spoils",
        unit="per unit time",
        allowed=NOT_NEGATIVE,
        symbol="theta",
        default=0,
    )
    waste_cost: Number = argument(
        "cost of a spoiled unit", unit="money", allowed=NOT_NEGATIVE, symbol="c_s", default=0
    )
    shelf_life: Number | None = argument(
        "time within which a unit must be sold", unit="basic periods", allowed=COUNT, default=None
    )
    waiting_share: Number = argument(
        "share of customers who wait in a stockout",
        unit="",
        allowed=SHARE,
        symbol="beta",
        default=1,
    )
    lost_sale_cost: Number = argument(
        "cost of a lost sale", unit="money", allowed=NOT_NEGATIVE, symbol="pi", default=0
    )

    _is_linear_in_demand = True

    def solver(self, p: Parameters) -> PeriodSolver:
        from powerinv_sym.models.losses.solver import LossesSolver

        return LossesSolver(p, **asdict(self))

    def derivation(self) -> "LossesDerivation":
        from powerinv_sym.models.losses.derivation import LossesDerivation

        return LossesDerivation(repr(self), self.substitutions())

    @classmethod
    def general_derivation(cls) -> "LossesDerivation":
        from powerinv_sym.models.losses.derivation import LossesDerivation

        return LossesDerivation(cls.__name__, {})
