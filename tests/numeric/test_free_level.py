import oracles
import pytest
from hypothesis import given, settings
from oracles import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3

from powerinv_sym import Parameters, continuous_optimum, solve, solve_free_level


@pytest.mark.parametrize(
    ("example", "k", "S", "cost"),
    [
        pytest.param(EXAMPLE_1, 5, 57.7778, 253.925926, id="example 1"),
        pytest.param(EXAMPLE_2, 5, 74.9432, 251.034069, id="example 2"),
        pytest.param(EXAMPLE_3, 1, 888.889, 5340.740741, id="example 3"),
    ],
)
def test_a_free_level_in_the_papers_examples_agrees_with_a_numerical_search(example, k, S, cost):
    p = Parameters(**example)
    best = solve_free_level(p)
    assert (best.k, float(f"{best.S:.6g}"), round(best.cost, 6)) == (k, S, cost)
    assert oracles.best_free_level(p, k) == pytest.approx((best.S, best.cost), rel=1e-5)


def test_example_2_falls_below_the_continuous_optimum():
    p = Parameters(**EXAMPLE_2)
    assert solve_free_level(p).cost < continuous_optimum(p).cost


@given(oracles.small_problems())
def test_the_cost_agrees_with_integrating_the_stock_curve(values):
    p = Parameters(**values)
    best = solve_free_level(p)
    assert best.cost == pytest.approx(oracles.integrated_cost(p, best.k, best.S), rel=1e-8)


@settings(max_examples=15)
@given(oracles.small_problems())
def test_a_numerical_search_over_k_and_S_finds_nothing_cheaper(values):
    p = Parameters(**values)
    best = solve_free_level(p)
    searched = min(oracles.best_free_level(p, k)[1] for k in range(1, best.k + 5))
    assert searched >= best.cost * (1 - 1e-8)


def test_a_tie_goes_to_the_smallest_k():
    # With n = 1 the cost is A / k + hwDk / (2 (h + w)), here 30 / k + 5 k.
    best = solve_free_level(Parameters(D=10, tau=1, n=1, h=2, w=2, A=30))
    assert (best.k, best.S, best.cost) == (2, 10, 25)


@pytest.mark.parametrize("n", ["1/2", 3])
def test_stock_that_ends_with_a_period_gives_the_papers_policy(n):
    p = Parameters(D=10, tau=1, n=n, h=2, w=2, A=20)
    free, paper = solve_free_level(p), solve(p)
    assert (free.k, free.S, free.cost) == (2, paper.S, paper.cost)


@settings(max_examples=25)
@given(oracles.any_problems())
def test_uniform_demand_gives_the_best_integer_k_of_the_eoq_cost(values):
    p = Parameters(**values | {"n": 1})
    best = solve_free_level(p)

    def classical(k):
        return p.A / (k * p.tau) + p.h * p.w * p.D * k / (2 * (p.h + p.w))

    assert classical(best.k) <= classical(best.k + 1)
    assert best.k == 1 or classical(best.k) < classical(best.k - 1)
    expected = (float(classical(best.k)), float(best.k * p.D * p.w / (p.h + p.w)))
    assert (best.cost, best.S) == pytest.approx(expected, rel=1e-15, abs=0)


@pytest.mark.slow
def test_at_every_corner_a_free_level_costs_no_more_than_a_multiple_of_D():
    for corner in oracles.CORNERS:
        p = Parameters(**corner)
        best = solve_free_level(p)
        assert 0 < best.cost <= solve(p, allow_zero_stock=True).cost
        assert 0 <= best.S <= float(best.k * p.D)
