"""Solving a model that is stated by formulas."""

import json
import pickle
from dataclasses import fields
from fractions import Fraction
from itertools import product
from math import exp, isfinite, log, sqrt

import model_oracles
import oracles
import pytest
import sympy as sp
from sweeps import sweep

from powerinv_sym import CustomModel, InputError, Losses, Parameters, cost, solve
from powerinv_sym.cli import main
from powerinv_sym.symbols import h, t, v, w

SHOP = Parameters(**oracles.EXAMPLE_1)
FLAGS = ["solve", "--D=40", "--tau=1", "--n=1/2", "--h=4", "--w=2", "--A=600"]
EVERYTHING = CustomModel("h*t + t^2/20", "t^2/2000", 15, None, "1 + w*v", "1/(1 + v/5)", 12)
OTHER_SHOP = {"D": 30, "tau": 2, "n": 2, "h": 0.5, "w": 3, "A": 900}


@pytest.mark.parametrize(
    ("formulas", "changes", "expected"),
    [
        ({}, {}, (4, 1, 256.666667, 160)),
        ({"holding_cost": "h*t^2"}, {}, (4, 1, 250, 160)),
        ({"holding_cost": "h*t^(3/2)"}, {"w": 20}, (3, 2, 434.995176, 120)),
        ({"backlog_cost": "5 + w*v"}, {}, (4, 2, 376.666667, 160)),
        ({"backlog_cost": "w*v^2"}, {}, (4, 2, 283.333333, 160)),
        ({"decay": "t/10", "waste_cost": 20}, {"w": 20}, (3, 2, 470.918343, 127.137412)),
        ({"decay": "0.15*sqrt(t)", "waste_cost": 20}, {"n": 3}, (4, 1, 269.028126, 160.747741)),
        (
            {"waiting_share": "1/(1 + v/2)", "lost_sale_cost": 10},
            {},
            (5, 2, 314.353733, 157.254619),
        ),
        ({"waiting_share": "exp(-v/2)", "lost_sale_cost": 7.5}, {}, (6, 2, 299.093394, 154.913732)),
        (vars(EVERYTHING), OTHER_SHOP, (5, 4, 146.205019, 146.126329)),
    ],
)
def test_the_optimum_matches_independently_computed_values(formulas, changes, expected):
    shop, model = SHOP.replace(**changes), CustomModel(**formulas)
    best = solve(shop, model=model)
    assert (best.k, best.m, best.cost, best.Q) == pytest.approx(expected, abs=5e-7)
    assert (best.optimality, best.searched, best.certificate.holds) == ("proved", None, True)
    assert cost(shop, best.k, best.m, model) == best.cost
    parts = best.holding + best.backlogging + best.ordering + best.spoilage + best.lost_sales
    assert parts == pytest.approx(best.cost, rel=1e-11)


PAPER = {"dH": lambda t: 4, "theta": lambda t: 0, "B": lambda v: 2 * v, "beta": lambda v: 1}
# Each model, the same in Python's functions, and what can be said of its optimum.
TWINS = {
    "a Weibull rate that starts infinite": (
        CustomModel(decay="0.1*0.5*t^(-0.5)", waste_cost=20),
        {"theta": lambda t: 0.05 / sqrt(t), "c": 20},
        "proved",
    ),
    "a cost on arrival, and three nested integrals": (
        CustomModel("1 + h*sqrt(t)", decay="log(1 + t)/10", waste_cost=5),
        {"H0": 1, "dH": lambda t: 2 / sqrt(t), "theta": lambda t: log(1 + t) / 10, "c": 5},
        "proved",
    ),
    "a longest lifetime": (
        CustomModel("t/2", decay="1/(10 - t)", waste_cost=2, shelf_life=4, backlog_cost="9v"),
        {"dH": lambda t: 0.5, "theta": lambda t: 1 / (10 - t), "c": 2, "most": 4}
        | {"B": lambda v: 9 * v},
        "proved",
    ),
    "a fitted exponent": (
        CustomModel(backlog_cost="w v^1.237", waiting_share="exp(-v/9)", lost_sale_cost=30),
        {"B": lambda v: 2 * v**1.237, "beta": lambda v: exp(-v / 9), "pi": 30},
        "tested",
    ),
    "a holding cost with a kink": (
        CustomModel("t + (t - 1.3 + abs(t - 1.3))", decay="1/20", waste_cost=3),
        {"dH": lambda t: 1 if t < 1.3 else 3, "theta": lambda t: 0.05, "c": 3},
        "proved",
    ),
    "a backlog cost that dips, past a local optimum": (
        CustomModel(backlog_cost="v (v - 8)^2/4"),
        {"B": lambda v: v * (v - 8) ** 2 / 4},
        "tested",
    ),
}


@pytest.mark.parametrize("changes", [{}, {"n": 3, "tau": 0.75, "A": 1100}], ids=["late", "early"])
@pytest.mark.parametrize("name", sweep(TWINS, quick=list(TWINS)[:2]))
def test_the_optimum_matches_a_search_over_the_differential_equation(name, changes):
    shop, (model, functions, optimality) = SHOP.replace(**changes), TWINS[name]
    table = model_oracles.custom_costs(shop, 18, **PAPER | functions)
    for least_m in (0, 1):
        feasible = [cycle for cycle in table if cycle[1] >= least_m]
        k, m = min(feasible, key=lambda cycle: table[cycle][0])
        best = solve(shop, allow_zero_stock=least_m == 0, model=model)
        assert (best.k, best.m, best.optimality) == (k, m, optimality)
        found = (best.cost, best.Q, best.spoiled, best.lost)
        assert found == pytest.approx(table[k, m], rel=1e-9, abs=1e-9)
    for k, m in [(1, 0), (1, 1), (7, 3), (18, 4)]:
        assert cost(shop, k, m, model) == pytest.approx(table[k, m][0], rel=1e-9)


def test_an_optimum_that_is_only_tested_has_its_range_and_no_certificate():
    far_dip = CustomModel(backlog_cost="9 - 9/(1 + ((v - 900)/700)^2) + v^2/10^7")
    best = solve(SHOP.replace(h=1), model=far_dip)
    assert (best.optimality, best.certificate) == ("tested", None)
    assert 900 < best.k < best.searched[1]
    assert best.cost < cost(SHOP.replace(h=1), 6, 6, far_dip)  # Which is a local optimum.
    assert f"the best with k from 1 to {best.searched[1]:,}" in str(best)


@pytest.mark.parametrize(
    ("decay", "life", "share", "price"),
    [
        *product((0, "1/10"), (None, 2), (1, "1/2", 0), (5, 20)),
        ("1e-13", None, 1, 0),
        (30, 3, 1, 0),
    ],
)
@pytest.mark.parametrize("changes", [{}, {"n": 7, "w": 9, "tau": 2}, {"A": 0}])
def test_constant_formulas_give_the_policy_of_losses(decay, life, share, price, changes):
    given = {"decay": decay, "waste_cost": 20, "shelf_life": life, "waiting_share": share}
    for zero_stock in (False, True):
        ours, theirs = (
            solve(SHOP.replace(**changes), zero_stock, kind(**given, lost_sale_cost=price))
            for kind in (CustomModel, Losses)
        )
        assert (ours is None) == (theirs is None)
        for name in [field.name for field in fields(theirs) if field.compare] if theirs else []:
            found, expected = getattr(ours, name), getattr(theirs, name)
            assert found == expected or found == pytest.approx(expected, rel=1e-10, abs=0), name


@pytest.mark.parametrize(
    ("model", "limit"),
    [
        (CustomModel("h*t^2", waiting_share=0, lost_sale_cost=10**6), 224.070237),
        (CustomModel(backlog_cost="0.2 + 8*v"), 431.918359),
        (CustomModel("h*t^(3/2)", backlog_cost=10**6), 50 ** (3 / 5) * 1200 ** (2 / 5) * 5 / 3),
    ],
)
def test_a_short_period_gives_the_classical_limit(model, limit):
    shop = Parameters(D="1/20", tau="1/20000", n=1, h=2, w=1, A=50)
    assert solve(shop, model=model).cost == pytest.approx(limit, abs=5e-5)


def test_polynomials_are_exact_at_any_length_and_ties_go_to_the_shorter_cycle():
    for A in (0, 160, 320, Fraction(800, 3), 1e15):
        shop = SHOP.replace(n=1, A=A)
        ours, papers = solve(shop, model=CustomModel()), solve(shop)
        assert (ours.k, ours.m, ours.exact_cost) == (papers.k, papers.m, papers.exact_cost)


@pytest.mark.parametrize(
    ("formulas", "limit"),
    [
        ({"waiting_share": "exp(-v/2)", "lost_sale_cost": 7}, 280),
        ({"waiting_share": "exp(-v)"}, 0),
        ({"backlog_cost": "3(1 - exp(-v))"}, 120),  # It rises to its limit, and saves too little.
        ({"backlog_cost": "3 - 3/(1 + v)^2"}, 120),
        ({"holding_cost": 2}, 80),
        ({"holding_cost": "2 - 2exp(-t)"}, 80),
        ({"backlog_cost": "3 + (v - 2)^2 exp(-v)"}, 120),
    ],
)
def test_no_cycle_is_best_if_the_cost_only_falls_toward_a_limit(formulas, limit, capsys):
    assert solve(SHOP, model=CustomModel(**formulas)) is None
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in formulas.items()]
    assert main([*FLAGS, *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["closing_cost"] == limit


def test_a_cost_that_nears_its_limit_slowly_has_a_best_cycle_however_far():
    model = CustomModel(waiting_share="1/(1 + v)", lost_sale_cost=1)
    best = solve(SHOP, model=model)
    assert 100 < best.k < 1000
    assert best.cost < min(cost(SHOP, best.k + step, best.m, model) for step in (-1, 1)) < 120
    with pytest.raises(InputError, match="more than 100,000 periods"):
        solve(SHOP.replace(A=6000), model=model)


def test_the_certificate_of_costs_that_rise_and_fall_compares_their_limit():
    best = solve(SHOP, model=CustomModel(waiting_share="exp(-v/2)", lost_sale_cost=7.5))
    assert best.certificate.comparisons[-1] == ("late backlogged periods", False, 300)
    copy = pickle.loads(pickle.dumps(best))
    assert copy == best
    assert copy.certificate.holds


@pytest.mark.parametrize(
    ("formulas", "message"),
    [
        ({"decay": -0.1}, "decay must not be negative, but it is -0.1"),
        ({"decay": "1/10 - t/25"}, "decay must not be negative, but at t = 3 it is -0.02"),
        ({"decay": "(t - 3.31)^2 - 1e-8"}, r"decay must not be negative, but at t = 3\.3"),
        ({"decay": "-alpha*t"}, "decay must not be negative, but at t = 1 it is -alpha"),
        ({"decay": "1/(t - 2.25)^2"}, "decay has no real value at t = 2.25"),
        ({"decay": "1/(3 - t)", "shelf_life": 3}, "decay has no real value at t = 3"),
        ({"decay": "1/t"}, "decay cannot be integrated from t = 0 to"),
        (
            {"holding_cost": "h*t - t^2"},
            "holding_cost must never fall, but at t = 3 its slope is -2",
        ),
        ({"holding_cost": "t - 1/100"}, "holding_cost must not be negative, but at t = 0.001"),
        ({"backlog_cost": "sqrt(5 - v)"}, "backlog_cost has no real value at v = 6"),
        ({"waiting_share": "1 - v/10"}, "waiting_share must be a share .* at v = 11 it is -0.1"),
        (
            {"waiting_share": "2/(1 + v)"},
            "waiting_share must be a share .* at v = 0.1 it is 1.81818",
        ),
        ({"waste_cost": "w - h"}, "waste_cost must not be negative, but it is -2"),
        ({"holding_cost": "h*v"}, "^holding_cost .* a formula in t, .* cannot use v"),
        ({"waiting_share": "exp(-t)"}, "^waiting_share .* a formula in v, .* cannot use t"),
        ({"lost_sale_cost": "v"}, "^lost_sale_cost .* a constant"),
        ({"backlog_cost": "w*T"}, "cannot use T, which belongs to the policy. Write v"),
        ({"decay": "alpha*t"}, "decay has the symbol alpha, which has no value"),
        ({"decay": "__import__('os')"}, "^decay "),
        ({"decay": None}, "^decay .* must be a number, text or a sympy expression, not None"),
        ({"decay": float("nan")}, "^decay "),
        ({"decay": sp.sin(t)}, "cannot contain sin"),
        ({"decay": "t > 1"}, "one formula"),
        ({"decay": "2.5^(99.5^99)"}, "exponent"),
        ({"holding_cost": "(40t)^0.123456789"}, "at most four decimals"),
        ({"shelf_life": "t"}, "shelf_life .* must be a whole number"),
    ],
)
def test_a_fault_is_named_with_its_argument_and_a_point(formulas, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, model=CustomModel(**formulas))


@pytest.mark.parametrize("name", ["D", "tau", "n", "h", "w", "A"])
@pytest.mark.parametrize("value", [1e-15, 1e15])
def test_extreme_values_give_what_losses_gives_or_a_refusal(name, value):
    shop, given = SHOP.replace(**{name: value}), (0.1, 20, None)
    try:
        ours = solve(shop, model=CustomModel("h*t", *given, "w*v", "1/2", 10))
    except InputError as error:
        assert name == "tau"
        assert "too large" in str(error) or "100,000 periods" in str(error)
        return
    theirs = solve(shop, model=Losses(*given, "1/2", 10))
    assert ours.cost == pytest.approx(theirs.cost, rel=1e-9)
    assert isfinite(ours.Q)


def test_digits_that_cancel_are_not_lost():
    nearly_paper = CustomModel("h (exp(t/10^13) - 1) 10^13", backlog_cost="w log(1 + v/1e14) 1e14")
    assert solve(SHOP, model=nearly_paper).cost == pytest.approx(770 / 3, rel=1e-11)


def test_stock_that_would_overflow_is_refused_only_where_it_is_needed():
    model = CustomModel(decay="exp(exp(t))", waste_cost=1)
    assert solve(SHOP, model=model).m == 1
    with pytest.raises(InputError, match=r"policy \(9, 9\) is too large to compute"):
        cost(SHOP, 9, 9, model)


def test_text_latex_and_sympy_state_the_same_model():
    own_t, own_h = sp.symbols("t h")
    models = [
        CustomModel("H(t) = h t²", waiting_share=r"e^{-\frac{v}{2}}", backlog_cost="0.5wv"),
        CustomModel(h * t**2, waiting_share=sp.exp(-v / 2), backlog_cost=w * v / 2),
        CustomModel(own_h * own_t**2, waiting_share=sp.exp(-0.5 * v), backlog_cost=0.5 * w * v),
        CustomModel("integrate(2h u, (u, 0, t))", 0, 0, None, "w*v/2", "exp(-v/2)"),
    ]
    assert len(set(models)) == 1
    assert repr(models[0].replace(waiting_share=1, decay="1/3")) == (
        "CustomModel(holding_cost='h*t**2', decay='1/3', backlog_cost='v*w/2')"
    )


def test_the_command_reads_formulas_as_a_custom_model_and_numbers_as_losses(capsys):
    assert main([*FLAGS, "--waiting-share", "1/(1 + v/2)", "--lost-sale-cost=10", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["k"], found["m"], found["optimality"]) == (5, 2, "proved")
    assert main([*FLAGS, "--waiting-share=1/2", "--lost-sale-cost=10", "--json"]) == 0
    assert found.keys() - json.loads(capsys.readouterr().out).keys() == {"optimality", "searched"}
    assert main([*FLAGS, "--holding-cost=t", "--production-rate=99"]) == 2
    assert "cannot go with" in capsys.readouterr().err
