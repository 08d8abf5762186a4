"""`RandomDemand`, against published values, a Markov chain and a simulation."""

import itertools
import math
import pickle
import random
import subprocess
import sys
from collections import Counter
from statistics import fmean

import mpmath
import numpy as np
import oracles
import pandas as pd
import pytest
import random_oracles
import sympy as sp
from pytest import approx
from scipy import stats
from sweeps import sweep

from powerinv_sym import (
    InputError,
    Parameters,
    RandomDemand,
    check,
    cost,
    derive,
    sensitivity,
    solve,
    solve_free_level,
)
from powerinv_sym.course.web.level import stock_curve
from powerinv_sym.models.random_demand.certificate import RuleCertificate
from powerinv_sym.models.random_demand.formulas import MU, G
from powerinv_sym.symbols import S, X, h, n, s, w, z

SHOP = Parameters(**oracles.EXAMPLE_1)
TEXTBOOK = SHOP.replace(D=10, n=1e15, h=1, w=9, A=64)
LUMPY = Parameters(D=6, tau=0.5, n=2, h=1, w=12, A=25)
LUMPS = [0, 2, 3, 3, 5, 8, 21]


@pytest.mark.parametrize(
    ("p", "arguments", "rule", "least", "fill_rate"),
    [
        (SHOP, {}, (-114, 54), 253.821910, 0.285079),
        (SHOP.replace(w=20), {}, (-8, 92), 407.940833, 0.763928),
        (SHOP.replace(w=20), {"lead_time": 2}, (72, 173), 416.088885, 0.769010),
        (SHOP.replace(w=20), {"sd": 8}, (-8, 94), 410.223869, 0.767370),
        (SHOP.replace(w=20, A=0), {}, (26, 27), 85.010289, 0.674257),
        (SHOP.replace(w=20, A=0, n=3), {"lead_time": 1}, (80, 81), 65.704963, 0.922644),
        (TEXTBOOK, {}, (6, 40), 35.021555, 0.972150),
        (TEXTBOOK.replace(n=1), {}, (1, 35), 35.284523, 0.894805),
        (TEXTBOOK.replace(D=50, h=0.18, w=0.7, A=0), {"sd": 8}, (56, 57), 1.998773, 0.983210),
        (LUMPY, {"totals": LUMPS, "lead_time": 1}, (13, 35), 33.855842, 0.882932),
        (SHOP, {"totals": [40]}, (-103, 58), 253.926480, 0.29),
    ],
)
def test_random_demand_gives_rules_that_were_computed_independently(
    p, arguments, rule, least, fill_rate
):
    model = RandomDemand(**arguments)
    best = solve(p, model=model)
    assert rule == (best.s, best.S)
    assert (best.cost, best.fill_rate) == approx((least, fill_rate), abs=5e-7)
    assert best.holding + best.backlogging + best.ordering == approx(best.cost, rel=1e-12)
    assert cost(p, model=model, s=best.s, S=best.S) == approx(best.cost, rel=1e-12)
    assert best.certificate.holds


@pytest.mark.parametrize(
    ("mean", "rule", "least"),
    [
        (22, (16, 68), 51.632),
        (23, (17, 52), 52.757),
        (61, (52, 131), 77.929),
        (63, (54, 73), 78.287),
    ],
)
def test_zheng_and_federgruens_examples_on_both_sides_of_a_jump_in_the_level(mean, rule, least):
    """The values are as stockpyl's tests quote them."""
    best = solve(TEXTBOOK.replace(D=mean), model=RandomDemand())
    assert ((best.s, best.S), best.cost) == (rule, approx(least, abs=5e-4))


def small_case(seed):
    """Draw a small problem. Gaps and zeros among its demands make ties and local minima."""
    draw = random.Random(seed)
    observed = [*draw.choices([0, 0, 1, 2, 3, 4, 6], k=draw.randint(0, 3)), draw.randint(1, 6)]
    values = {"tau": [0.5, 1, 3], "n": [0.3, 1, 4], "h": [1, 3], "w": [1, 2, 9], "A": [0, 2, 9]}
    p = Parameters(D=fmean(observed), **{name: draw.choice(each) for name, each in values.items()})
    return p, observed, draw.randint(0, 2)


@pytest.mark.parametrize("seed", sweep(range(150), quick=range(6)))
def test_no_rule_is_cheaper_in_a_markov_chain(seed):
    p, observed, lead_time = small_case(seed)
    probabilities = random_oracles.empirical_probabilities(observed)
    best = solve(p, model=RandomDemand(observed, lead_time=lead_time))
    found = random_oracles.markov_chain(p, probabilities, lead_time, best.s, best.S)
    assert (best.cost, best.fill_rate) == approx(found, rel=1e-8, abs=1e-12)
    levels = range(best.s - 7, best.S + 9)
    least = random_oracles.least_cost(p, probabilities, lead_time, levels)
    assert best.cost == approx(least, rel=1e-8)
    assert best.certificate.holds


@pytest.mark.parametrize("rule", [(-9, -2), (-3, 0), (0, 1), (4, 30), (50, 61)])
def test_any_rule_is_priced_and_only_the_best_is_certified(rule):
    model = RandomDemand(LUMPS, lead_time=1)
    probabilities = random_oracles.empirical_probabilities(LUMPS)
    wanted, _ = random_oracles.markov_chain(LUMPY, probabilities, 1, *rule)
    assert cost(LUMPY, model=model, s=rule[0], S=rule[1]) == approx(wanted, rel=1e-9)
    assert "does not hold" in str(RuleCertificate(model.solver(LUMPY).rule_costs, *rule))


@pytest.mark.parametrize("rule", [(15, 52), (16, 68), (17, 68), (17, 53), (18, 52)])
def test_the_certificate_fails_for_a_neighbour_and_for_a_local_minimum(rule):
    costs = RandomDemand().solver(TEXTBOOK.replace(D=23)).rule_costs
    assert not RuleCertificate(costs, *rule).holds


def test_a_policy_can_be_pickled_with_its_certificate():
    best = solve(LUMPY, model=RandomDemand(LUMPS))
    copy = pickle.loads(pickle.dumps(best))
    assert (copy, str(copy.certificate)) == (best, str(best.certificate))


@pytest.mark.filterwarnings("ignore:the mean demand")
def test_a_normal_total_with_no_spread_is_constant_and_a_wide_one_has_a_higher_mean():
    assert solve(SHOP, model=RandomDemand(sd=0)) == solve(SHOP, model=RandomDemand([40]))
    above_zero = 40 * (stats.norm.cdf(1) + stats.norm.pdf(1))
    assert solve(SHOP, model=RandomDemand(sd=40)).mean_demand == approx(above_zero, rel=1e-4)


def test_the_cost_agrees_with_a_simulation_that_has_orders_in_transit():
    best = solve(LUMPY, model=RandomDemand(LUMPS, lead_time=3))
    found = random_oracles.simulation(LUMPY, LUMPS, 3, best.s, best.S, periods=100_000)
    assert (best.cost, best.fill_rate) == approx(found, rel=0.015)


@pytest.mark.parametrize("changes", [{}, {"n": 3, "w": 20}, {"tau": 0.25, "A": 90}])
def test_a_constant_total_gives_the_free_level(changes):
    p = SHOP.replace(**changes)
    best, free = solve(p, model=RandomDemand([40])), solve_free_level(p)
    assert approx((free.k * p.tau, free.k * 40)) == (best.T, best.Q)
    assert abs(best.S - free.S) < 1
    assert free.cost <= best.cost < free.cost * 1.0002


@pytest.mark.parametrize(("index", "ratio"), [(0.01, 9), (1, 1e12), (2, 1e-9), (1e15, 1e15)])
def test_a_far_tail_keeps_its_digits(index, ratio):
    p = SHOP.replace(D=5, n=index, h=1, w=ratio, A=0)
    best = solve(p, model=RandomDemand())
    with mpmath.workdps(60):
        power = mpmath.mpf(index)

        def expected(level):
            costs = []
            for total in range(120):
                net = level - total * power / (power + 1)
                stock = net
                if level < total:
                    stock = level * (mpmath.mpf(level) / total) ** power / (power + 1)
                probability = mpmath.exp(-5) * 5**total / mpmath.factorial(total)
                costs.append(probability * (stock + ratio * (stock - net)))
            return float(sum(costs))

        near = [expected(level) for level in range(max(best.S - 1, 0), best.S + 2)]
    assert best.cost == approx(min(near), rel=1e-9)


@pytest.mark.parametrize(
    "totals",
    [
        (3, 1, 3, 1, 3, 7),
        np.array([1, 1, 3, 3, 3, 7.0]),
        pd.Series([1, 1, 3, 3, 3, 7], index=[*"abcdef"]),
        {1: "1/3", "3": 0.5, 7: sp.Rational(1, 6), 9: 0},
        "[1, 1, 3 3; 3, 7]",
        "1,1,3,3,3,7",
        "1: 1/3, 3:50%, 7 : 1/6",
        stats.rv_discrete(values=([1, 3, 7], [1 / 3, 1 / 2, 1 / 6])),
    ],
    ids=lambda totals: type(totals).__name__,
)
def test_each_form_of_the_totals_gives_the_same_distribution(totals):
    model = RandomDemand(totals)
    assert dict(model.totals) == approx({1: 1 / 3, 3: 1 / 2, 7: 1 / 6})
    assert model.replace(lead_time=1).replace(lead_time=0) in {model}
    assert dict(eval(repr(model)).totals) == approx(dict(model.totals))


@pytest.mark.parametrize(
    ("distribution", "same"), [(stats.poisson(40), {}), (stats.norm(40, 15), {"sd": 15})]
)
def test_a_scipy_distribution_is_the_one_that_is_built_in(distribution, same):
    theirs = solve(SHOP, model=RandomDemand(distribution, lead_time=1))
    ours = solve(SHOP, model=RandomDemand(lead_time=1, **same))
    assert (theirs.s, theirs.S, theirs.cost) == (ours.s, ours.S, approx(ours.cost, rel=1e-10))


@pytest.mark.parametrize(
    ("newer", "older"),
    [
        (stats.truncate(stats.Normal(mu=40, sigma=8), lb=0), stats.truncnorm(-5, math.inf, 40, 8)),
        (stats.exp(stats.Normal(mu=3, sigma=0.2)), stats.lognorm(0.2, scale=math.exp(3))),
        (8 * stats.Normal() + 40, stats.norm(40, 8)),
        (stats.Binomial(n=80, p=0.5), stats.binom(80, 0.5)),
    ],
    ids=["truncated", "lognormal", "scaled", "binomial"],
)
def test_scipys_newer_distributions_give_the_same_totals_as_its_older(newer, older):
    found, expected = RandomDemand(newer).totals, RandomDemand(older).totals
    for total in range(100):  # scipy finds a truncated distribution's cdf by quadrature.
        assert found.get(total, 0) == approx(expected.get(total, 0), abs=1e-10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"totals": []}, "at least one total"),
        ({"totals": {}}, "at least one total"),
        ({"totals": [81, -1]}, "cannot be negative, as -1 is"),
        ({"totals": [0, 0]}, "always 0"),
        ({"totals": {0: 1, 4: 0}}, "always 0"),
        ({"totals": [39.5, 40.5]}, "whole number, not 39.5"),
        ({"totals": [40, math.nan]}, "must be a number, not nan"),
        ({"totals": {30: 0.5, 50: 0.4}}, "sum to 1, and they sum to 0.9$"),
        ({"totals": {30: 1.5, 50: -0.5}}, "probability of 30 must be from 0 to 1"),
        ({"totals": Counter([40, 40])}, "probability of 40 must be from 0 to 1"),
        ({"totals": "40: 0.5, 40: 0.5"}, "given twice"),
        ({"totals": "1,000,2,050"}, "thousands marks"),
        ({"totals": "1,100 1,300"}, "'1,100' may be one number or two"),
        ({"totals": "30: 0,5; 50: 0,5"}, "'0,5' may be one number or two"),
        ({"totals": 40}, "must be a list of observed totals"),
        ({"totals": pd.DataFrame([[40, 40]])}, "must be a list of observed totals"),
        ({"totals": stats.poisson}, "valid parameters"),
        ({"totals": stats.poisson(-1)}, "valid parameters"),
        ({"totals": stats.randint(-5, 86)}, "negative, or are not whole"),
        ({"totals": stats.poisson(40, loc=0.5)}, "negative, or are not whole"),
        ({"totals": [40, 41]}, "mean 40.5, which is more than 1% from D = 40"),
        ({"totals": [40], "sd": 1}, "sd cannot go with totals"),
        ({"sd": -1}, "^sd"),
        ({"lead_time": 1.5}, "whole number of periods"),
        ({"lead_time": -1}, "whole number of periods"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, model=RandomDemand(**arguments))


def test_a_normal_total_that_always_rounds_to_zero_is_refused():
    with pytest.raises(InputError, match="always 0"):
        solve(SHOP.replace(D=0.1), model=RandomDemand(sd=0.01))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"s": 5, "S": 5}, "s must be below S = 5"),
        ({"s": 0.5, "S": 5}, "whole number"),
        ({"S": 5}, r"^s \(reorder point\)"),
        ({"s": 0, "S": 10**9}, "larger units"),
    ],
)
def test_a_bad_rule_is_refused(rule, message):
    with pytest.raises(InputError, match=message):
        cost(SHOP, model=RandomDemand(), **rule)


@pytest.mark.parametrize(
    ("changes", "arguments", "what"),
    [
        ({"D": 1e15}, {}, "a period's demand"),
        ({"D": 99_000}, {}, "a period's demand"),
        ({}, {"sd": 1e9}, "a period's demand"),
        ({"A": 1e15}, {}, "an order"),
        ({"h": 1e-9}, {}, "an order"),
        ({}, {"lead_time": 10_000}, "the demand of the lead time"),
        ({}, {"totals": [10**400]}, "a total"),
        ({}, {"totals": itertools.count(99_990)}, "a total"),
        ({}, {"totals": stats.pareto(1.5)}, "a total"),
    ],
)
def test_a_size_past_the_limit_is_refused_with_advice_to_count_in_larger_units(
    changes, arguments, what
):
    with pytest.raises(InputError, match=f"{what} can pass 100,000 units.* larger units"):
        solve(SHOP.replace(**changes), model=RandomDemand(**arguments))


@pytest.mark.slow
def test_a_large_shop_has_the_same_rule_with_no_numpy_and_no_scipy():
    code = """
import sys
sys.modules["numpy"] = sys.modules["scipy"] = None
from powerinv_sym import Parameters, solve, RandomDemand
best = solve(Parameters(D=400, tau=1, n=1e15, h=1, w=9, A=2700), model=RandomDemand(lead_time=1))
print(best.s, best.S, best.cost)
"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    best = solve(TEXTBOOK.replace(D=400, A=2700), model=RandomDemand(lead_time=1))
    assert best.S - best.s > 1000
    assert [*map(float, printed.split())] == approx([best.s, best.S, best.cost], rel=1e-12)


@pytest.mark.parametrize("opening", [-3, 0, 2, 5, 9])
def test_the_derived_stock_and_backlog_are_the_areas(opening):
    values = {z: opening, X: 5, n: sp.Rational(2, 3)}
    found = [float(derive(model=RandomDemand).equation(e).rhs.subs(values)) for e in (6, 8)]
    assert found == approx(random_oracles.period(opening, 5, 2 / 3))


def test_the_derived_condition_holds_at_the_best_level():
    p = LUMPY.replace(A=0)
    left, right = derive(model=RandomDemand(LUMPS)).equation(16).args
    assert right == w / (h + w)

    def in_stock(level):
        return fmean(left.args[0].subs({n: 2, z: level}).subs(X, total) for total in LUMPS)

    best = solve(p, model=RandomDemand(LUMPS)).S
    assert in_stock(best - 1) < 12 / 13 < in_stock(best + 1)


def test_the_derived_cost_of_a_rule_equals_the_solvers():
    """With totals of 1 and 2, a cycle from 3 visits 3, then 2 half the time, and 1 in 3 of 4."""
    p, model = LUMPY.replace(D=1.5), RandomDemand([1, 2])
    by_position = {G(y): cost(p.replace(A=0), model=model, s=y - 1, S=y) for y in (1, 2, 3)}
    formula = derive(model=model).equation(12).rhs.subs({s: 0, S: 3}).doit()
    found = formula.subs({MU(0): 1, MU(1): 0.5, MU(2): 0.75} | by_position | p.substitutions())
    assert float(found) == approx(cost(p, model=model, s=0, S=3))


def test_an_equation_that_random_demand_lacks_is_refused():
    with pytest.raises(InputError, match=r"\(16\), and no \(5\)"):
        derive(model=RandomDemand).equation(5)


def test_check_refuses_random_demand():
    with pytest.raises(InputError, match="RandomDemand"):
        check(12, derive().equation(12).rhs, model=RandomDemand())


def test_sensitivity_changes_the_spread_and_not_the_lead_time():
    model = RandomDemand(sd=10, lead_time=1)
    rows = {row.name: row for row in sensitivity(SHOP, model, changes=[-0.2]).rows}
    assert [*rows] == ["D", "tau", "n", "h", "w", "A", "sd"]
    best = solve(SHOP, model=model.replace(sd=8))
    assert rows["sd"].optimum == {"s": best.s, "S": best.S, "Q": best.Q, "cost": best.cost}


@pytest.mark.parametrize("lead_time", [0, 2])
def test_the_stock_curve_of_a_constant_total_has_the_rules_own_areas(lead_time):
    p, model = SHOP.replace(tau=2, w=20), RandomDemand([40], lead_time=lead_time)
    best = solve(p, model=model)
    curve = stock_curve(p, model, best)
    times, levels = np.array(curve.points).T
    assert (curve.covers, times[0], times[-1]) == ("12 simulated periods", 0, 24)
    assert levels[0] == best.S - 40 * lead_time
    areas = [np.trapezoid((sign * levels).clip(min=0), times) / 24 for sign in (1, -1)]
    assert [4 * areas[0], 20 * areas[1]] == approx([best.holding, best.backlogging], rel=0.01)


def test_costs_at_the_end_of_a_period_are_the_textbooks_whatever_the_pattern():
    """Zheng and Federgruen's example with the mean 10 has the rule (6, 40), at 35.022."""
    best = solve(TEXTBOOK.replace(n="1/2"), model=RandomDemand(end_of_period=True))
    assert (best.s, best.S, round(best.cost, 3)) == (6, 40, 35.022)


def test_a_spread_that_moves_the_mean_gets_a_warning():
    with pytest.warns(UserWarning, match="the mean demand is 245.3, and not D = 200"):
        solve(SHOP.replace(D=200), model=RandomDemand(sd=300))


def test_a_tie_goes_to_the_highest_s_past_positions_that_no_cycle_visits():
    shop, model = Parameters(D=40, tau=1, n=3, h=4, w=2, A=600), RandomDemand([40])
    best = solve(shop, model=model)
    assert best.s == -86 and best.certificate.holds
    assert cost(shop, model=model, s=-96, S=best.S) == pytest.approx(best.cost)
    assert cost(shop, model=model, s=-85, S=best.S) > best.cost + 0.01
