"""The exact solver for problem (13): the integer k and m that minimise the cost (12).

The cost is a ratio. With j = k - m stockout periods,

    C(k, m) = (A/tau + marginal costs of m stocked periods + those of j stockout periods) / k.

`symbolic/marginal.py` derives those marginal costs from (9) and (10), and both sequences rise.
`PaperCosts` evaluates them in fractions, Dinkelbach's iteration minimises the ratio, and the
`Certificate` proves the result. This is not the paper's method, which is in `algorithm.py`. Chapter
9 derives it.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import ceil, sqrt

import sympy as sp

from powerinv_sym.numeric.certificate import Certificate
from powerinv_sym.numeric.compiling import exact_value
from powerinv_sym.numeric.dinkelbach import iterate
from powerinv_sym.numeric.marginal_costs import MarginalCosts
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy, policy_at, total_cost_formula
from powerinv_sym.symbolic import marginal


@dataclass(frozen=True)
class PaperCosts(MarginalCosts):
    """The marginal costs of the paper's model. Closed forms replace every sum and search."""

    p: Parameters

    def ordering(self) -> Fraction:
        return self._evaluate(marginal.cycle_cost(), m=0, j=0)

    def stocked_marginal_cost(self, m: int) -> Fraction:
        return self._evaluate(marginal.stocked_marginal_cost(), m=m)

    def stockout_marginal_cost(self, j: int) -> Fraction:
        return self._evaluate(marginal.stockout_marginal_cost(), j=j)

    def stocked_total(self, m: int) -> Fraction:
        return self._evaluate(marginal.stocked_total(), m=m)

    def average_cost(self, m: int, j: int) -> Fraction:
        return total_cost_formula()(self.p, m + j, m)

    def count_stocked_below(self, trial: Fraction) -> int:
        stocked, _ = marginal.periods_below()
        return max(ceil(self._evaluate(stocked, lam=trial)), 0)

    def count_stockout_below(self, trial: Fraction) -> int:
        _, stockout = marginal.periods_below()
        return max(ceil(self._evaluate(stockout, lam=trial)), 0)

    def first_trial(self, least_m: int) -> Fraction:
        return Fraction(sqrt(self._evaluate(marginal.first_trial_squared(least_m > 0))))

    def _evaluate(self, expr: sp.Expr, **values: int | Fraction) -> Fraction:
        """Evaluate a formula of `symbolic/marginal.py` exactly, for this shop."""
        return exact_value(_in_parameters(expr), self.p, **values)


@cache
def _in_parameters(expr: sp.Expr) -> sp.Expr:
    """Rewrite a formula of `symbolic/marginal.py` in the six parameters D, tau, n, h, w and A."""
    return expr.subs(marginal.in_parameters())


def optimal_policy(p: Parameters, least_m: int = 1) -> Policy:
    """Solve problem (13) with m >= `least_m`. Ties go to the smallest m, then the smallest k."""
    costs = PaperCosts(p)
    rounds = iterate(costs, least_m)
    best = rounds[-1]
    return policy_at(p, best.k, best.m, Certificate(costs, least_m, rounds))
