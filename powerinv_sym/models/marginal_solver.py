"""The solver for any model whose cost is two sequences of marginal costs that never fall."""

from dataclasses import dataclass, replace
from fractions import Fraction

from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.models.periods import PeriodSolver
from powerinv_sym.numeric.certificate import Certificate
from powerinv_sym.numeric.dinkelbach import iterate
from powerinv_sym.numeric.marginal_costs import MarginalCosts
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy, policy_at


@dataclass(frozen=True)
class MarginalSolver(MarginalCosts, PeriodSolver):
    """A solver by Dinkelbach's iteration. A subclass need define only the two marginal costs."""

    p: Parameters

    def ordering(self) -> Fraction:
        return self.p.A / self.p.tau

    def integer_cost(self, k: int, m: int) -> float:
        return float(self.average_cost(m, k - m))

    def best_policy(self, least_m: int) -> Policy | NoBestCycle:
        return self.certified_policy(Certificate(self, least_m, iterate(self, least_m)))

    def certified_policy(self, certificate: Certificate) -> Policy:
        """Build the policy that a certificate proves, with the paper's lot and levels.

        Override this if items spoil or sales are lost, because the lot is then not k D.
        """
        k, m = certificate.rounds[-1].k, certificate.rounds[-1].m
        return replace(
            policy_at(self.p, k, m, certificate),
            cost=float(certificate.average),
            exact_cost=certificate.average,
            holding=float(self.stocked_total(m) / k),
            backlogging=float(self.stockout_total(k - m) / k),
            ordering=float(self.ordering() / k),
        )
