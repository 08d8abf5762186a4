"""The arguments that join lemmas, as statements for a second prover.

They hold for all whole k and m, because all that they use of two whole numbers is that they are
equal or at least 1 apart.
"""

import sympy as sp
from sympy import And, Eq, Implies, Or

from powerinv_sym.algebra.smt import Query
from powerinv_sym.symbolic import marginal, profile
from powerinv_sym.symbolic.demand import POWER
from powerinv_sym.symbols import j, k, m


def _reals(names: str) -> tuple[sp.Symbol, ...]:
    return sp.symbols(names, real=True)


def _whole(first: sp.Expr, second: sp.Expr) -> sp.Basic:
    return Or(first <= second - 1, Eq(first, second), first >= second + 1)


def pile(name: str, total: sp.Expr, added: sp.Expr, count: sp.Symbol) -> Query:
    """If the two periods at a pile's edge pass the certificate, no other count does better."""
    best, other, least, average = _reals("best other least average")

    def excess(periods: sp.Expr) -> sp.Expr:
        return total.subs(count, periods) - average * periods

    return Query(
        f"No other count of {name} periods has a lower cost, less the average for each period.",
        {
            "The counts are whole.": _whole(other, best),
            "The other count is allowed.": other >= least,
            "The last period in adds at most the average, or is forced.": Or(
                added.subs(count, best) <= average, Eq(best, least)
            ),
            "The first period out adds at least the average.": added.subs(count, best + 1)
            >= average,
        },
        excess(other) >= excess(best),
    )


def piles_together() -> Query:
    """Two piles that cannot be bettered make a cycle that cannot."""
    order, average = _reals("order average")
    stocked, short, best_stocked, best_short = _reals("stocked short best_stocked best_short")
    ms, js, best_m, best_j = _reals("m j best_m best_j")
    return Query(
        "The certificate implies the global optimum: no cycle costs less than its average.",
        {
            "No count of stocked periods does better.": (
                stocked - average * ms >= best_stocked - average * best_m
            ),
            "No count of short periods does better.": (
                short - average * js >= best_short - average * best_j
            ),
            "The average is the cost of the certified cycle.": Eq(
                average * (best_m + best_j), order + best_stocked + best_short
            ),
            "The other cycle has a period.": ms + js >= 1,
        },
        (order + stocked + short) / (ms + js) >= average,
    )


def certificate() -> list[Query]:
    """The certificate implies the global optimum."""
    return [
        pile("stocked", marginal.stock_pile(), marginal.stocked_period(), m),
        pile("backlogged", marginal.backlog_pile(), marginal.backlogged_period(), j),
        piles_together(),
    ]


def _row(periods: sp.Expr, shifted_m: sp.Expr) -> sp.Expr:
    scaled = profile.rescaled(POWER)
    return scaled.row.subs({k: periods, [*scaled.meanings][-1]: shifted_m})


def _square(shifted_m: sp.Expr) -> sp.Expr:
    scaled = profile.rescaled(POWER)
    return scaled.km_squared.subs([*scaled.meanings][-1], shifted_m)


def neighbours() -> Query:
    """Steps 1, 2 and 10."""
    k_m, floor, below, periods, y = _reals("k_m floor below k y")
    return Query(
        "The best whole k of a row is a neighbour of k_m.",
        {
            "k_m is the root (23).": Eq(k_m**2, _square(y)),
            "floor is at most k_m.": floor <= k_m,
            "floor + 1 is at least k_m.": k_m <= floor + 1,
            "below is floor, or 1 if that is 0.": Or(
                And(floor >= 1, Eq(below, floor)), And(Eq(floor, 0), Eq(below, 1))
            ),
            "k and floor are whole.": _whole(periods, floor),
            "k is at least 1.": periods >= 1,
        },
        Or(_row(periods, y) >= _row(below, y), _row(periods, y) >= _row(floor + 1, y)),
    )


def _is_root(k_m: sp.Expr, shifted_m: sp.Expr) -> sp.Basic:
    return And(Eq(k_m**2, _square(shifted_m)), k_m > 0)


def row_bound() -> Query:
    """What Step 9 rests on."""
    periods, k_m, y = _reals("k k_m y")
    return Query(
        "No policy in a row costs less than C(m), which is k_m - y in these units.",
        {"k_m is the root (23).": _is_root(k_m, y), "k is positive.": periods > 0},
        And(_row(periods, y) >= k_m - y, Eq(_row(k_m, y), k_m - y)),
    )


def may_stop() -> Query:
    """Step 9."""
    alpha, *_ = profile.rescaled(POWER).meanings
    C_1, y_1, C_2, y_2, C_3, y_3 = _reals("C_1 y_1 C_2 y_2 C_3 y_3")
    return Query(
        "Step 9 may stop: no later row has a lower C(m).",
        {
            "alpha is above 1.": alpha > 1,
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
    held, below, above, chosen, kept, other = _reals("held below above chosen kept other")
    row, other_row, floor, chosen_k = _reals("m other_m floor chosen_k")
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
            "k_m > m - 1, and its floor is whole.": Or(Eq(floor, row - 1), floor >= row),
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
