"""The arguments that join lemmas, as statements for a second prover.

They hold for all integer k and m, because all that they use of two integers is that they are
equal or at least 1 apart.
"""

import sympy as sp
from sympy import And, Eq, Implies, Or

from powerinv_sym.algebra.proving.smt import Query, integers_apart, reals
from powerinv_sym.auditing.models.optimality import both_sequences, one_sequence
from powerinv_sym.symbolic import marginal, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import j, k, m


def certificate() -> list[Query]:
    """The certificate implies the global optimum."""
    return [
        one_sequence("stocked", marginal.stocked_total(), marginal.stocked_period(), m),
        one_sequence("backlogged", marginal.stockout_total(), marginal.stockout_period(), j),
        both_sequences(),
    ]


def _row(periods: sp.Expr, shifted_m: sp.Expr) -> sp.Expr:
    return profile.rescaled(POWER).row.subs({k: periods, profile.SHIFTED_M: shifted_m})


def _square(shifted_m: sp.Expr) -> sp.Expr:
    return profile.rescaled(POWER).km_squared.subs(profile.SHIFTED_M, shifted_m)


def neighbours() -> Query:
    """Steps 1, 2 and 10."""
    k_m, floor, below, periods, y = reals("k_m floor below k y")
    return Query(
        "The best integer k of a row is a neighbour of k_m.",
        {
            "k_m is the root (23).": Eq(k_m**2, _square(y)),
            "floor is at most k_m.": floor <= k_m,
            "floor + 1 is at least k_m.": k_m <= floor + 1,
            "below is floor, or 1 if that is 0.": Or(
                And(floor >= 1, Eq(below, floor)), And(Eq(floor, 0), Eq(below, 1))
            ),
            "k and floor are integers.": integers_apart(periods, floor),
            "k is at least 1.": periods >= 1,
        },
        Or(_row(periods, y) >= _row(below, y), _row(periods, y) >= _row(floor + 1, y)),
    )


def _is_root(k_m: sp.Expr, shifted_m: sp.Expr) -> sp.Basic:
    return And(Eq(k_m**2, _square(shifted_m)), k_m > 0)


def row_bound() -> Query:
    """What Step 9 rests on."""
    periods, k_m, y = reals("k k_m y")
    return Query(
        "No policy in a row costs less than C(m), which is k_m - y in these units.",
        {"k_m is the root (23).": _is_root(k_m, y), "k is positive.": periods > 0},
        And(_row(periods, y) >= k_m - y, Eq(_row(k_m, y), k_m - y)),
    )


def may_stop() -> Query:
    """Step 9."""
    C_1, y_1, C_2, y_2, C_3, y_3 = reals("C_1 y_1 C_2 y_2 C_3 y_3")
    return Query(
        "Step 9 may stop: no later row has a lower C(m).",
        {
            "alpha is above 1.": profile.ALPHA > 1,
            "The best so far is in an earlier row.": y_1 < y_2,
            "C_1 is the C(m) of that row.": _is_root(C_1 + y_1, y_1),
            "C_2 is that of the present row.": _is_root(C_2 + y_2, y_2),
            "Step 9: C_2 is at least the best cost so far, and so at least C_1.": C_2 >= C_1,
            "The third row is no earlier.": y_3 >= y_2,
            "C_3 is its C(m).": _is_root(C_3 + y_3, y_3),
        },
        C_3 >= C_2,
    )


def keeps_the_best() -> Query:
    """Steps 8 to 11: one turn of the loop."""
    held, below, above, chosen, kept, other = reals("held below above chosen kept other")
    row, other_row, floor, chosen_k = reals("m other_m floor chosen_k")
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


def algorithm() -> list[Query]:
    """The steps end at a global optimum, if they end."""
    return [neighbours(), row_bound(), may_stop(), keeps_the_best()]
