"""The equations of a cycle of any length, and `check` against them."""

from math import exp

import oracles
import pytest
import sympy as sp
from cycle_oracle import Cycle
from sweeps import sweep

from powerinv_sym import ContinuousCycle, InputError, Parameters, check, derive, solve
from powerinv_sym.symbols import A, D, T, h, n, t, t_1, tau, w

SHOP = Parameters(**oracles.EXAMPLE_1).replace(D=60, tau="3/2", n="2/3")
PLAIN, NO_SHORTAGES = ContinuousCycle(), ContinuousCycle(shortages=False)
SPOILING = ContinuousCycle(decay="theta", waste_cost="c")
DEMAND_RATE = "r t^(1/n - 1)/(n T^(1/n - 1))"
EQUATIONS = {"S": "order_level", "s": "reorder_point", "Q": "lot"}
# The model's arguments, and the same in Python's functions.
TWINS = {
    "smooth": (
        {"holding_cost": "1 + h*t^2", "decay": 0.1, "waste_cost": 15}
        | {"backlog_cost": "1 + w*v", "waiting_share": "exp(-v/5)", "lost_sale_cost": 22},
        {"H": lambda t: 1 + 4 * t**2, "theta": lambda t: 0.1, "c": 15}
        | {"B": lambda v: 1 + 2 * v, "beta": lambda v: exp(-v / 5), "pi": 22},
    ),
    "in pieces": (
        {"decay": "0.3*max(t - 0.6, 0)", "waste_cost": 10}
        | {"backlog_cost": "Piecewise((w*v, v < 1), (3 + w*v, True))"},
        {"theta": lambda t: 0.3 * max(t - 0.6, 0), "c": 10, "ages": (0.6,)}
        | {"B": lambda v: 2 * v + 3 * (v >= 1), "waits": (1,)},
    ),
}


def value(expr, length=0, stockout=0, time=0):
    numbers = SHOP.substitutions() | {T: length, t_1: stockout, t: time}
    function = sp.lambdify([*numbers], expr, ["math", "scipy"], docstring_limit=0)
    return function(*map(float, numbers.values()))


@pytest.mark.parametrize("name", sweep(TWINS, quick=["smooth"]))
def test_each_equation_is_what_the_differential_equation_gives(name):
    arguments, functions = TWINS[name]
    ours, twin = derive(model=ContinuousCycle(**arguments)), Cycle(SHOP, **functions)
    for stockout in (0.5, 2):
        expected = twin.policy(5, stockout)
        for each in expected.keys() - {"spoiled", "lost"}:
            found = value(ours.equation(EQUATIONS.get(each, each)).rhs, 5, stockout)
            assert found == pytest.approx(expected[each], rel=1e-8, abs=1e-9), each
    for time in (0.3, 1, 3):
        found = value(ours.equation("level").rhs, 5, 2, time)
        assert found == pytest.approx(twin.level(5, 2, time), rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("name", TWINS)
def test_the_first_order_conditions_are_the_slopes_of_the_cost(name):
    arguments, functions = TWINS[name]
    ours, twin, step = derive(model=ContinuousCycle(**arguments)), Cycle(SHOP, **functions), 1e-4
    in_T = (twin.cost(5 + step, 2) - twin.cost(5 - step, 2)) / (2 * step)
    in_t1 = (twin.cost(5, 2 + step) - twin.cost(5, 2 - step)) / (2 * step)
    assert value(ours.equation("condition_T").lhs, 5, 2) == pytest.approx(in_T, rel=1e-6)
    phi, psi = (value(side, 5, 2) for side in ours.equation("condition_t1").args)
    demand_rate = 40 * 1.5 * (2 / 5) ** 0.5
    assert (phi - psi) * demand_rate / 5 == pytest.approx(in_t1, rel=1e-6)


CLOSED_FORMS = {
    "the paper's costs": {},
    "no shortages": {"shortages": False, "holding_cost": "3 + h t^(3/2)"},
    "squares": {"holding_cost": "h t^2", "backlog_cost": "w v^2"},
    "half of them wait": {"waiting_share": 0.5},
    "paperwork": {"length": 4, "backlog_cost": "5 + w v"},
    "paperwork in a short cycle": {"length": 1, "backlog_cost": "5 + w v"},
    "paperwork alone": {"length": 4, "backlog_cost": 5},
    "a shelf life": {"length": 6, "shelf_life": 1},
}


@pytest.mark.parametrize("name", sweep(CLOSED_FORMS, quick=["the paper's costs"]))
def test_a_closed_form_is_the_solvers_optimum(name):
    model = ContinuousCycle(**CLOSED_FORMS[name])
    ours, best = derive(model=model), solve(SHOP, model=model)
    names = ("best_T", "best_t1", "best_lot", "least_cost")
    found = [value(ours.equation(each).rhs, best.T) for each in names]
    assert found == pytest.approx([best.T, best.t1, best.Q, best.cost], rel=1e-7)


def test_steady_demand_gives_the_eoq_with_and_without_backorders():
    plain, with_backorders = (
        derive(model=each).equation("best_lot").rhs.subs(n, 1) ** 2
        for each in (NO_SHORTAGES, PLAIN)
    )
    assert sp.cancel(plain - 2 * A * D / (tau * h)) == 0
    assert sp.cancel(with_backorders - plain * (h + w) / w) == 0


def test_the_class_itself_gives_the_equations_for_unknown_functions():
    cost = derive(model=ContinuousCycle).equation("cost")
    assert cost.has(sp.Function("theta")) and cost.has(sp.Function("B"))


@pytest.mark.parametrize(
    ("name", "formula", "model", "verdict"),
    [
        ("cost", "A/T + h r T/(n + 1)", NO_SHORTAGES, "equal"),
        ("cost", "A/T + h r T/2", NO_SHORTAGES, "different"),
        ("total cost", "C = C_1 + C_2 + A/T", PLAIN, "equal"),
        ("cost", "C_1 + C_2 + C_3", SPOILING, "different"),
        ("holding cost", "C_2 = h t1 S/(T (n + 1))", PLAIN, "equal"),
        ("lot", "Q = S - s", PLAIN, "equal"),
        ("lot", "S + s", PLAIN, "different"),
        ("spoilage", "c (S - r T (t1/T)^(1/n))/T", SPOILING, "equal"),
        ("level", "I(t) = r T^(1 - 1/n) (t1^(1/n) - t^(1/n))", PLAIN, "equal"),
        (
            "level",
            "r T^(1 - 1/n)/n integrate(x^(1/n - 1) exp(theta (x - t)), (x, t, t1))",
            SPOILING,
            "equal",
        ),
        (
            "level",
            "r T^(1 - 1/n)/n integrate(x^(1/n - 1) exp(theta (x + t)), (x, t, t1))",
            SPOILING,
            "different",
        ),
        ("slope", f"dI/dt = -theta I - {DEMAND_RATE}", SPOILING, "equal"),
        ("slope", f"dI/dt + theta I(t) = -{DEMAND_RATE}", SPOILING, "equal"),
        ("slope", f"dI/dt - theta I(t) = -{DEMAND_RATE}", SPOILING, "different"),
        ("best_t1", "t1/T = w/(h + w)", PLAIN, "equal"),
        ("best_t1", "T h/(h + w)", PLAIN, "different"),
        ("best_T", "T* = sqrt((n + 1) A/(n w r (1 - (w/(h + w))^(1/n))))", PLAIN, "equal"),
        ("best_T", "sqrt(2A/(h r))", NO_SHORTAGES, "different"),
        ("condition_t1", "t1 = w T/(h + w)", PLAIN, "equal"),
        ("condition_t1", "h t1 = w T", PLAIN, "different"),
        ("condition_T", "T^2 = (n + 1) A/(h r)", NO_SHORTAGES, "equal"),
        ("ordering", "A/T", ContinuousCycle(length=4), "equal"),
    ],
)
def test_check_judges_a_formula_against_the_named_equation(name, formula, model, verdict):
    found = check(name, formula, model=model)
    assert found.verdict == verdict
    assert (found.counterexample is not None) == (verdict == "different")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["slope", "level", "lot", "holding", "cost"])
@pytest.mark.parametrize("model", [PLAIN, SPOILING, SPOILING.replace(decay="max(t - 1, 0)")])
def test_a_models_own_equation_is_proved_and_a_thousandth_more_is_refuted(model, name):
    right = derive(model=model).equation(name).rhs
    assert check(name, right, model)
    assert check(name, right * sp.Rational(1001, 1000), model).verdict == "different"


@pytest.mark.parametrize(
    ("name", "model", "message"),
    [
        (12, PLAIN, "have names, and 12 is none of them: slope, level"),
        ("condition_t1", NO_SHORTAGES, "t1 is no decision"),
        ("condition_T", ContinuousCycle(length=4), "T is no decision"),
        ("best_t1", SPOILING, 'no closed form .* "condition_t1"'),
        ("best_T", ContinuousCycle(backlog_cost="5 + w v"), 'no closed form .* "condition_T"'),
    ],
)
def test_an_equation_that_the_model_lacks_is_refused(name, model, message):
    with pytest.raises(InputError, match=message):
        derive(model=model).equation(name)


def test_a_name_without_its_model_is_explained():
    with pytest.raises(InputError, match=r"'cost'.*model=ContinuousCycle"):
        check("cost", "A/T")


def test_the_name_of_a_condition_is_no_formula_for_it():
    with pytest.raises(InputError, match="write the condition out"):
        check("condition_T", "dC/dT = 0", PLAIN)
