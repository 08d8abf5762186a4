from fractions import Fraction
from math import isfinite

import oracles
import pytest
from hypothesis import given
from oracles import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3
from scipy.optimize import minimize

from powerinv_sym import Parameters, continuous_optimum, cost, solve


@pytest.mark.parametrize(
    ("example", "printed"),
    [(EXAMPLE_1, (4.73022, 1.41007, 252.279)), (EXAMPLE_2, (4.71368, 1.82123, 251.396))],
    ids=["example 1", "example 2"],
)
def test_the_continuous_optima_are_those_that_the_paper_prints(example, printed):
    p = Parameters(**example)
    best = continuous_optimum(p)
    assert (round(best.k, 5), round(best.m, 5), round(best.cost, 3)) == printed
    assert best.feasible is True
    searched = minimize(lambda v: cost(p, *v), (6, 2), method="Nelder-Mead", tol=1e-10)
    assert (*searched.x, searched.fun) == pytest.approx((best.k, best.m, best.cost), rel=1e-6)


def test_example_3_has_no_continuous_optimum():
    assert continuous_optimum(Parameters(**EXAMPLE_3)) is None


def test_a_point_below_one_stocked_period_is_infeasible():
    best = continuous_optimum(Parameters(**EXAMPLE_1 | {"D": 400}))
    assert (round(best.m, 6), best.feasible) == (0.319246, False)


def test_a_point_with_m_above_k_is_infeasible():
    best = continuous_optimum(Parameters(D=1, tau=1, n=9, h=1, w=50, A=10))
    assert 1 < best.k < best.m
    assert not best.feasible


def test_feasibility_is_decided_exactly():
    # With n = 1 and h = w, m0 is the root of A / (h D tau).
    p = Parameters(D=3, tau="1/7", n=1, h=7, w=7, A=3)
    assert continuous_optimum(p).feasible
    assert not continuous_optimum(p.replace(A=3 - Fraction(1, 10**40))).feasible


def test_uniform_demand_gives_the_classical_eoq_with_backorders():
    p = Parameters(**oracles.STOCKPYL)
    best = continuous_optimum(p)
    assert best.k * p.D == pytest.approx(oracles.STOCKPYL_QUANTITY, rel=1e-14)
    assert best.cost == pytest.approx(oracles.STOCKPYL_COST, rel=1e-14)


@given(oracles.small_problems("boundary"))
def test_the_optimum_appears_just_past_the_boundary_of_22(values):
    p = Parameters(**values)
    assert continuous_optimum(p) is None
    assert continuous_optimum(p.replace(A=p.A + Fraction(1, 10**15))).k > 0


@given(oracles.small_problems("fails"))
def test_there_is_no_continuous_optimum_where_22_fails(values):
    assert continuous_optimum(Parameters(**values)) is None


@given(oracles.small_problems("holds"))
def test_the_continuous_optimum_is_a_minimum_and_a_lower_bound_on_the_integer_one(values):
    p = Parameters(**values)
    best = continuous_optimum(p)

    def relaxed(k, m):
        """Return the oracle's cost, extended to real k and m by the same formula."""
        k, m, sold = Fraction(k), Fraction(m), p.n / (p.n + 1)
        stock, backlog = m * ((m + 1) / 2 - sold), (k - m) * ((k - m - 1) / 2 + sold)
        return (p.D * (p.h * stock + p.w * backlog) + p.A / p.tau) / k

    least = relaxed(best.k, best.m)
    assert best.cost == pytest.approx(float(least), rel=1e-14)
    for dk, dm in ((1e-9, 0), (-1e-9, 0), (0, 1e-9), (0, -1e-9)):
        assert relaxed(best.k + dk, best.m + dm) > least
    assert best.cost <= solve(p).cost * (1 + 1e-15)


def test_the_corners_of_the_range_give_finite_numbers_exactly_where_22_holds():
    for corner in oracles.CORNERS:
        p = Parameters(**corner)
        best = continuous_optimum(p)
        assert (best is not None) == (oracles.slack_of_22(p) > 0)
        assert best is None or (isfinite(best.k + best.m + best.cost) and best.k > 0 < best.cost)
