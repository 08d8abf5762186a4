"""The stepping that the audit holds every model against."""

from fractions import Fraction
from functools import cache
from importlib import import_module

import pytest
import sympy as sp
from model_oracles import production_cost, production_level

from powerinv_sym import Production
from powerinv_sym.auditing.audit import MODEL_SECTIONS
from powerinv_sym.auditing.claims import Claim
from powerinv_sym.auditing.models.runge_kutta import solve_ode_in_period
from powerinv_sym.auditing.models.stepping import LATE_DEMAND, Stepping, Trial, add_stepping_tests
from powerinv_sym.auditing.paper import code_tests
from powerinv_sym.models.catalogue import MODELS
from powerinv_sym.models.derivation import ModelDerivation
from powerinv_sym.models.periods import Periods
from powerinv_sym.numeric.arguments import declared_arguments
from powerinv_sym.symbolic.derivation import Derivation

_STEPPINGS = [import_module(f"powerinv_sym.auditing.models.{n}").STEPPING for n in MODEL_SECTIONS]
STEPPINGS = {type(stepping.trials[0].model).__name__: stepping for stepping in _STEPPINGS}
STEPPINGS["paper"] = code_tests.STEPPING
WITH_PERIODS = ["paper", *(kind.__name__ for kind in MODELS if kind.decisions is Periods)]


def test_the_audit_steps_every_model():
    assert STEPPINGS.keys() == {"paper", *(kind.__name__ for kind in MODELS)}


@pytest.mark.parametrize("name", WITH_PERIODS)
def test_every_derived_equation_of_the_cost_has_a_stepped_value(name):
    step, trials = STEPPINGS[name]
    stepped = {value.equation for value in step(trials[0]).values}
    assert stepped == set(range(2 if name == "paper" else 4, 14))


@pytest.mark.parametrize(
    ("name", "kind", "number"),
    [("paper", Derivation, 3), *(("Losses", ModelDerivation, number) for number in (4, 8, 13))],
)
def test_an_equation_that_is_a_ten_thousandth_too_high_is_named(monkeypatch, name, kind, number):
    sound = kind.equation

    def equation(self, asked):
        left, right = sound(self, asked).args
        return sp.Eq(left, right * 1.0001 if asked == number else right, evaluate=False)

    monkeypatch.setattr(kind, "equation", equation)
    cost, equations, best = add_stepping_tests(Claim("", "", []), STEPPINGS[name]).evidence
    assert (cost.verdict, equations.verdict, best.verdict) == ("tested", "refuted", "tested")
    assert f"equation ({number}) is" in equations.steps[0].text


def misread(name, value):
    """Return a value a little off the given one, as a solver with a mistake might use."""
    if isinstance(value, bool):
        return not value
    if name in ("shelf_life", "lead_time"):
        return value + 1
    if name == "constants":
        return {letter: number * Fraction(9, 10) for letter, number in value.items()}
    if name == "totals":  # The mean must stay.
        mean = sum(total * probability for total, probability in value.items())
        return {int(mean): 1 - mean % 1, int(mean) + 1: mean % 1}
    return value * Fraction(9, 10)


CACHED_STEPS = {name: cache(stepping.step) for name, stepping in STEPPINGS.items()}


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in MODELS for name in declared_arguments(kind)]
)
def test_every_declared_argument_matters_in_some_trial(monkeypatch, kind, name):
    """A solver that misreads this one argument must give numbers that the stepping refutes."""
    sound = kind.solver

    def solver(model, p):
        return sound(model.replace(**{name: misread(name, getattr(model, name))}), p)

    def is_noticed(trial):
        if declared_arguments(kind)[name].is_default(getattr(trial.model, name)):
            return False
        stepping = Stepping(CACHED_STEPS[kind.__name__], [trial])
        evidence = add_stepping_tests(Claim("", "", []), stepping).evidence
        return any("and the stepping gives" in each.steps[0].text for each in evidence)

    monkeypatch.setattr(kind, "solver", solver)
    assert any(map(is_noticed, STEPPINGS[kind.__name__].trials))


def test_a_smooth_peak_and_several_crossings_agree_with_another_integration():
    found = STEPPINGS["Production"].step(Trial(LATE_DEMAND, Production(50), Periods(5, 5)))
    highest = max(production_level(LATE_DEMAND, 50, 5, 5, time / 800) for time in range(4000))
    assert found.attributes["S"] == pytest.approx(highest, rel=1e-6)
    assert found.attributes["cost"] == pytest.approx(production_cost(LATE_DEMAND, 50, 5, 5))


def test_an_equation_with_no_finite_solution_is_given_up():
    with pytest.raises(ArithmeticError):
        list(solve_ode_in_period(lambda time, state: [1 / (time - 0.3) ** 2], [0], 0, 1, index=1))
