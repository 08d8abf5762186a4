"""The exact solver: Dinkelbach's iteration on the two piles of periods. It does not search."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import ceil, sqrt

from powerinv_sym.numeric.certificate import Certificate, Round, period_formulas
from powerinv_sym.numeric.compiling import compile_rational
from powerinv_sym.numeric.parameters import Parameters, require_flag, require_parameters
from powerinv_sym.numeric.policy import Policy, policy_at, total_formula
from powerinv_sym.symbolic import marginal
from powerinv_sym.symbols import lam


@cache
def period_counts() -> list[Callable[..., Fraction]]:
    """Their ceilings count the stocked and the backlogged periods that add less than a trial."""
    return [
        compile_rational(count.subs(marginal.in_parameters()), lam)
        for count in marginal.periods_below()
    ]


@cache
def _first_trial_squared(forced: bool) -> Callable[..., Fraction]:
    return compile_rational(marginal.first_trial_squared(forced).subs(marginal.in_parameters()))


def cycle_below(p: Parameters, trial: Fraction, least_m: int) -> tuple[int, int]:
    """The (k, m) of the periods that cost less than `trial`, with at least `least_m` stocked."""
    stocked, backlogged = period_counts()
    m, j = max(ceil(stocked(p, trial)), least_m), max(ceil(backlogged(p, trial)), 0)
    if m + j:
        return m + j, m
    # No period is that cheap, and a cycle needs one: take the cheaper of the two first ones.
    first_stocked, first_backlogged = (added(p, 1) for added in period_formulas())
    return 1, int(first_stocked < first_backlogged)


def iterate(p: Parameters, least_m: int) -> tuple[Round, ...]:
    """The rounds, up to one whose cost as a trial gives back its own cycle."""
    trial = Fraction(sqrt(_first_trial_squared(bool(least_m))(p)))
    rounds: list[Round] = []
    while True:
        k, m = cycle_below(p, trial, least_m)
        # Only the last cycle can come back. Asking of all keeps a fault from circling for ever.
        if any((k, m) == (earlier.k, earlier.m) for earlier in rounds):
            return (*rounds, Round(trial, k, m, trial))
        rounds.append(Round(trial, k, m, total_formula()(p, k, m)))
        trial = rounds[-1].cost


def solve(p: Parameters, allow_zero_stock: bool = False) -> Policy:
    """The optimal policy for problem (13). Ties go to the smallest m, then the smallest k."""
    require_parameters(p)
    least_m = 0 if require_flag("allow_zero_stock", allow_zero_stock) else 1
    rounds = iterate(p, least_m)
    return policy_at(p, rounds[-1].k, rounds[-1].m, Certificate(p, least_m, rounds))
