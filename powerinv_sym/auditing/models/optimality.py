"""Evidence that any model's claims can use: the certificate's logic, and a test of a solver."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy import Eq, Or

from powerinv_sym.algebra.proving.smt import Query, integers_apart, real_symbols
from powerinv_sym.auditing.claims import Evidence, run_test_cases
from powerinv_sym.models.periods import PeriodModel
from powerinv_sym.models.solving import solve
from powerinv_sym.numeric.parameters import Parameters

Case = tuple[Parameters, PeriodModel[Any]]

_LONGEST = 14


def solver_test(cases: Sequence[Case]) -> Evidence:
    """Test `solve` against an exhaustive search, in these shops and models."""
    text = f"the solver's code gives what a search of every policy with $k \\le {_LONGEST}$ finds."
    return run_test_cases(text, cases, _find_better_policy)


def _find_better_policy(case: Case) -> str | None:
    """Name the best policy of an exhaustive search if `solve` gives another, or return None."""
    p, model = case
    most_stocked = getattr(model, "shelf_life", None) or _LONGEST
    solver = model.solver(p)
    least, m, k = min(
        (solver.integer_cost(k, m), m, k)
        for k in range(1, _LONGEST + 1)
        for m in range(1, min(k, most_stocked) + 1)
    )
    found = solve(p, model=model)
    if found and (found.k, found.m, found.cost) == (k, m, least):
        return None
    return f"({k}, {m}) is best"


def best_count_query(name: str, total: sp.Expr, added: sp.Expr, count: sp.Symbol) -> Query:
    """Ask z3 whether a count of periods is best if the two at its edge pass the certificate."""
    best, other, least, average = real_symbols("best other least average")

    def excess(periods: sp.Expr) -> sp.Expr:
        return total.subs(count, periods) - average * periods

    return Query(
        f"No other count of {name} periods has a lower cost, less the average for each period.",
        {
            "The counts are integers.": integers_apart(other, best),
            "The other count is feasible.": other >= least,
            "The last period in has a marginal cost of at most the average, or is forced.": Or(
                added.subs(count, best) <= average, Eq(best, least)
            ),
            "That of the first period out is at least the average.": added.subs(count, best + 1)
            >= average,
        },
        excess(other) >= excess(best),
    )


def rising_sequence() -> Query:
    """Ask z3 whether, if marginal costs never fall, no period after a costly one can help."""
    earlier, added, total, average = real_symbols("earlier added total average")
    return Query(
        "A period past one that costs at least the average does not lower the excess.",
        {
            "The marginal costs never fall.": added >= earlier,
            "The earlier one costs enough.": earlier >= average,
        },
        sp.And(added >= average, total + added - average >= total),
    )


def best_cycle_query() -> Query:
    """Ask z3 whether the best count of periods on each side makes the best cycle."""
    order, average = real_symbols("order average")
    stocked, short, best_stocked, best_short = real_symbols("stocked short best_stocked best_short")
    ms, js, best_m, best_j = real_symbols("m j best_m best_j")
    return Query(
        "The certificate implies the global optimum: no cycle costs less than its average.",
        {
            "No count of stocked periods does better.": (
                stocked - average * ms >= best_stocked - average * best_m
            ),
            "No count of stockout periods does better.": (
                short - average * js >= best_short - average * best_j
            ),
            "The average is the cost of the certified cycle.": Eq(
                average * (best_m + best_j), order + best_stocked + best_short
            ),
            "The other cycle has a period.": ms + js >= 1,
        },
        (order + stocked + short) / (ms + js) >= average,
    )
