"""Evidence that runs the solvers. A proof of a method says nothing of the code that follows it."""

from fractions import Fraction
from functools import cache
from itertools import count, pairwise
from math import lcm
from typing import NamedTuple

import sympy as sp

from powerinv_sym.auditing.claims import Evidence, run_test_cases
from powerinv_sym.auditing.models.period_stepping import CycleRules, step_cycle
from powerinv_sym.auditing.models.stepping import (
    EARLY_DEMAND,
    LATE_DEMAND,
    Stepping,
    SteppingResult,
    Trial,
)
from powerinv_sym.auditing.paper.grid_search import GRID
from powerinv_sym.models.paper_model import PAPER_MODEL
from powerinv_sym.models.periods import Periods
from powerinv_sym.models.solving import solve
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.numeric.policy import Policy
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbolic import costs
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import k, m

_LONGEST_CYCLE = 20
# Besides the grid: ties, free orders, expensive stock, steady demand, and periods of other lengths.
_CHANGES: list[dict[str, int | str]]
_CHANGES = [{"A": 640}, {"A": 0}, {"A": 0, "h": 1, "w": 9}, {"h": 90}, {"tau": "1/4"}, {"tau": 7}]
_CHANGES += [{"n": 1, "A": order} for order in (80, 480, 4000)]
_CASES = GRID + [EXAMPLES[number].replace(**changes) for number in (1, 2) for changes in _CHANGES]
_SEARCH = f"what a search of every policy with $k \\le {_LONGEST_CYCLE}$ finds"


class _PricedPolicy(NamedTuple):
    """A policy with its cost.

    The fields are in this order so that `min` breaks ties as solvers do.
    """

    cost: Fraction
    m: int
    k: int


@cache
def _cycle_terms() -> list[tuple[tuple[int, int], sp.Expr]]:
    """List the terms of k times (12), each as its powers of k and m and its coefficient."""
    return list(sp.Poly(sp.together(k * costs.total(POWER)), k, m).terms())


@cache
def _price_all_policies(p: Parameters) -> list[_PricedPolicy]:
    """Price every policy up to the longest cycle, from (12) and with no solver's code."""
    values = p.substitutions()
    fractions = {powers: factor.xreplace(values) for powers, factor in _cycle_terms()}
    scale = lcm(*(fraction.q for fraction in fractions.values()))  # Integers are much quicker.
    terms = [(int(fraction * scale), *powers) for powers, fraction in fractions.items()]

    def cost(periods: int, stocked: int) -> Fraction:
        total = sum(factor * periods**in_k * stocked**in_m for factor, in_k, in_m in terms)
        return Fraction(total, scale * periods)

    return [
        _PricedPolicy(cost(periods, stocked), stocked, periods)
        for periods in range(1, _LONGEST_CYCLE + 1)
        for stocked in range(periods + 1)
    ]


@cache
def _best_by_search(p: Parameters, least_m: int) -> _PricedPolicy:
    return min(policy for policy in _price_all_policies(p) if policy.m >= least_m)


def _describe_mismatch(found: Policy, best: _PricedPolicy) -> str | None:
    """Say how a solver's policy differs from the best one searched, or return None."""
    if (found.exact_cost, found.m, found.k) == best:
        return None
    given = f"({found.k}, {found.m}) at {found.exact_cost}"
    return f"it gives {given}, and the search gives ({best.k}, {best.m}) at {best.cost}"


def run_steps_against_search() -> Evidence:
    """Test our code for the paper's steps against an exhaustive search."""
    text = f"our code for the steps gives {_SEARCH}."
    return run_test_cases(
        text, _CASES, lambda p: _describe_mismatch(run_steps(p).policy, _best_by_search(p, 1))
    )


def run_solver_against_search() -> Evidence:
    """Test `solve` against an exhaustive search, with and without m = 0."""

    def fault(p: Parameters) -> str | None:
        for least_m in (0, 1):
            found = solve(p, allow_zero_stock=least_m == 0)
            if wrong := _describe_mismatch(found, _best_by_search(p, least_m)):
                return wrong
            if not (found.certificate and found.certificate.holds):
                return "its certificate does not hold"
        return None

    return run_test_cases(f"the solver's code gives {_SEARCH}.", _CASES, fault)


def run_row_search_against_search() -> Evidence:
    """Test the rule that stops at the first m whose next row is no cheaper."""

    def fault(p: Parameters) -> str | None:
        policies = _price_all_policies(p)
        rows = (min(each for each in policies if each.m == row) for row in count(1))
        found = next(row for row, following in pairwise(rows) if following.cost >= row.cost)
        return None if found == _best_by_search(p, 1) else f"it stops at ({found.k}, {found.m})"

    return run_test_cases(f"stopping there gives {_SEARCH}.", _CASES, fault)


def _step_paper_model(trial: Trial) -> SteppingResult:
    """Follow equation (1) numerically in one trial, to test the solver and the equations.

    The level is also held against (2) in the first period, and against (3) in later ones.
    """
    attributes, values = step_cycle(trial, CycleRules())
    first, *later = (value for value in values if value.equation == 4)
    others = [first._replace(equation=2), *(value._replace(equation=3) for value in later)]
    return SteppingResult(attributes, [*others, *values])


STEPPING = Stepping(
    _step_paper_model,
    [
        Trial(EARLY_DEMAND, PAPER_MODEL, Periods(5, 3)),
        Trial(LATE_DEMAND, PAPER_MODEL, Periods(5, 2)),
    ],
)
