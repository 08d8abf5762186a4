"""Answers worked out from the definition of the model, for the solvers to be tested against.

Nothing here imports powerinv_sym or sympy. A `p` is anything with the attributes D, tau, n, h, w
and A. In period i the level is S - (i - 1) D - D x ** (1 / n), as x goes from 0 to 1.
"""

from fractions import Fraction
from itertools import pairwise, product
from math import ceil, floor

from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

NAMES = ("D", "tau", "n", "h", "w", "A")

EXAMPLE_1 = {"D": 40, "tau": 1, "n": Fraction(1, 2), "h": 4, "w": 2, "A": 600}
EXAMPLE_2 = EXAMPLE_1 | {"n": 3}
EXAMPLE_3 = EXAMPLE_1 | {"D": 8000}
# (2, 1), (3, 1), (3, 2) and (4, 2) all cost 30.
TIE = {"D": 10, "tau": 1, "n": 1, "h": 2, "w": 2, "A": 40}

# The classical EOQ with backorders, which is the case n = 1. The order quantity and the cost are
# those of `economic_order_quantity_with_backorders` in Lawrence V. Snyder's library stockpyl.
STOCKPYL = {"D": 1300, "tau": 1, "n": 1, "h": 0.225, "w": 5, "A": 8}
STOCKPYL_QUANTITY, STOCKPYL_COST = 310.8125551589646, 66.92136355097325

_ENDS = (Fraction(1, 10**15), Fraction(10**15))
CORNERS = [dict(zip(NAMES, v, strict=True)) for v in product(*[_ENDS] * 5, (0, *_ENDS))]


def exact_parts(p, k, m):
    """Return the exact holding, backlogging and ordering costs of an integer policy."""
    sold = p.n / (p.n + 1)  # The integral of x ** (1 / n).
    # In units of D, stocked periods open at m, ..., 1, and the others at 0, ..., -(k - m - 1).
    stock = m * (m + 1) // 2 - m * sold
    backlog = (k - m) * (k - m - 1) // 2 + (k - m) * sold
    return p.h * p.D * stock / k, p.w * p.D * backlog / k, p.A / (k * p.tau)


def exact_cost(p, k, m):
    return sum(exact_parts(p, k, m))


def exhaustive(p, least_m=1):
    """Find the optimal (k, m, cost) by trying every policy. Ties go to the least m, then k.

    With j = k - m, stock and backlog are at least m (m - 1) / 2 and j (j - 1) / 2, which sum to
    at least k (k - 2) / 4. So no cycle of k periods or more costs below min(h, w) D (k - 2) / 4.
    """
    best, k = (exact_cost(p, 1, 1), 1, 1), 1
    while min(p.h, p.w) * p.D * (k - 2) / 4 <= best[0]:
        best = min(best, *((exact_cost(p, k, m), m, k) for m in range(least_m, k + 1)))
        k += 1
    return best[::-1]


def beats_its_neighbours(p, k, m, least_m=1):
    """Tell whether (k, m) is the optimum, for a cycle too long to search.

    Let c be its cost. k (C - c) is a convex function of m plus a convex function of k - m, so if
    it is negative for any policy it is so one period away. A tie must go to the shorter cycle.
    The exception is k = 1, which has no shorter neighbour, so (1, 0) meets (1, 1) directly.
    """
    neighbours = [(k + 1, m), (k + 1, m + 1), (k - 1, m), (k - 1, m - 1), (k, m - 1), (k, m + 1)]
    return least_m <= m <= k and all(
        (exact_cost(p, k, m), m, k) < (exact_cost(p, other_k, other_m), other_m, other_k)
        for other_k, other_m in neighbours
        if other_k >= 1 and least_m <= other_m <= other_k
    )


def integrated_parts(p, k, S, share=None):
    """Return the three costs of ordering up to any level S, by quadrature of the stock curve.

    `share` is the share of D sold by the fraction x of a period: by default, the power pattern.
    """
    D, tau, n, h, w, A = (float(getattr(p, name)) for name in NAMES)
    share = share or (lambda x: x ** (1 / n))

    def level(x, opening):
        return opening - D * share(x)

    areas = []
    for opening in (S - i * D for i in range(k)):
        runs_out = min(level(0, opening), -level(1, opening)) > 1e-12 * D
        cuts = (0, brentq(level, 0, 1, (opening,), xtol=1e-15), 1) if runs_out else (0, 1)
        for start, end in pairwise(cuts):
            areas.append(tau * quad(level, start, end, (opening,), epsabs=1e-11 * D, epsrel=0)[0])
    stock, backlog = sum(a for a in areas if a > 0), -sum(a for a in areas if a < 0)
    return h * stock / (k * tau), w * backlog / (k * tau), A / (k * tau)


def integrated_cost(p, k, S, share=None):
    return sum(integrated_parts(p, k, S, share))


def best_free_level(p, k):
    """Find the best (S, cost) for a cycle of k periods numerically. The cost is convex in S."""
    D = float(p.D)
    found = minimize_scalar(
        lambda S: integrated_cost(p, k, S), bounds=(0, k * D), options={"xatol": 1e-9 * D}
    )
    return found.x, found.fun


def slack_of_22(p):
    """Return a number that is positive exactly where condition (22) holds."""
    return 8 * p.A * (p.n + 1) ** 2 - (p.h + p.w) * p.D * p.tau * (1 - p.n) ** 2


def _fractions_between(low, high, denominator):
    return st.integers(ceil(low * denominator), floor(high * denominator)).map(
        lambda top: Fraction(top, denominator)
    )


@st.composite
def small_problems(draw, kind=None):
    """Draw parameters by name, with cycles short enough to search.

    `kind` says where A is put: where (22) "holds", on its "boundary", where it "fails", or at a
    "tie" between two optimal policies. By default it is any of these.
    """
    kind = kind or draw(st.sampled_from(["holds", "boundary", "fails", "tie"]))
    D, tau = draw(_fractions_between(0.5, 500, 2)), draw(_fractions_between(0.1, 7, 10))
    powers = [-1, 1] if kind == "fails" else [-1, 1, 0]  # At n = 1, (22) cannot fail.
    n = draw(_fractions_between(1.25, 12, 4)) ** draw(st.sampled_from(powers))
    h, w = draw(_fractions_between(1, 6, 4)), draw(_fractions_between(1, 6, 4))
    boundary = (h + w) * D * tau * (1 - n) ** 2 / (8 * (n + 1) ** 2)
    if kind == "tie":
        # Choose A so that the average of a cycle equals the cost of the next period to join it.
        late = n / (n + 1)
        stocked = [h * D * (i + 1 - late) for i in range(12)]
        others = sorted(stocked[1:] + [w * D * (j + late) for j in range(12)])
        *inside, average = stocked[0], *others[: draw(st.integers(1, 11))]
        A = max(tau * sum(average - period for period in inside), 0)
    elif kind == "holds":
        A = boundary + D * tau * draw(_fractions_between(0.125, 40, 8))
    else:
        A = boundary * (1 if kind == "boundary" else draw(_fractions_between(0, 0.9, 10)))
    return dict(zip(NAMES, (D, tau, n, h, w, A), strict=True))


def any_problems(largest_exponent=14):
    """Draw parameters by name, spread evenly over the orders of magnitude."""
    number = st.builds(
        lambda digits, exponent: digits * Fraction(10) ** exponent,
        _fractions_between(1, 10, 1000),
        st.integers(-largest_exponent - 1, largest_exponent),
    )
    return st.fixed_dictionaries(dict.fromkeys(NAMES, number))
