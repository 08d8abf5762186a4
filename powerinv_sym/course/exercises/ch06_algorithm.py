"""The exercises of chapter 6."""

import math
from dataclasses import asdict
from functools import partial

import sympy as sp

from powerinv_sym import Parameters, continuous_optimum, cost, paper_algorithm, solve
from powerinv_sym.algebra.rearranging import linear_root
from powerinv_sym.course.exercises.kinds import FindParameters, Formula, Function, Numbers
from powerinv_sym.course.exercises.references import NO_OPTIMUM, SHOP, derived, tying_order_cost
from powerinv_sym.numeric.policy import total_cost_formula
from powerinv_sym.paper.examples import EXAMPLES
from powerinv_sym.symbols import A, h, k, n

_BY_HAND = Parameters(D=10, tau=1, n=1, h=1, w=2, A=60)


def _best() -> list[float]:
    """The k, m and cost that the paper's algorithm finds for the problem worked by hand."""
    policy = paper_algorithm(_BY_HAND).policy
    return [policy.k, policy.m, policy.cost]


def _best_after(step: int) -> list[float]:
    """The best k, m and cost so far, when the algorithm first ends the step of this number."""
    values = next(s.values for s in paper_algorithm(_BY_HAND).steps if s.number == step)
    return [values["best_k"], values["best_m"], values["best_cost"]]


def _km_at_tie() -> sp.Expr:
    """The value of k_m at which cycles of k and k + 1 periods cost the same."""
    return sp.sqrt(sp.factor(derived(23).subs(A, tying_order_cost()) ** 2))


def _cheapest_k(p: Parameters, m: int) -> int:
    near = (max(m, math.floor(_real_k(p, m)) + step) for step in (0, 1))
    return min(near, key=lambda k: total_cost_formula()(p, k, m))


def _longest_cheapest_k(p: Parameters, m: int) -> int:
    """The cheapest integer k for this m, taking the larger in a tie."""
    k = _cheapest_k(p, m)
    return k + 1 if total_cost_formula()(p, k + 1, m) == total_cost_formula()(p, k, m) else k


def best_k(p: Parameters, row: int) -> int:
    weeks = row
    while cost(p, weeks + 1, row) < cost(p, weeks, row):
        weeks += 1
    return weeks


best_in_row = best_k  # The notebook's name for it, which `search` must use.


def lower_bound(p: Parameters, row: int) -> float:
    return float(derived(24, m=row, **asdict(p)))


def search(p: Parameters) -> tuple[int, int]:
    best, row = (best_in_row(p, 1), 1), 2
    while lower_bound(p, row) < cost(p, *best):
        policy = (best_in_row(p, row), row)
        if cost(p, *policy) < cost(p, *best):
            best = policy
        row += 1
    return best


def _optimal_k_and_m(p: Parameters) -> tuple[int, int]:
    best = solve(p)
    return best.k, best.m


def _policy_in_last_row_searched(p: Parameters) -> tuple[int, int]:
    searches = [step for step in paper_algorithm(p).steps if step.number in (1, 10)]
    row = int(searches[-1].values["m"])
    return _cheapest_k(p, row), row


def _policy_in_row_of_least_bound(p: Parameters) -> tuple[int, int]:
    row = min(range(1, solve(p).m + 2), key=partial(lower_bound, p))
    return _cheapest_k(p, row), row


def _real_k(p: Parameters, m: int) -> float:
    """The best real k for this m, which is k_m of equation (23)."""
    return float(derived(23, m=m, **asdict(p)))


def _m0(p: Parameters) -> float:
    """The m of the continuous optimum, or NaN if there is no feasible one."""
    point = continuous_optimum(p)
    return point.m if point and point.feasible else math.nan


def _judge_rounding_misleads(p: Parameters) -> tuple[bool, str]:
    """Say whether rounding m0 gives an m that is not optimal, with a remark on what was found."""
    point, best = continuous_optimum(p), solve(p)
    if point is None:
        return False, NO_OPTIMUM
    if not point.feasible:
        return False, f"({point.k:.3g}, {point.m:.3g}) is not feasible: it is outside 1 <= m <= k."
    nearest = round(point.m)
    row = (math.floor(_real_k(p, nearest)) + step for step in (0, 1))
    misleads = all(total_cost_formula()(p, max(k, nearest), nearest) > best.exact_cost for k in row)
    seen = f"m0 = {point.m:.4g} rounds to {nearest}"
    return misleads, f"{seen}, " + (f"but m* = {best.m}." if misleads else "and that m is optimal.")


def _order_cost_for_one_period(**values: int) -> sp.Expr:
    """The ordering cost A at which the best real cycle (23) is one period long."""
    return linear_root(derived(23, **values) ** 2 - 1, A)


EXERCISES = [
    FindParameters(
        id="rounding-trap",
        title="Rounding picks the wrong m",
        judge=_judge_rounding_misleads,
        mistakes={
            "Stay nearer to the shop's own numbers.": lambda p: math.isnan(_m0(p)),
            "Rounding is safe when m0 is near an integer. Aim halfway between two.": lambda p: (
                abs(_m0(p) % 1 - 0.5) > 0.15
            ),
            "Try small steps of w, where m0 is about halfway between two integers.": lambda p: True,
        },
        hints=[
            "Look for an $m_0$ about halfway between two integers, such as 1.5.",
            "The shop has $m_0 = 1.41$. Raise $w$ a little, and compare "
            "`continuous_optimum(shop.replace(w=2.5))` with `solve(shop.replace(w=2.5))`.",
        ],
        reasoning="At $w = 2.3$, $m_0$ is 1.48 and rounds to 1, but the optimal policy is (5, 2). "
        "The cost rises slowly in one direction and quickly in another. So the nearest integer "
        "policy is not always the cheapest.",
        worked={"w": 2.3},
    ),
    Formula(
        id="one-period-cost",
        title="When one period is best",
        reference=lambda: _order_cost_for_one_period(m=1),
        mistakes={
            "It still has m. Put m = 1.": _order_cost_for_one_period,
            "That is k_1 itself. Set it equal to 1, and solve for A.": lambda: derived(23, m=1),
            "That is where k = 1 and k = 2 cost the same. Here k_1 itself must be 1.": lambda: (
                tying_order_cost(m=1).subs(k, 1)
            ),
            "That is where k_1 is 0. sp.solve sets its expression to 0, so subtract 1.": lambda: (
                linear_root(derived(23, m=1) ** 2, A)
            ),
            "Under the root, m comes with h + w, not with w alone.": lambda: (
                _order_cost_for_one_period(m=1).subs(h, 0)
            ),
            "That is for steady demand. Keep n as a letter.": lambda: _order_cost_for_one_period(
                m=1
            ).subs(n, 1),
        },
        hints=[
            "$k_1 = 1$ when the expression under the root in (23) is 1, at $m = 1$.",
            "Put in $m = 1$, as in `(A + m * w).subs(m, 1)`. Then solve for $A$, as in "
            "`sp.solve(sp.Eq(A + w, 1), A)`, which gives a list of solutions.",
        ],
        reasoning="$k_1^2$ is linear in $A$, so there is one solution. For a smaller $A$, $k_1$ "
        "is below 1 and is not feasible, so the best $k$ for $m = 1$ is 1. If the solution is "
        "negative, as it is for the shop, $k_1$ is above 1 for every ordering cost.",
        worked="wD tau/2 - (h + w)D tau/(n + 1)",
        sympy_lines=[
            "square = (h + w) * m * (m + (1 - n) / (n + 1)) / w",
            "square += 2 * A / (w * D * tau)",
            "equation = sp.Eq(square.subs(m, 1), 1)",
            "answer = sp.factor(sp.solve(equation, A)[0])",
        ],
    ),
    Formula(
        id="tie-point",
        title="When two cycles tie",
        reference=_km_at_tie,
        mistakes={
            "The cost is not symmetric about k_m, so the tie is not at the midpoint.": lambda: (
                k + sp.S.Half
            ),
            "That is the square of k_m.": lambda: _km_at_tie() ** 2,
            "That is the tie between k - 1 and k.": lambda: _km_at_tie().subs(k, k - 1),
            "That is (23), which holds for any k_m. The answer has k alone in it.": lambda: derived(
                23
            ),
        },
        hints=[
            "Along a row, the cost is $(wD/2)(k + k_m^2/k)$ plus a constant.",
            "Set its values at $k$ and $k + 1$ equal.",
        ],
        reasoning="$k + k_m^2/k = k + 1 + k_m^2/(k + 1)$ gives $k_m^2 = k(k + 1)$. The tie is at "
        "the geometric mean of the two, a little below their midpoint.",
        worked="sqrt(k (k + 1))",
    ),
    Function(
        id="best-in-row",
        title="The best k in a row",
        cases=[
            (SHOP, 1),
            (SHOP, 3),
            (EXAMPLES[2], 2),
            (SHOP.replace(n=1, A=120), 1),
            (SHOP.replace(n=1, A=124), 1),
            (SHOP.replace(n=3, h=1, w=16, A=100), 2),
        ],
        traps={
            "The best k can be any size. Does your search stop too soon?": [
                (SHOP.replace(A=6000), 2),
                (SHOP, 70),
                (SHOP.replace(A=9e7), 5),
            ],
            "It must hold for any tau, and k may not be below m.": [
                (SHOP.replace(tau=7), 1),
                (SHOP.replace(n=8, h=1, w=400, A=1), 12),
            ],
        },
        reference=_cheapest_k,
        mistakes={
            "The nearest integer is not always the cheapest.": lambda p, m: max(
                m, round(_real_k(p, m))
            ),
            "The k above k_m is sometimes the cheaper.": lambda p, m: max(
                m, math.floor(_real_k(p, m))
            ),
            "The k below k_m is sometimes the cheaper.": lambda p, m: max(
                m, math.ceil(_real_k(p, m))
            ),
            "That is k_m itself. The answer is an integer next to it.": _real_k,
            "That is the cost. Return the k that has it.": lambda p, m: cost(
                p, _cheapest_k(p, m), m
            ),
            "In a tie, take the smaller k.": _longest_cheapest_k,
        },
        hints=[
            "`cost(p, row + 1, row)` gives (12) at $k = m + 1$. The smallest feasible $k$ is $m$.",
            "The cost is convex in $k$: start at $k = m$, and add 1 until the cost stops falling.",
        ],
        reasoning="By Theorem 1, once the cost stops falling it never falls again. Rounding $k_m$ "
        "both ways, as Step 10 does, finds the same $k$ without a search.",
        worked=best_k,
    ),
    Numbers(
        id="run-by-hand",
        title="The algorithm by hand",
        names=["k", "m", "cost|C|total"],
        decimals=2,
        words="periods",
        reference=_best,
        mistakes={
            "That is the best of the first row. Step 4 goes on to m = 2.": lambda: _best_after(3),
            "That is the best after two rows. Step 9 goes on to m = 3.": lambda: _best_after(11),
            "That ties with (3, 2), the best after two rows. Step 9 goes on to m = 3.": lambda: [
                (other := _best_after(11)[0] + 1),
                2,
                cost(_BY_HAND, other, 2),
            ],
            "That cost is the lower bound C(m). The policy costs a little more, by (12).": lambda: [
                *_best()[:2],
                derived(24, m=_best()[1], **asdict(_BY_HAND)),
            ],
            "That is the continuous optimum. The steps end at an integer policy.": lambda: [
                derived(number, **asdict(_BY_HAND)) for number in (19, 20, 21)
            ],
            "That is the other neighbour of k_m. Step 10 keeps the cheaper.": lambda: [
                (other := _best()[0] + 1),
                _best()[1],
                cost(_BY_HAND, other, _best()[1]),
            ],
        },
        hints=[
            "Here $k_m^2 = 3m^2/2 + 6$, and $C(m) = 20(k_m - m)$.",
            "Rows 1 and 2 give 35 and 30. Is $C(3)$ below 30?",
        ],
        reasoning=r"Row 1 gives (3, 1) at 35 and row 2 gives (3, 2) at 30. $C(3) \approx 28.32$ is "
        r"lower, so row 3 is tried, and gives (4, 3) at 28.75. The lower bound "
        r"$C(4) \approx 29.54$ is above that, so the algorithm stops.",
        worked=(4, 3, 28.75),
    ),
    Function(
        id="search-function",
        title="The paper's search",
        gives_several=True,
        cases=[
            (SHOP,),
            (EXAMPLES[2],),
            (EXAMPLES[3],),
            (SHOP.replace(A=620),),
            (SHOP.replace(A=645),),
            (SHOP.replace(h=1, w=4),),
        ],
        traps={
            "The best m can be any size. Stop by the lower bound, not after a fixed number.": [
                (SHOP.replace(h=1, w=9, A=15_000),)
            ]
        },
        may_not_call=[solve, paper_algorithm],
        reference=_optimal_k_and_m,
        mistakes={
            "That is the best of the first row. Go on to the later rows.": lambda p: (
                _cheapest_k(p, 1),
                1,
            ),
            "That is from the last row searched. Keep a new policy only if it is cheaper.": (
                _policy_in_last_row_searched
            ),
            "That stops when the bound rises. Go on while it is below the best policy's cost.": (
                _policy_in_row_of_least_bound
            ),
            "Return k first, and then m.": lambda p: _optimal_k_and_m(p)[::-1],
            "That is the least cost. Return the policy that has it.": lambda p: solve(p).cost,
        },
        hints=[
            "Start with `best = (best_in_row(p, 1), 1)` and `row = 2`.",
            "Go on while `lower_bound(p, row) < cost(p, *best)`. Each time, search the row, keep "
            "its policy if it is cheaper, and add 1 to the row.",
        ],
        reasoning="The line before the loop is Steps 1 to 3. The loop's test is Step 9, and its "
        "body is Steps 10, 11 and 8.",
        worked=search,
    ),
]
