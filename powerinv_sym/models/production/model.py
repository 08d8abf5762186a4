"""The model `Production`, with its argument."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from powerinv_sym.models.periods import PeriodModel, PeriodSolver
from powerinv_sym.numeric.arguments import POSITIVE, argument
from powerinv_sym.numeric.exact_numbers import Number
from powerinv_sym.numeric.parameters import Parameters

if TYPE_CHECKING:
    from powerinv_sym.models.production.derivation import ProductionDerivation
    from powerinv_sym.models.production.policy import ProductionPolicy  # noqa: F401


@dataclass(frozen=True, repr=False)
class Production(PeriodModel["ProductionPolicy"]):
    """A lot that is made at a finite rate, and does not arrive at once: chapter 14.

    Parameters
    ----------
    rate : number or str
        Production rate (P), in items per unit time. To be solved, it must be above the mean rate
        of demand, D / tau. It is held exactly in the attribute of the same name.

    Raises
    ------
    InputError
        If the rate is not a number from 1e-15 to 1e15.

    Examples
    --------
    >>> from powerinv_sym import Parameters, solve
    >>> shop = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
    >>> solve(shop, model=Production(rate=100)).Q
    280.0
    """

    rate: Number = argument(
        "production rate",
        unit="items per unit time",
        allowed=POSITIVE,
        symbol="P",
        flag="--production-rate",
    )

    def solver(self, p: Parameters) -> PeriodSolver:
        from powerinv_sym.models.production.solver import ProductionSolver

        return ProductionSolver(p, **asdict(self))

    def derivation(self) -> "ProductionDerivation":
        from powerinv_sym.models.production.derivation import ProductionDerivation

        return ProductionDerivation(repr(self), self.substitutions())

    @classmethod
    def general_derivation(cls) -> "ProductionDerivation":
        from powerinv_sym.models.production.derivation import ProductionDerivation

        return ProductionDerivation(cls.__name__, {})
