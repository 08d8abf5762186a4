"""`Pricing`, against independent figures and a search that counts takings and purchases."""

import json
import pickle
from math import exp
from random import Random

import numpy as np
import pytest
import sympy as sp
from oracles import EXAMPLE_1
from scipy.optimize import minimize_scalar
from sweeps import sweep

from powerinv_sym import (
    ContinuousCycle,
    CustomModel,
    InputError,
    Losses,
    Parameters,
    Pricing,
    Production,
    RandomDemand,
    check,
    cost,
    derive,
    sensitivity,
    solve,
)
from powerinv_sym.cli import main
from powerinv_sym.course import figure
from powerinv_sym.course.web import respond
from powerinv_sym.numeric.in_floats import value_at
from powerinv_sym.symbols import T, k, m, t_1

SHOP, LINE = Parameters(**EXAMPLE_1), "100 - 2*p"
PRICE = sp.Symbol("p", positive=True)
CYCLE = ContinuousCycle()
LEAVING = ContinuousCycle(waiting_share="1/(1 + v/2)", lost_sale_cost=3)
SPOILING = Pricing("200*exp(-p/20)", 10, ContinuousCycle(decay=0.1, waste_cost=2))
# The shop's changes and the model; then the price, the policy and the objective.
ROWS = {
    "paper": ({}, Pricing(LINE, 10), 32, (6, 2), 548),
    "early": ({"n": 3}, Pricing(LINE, 10), 31.65, (5, 2), 553.445),
    "two peaks": ({"A": 300}, Pricing(LINE, 10), 31, (3, 1), 622),
    "elastic": ({}, Pricing("40*(p/30)^(-2)", 10), 25.3333, (4, 1), 560.526316),
    "return": ({}, Pricing(LINE, 10, objective="roi"), 40.4865, (7, 2), 1.111802),
    "cycle": ({}, Pricing(LINE, 10, CYCLE), 31.5522, 5.2385, 566.109872),
    "early cycle": ({"n": 3}, Pricing(LINE, 10, CYCLE), 31.3604, 5.9154, 593.437866),
    "eoq": (
        {"n": 1},
        Pricing(LINE, 10, CYCLE.replace(shortages=False)),
        32.9676,
        2.9676,
        378.021717,
    ),
    "cycle's return": ({}, Pricing(LINE, 10, CYCLE, "roi"), 40.5713, 7.3275, 1.171393),
    "spoiling": ({}, SPOILING, 33.1091, 5.0238, 644.587752),
    "leaving": ({}, Pricing(LINE, 10, LEAVING), 32.0509, 3.2879, 406.826354),
}


@pytest.mark.parametrize("name", sweep([*ROWS], quick=[*ROWS][:6]))
def test_the_best_price_is_the_independently_computed_one(name):
    changes, model, price, policy, objective = ROWS[name]
    best = solve(SHOP.replace(**changes), model=model)
    found = (best.policy.k, best.policy.m) if isinstance(policy, tuple) else best.policy.T
    assert (best.price, found) == (pytest.approx(price, abs=5e-5), pytest.approx(policy, abs=5e-5))
    assert getattr(best, model.objective) == pytest.approx(objective, abs=5e-7)
    assert getattr(best, model.objective) <= best.upper_bound
    assert best.optimality == ("tested" if name == "leaving" else "proved")
    assert (best.searched is None) == (best.optimality == "proved")


def counted_profit(price, demand, periods, stocked, shop, decay, share):
    """Count one cycle's customers at 200 Gauss points in each period, with a unit cost of 10."""
    places, weights = np.polynomial.legendre.leggauss(200)
    arrivals = np.arange(periods)[:, None] + ((places + 1) / 2) ** shop["n"]
    customers = demand * weights / 2
    age, wait = arrivals[:stocked], periods - arrivals[stocked:]
    bought = np.exp(decay * age)
    held = (bought - 1) / decay if decay else age
    from_stock = price - 10 * bought - shop["h"] * held - 2 * (bought - 1)
    waiting = share * (price - 10 - shop["w"] * wait) - (1 - share) * 3
    return ((from_stock @ customers).sum() + (waiting @ customers).sum() - shop["A"]) / periods


@pytest.mark.parametrize("seed", sweep(range(30), quick=[0, 1, 2]))
def test_a_direct_count_of_takings_and_purchases_finds_the_same_profit(seed):
    draw = Random(seed)
    shop = {"n": draw.choice([1, 2, 3]), "h": draw.randint(2, 6), "w": draw.randint(2, 9)}
    shop |= {"A": draw.randint(100, 700), "D": 1, "tau": 1}
    decay, share = draw.choice([0, 0.15]), draw.choice([1, 0.7])
    text, curve = draw.choice(
        [(LINE, lambda p: 100 - 2 * p), ("200 exp(-p/20)", lambda p: 200 * exp(-p / 20))]
    )

    def best_for(periods, stocked):
        def loss(p):
            return -counted_profit(p, curve(p), periods, stocked, shop, decay, share)

        return -minimize_scalar(loss, bounds=(10, 50), options={"xatol": 1e-7}).fun

    counted = max(best_for(a, b) for a in range(1, 9) for b in range(1, a + 1))
    best = solve(Parameters(**shop), model=Pricing(text, 10, Losses(decay, 2, None, share, 3)))
    assert best.profit == pytest.approx(counted, rel=1e-8)


@pytest.mark.parametrize(
    "inner",
    [Losses(0.1, 2, None, 0.8, 3), CustomModel(decay="t/9"), LEAVING.replace(decay=0.1)],
    ids=repr,
)
def test_the_policy_has_its_own_costs_and_the_derived_profit_agrees(inner):
    model = Pricing(LINE, 10, inner, prices=(32, 32.001))
    best = solve(SHOP, model=model)
    policy, decisions = best.policy, inner.decisions.values_in(best.policy)
    assert policy.cost == pytest.approx(cost(SHOP.replace(D=best.demand), model=inner, **decisions))
    assert policy.cost == pytest.approx(cost(SHOP, model=model, price=best.price, **decisions))
    parts = ("holding", "backlogging", "ordering", "spoilage", "lost_sales")
    assert policy.cost == pytest.approx(sum(getattr(policy, name) for name in parts))
    takings = best.price * (policy.Q - policy.spoiled) / policy.T
    assert best.profit == pytest.approx(takings - 10 * policy.Q / policy.T - policy.cost)
    assert policy.certificate is None
    values = (
        SHOP.substitutions()
        | {PRICE: sp.S(best.price)}
        | inner.decisions(**decisions).substitutions()
    )
    assert value_at(derive(model=model).equation("profit").rhs, values) == pytest.approx(
        best.profit
    )


@pytest.mark.parametrize("name", ["elastic", "return", "cycle"])
def test_the_best_price_meets_the_derived_condition(name):
    model = ROWS[name][1]
    best = solve(SHOP, model=model)
    policy = {k: "k", m: "m", T: "T", t_1: "t1"}
    values = SHOP.substitutions() | {x: getattr(best.policy, n, 1) for x, n in policy.items()}
    slope = derive(model=model).equation("condition_price").lhs.subs(values)
    assert slope.subs(PRICE, best.price - 1e-3) > 0 > slope.subs(PRICE, best.price + 1e-3)


@pytest.mark.parametrize(
    ("name", "formula", "verdict"),
    [
        ("profit", "(p - c)(a - b p)/tau - A/T - h (a - b p) T/(tau (n + 1))", "equal"),
        ("profit", "Pi = (p - 10 - h T/(n + 1)) r - A/T", "equal"),
        ("profit", "(p - c) r - A/T", "different"),
        ("profit", "(p - c) D(p)/tau - A/T - h D(p) T/(tau (n + 1))", "equal"),
        ("condition_price", "D + (p - c - h T/(n + 1)) D' = 0", "equal"),
        ("roi", "p r/(c r + A/T + h r T/(n + 1)) - 1", "equal"),
        ("condition_price", "a - b p = b (p - c - h T/(n + 1))", "equal"),
        ("condition p", "p = (a/b + c + h T/(n + 1))/2", "equal"),
        ("condition_price", "p = (a/b + c)/2", "different"),
    ],
)
def test_check_takes_the_equations_by_name(name, formula, verdict):
    model = Pricing("a - b*p", 10, ContinuousCycle(shortages=False))
    assert check(name, formula, model).verdict == verdict


@pytest.mark.parametrize(
    "model",
    [Pricing(LINE, 40, CYCLE), Pricing(LINE, 60), Pricing(LINE, 10, prices=(5, 12))],
    ids=repr,
)
def test_there_is_no_result_if_no_price_gives_a_profit(model):
    assert solve(SHOP, model=model) is None


@pytest.mark.parametrize(
    ("arguments", "price", "optimality"),
    [
        ({"demand": 40, "prices": (10, 50)}, 50, "proved"),
        ({"demand": LINE, "prices": "35 to 45"}, 35, "proved"),
        ({"demand": "Piecewise((60, p < 20), (30, p <= 35), (0, True))"}, 35, "proved"),
        ({"demand": "D (5 - p/10)/2"}, 32, "proved"),
        ({"demand": "(100 - 2p)^1.5"}, 27, "tested"),  # It has no value past 50.
    ],
    ids=str,
)
def test_limits_and_steps_in_the_price_are_respected(arguments, price, optimality):
    best = solve(SHOP, model=Pricing(unit_cost=10, **arguments))
    assert (best.price, best.optimality) == (price, optimality)
    assert pickle.loads(pickle.dumps(best)) == best


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"demand": "2 p"}, "must never rise"),
        ({"demand": "(100 - 2p)^2"}, "must never rise"),
        ({"demand": "Piecewise((100 - 2p, p < 46), (60, p < 46.1), (0, True))"}, "must never rise"),
        ({"demand": "-p"}, "not positive at any price"),
        ({"demand": 40}, "keeps growing"),
        ({"demand": "1200/p"}, "keeps growing"),
        ({"demand": "40 (p/30)^(-1.5)", "objective": "roi"}, "return on investment keeps growing"),
        ({"demand": "a - 2 p"}, "symbol a, which has no value"),
        ({"demand": "100 - t"}, "a formula in p, the price"),
        ({"model": Production(100)}, "linear in the demand"),
        ({"model": RandomDemand()}, "linear in the demand"),
        ({"model": CustomModel(backlog_cost="D v")}, "linear in the demand"),
        ({"model": Pricing(LINE, 10)}, "linear in the demand"),
        ({"model": Losses(waiting_share=0.5), "objective": "roi"}, "not supported with lost sales"),
        ({"objective": "cost"}, "objective must be"),
        ({"prices": (50, 20)}, "the lowest price and a higher one"),
        ({"unit_cost": -1}, "must not be negative"),
        ({"constants": "z=1"}, "constants has z"),
    ],
    ids=str,
)
def test_a_model_that_makes_no_sense_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, model=Pricing(**{"demand": LINE, "unit_cost": 10, **arguments}))


def test_sensitivity_shows_the_price_and_the_profit_and_changes_the_models_own_numbers():
    model = Pricing("a - 2*p", 10, Losses(decay=0.1), constants={"a": 100})
    rows = {row.name: row for row in sensitivity(SHOP, model, 0.1).rows}
    assert [*rows] == ["tau", "n", "h", "w", "A", "unit_cost", "a", "decay"]
    best = solve(SHOP, model=Pricing("110 - 2*p", 10, Losses(decay=0.1)))
    assert (rows["a"].optimum["price"], rows["a"].optimum["profit"]) == (best.price, best.profit)
    assert rows["decay"].percent["profit"] < 0 > rows["unit_cost"].percent["profit"]


def test_cost_needs_a_price_and_is_nan_where_nothing_is_sold():
    found = cost(SHOP, 4, 1, Pricing(LINE, 10), price=[30, 50])
    assert found == pytest.approx([770 / 3, np.nan], nan_ok=True)
    with pytest.raises(InputError, match="give the price too"):
        cost(SHOP, 4, 1, Pricing(LINE, 10))


def test_a_constant_has_one_value_in_both_models():
    inner = CustomModel(holding_cost="0.4 c t")
    model = Pricing(LINE, "c", inner, constants="c=10")
    assert solve(SHOP, model=model).profit == 548
    assert model.replace(c=5)._inner.constants["c"] == 5
    with pytest.raises(InputError, match="and only there"):
        Pricing(LINE, "c", inner.replace(c=20), constants="c=10")


def test_near_break_even_with_lost_sales_the_price_is_still_refined():
    nobody_waits = Losses(waiting_share=0)
    assert solve(SHOP, model=Pricing(LINE, 24, nobody_waits)).price == pytest.approx(41 + 1 / 3)
    rows = sensitivity(SHOP, Pricing(LINE, 20, nobody_waits), 0.25, "unit_cost").rows
    assert rows[0].note == "no price gives a profit"


def test_the_figure_shows_the_profit_against_the_price():
    alt = figure("policy", model=Pricing(LINE, 10)).alt
    assert "profit against the price" in alt and "price = 32, k = 6 and m = 2, and earns 548" in alt


def test_the_terminal_and_the_books_form_solve_it(capsys):
    shop = {name: str(value) for name, value in EXAMPLE_1.items()}
    command = ["solve", *(f"--{name}={value}" for name, value in shop.items()), "--json"]
    stated = ["--demand=a - 2p", "--unit-cost=10", "--constants=a=100, b=2", "--backlog-cost=b v"]
    assert main([*command, *stated, "--roi", "--prices", "20", "45"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (round(found["price"], 4), found["policy"]["k"]) == (40.4865, 7)
    assert main([*command, "--demand=100 - 2p", "--unit-cost=60"]) == 0
    assert json.loads(capsys.readouterr().out)["profit"] is None
    assert main([*command, "--roi"]) == 2
    assert "Pricing needs demand too" in capsys.readouterr().err
    reply = json.loads(
        respond(json.dumps({"tool": "solve", **shop, "demand": LINE, "unit_cost": "$10"}))
    )
    assert "(32, 6, 2). Its profit is 548" in reply["text"] and reply["curve"]
