"""The solver for any model whose cost is two sequences of marginal costs that never fall."""

from dataclasses import dataclass
from fractions import Fraction

from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.models.periods import PeriodSolver
from powerinv_sym.numeric.certificate import Certificate
from powerinv_sym.numeric.dinkelbach import iterate
from powerinv_sym.numeric.marginal_costs import MarginalCosts
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy, policy_from_costs


@dataclass(frozen=True)
class MarginalSolver(MarginalCosts, PeriodSolver):
    """A solver by Dinkelbach's iteration. A subclass need define only `stocked` and `stockout`."""

    p: Parameters

    def ordering(self) -> Fraction:
        return self.p.A / self.p.tau

    def integer_cost(self, k: int, m: int) -> float:
        return float(self.average(m, k - m))

    def best_policy(self, least_m: int) -> Policy | NoBestCycle:
        return self.certified_policy(Certificate(self, least_m, iterate(self, least_m)))

    def certified_policy(self, certificate: Certificate) -> Policy:
        """Build the policy that a certificate proves. Override it if items spoil or are lost."""
        k, m = certificate.rounds[-1].k, certificate.rounds[-1].m
        parts = self.stocked_total(m) / k, self.stockout_total(k - m) / k, self.ordering() / k
        return policy_from_costs(self.p, k, m, *parts, certificate.average, certificate)
