from dataclasses import replace
from fractions import Fraction

import numpy as np
import oracles
import pandas as pd
import pytest
from hypothesis import given
from oracles import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, TIE

from powerinv_sym import InputError, Parameters, solve
from powerinv_sym.numeric.dinkelbach import Round

with_and_without_zero_stock = pytest.mark.parametrize("least_m", [1, 0], ids=["m >= 1", "m >= 0"])


def k_m_and_cost(p, least_m=1):
    policy = solve(p, allow_zero_stock=not least_m)
    return policy.k, policy.m, policy.exact_cost


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        pytest.param(EXAMPLE_1, (4, 1, Fraction(770, 3)), id="example 1"),
        pytest.param(EXAMPLE_2, (5, 2, 252), id="example 2"),
        pytest.param(EXAMPLE_3, (2, 1, Fraction(40900, 3)), id="example 3"),
        pytest.param(EXAMPLE_1 | {"D": 400}, (2, 1, Fraction(2900, 3)), id="m0 below 1"),
    ],
)
def test_solve_gives_the_known_optima(values, expected):
    p = Parameters(**values)
    assert k_m_and_cost(p) == expected == oracles.exhaustive(p)


def test_a_vast_ordering_cost_is_solved_exactly():
    p = Parameters(**EXAMPLE_1 | {"A": 6e12})
    assert k_m_and_cost(p)[:2] == (474342, 158114)
    assert oracles.beats_its_neighbours(p, 474342, 158114)


def test_example_3_is_56_percent_cheaper_without_stock():
    p = Parameters(**EXAMPLE_3)
    assert k_m_and_cost(p, least_m=0) == (1, 0, Fraction(17800, 3))
    assert round(1 - solve(p, allow_zero_stock=True).cost / solve(p).cost, 2) == 0.56


def test_a_tie_goes_to_the_smallest_m_then_the_smallest_k():
    p = Parameters(**TIE)
    assert {oracles.exact_cost(p, *tied) for tied in [(2, 1), (3, 1), (3, 2), (4, 2)]} == {30}
    assert k_m_and_cost(p) == (2, 1, 30)


def test_a_tie_is_broken_by_less_than_a_float_can_hold():
    assert k_m_and_cost(Parameters(**TIE | {"A": 40 + Fraction(1, 10**40)}))[:2] == (4, 2)


@pytest.mark.parametrize(("h", "m"), [(1, 1), (2, 0), (3, 0)])
def test_free_orders_give_one_period_of_the_cheaper_kind_and_no_stock_in_a_tie(h, m):
    assert k_m_and_cost(Parameters(**TIE | {"A": 0, "h": h}), least_m=0)[:2] == (1, m)


@with_and_without_zero_stock
@pytest.mark.parametrize("kind", ["holds", "boundary", "fails", "tie"])
def test_solve_equals_exhaustive_search(kind, least_m):
    @given(oracles.small_problems(kind))
    def check(values):
        p = Parameters(**values)
        assert k_m_and_cost(p, least_m) == oracles.exhaustive(p, least_m)

    check()


def assert_optimal(p, least_m):
    policy = solve(p, allow_zero_stock=not least_m)
    assert oracles.beats_its_neighbours(p, policy.k, policy.m, least_m)
    assert policy.exact_cost == oracles.exact_cost(p, policy.k, policy.m)
    assert policy.certificate.holds
    assert len(policy.certificate.rounds) <= 8


@with_and_without_zero_stock
@given(oracles.any_problems())
def test_a_few_rounds_find_the_optimum_over_the_whole_range(least_m, values):
    assert_optimal(Parameters(**values), least_m)


@with_and_without_zero_stock
def test_a_few_rounds_find_the_optimum_at_every_corner(least_m):
    for corner in oracles.CORNERS:
        assert_optimal(Parameters(**corner), least_m)


def test_the_certificate_of_example_2_compares_four_marginal_costs():
    certificate = solve(Parameters(**EXAMPLE_2)).certificate
    # hD (i - 3/4) and wD (j - 1/4).
    assert certificate.comparisons == [
        ("stocked period 2", True, 200),
        ("stocked period 3", False, 360),
        ("backlogged period 3", True, 220),
        ("backlogged period 4", False, 300),
    ]
    assert certificate.average == 252
    assert "200 < 252" in " ".join(str(certificate).split())


def test_the_certificate_exempts_the_forced_period():
    certificate = solve(Parameters(**EXAMPLE_3)).certificate
    assert "stocked period 1" not in str(certificate)
    assert certificate.holds


def certificate_claiming(p, k, m, cost, least_m=1):
    genuine = solve(p, allow_zero_stock=not least_m).certificate
    return replace(genuine, rounds=(Round(cost, k, m, cost),))


@with_and_without_zero_stock
@pytest.mark.parametrize("values", [EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, TIE])
def test_a_certificate_holds_for_the_optimal_policies_and_no_others(values, least_m):
    p = Parameters(**values)
    k_best, m_best, least = oracles.exhaustive(p, least_m)
    for k in range(1, 9):
        for m in range(k + 1):
            cost = oracles.exact_cost(p, k, m)
            certificate = certificate_claiming(p, k, m, cost, least_m)
            assert certificate.holds == (cost == least and m >= least_m)
            assert oracles.beats_its_neighbours(p, k, m, least_m) == ((k, m) == (k_best, m_best))


def test_a_certificate_with_a_false_average_does_not_hold():
    forged = certificate_claiming(Parameters(**EXAMPLE_2), 5, 2, Fraction(250))
    assert not forged.holds
    assert "does not hold" in str(forged)


@pytest.mark.parametrize("flag", ["no", None, 2, [], pd.NA, np.array([True, False])], ids=repr)
def test_allow_zero_stock_must_be_true_or_false(flag):
    with pytest.raises(InputError, match="allow_zero_stock must be True or False"):
        solve(Parameters(**EXAMPLE_3), flag)


def test_allow_zero_stock_may_be_a_numpy_boolean():
    assert solve(Parameters(**EXAMPLE_3), np.True_).m == 0
