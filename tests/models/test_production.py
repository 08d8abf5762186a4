import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from model_oracles import production_cost, production_level
from oracles import EXAMPLE_1
from pytest import approx

from powerinv_sym import InputError, Parameters, Production, cost, derive, solve
from powerinv_sym.symbols import i, k, m, t

SHOP = Parameters(**EXAMPLE_1)
SLOW = SHOP.replace(h=1, w=1, A=20)
SHOPS = st.builds(
    Parameters,
    D=st.just(40),
    tau=st.sampled_from([1, 2]),
    n=st.sampled_from([0.2, 0.5, 1, 1.5, 3, 8]),
    h=st.integers(1, 6),
    w=st.integers(1, 6),
    A=st.sampled_from([0, 20, 100]),
)


@pytest.mark.parametrize(
    ("p", "rate", "expected"),
    [
        (SHOP, 100, (7, 4, 196.952381)),
        (SHOP.replace(n=3), 100, (6, 4, 197.424837)),
        (SHOP, 50, (13, 11, 115.964744)),
        (SLOW, 50, (6, 5, 17.159722)),
        (SHOP, 1e9, (4, 1, 256.666665)),
    ],
)
def test_production_gives_the_reference_policies(p, rate, expected):
    best = solve(p, model=Production(rate=rate))
    assert (best.k, best.m, best.cost) == approx(expected, abs=1e-6)
    assert best.window[0] <= best.k <= best.window[1]
    assert best.bound > best.cost
    assert (best.spoiled, best.lost) == (0, 0)


def test_the_cost_can_have_a_local_minimum_in_k_that_is_not_the_optimum():
    rows = [min(cost(SLOW, k, m + 1, Production(50)) for m in range(k)) for k in (1, 2, 3)]
    assert rows[0] > rows[1] == approx(24.6667, abs=1e-4)
    assert rows[1] < rows[2]


@settings(max_examples=25)
@given(SHOPS, st.sampled_from([1.3, 2, 2.5, 7]), st.booleans())
def test_production_agrees_with_integration_and_exhaustive_search(p, speed, allow_zero_stock):
    rate = speed * float(p.D / p.tau)
    model = Production(rate)
    cycles = [(k, m) for k in range(1, 12) for m in range(1 - allow_zero_stock, k + 1)]
    costs = {c: production_cost(p, rate, *c) for c in cycles}
    best = solve(p, allow_zero_stock, model)
    assert {c: cost(p, *c, model) for c in cycles[::5]} == approx(
        {c: costs[c] for c in cycles[::5]}, rel=1e-10
    )
    assert best.cost == approx(min(costs.values()), rel=1e-10)
    assert all(
        c >= best.bound for (k, _), c in costs.items() if not best.window[0] <= k <= best.window[1]
    )
    times = np.append(np.linspace(0, best.k, 2000 * best.k + 1), best.k / speed)
    assert production_level(p, rate, best.k, best.m, times).max() == approx(best.S, abs=1e-4)


def test_the_cost_is_exact_where_the_zero_crossings_are_rational():
    assert solve(SHOP, model=Production(100)).exact_cost == Fraction(4136, 21)
    assert solve(SHOP.replace(n=1), model=Production(1e9)).exact_cost is not None
    assert solve(SHOP.replace(n=3), model=Production(100)).exact_cost is None


def test_a_tie_goes_to_the_smallest_m_and_then_k():
    p, model = SHOP.replace(n=1, h=1, w=1, A=40), Production(80)
    assert cost(p, 3, 2, model) == cost(p, 4, 3, model) == 30
    assert (solve(p, model=model).k, solve(p, model=model).m) == (3, 2)
    assert solve(p.replace(A="40.00000000000000001"), model=model).k == 4


def test_short_periods_approach_the_epq():
    """The values are those of an example in the R package Inventorymodel."""
    p = Parameters(D="500e-8", tau="1e-8", n=1, h=9.6, w=100, A=600)
    best = solve(p, model=Production(600))
    assert (best.Q, best.cost) == approx((641.0928, 935.9019), abs=1e-4)


@given(st.lists(st.sampled_from(["1e-15", "1e-3", 1, 7, "1e15"]), min_size=6, max_size=6))
def test_extreme_values_give_a_local_optimum_or_a_refusal(values):
    D, tau, n, h, A, rate = values
    p, model = Parameters(D=D, tau=tau, n=n, h=h, w=h, A=A), Production(rate)
    if model.rate <= p.D / p.tau:
        with pytest.raises(InputError, match="rate must be above"):
            solve(p, model=model)
        return
    best = solve(p, model=model)
    assert math.isfinite(best.S)
    for cycle in ((best.k + 1, best.m), (best.k + 1, best.m + 1), (best.k, max(best.m - 1, 1))):
        assert cost(p, *cycle, model) >= best.cost * (1 - 1e-15) > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "rate"), [(SHOP, "40.0000001"), (SHOP.replace(h=1e15, w=1e-9, A=1e15), 99)]
)
def test_a_search_that_would_be_long_is_refused(p, rate):
    with pytest.raises(InputError, match="too long"):
        solve(p, model=Production(rate))


def test_the_derived_level_equals_the_oracles():
    level = derive(model=Production(100)).equation(4).rhs.subs(SHOP.substitutions() | {k: 7, m: 4})
    for time in (0.5, 2.75, 2.9, 6.5):
        found = level.subs({i: int(time) + 1, t: time})
        assert float(found) == approx(production_level(SHOP, 100, 7, 4, time))


def test_the_lower_bound_is_the_epq_cost_less_a_quarter_of_the_ripple():
    # Example 1 at P = 100: (600 - 6 * 40 / 4) / k, and k * 40 * (1 - 0.4) * 4 * 2 / (2 * 6).
    p, model = Parameters(**EXAMPLE_1), Production(100)
    bound = derive(model=model).lower_bound.subs(p.substitutions())
    assert bound.expand() == 540 / k + 16 * k
    best = solve(p, model=model)
    assert (best.window, best.bound) == ((4, 8), approx(540 / 9 + 16 * 9))
