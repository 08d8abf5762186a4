"""The paper's own model, behind the interface that every model has."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from powerinv_sym.models.periods import PeriodModel, PeriodSolver
from powerinv_sym.numeric.exact import optimal_policy
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy, total_cost_formula

if TYPE_CHECKING:
    from powerinv_sym.symbolic.derivation import Derivation


@dataclass(frozen=True)
class PaperSolver(PeriodSolver):
    """Prices a policy by equation (12), and solves problem (13) exactly."""

    p: Parameters

    def integer_cost(self, k: int, m: int) -> float:
        return float(total_cost_formula()(self.p, k, m))

    def relaxed_cost(self, k: Fraction, m: Fraction) -> float:
        return float(total_cost_formula()(self.p, k, m))

    def best_policy(self, least_m: int) -> Policy:
        return optimal_policy(self.p, least_m)


@dataclass(frozen=True, repr=False)
class PaperModel(PeriodModel[Policy]):
    """The paper's model: full backlogging, no deterioration, and a lot that arrives at once."""

    _is_linear_in_demand = True

    def solver(self, p: Parameters) -> PeriodSolver:
        return PaperSolver(p)

    def derivation(self) -> "Derivation":
        from powerinv_sym.symbolic.derivation import derive

        return derive()


PAPER_MODEL = PaperModel()
