"""The equations of a model that is stated by formulas, and `check` against any model's."""

import json
from math import exp, sqrt

import model_oracles
import oracles
import pytest
import sympy as sp
from sweeps import sweep

from powerinv_sym import CustomModel, InputError, Losses, Parameters, Production, check, derive
from powerinv_sym.algebra.evaluating.floats import FloatFunction
from powerinv_sym.cli import main
from powerinv_sym.symbols import i, k, m, t, v

NUMBERS = (1, *range(4, 14))
SHOP = Parameters(**oracles.EXAMPLE_1).replace(tau="3/2", n=2)
SQUARE = CustomModel("alpha t^2", backlog_cost="b + w v")
SPOILING = CustomModel(decay="theta", waste_cost="c_s")
EVERYTHING = CustomModel("1 + h*t^2", "sqrt(t)/10", 15, None, "1 + w*v", "exp(-v^2/9)", 12)
STOCK_AREA = "D (M (exp(theta tau m) - 1)/(exp(theta tau) - 1) - m)/theta"


def value(expr, **at):
    numbers = SHOP.substitutions() | {each: at.get(each.name, 0) for each in (k, m, i, t)}
    return FloatFunction(expr.subs(numbers), [])()


@pytest.mark.parametrize("number", NUMBERS)
def test_a_model_with_no_argument_has_the_papers_equations(number):
    assert check(number, derive(model=CustomModel()).equation(number).rhs)


def test_the_cost_and_the_level_solve_the_differential_equation():
    table = model_oracles.custom_costs(
        SHOP,
        5,
        **{"H0": 1, "dH": lambda t: 8 * t, "theta": lambda t: sqrt(t) / 10, "c": 15},
        **{"B": lambda v: 1 + 2 * v, "beta": lambda v: exp(-v * v / 9), "pi": 12},
    )
    total, _, spoiled, lost = table[5, 2]
    ours = derive(model=EVERYTHING)
    level = ours.equation(4).rhs
    assert value(ours.equation(12).rhs, k=5, m=2) == pytest.approx(total, rel=1e-10)
    assert value(level, k=5, m=2, i=1, t=0) == pytest.approx(80 + spoiled, rel=1e-10)
    assert value(level, k=5, m=2, i=5, t=sp.S(15) / 2) == pytest.approx(lost - 120, rel=1e-10)
    for period, time in [(2, sp.S(2)), (4, sp.S(5))]:
        at, step = {"k": 5, "m": 2, "i": period}, sp.S(1) / 10**4
        before, here, after = (value(level, t=time + each, **at) for each in (-step, 0, step))
        slope = ours.equation(1).rhs.subs(sp.Function("I")(t), here)
        assert (after - before) / (2 * step) == pytest.approx(value(slope, t=time, **at), rel=1e-6)


@pytest.mark.parametrize("number", NUMBERS[1:])
def test_constant_formulas_give_the_equations_of_losses(number):
    given = {"decay": "1/10", "waste_cost": 20, "waiting_share": "3/4", "lost_sale_cost": 9}
    ours, theirs = (derive(model=kind(**given)).equation(number) for kind in (CustomModel, Losses))
    for at in ({k: 5, m: 3, i: 2, t: 2}, {k: 5, m: 1, i: 4, t: 5}):
        left, right = (each.rhs.subs(SHOP.substitutions() | at).doit() for each in (ours, theirs))
        assert complex(left) == pytest.approx(complex(right), rel=1e-12)


def test_closed_forms_are_used_where_they_are_found():
    assert not derive(model=SQUARE).equation(12).has(sp.Integral, sp.Sum)
    assert not derive(model=SPOILING).equation(12).has(sp.Sum)
    assert not derive(model=SPOILING).sale_cost.has(sp.Integral)
    assert derive(model=CustomModel(decay="t/10")).sale_cost.has(sp.Integral)


def test_a_readers_own_symbols_come_back_as_they_were_given():
    alpha, q = sp.symbols("alpha q")
    ours = derive(model=CustomModel(decay=alpha * q * t ** (q - 1))).equation(5).rhs
    with_numbers = derive(model=CustomModel(decay="t/5")).equation(5).rhs
    assert value(ours.subs({alpha: sp.S(1) / 10, q: 2}), m=2) == pytest.approx(
        value(with_numbers, m=2), rel=1e-11
    )


def test_the_class_itself_gives_the_equations_for_unknown_functions():
    beta, B = sp.Function("beta")(v), sp.Function("B")(v)
    assert derive(model=CustomModel).stockout_cost.coeff(B) == beta
    assert derive(model=CustomModel).equation(12).has(sp.Function("theta"), sp.Function("H"))


@pytest.mark.parametrize(
    ("number", "formula", "model", "verdict"),
    [
        (10, "(b j D + w D tau j (j/2 + (n - 1)/(2(n + 1))))/T", SQUARE, "equal"),
        (10, "(b j D + w D tau j^2/2)/T", SQUARE, "different"),
        (
            9,
            "alpha D/T sum(integrate(((i - 1 + q^n) tau)^2, (q, 0, 1)), (i, 1, m))",
            SQUARE,
            "equal",
        ),
        (9, "alpha D tau m^3/(3k)", SQUARE, "different"),
        (12, "C = C_1 + C_2 + A/T", SQUARE, "equal"),
        (12, "C_1 + C_2 + C_3", SPOILING, "different"),
        (9, "r m D/T", CustomModel("r"), "equal"),
        (1, "-theta I - D (t - (i-1)tau)^(1/n - 1)/(n tau^(1/n))", SPOILING, "equal"),
        (1, "dI/dt = theta I(t) - D (t - (i-1)tau)^(1/n - 1)/(n tau^(1/n))", SPOILING, "different"),
        (4, "-beta D (i - 1 - m + (t/tau - i + 1)^(1/n))", Losses, "equal"),
        (4, "-beta D (i - m + (t/tau - i + 1)^(1/n))", Losses, "different"),
        (5, STOCK_AREA, Losses, "equal"),
        (5, STOCK_AREA, Losses(decay=0.1), "equal"),
        (5, STOCK_AREA.replace("M", ""), Losses, "different"),
        (5, STOCK_AREA.replace("M", "(1 + theta tau/(n + 1))"), Losses(decay=0.001), "different"),
        (5, STOCK_AREA.replace("M", "integrate(exp(theta tau y^n), (y, 0, 1))"), SPOILING, "equal"),
        (7, "j D tau (j(n + 1) + n - 1)/(4(n + 1))", Losses(waiting_share=0.5), "equal"),
        (7, "j D tau (j(n + 1) + n - 1)/(2(n + 1))", Losses(waiting_share=0.5), "different"),
        (5, "m D tau (m(n + 1) + 1 - n)/(2(n + 1))", CustomModel(decay="t/1000"), "different"),
        (11, "A/T", Production(100), "equal"),
    ],
)
def test_check_judges_a_formula_against_the_models_equation(number, formula, model, verdict):
    found = check(number, formula, model=model)
    assert found.verdict == verdict
    assert (found.counterexample is not None) == (verdict == "different")


@pytest.mark.parametrize("model", [Losses, Losses(0.1, 20, None, 0.5, 10), SQUARE, EVERYTHING])
@pytest.mark.parametrize("number", sweep([1, 4, 5, 7, 12], quick=[1]))
def test_a_models_own_equation_is_proved_and_a_millionth_more_is_refuted(model, number):
    equation = derive(model=model).equation(number)
    assert check(number, equation, model)
    more = sp.piecewise_fold(equation.rhs * (1 + sp.S(1) / 10**6))
    assert check(number, more, model).verdict == "different"


def test_a_right_formula_in_another_variable_is_undecided_and_not_refuted():
    in_time = "D/T sum(integrate(h ((i - 1 + x) tau)^(3/2) x^(1/n - 1)/n, (x, 0, 1)), (i, 1, m))"
    assert check(9, in_time, CustomModel("h t^(3/2)")).verdict == "undecided"


def test_the_reason_names_the_case_and_the_method():
    assert (
        "(4) in a stockout period:"
        in check(4, "-beta D (i-1-m + (t/tau-i+1)^(1/n))", Losses).reason
    )
    assert check(5, "m D tau", Losses).reason.endswith("by numerical integration.")


@pytest.mark.parametrize(
    ("number", "formula", "model", "message"),
    [
        (14, "h", SQUARE, r"no \(14\)"),
        (9, "gamma", SQUARE, "unknown name 'gamma'.*alpha"),
        (5, "S", Losses, "unknown name 'S'"),
        (5, "h", Production(100), "no formula that can be checked"),
        (5, "h", "Losses", "model must be"),
    ],
)
def test_what_cannot_be_checked_is_refused(number, formula, model, message):
    with pytest.raises(InputError, match=message):
        check(number, formula, model)


def test_the_check_command_takes_a_models_flags(capsys):
    assert main(["check", "9", "alpha m D/T", "--holding-cost", "alpha"]) == 0
    assert main(["check", "5", STOCK_AREA, "--decay", "0.1"]) == 0
    capsys.readouterr()
    assert main(["check", "9", "alpha m D/T", "--holding-cost", "alpha t", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["counterexample"]["alpha"]
