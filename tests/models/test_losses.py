import math
from dataclasses import astuple, replace
from fractions import Fraction

import model_oracles
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import EXAMPLE_1
from pytest import approx

from powerinv_sym import InputError, Losses, Parameters, cost, derive, solve
from powerinv_sym.symbols import k, m

SHOP = Parameters(**EXAMPLE_1)
MIXED = Parameters(D=30, tau=2, n=2, h=0.5, w=3, A=900), Losses(0.02, 15, None, 0.6, 12)
EXTREMES = st.sampled_from(["1e-15", "1e-6", 1, 7, "1e6", "1e15"])


@pytest.mark.parametrize(
    ("p", "model", "expected"),
    [
        (SHOP, Losses(decay=0.1, waste_cost=20), (5, 1, 270.566012, 202.769390)),
        (SHOP.replace(n=3), Losses(decay=0.1, waste_cost=20), (4, 1, 270.438767, 161.029251)),
        (SHOP, Losses(decay=1e-12, waste_cost=20), (4, 1, 256.666667, 160)),
        (SHOP.replace(w=20), Losses(shelf_life=1), (2, 1, 486.666667, 80)),
        (SHOP, Losses(waiting_share=0.8, lost_sale_cost=10), (6, 2, 293.777778, 208)),
        (SHOP, Losses(waiting_share=0, lost_sale_cost=20), (3, 3, 466.666667, 120)),
        (SHOP, Losses(waiting_share=0.5, lost_sale_cost=5), (7, 2, 277.142857, 180)),
        (*MIXED, (7, 6, 142.817321, 220.086062)),
    ],
)
def test_losses_gives_the_reference_policies(p, model, expected):
    best = solve(p, model=model)
    assert (best.k, best.m, best.cost, best.Q) == approx(expected, abs=1e-6)
    assert best.certificate.holds
    assert (best.exact_cost is None) == bool(model.decay)
    assert best.closing_is_cheaper == (model.lost_sale_cost == 5) == ("closing" in str(best))
    parts = best.holding, best.backlogging, best.ordering, best.spoilage, best.lost_sales
    assert sum(parts) == approx(best.cost, rel=1e-14)


@given(
    st.builds(
        Parameters,
        D=st.integers(20, 60),
        tau=st.sampled_from([0.5, 1, 2]),
        n=st.sampled_from([0.25, 0.5, 1, 2, 3]),
        h=st.integers(1, 5),
        w=st.integers(2, 9),
        A=st.sampled_from([0, 70, 500]),
    ),
    st.builds(
        Losses,
        decay=st.sampled_from([0, 0.01, 0.3]),
        waste_cost=st.sampled_from([0, 11]),
        shelf_life=st.sampled_from([None, 1, 3]),
        waiting_share=st.sampled_from([0.4, 0.9, 1]),
        lost_sale_cost=st.sampled_from([0, 4, 30]),
    ),
    st.booleans(),
)
@settings(max_examples=30)
def test_losses_agrees_with_integration_and_exhaustive_search(p, model, allow_zero_stock):
    costs = model_oracles.losses_costs(p, model, 24)
    best = solve(p, allow_zero_stock, model=model)
    least = min(v[0] for (_, m), v in costs.items() if m or allow_zero_stock)
    assert best.cost == approx(least, rel=1e-10)
    assert (best.cost, best.Q, best.spoiled, best.lost) == approx(costs[best.k, best.m], abs=1e-8)
    assert cost(p, 9, 1, model) == approx(costs[9, 1][0], rel=1e-10)


@pytest.mark.parametrize("allow_zero_stock", [False, True])
@pytest.mark.parametrize(
    "changes", [{}, {"A": 640}, {"D": 8000}, {"A": 0, "h": 1}, {"n": 1, "A": 80}]
)
def test_losses_with_no_arguments_gives_the_papers_policy_even_in_a_tie(changes, allow_zero_stock):
    p = SHOP.replace(**changes)
    paper = solve(p, allow_zero_stock)
    assert astuple(solve(p, allow_zero_stock, Losses()))[:11] == astuple(paper)[:11]


def test_if_no_customer_waits_no_cycle_is_best_while_closing_is_cheaper():
    def optimum_at(price, p=SHOP, allow_zero_stock=False):
        best = solve(p, allow_zero_stock, Losses(waiting_share=0, lost_sale_cost=price))
        return best and (best.k, best.m, best.certificate.holds)

    assert optimum_at(5) is optimum_at(5, allow_zero_stock=True) is optimum_at("11.666") is None
    assert optimum_at("35/3") == optimum_at("35/3", allow_zero_stock=True) == (3, 3, True)
    assert optimum_at(1, SHOP.replace(A=0)) is None
    assert optimum_at(1, SHOP.replace(A=0), allow_zero_stock=True) == (1, 0, True)


def test_a_cost_with_no_stock_to_decay_is_exact():
    p = SHOP.replace(D=8000)
    assert solve(p, True, Losses(decay=1)).exact_cost == solve(p, True).exact_cost


def test_the_certificate_fails_for_a_cycle_that_is_too_long():
    p, model = MIXED
    certificate = solve(p, model=model).certificate
    other = certificate.rounds[-1]._replace(k=8, cost=certificate._costs.average_cost(6, 2))
    assert not replace(certificate, rounds=(other,)).holds


def test_short_periods_approach_ghare_and_schrader():
    """Steady demand r and no shortage: a cycle of T opens with r (exp(theta T) - 1) / theta."""
    r, theta, h, c, A = 500, 0.4, 2, 3, 100
    p = Parameters(D=Fraction(r, 10**6), tau="1e-6", n=1, h=h, w=1, A=A)
    best = solve(p, model=Losses(theta, c, None, 0, 1e6))

    def classical(T):
        return (A + (h / theta + c) * (r * mpmath.expm1(theta * T) / theta - r * T)) / T

    length = mpmath.findroot(lambda T: mpmath.diff(classical, T), 0.3)
    assert (best.T, best.cost) == approx((float(length), float(classical(length))), rel=1e-5)


@given(
    st.lists(EXTREMES, min_size=9, max_size=9), st.sampled_from([0, "1e-15", 0.5, 1]), st.booleans()
)
def test_extreme_values_give_a_certified_answer_or_a_refusal(values, share, allow_zero_stock):
    p = Parameters(**dict(zip(EXAMPLE_1, values, strict=False)))
    model = Losses(*values[6:8], None, share, values[8])
    if model.decay * p.tau > 200:
        with pytest.raises(InputError, match="decay times tau"):
            solve(p, allow_zero_stock, model)
    elif best := solve(p, allow_zero_stock, model):
        assert best.certificate.holds
        assert all(map(math.isfinite, (best.cost, best.Q, best.spoilage)))
        assert "nan" not in str(best.certificate)


@pytest.mark.parametrize("decay", ["1e-15", "1e-7", 5])
def test_the_derived_cost_is_the_solvers_to_its_last_digits(decay):
    model = Losses(decay, 20, None, 0.5, 3)
    formula = derive(model=model).equation(12).rhs.subs(SHOP.substitutions() | {k: 9, m: 4})
    assert cost(SHOP, 9, 4, model) == approx(float(formula.evalf(60)), rel=1e-14)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("decay", -0.1),
        ("decay", math.nan),
        ("waste_cost", "expensive"),
        ("waiting_share", 1.01),
        ("waiting_share", -1),
        ("shelf_life", 1.5),
        ("shelf_life", 0),
        ("shelf_life", True),
        ("lost_sale_cost", math.inf),
    ],
)
def test_a_bad_argument_of_losses_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name} "):
        Losses(**{name: value})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cost(SHOP, 4, 3, Losses(shelf_life=2)), "shelf_life"),
        (lambda: cost(SHOP, 4.5, 3, Losses()), "must be integers"),
        (lambda: cost(SHOP, 10**9, 10**9, Losses(decay=1)), "too large"),
        (lambda: solve(SHOP, model="losses"), "model must be"),
        (lambda: solve(SHOP, Losses()), "give the model by name"),
        (lambda: derive(model=Losses).equation(19), "no .19."),
    ],
)
def test_a_wrong_call_with_losses_is_refused_with_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
