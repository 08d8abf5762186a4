"""The joins: the steps of an argument that connect its lemmas, as queries for z3.

The queries hold for all integer k and m, because all that they use of two integers is that they are
equal or at least 1 apart.
"""

import sympy as sp
from sympy import And, Eq, Implies, Or

from powerinv_sym.algebra.proving.smt import Query, integers_apart, real_symbols
from powerinv_sym.auditing.models.optimality import best_count_query, best_cycle_query
from powerinv_sym.symbolic import marginal, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import j, k, m


def certificate_queries() -> list[Query]:
    """List the queries which show that the solver's certificate implies the global optimum."""
    return [
        best_count_query("stocked", marginal.stocked_total(), marginal.stocked_marginal_cost(), m),
        best_count_query(
            "backlogged", marginal.stockout_total(), marginal.stockout_marginal_cost(), j
        ),
        best_cycle_query(),
    ]


def _rescaled_cost(periods: sp.Expr, shifted_m: sp.Expr) -> sp.Expr:
    """The cost (12), rescaled, at these values of k and the shifted m."""
    return profile.rescaled(POWER).row.subs({k: periods, profile.SHIFTED_M: shifted_m})


def _rescaled_km_squared(shifted_m: sp.Expr) -> sp.Expr:
    """The square of the root (23), rescaled, at this shifted m."""
    return profile.rescaled(POWER).km_squared.subs(profile.SHIFTED_M, shifted_m)


def best_k_is_a_neighbour() -> Query:
    """State that the best integer k for a given m is next to k_m, as Steps 1, 2 and 10 need."""
    k_m, floor, below, periods, y = real_symbols("k_m floor below k y")
    return Query(
        "The best integer k of a row is a neighbour of k_m.",
        {
            "k_m is the root (23).": Eq(k_m**2, _rescaled_km_squared(y)),
            "floor is at most k_m.": floor <= k_m,
            "floor + 1 is at least k_m.": k_m <= floor + 1,
            "below is floor, or 1 if that is 0.": Or(
                And(floor >= 1, Eq(below, floor)), And(Eq(floor, 0), Eq(below, 1))
            ),
            "k and floor are integers.": integers_apart(periods, floor),
            "k is at least 1.": periods >= 1,
        },
        Or(
            _rescaled_cost(periods, y) >= _rescaled_cost(below, y),
            _rescaled_cost(periods, y) >= _rescaled_cost(floor + 1, y),
        ),
    )


def _is_km(k_m: sp.Expr, shifted_m: sp.Expr) -> sp.Basic:
    """State that `k_m` is the positive root (23) at this shifted m."""
    return And(Eq(k_m**2, _rescaled_km_squared(shifted_m)), k_m > 0)


def relaxed_cost_is_lower_bound() -> Query:
    """State that no policy with a given m costs less than C(m), as Step 9 needs."""
    periods, k_m, y = real_symbols("k k_m y")
    return Query(
        "No policy in a row costs less than C(m), which is k_m - y in these units.",
        {"k_m is the root (23).": _is_km(k_m, y), "k is positive.": periods > 0},
        And(_rescaled_cost(periods, y) >= k_m - y, Eq(_rescaled_cost(k_m, y), k_m - y)),
    )


def step_9_may_stop() -> Query:
    """State that once Step 9 stops, no larger m has a lower C(m)."""
    C_1, y_1, C_2, y_2, C_3, y_3 = real_symbols("C_1 y_1 C_2 y_2 C_3 y_3")
    return Query(
        "Step 9 may stop: no later row has a lower C(m).",
        {
            "alpha is above 1.": profile.ALPHA > 1,
            "The best so far is in an earlier row.": y_1 < y_2,
            "C_1 is the C(m) of that row.": _is_km(C_1 + y_1, y_1),
            "C_2 is that of the present row.": _is_km(C_2 + y_2, y_2),
            "Step 9: C_2 is at least the best cost so far, and so at least C_1.": C_2 >= C_1,
            "The third row is no earlier.": y_3 >= y_2,
            "C_3 is its C(m).": _is_km(C_3 + y_3, y_3),
        },
        C_3 >= C_2,
    )


def loop_keeps_the_best() -> Query:
    """State that one turn of Steps 8 to 11 keeps the best policy so far."""
    held, below, above, chosen, kept, other = real_symbols("held below above chosen kept other")
    row, other_row, floor, chosen_k = real_symbols("m other_m floor chosen_k")
    return Query(
        "After Steps 8 to 11 the best policy so far is kept, and it has k >= m.",
        {
            "The other policy is in a row so far.": Or(other_row <= row - 1, Eq(other_row, row)),
            "What was held is the best of the earlier rows.": Implies(
                other_row <= row - 1, other >= held
            ),
            "A neighbour of k_m is the best of this row.": Implies(
                Eq(other_row, row), Or(other >= below, other >= above)
            ),
            "k_m > m - 1, and its floor is an integer.": Or(Eq(floor, row - 1), floor >= row),
            "(m, m) is cheaper than (m - 1, m).": Implies(Eq(floor, row - 1), above < below),
            "Step 10 chooses the cheaper neighbour.": Or(
                And(below <= above, Eq(chosen, below), Eq(chosen_k, floor)),
                And(below > above, Eq(chosen, above), Eq(chosen_k, floor + 1)),
            ),
            "Step 11 keeps the cheaper policy, and its cost.": Or(
                And(held <= chosen, Eq(kept, held)), And(held > chosen, Eq(kept, chosen))
            ),
        },
        And(other >= kept, chosen_k >= row),
    )


def convex_sequence_stays_up() -> Query:
    """State the step of the induction by which a convex sequence that has risen from 0 stays up."""
    first, second, third = real_symbols("e_1 e_2 e_3")
    return Query(
        "If a convex sequence is not negative and has not fallen, the same holds one row later.",
        {
            "The earlier term is not negative.": first >= 0,
            "The present term is no less.": second >= first,
            "The second difference is positive.": third - 2 * second + first > 0,
        },
        And(second >= 0, third >= second),
    )


def algorithm_queries() -> list[Query]:
    """List the queries which show that the steps, if they end, end at a global optimum."""
    return [
        best_k_is_a_neighbour(),
        relaxed_cost_is_lower_bound(),
        step_9_may_stop(),
        loop_keeps_the_best(),
    ]
