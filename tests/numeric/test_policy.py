from fractions import Fraction

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3

from powerinv_sym import InputError, Parameters, cost, solve

P = Parameters(**EXAMPLE_1)


@pytest.mark.parametrize(
    ("example", "k", "m", "printed"),
    [
        (EXAMPLE_1, 4, 1, 256.667),
        (EXAMPLE_1, 5, 1, 258.667),
        (EXAMPLE_1, 5.38516, 2, 257.480),
        (EXAMPLE_2, 4, 1, 265),
        (EXAMPLE_2, 5, 1, 272),
        (EXAMPLE_2, 4, 2, 260),
        (EXAMPLE_2, 5, 2, 252),
        (EXAMPLE_3, 2, 1, 13633.333),
        (EXAMPLE_3, 3, 1, 16200),
    ],
)
def test_cost_gives_the_values_in_the_papers_examples(example, k, m, printed):
    assert cost(Parameters(**example), k, m) == pytest.approx(printed, abs=5e-4)


@given(oracles.small_problems(), st.integers(1, 8), st.data())
def test_cost_agrees_with_integrating_the_stock_curve(values, k, data):
    p, m = Parameters(**values), data.draw(st.integers(0, k))
    assert cost(p, k, m) == pytest.approx(oracles.integrated_cost(p, k, float(m * p.D)), rel=1e-9)


@given(oracles.any_problems(), st.integers(1, 10**20), st.integers(0, 10**20))
def test_cost_is_correctly_rounded_over_the_whole_range(values, m, j):
    p = Parameters(**values)
    assert cost(p, m + j, m) == float(oracles.exact_cost(p, m + j, m))


def test_a_huge_backlogging_cost_does_not_leak_into_a_policy_without_backlog():
    assert cost(P.replace(w=1e15), 3, 3) == 1400 / 3


@pytest.mark.parametrize("k", [4.0, "4", Fraction(4), np.int8(4), np.array(4)], ids=repr)
def test_k_may_be_any_kind_of_number(k):
    assert cost(P, k, 1) == 770 / 3


@pytest.mark.parametrize("k", [0, -1, np.nan, np.inf, 1e101, True, "x", None, [], np.ones(0), [0]])
def test_a_bad_k_is_named(k):
    with pytest.raises(InputError, match=r"^k must be a number"):
        cost(P, k, 0)


@pytest.mark.parametrize("m", [-1, 4.001, np.nan, True, "x", None])
def test_a_bad_m_is_named(m):
    with pytest.raises(InputError, match=r"^m must be a number from 0 to k = 4,"):
        cost(P, 4, m)


def test_cost_refuses_anything_but_parameters():
    with pytest.raises(InputError, match="p must be Parameters"):
        cost(EXAMPLE_1, 4, 1)


def test_example_2_orders_200_units_every_5_weeks():
    policy = solve(Parameters(**EXAMPLE_2))
    assert (policy.T, policy.Q, policy.S, policy.s) == (5, 200, 80, -120)
    assert [type(v) for v in (policy.k, policy.m, policy.T, policy.Q)] == [int, int, float, float]


@given(oracles.small_problems())
def test_a_policy_holds_its_quantities_and_the_three_integrated_costs(values):
    p = Parameters(**values)
    policy = solve(p)
    k, m = policy.k, policy.m
    expected = (k * p.tau, k * p.D, m * p.D, (m - k) * p.D, policy.exact_cost)
    assert (policy.T, policy.Q, policy.S, policy.s, policy.cost) == tuple(map(float, expected))
    parts = (policy.holding, policy.backlogging, policy.ordering)
    assert parts == pytest.approx(oracles.integrated_parts(p, k, policy.S), rel=1e-8)
