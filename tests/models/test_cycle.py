"""Solving a cycle of any length."""

import pickle
from dataclasses import asdict
from math import exp, sqrt

import numpy as np
import oracles
import pytest
from cycle_oracle import Cycle
from sweeps import sweep

from powerinv_sym import ContinuousCycle, InputError, Parameters, cost, solve
from powerinv_sym.models.by_formula.cycle import length
from powerinv_sym.models.by_formula.cycle.timing import CycleTimes
from powerinv_sym.models.solving import find_optimum

SHOP = Parameters(**oracles.EXAMPLE_1)
TEXTBOOK = {"D": 1300, "n": 1, "h": 0.225, "A": 8}
AGEING = {"length": 4, "decay": "t/10", "waste_cost": 20}
# The shop's changes, the model's arguments, and T, t1, the cost and Q, computed independently.
KNOWN = {
    "no arguments": ({}, {}, (5.03115, 1.67705, 238.513918, 201.2461)),
    "early demand": ({"n": 3}, {}, (5.71066, 1.90355, 210.133235, 228.4265)),
    "no shortages": ({}, {"shortages": False}, (2.37171, 2.37171, 505.964426, 94.8683)),
    "the EOQ": (TEXTBOOK, {"shortages": False}, (0.23388, 0.23388, 68.410526, 304.0468)),
    "with backorders": (TEXTBOOK | {"w": 5}, {}, (0.23909, 0.22879, 66.921364, 310.8126)),
    "constant decay": (
        {"n": 1},
        {"decay": 0.1, "waste_cost": 20, "shortages": False},
        (2.08471, 2.08471, 556.304225, 92.7174),
    ),
    "a fixed length": ({}, AGEING, (4, 1.09670, 247.862496, 160.3690)),
    "a fixed length, early demand": ({"n": 3}, AGEING, (4, 1.09670, 229.863791, 160.9076)),
    "Weibull": (
        {"n": 3},
        {"decay": "0.15*sqrt(t)", "waste_cost": 20},
        (5.04840, 1.17055, 229.568274, 204.8951),
    ),
    "fresh at first": (
        {"w": 20},
        {"decay": "0.3*max(t - 0.6, 0)", "waste_cost": 10},
        (2.16930, 1.68507, 482.438645, 90.2984),
    ),
    "paperwork": ({}, {"backlog_cost": "5 + w*v"}, (4.70516, 2.40172, 402.928493, 188.2065)),
    "a hyperbolic share": (
        {},
        {"waiting_share": "1/(1 + v/2)", "lost_sale_cost": 10},
        (4.67265, 2.00145, 318.179295, 136.6403),
    ),
    "an exponential share": (
        {},
        {"waiting_share": "exp(-v/2)", "lost_sale_cost": 9},
        (4.66739, 2.00682, 320.390192, 125.8921),
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_optimum_matches_independently_computed_values(name):
    changes, arguments, expected = KNOWN[name]
    shop, model = SHOP.replace(**changes), ContinuousCycle(**arguments)
    best = solve(shop, model=model)
    assert (round(best.T, 5), round(best.t1, 5), round(best.cost, 6), round(best.Q, 4)) == expected
    assert (best.optimality, best.searched) == ("proved", None)
    assert 0.9999 * best.cost <= best.lower_bound < best.cost
    assert cost(shop, model=model, T=best.T, t1=best.t1) == pytest.approx(best.cost, rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        ({"waiting_share": "exp(-v/2)", "lost_sale_cost": 6}, 240),
        ({"backlog_cost": 5}, 200),
        ({"waiting_share": 0, "lost_sale_cost": 10}, 400),
        ({"holding_cost": 4, "shortages": False}, 160),
    ],
)
def test_no_cycle_is_best_if_ever_longer_ones_cost_ever_less(arguments, limit):
    model = ContinuousCycle(**arguments)
    assert solve(SHOP, model=model) is None
    assert find_optimum(SHOP, False, model).closing_cost == pytest.approx(limit)


# The model's arguments, the same in Python's functions, and what can be said of its optimum.
TWINS = {
    "all four functions": (
        {"holding_cost": "1 + h*t^2", "decay": "t/10", "waste_cost": 15}
        | {"backlog_cost": "1 + w*v", "waiting_share": "1/(1 + v/5)", "lost_sale_cost": 22},
        {"H": lambda t: 1 + 4 * t**2, "theta": lambda t: t / 10, "c": 15}
        | {"B": lambda v: 1 + 2 * v, "beta": lambda v: 1 / (1 + v / 5), "pi": 22},
        "proved",
    ),
    "a backlog cost in steps, with the optimum at one": (
        {"backlog_cost": "Piecewise((0, v < 1), (10, v < 2), (40, True))"},
        {"B": lambda v: 10 * (v >= 1) + 30 * (v >= 2), "waits": (1, 2)},
        "proved",
    ),
    "a Weibull rate that starts late, and infinite": (
        {"decay": "Piecewise((0, t < 0.3), (0.1*0.75*(t - 0.3)^(-0.25), True))", "waste_cost": 5},
        {"theta": lambda t: 0.075 * (t - 0.3) ** -0.25 if t > 0.3 else 0, "c": 5, "ages": (0.3,)},
        "proved",
    ),
    "a holding cost that jumps, with deterioration": (
        {"holding_cost": "Piecewise((4*t, t <= 1), (6*t, True))", "decay": 0.1, "waste_cost": 2},
        {"H": lambda t: 4 * t + 2 * t * (t > 1), "theta": lambda t: 0.1, "c": 2, "ages": (1,)},
        "proved",
    ),
    "a share that comes down to nobody": (
        {"waiting_share": "max(1 - v/3, 0)", "lost_sale_cost": 14},
        {"beta": lambda v: max(1 - v / 3, 0), "pi": 14, "waits": (3,)},
        "proved",
    ),
    "a backlog cost with two dips": (
        {"backlog_cost": "3 + v (v - 2)^2 (v - 5)^2/4"},
        {"B": lambda v: 3 + v * (v - 2) ** 2 * (v - 5) ** 2 / 4},
        "tested",
    ),
}
QUICK_TWINS = ["a backlog cost in steps, with the optimum at one"]


@pytest.mark.parametrize("n", sweep([0.5, 3], quick=[0.5]))
@pytest.mark.parametrize("name", sweep(TWINS, quick=QUICK_TWINS))
def test_the_policy_is_what_the_differential_equation_gives(name, n):
    (arguments, functions, optimality), shop = TWINS[name], SHOP.replace(n=n)
    model, twin = ContinuousCycle(**arguments), Cycle(shop, **functions)
    best = solve(shop, model=model)
    expected = twin.policy(best.T, best.t1)
    assert {each: getattr(best, each) for each in expected} == pytest.approx(
        expected, rel=1e-8, abs=1e-8
    )
    assert best.optimality == optimality
    for T, t1 in [(3, 0), (3, 3), (6, 2.5)]:
        assert cost(shop, model=model, T=T, t1=t1) == pytest.approx(twin.cost(T, t1), rel=1e-8)
    for time, level in model.solver(shop).stock_curve(CycleTimes(6, 2.5)).points[::40]:
        assert level == pytest.approx(twin.level(6, 2.5, time), rel=1e-7, abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("n", [0.5, 3])
@pytest.mark.parametrize("name", TWINS)
def test_a_search_of_the_differential_equation_finds_nothing_cheaper(name, n):
    (arguments, functions, _), shop = TWINS[name], SHOP.replace(n=n)
    twin = Cycle(shop, **functions)
    best = solve(shop, model=ContinuousCycle(**arguments))
    assert best.cost <= twin.least_cost(np.geomspace(1, 10, 9)) * (1 + 1e-8)
    fixed = solve(shop, model=ContinuousCycle(length=7, **arguments))
    assert fixed.cost <= twin.least_cost_at(7) * (1 + 1e-8)
    assert fixed.cost == pytest.approx(twin.cost(7, fixed.t1), rel=1e-8)


@pytest.mark.parametrize(("A", "is_short"), [(214, True), (216, False)])
def test_of_two_local_minima_the_lower_is_found(A, is_short):
    """Holding is free until the age 1. One minimum is there, and the other near T = 27."""
    model = ContinuousCycle(
        shortages=False, holding_cost="Piecewise((0, t < 1), (5 + t/100, True))"
    )
    T = np.linspace(1, 60, 59_001)
    costs = A / T + 200 * (1 - 1 / T**2) + 0.8 * (T - 1 / T**2) / 3
    assert costs[0] < costs[1000] > costs[26_000] < costs[-1]
    best = solve(SHOP.replace(A=A), model=model)
    assert best.cost == pytest.approx(costs.min(), rel=1e-8)
    assert (best.T < 2) == is_short


def test_the_search_passes_over_cycles_whose_stock_overflows():
    shop = SHOP.replace(n=1, A=6e8)
    T = np.linspace(80, 83, 30_001)
    costs = (6e8 + 40 * 60 * (10 * np.expm1(T / 10) - T)) / T
    best = solve(shop, model=ContinuousCycle(decay=0.1, waste_cost=20, shortages=False))
    assert best.cost == pytest.approx(costs.min(), rel=1e-9)


def test_the_lower_bound_holds_where_the_cost_of_a_stockout_falls():
    model = ContinuousCycle(waiting_share="exp(-v/2)", lost_sale_cost=9)
    twin = Cycle(SHOP, beta=lambda v: exp(-v / 2), pi=9)
    best = solve(SHOP, model=model)
    assert best.lower_bound <= min(twin.cost(T, 2) for T in (best.T, 30, 1000))
    assert (best.closing_cost, best.closing_is_cheaper) == (360, False)


def test_a_search_that_is_cut_short_is_not_called_a_proof(monkeypatch):
    monkeypatch.setattr(length, "_MOST_LENGTHS", 10)
    best = solve(SHOP, model=ContinuousCycle())
    assert best.optimality == "tested"
    assert best.lower_bound < 0.9999 * best.cost
    assert best.searched[0] < best.T < best.searched[1]


@pytest.mark.slow
def test_a_shape_that_is_not_proved_gives_no_bound_and_shows_the_range():
    model = ContinuousCycle(length=7, **TWINS["a backlog cost with two dips"][0])
    best = solve(SHOP, model=model)
    assert (best.optimality, best.lower_bound, best.searched) == ("tested", 0, (7, 7))
    assert "the best that was found, for T = 7" in str(best)


@pytest.mark.slow
def test_a_shelf_life_limits_t1_and_how_far_the_formulas_must_hold():
    shop = SHOP.replace(D=20, tau=0.5, w=20)
    best = solve(shop, model=ContinuousCycle(decay="1/(2 - t)", shelf_life=1.5))
    twin = Cycle(shop, theta=lambda t: 1 / (2 - t), B=lambda v: 20 * v)
    assert best.t1 == 0.75
    assert best.cost == pytest.approx(twin.cost(best.T, 0.75), rel=1e-9)
    assert solve(shop, model=ContinuousCycle(shortages=False, shelf_life=1.5)).T == 0.75


EXTREMES = {
    "n=1e-15": {"n": 1e-15},
    "n=1e15": {"n": 1e15},
    "n=1e-6": {"n": 1e-6},
    "n=1e6": {"n": 1e6},
    "free to hold": {"h": 1e-15, "w": 1e15},
    "free to wait": {"h": 1e15, "w": 1e-15},
    "a short cycle": {"D": 1e15, "tau": 1e-15, "A": 1e-15},
    "a long cycle": {"D": 1e-15, "tau": 1e15, "A": 1e15},
}


@pytest.mark.parametrize("name", sweep(EXTREMES, quick=["n=1e15", "free to hold", "a long cycle"]))
def test_extreme_values_give_the_closed_form(name):
    shop = SHOP.replace(**EXTREMES[name])
    D, tau, n, h, w, A = (float(value) for value in asdict(shop).values())
    backlogged = -np.expm1(-np.log1p(h / w) / n)
    T = sqrt((n + 1) * A * tau / (n * w * D * backlogged))
    best = solve(shop, model=ContinuousCycle())
    assert best.cost == pytest.approx(2 * A / T, rel=1e-9, abs=0)
    assert (best.T, best.t1) == pytest.approx((T, T * w / (h + w)), rel=1e-6, abs=0)
    assert best.optimality == "proved"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": 0}, "length .* must be a number from"),
        ({"length": float("nan")}, "length .* must be a number from"),
        ({"shortages": "sometimes"}, "shortages .* must be"),
        ({"shortages": False, "backlog_cost": "5*v"}, "backlog_cost cannot go with shortages"),
        ({"shortages": False, "waiting_share": 0.5}, "waiting_share cannot go with shortages"),
        ({"shortages": False, "lost_sale_cost": 5}, "lost_sale_cost cannot go with shortages"),
        ({"shortages": False, "length": 4, "shelf_life": 3}, "length must be at most the shelf"),
        ({"decay": "t1/10"}, "cannot use t1"),
        ({"decay": "t/T"}, "decay .* cannot use T"),
        ({"decay": "1 - t", "length": 2}, "decay must not be negative"),
        ({"decay": "1/(4 - t)"}, "decay has no real value at t = 4.* give a shelf_life"),
        ({"waiting_share": "exp(-(T - t))"}, "waiting_share .* Write v for the wait T - t"),
        ({"waiting_share": "1/(1 + x)"}, "waiting_share has the symbol x.* write v"),
        ({"decay": "1/t"}, "decay.* cannot be integrated"),
        ({"decay": "exp(t)", "length": 100, "shortages": False}, "too large to compute"),
    ],
)
def test_a_bad_model_is_refused_by_the_name_of_its_argument(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, model=ContinuousCycle(**arguments))


def test_free_orders_need_a_fixed_length():
    with pytest.raises(InputError, match="A must be above 0 if T is free"):
        solve(SHOP.replace(A=0), model=ContinuousCycle())
    assert solve(SHOP.replace(A=0), model=ContinuousCycle(length=3)).cost == pytest.approx(640 / 9)


@pytest.mark.slow
def test_a_best_cycle_that_is_out_of_reach_is_not_said_to_be_none():
    """The savings against the limit grow like log T, so some cycle does pay for any order."""
    model = ContinuousCycle(waiting_share="1/(1 + v/2)", lost_sale_cost=10)
    with pytest.raises(InputError, match="too long to find"):
        solve(SHOP.replace(A=6e8), model=model)


@pytest.mark.parametrize(
    ("arguments", "decisions", "message"),
    [
        ({}, {"k": 4, "m": 1}, "no k; its decisions are T and t1"),
        ({}, {"T": 4}, "give t1 too"),
        ({}, {"T": 4, "t1": 5}, "t1 must be a number from 0 to T = 4, not 5"),
        ({}, {"T": 0, "t1": 0}, "T .* must be a number from"),
        ({"length": 3}, {"T": 4, "t1": 1}, "T must be the model's length"),
        ({"shortages": False}, {"T": 4, "t1": 1}, "t1 must be T = 4"),
        ({"shelf_life": 1}, {"T": 4, "t1": 2}, "at most the shelf_life"),
    ],
)
def test_a_policy_that_is_not_feasible_has_no_cost(arguments, decisions, message):
    with pytest.raises(InputError, match=message):
        cost(SHOP, model=ContinuousCycle(**arguments), **decisions)


def test_a_decision_that_the_model_fixes_need_not_be_given():
    assert cost(SHOP, model=ContinuousCycle(length=4), t1=1) == pytest.approx(740 / 3)
    assert cost(SHOP, model=ContinuousCycle(shortages=False), T=3) == pytest.approx(520)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve(SHOP, ContinuousCycle()), r"by name, as in model=ContinuousCycle\(\)"),
        (lambda: solve(SHOP, model=ContinuousCycle), r"with brackets: ContinuousCycle\("),
        (lambda: solve(SHOP, True, ContinuousCycle()), "this model has no m"),
    ],
)
def test_a_mistake_in_the_call_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_model_can_be_pickled_hashed_and_rebuilt_from_its_repr():
    model = ContinuousCycle(4, decay="a*max(t - 1, 0)", constants={"a": 0.1})
    assert pickle.loads(pickle.dumps(model)) == model
    assert eval(repr(model)) == model
    assert len({model, model.replace(a="1/10"), model.replace(length=5)}) == 2
