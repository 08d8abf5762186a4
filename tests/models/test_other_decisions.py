"""A new model whose decisions are not k and m, defined only here, works with the whole package."""

import json
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt

import oracles
import pytest
import sympy as sp

from powerinv_sym import InputError, Losses, Parameters, cost, solve
from powerinv_sym.auditing.claims import Claim
from powerinv_sym.auditing.models.runge_kutta import solve_ode_in_period
from powerinv_sym.auditing.models.stepping import (
    SteppedValue,
    Stepping,
    SteppingResult,
    Trial,
    add_stepping_tests,
)
from powerinv_sym.cli import main
from powerinv_sym.course.web import respond
from powerinv_sym.models import catalogue
from powerinv_sym.models.interface import Decisions, Model, NoBestCycle, Solver
from powerinv_sym.numeric.arguments import NOT_NEGATIVE, POSITIVE, argument
from powerinv_sym.numeric.policy import Solution
from powerinv_sym.printing.tables import Table
from powerinv_sym.symbolic.equations import Equations
from powerinv_sym.symbols import A, D, S, T, h, tau, w

SHOP = Parameters(**oracles.EXAMPLE_1)
FLAGS = ["solve", *(f"--{name}={value}" for name, value in oracles.EXAMPLE_1.items())]


@dataclass(frozen=True, repr=False)
class LengthAndLevel(Decisions):
    T: Fraction = argument("length of a cycle", unit="time", allowed=POSITIVE, symbol="T")
    S: Fraction = argument("order level", unit="items", allowed=NOT_NEGATIVE, symbol="S", default=0)


@dataclass(frozen=True)
class SteadyPolicy(Solution):
    T: float
    S: float
    cost: float

    def _table(self):
        return Table("Policy", (), [*vars(self).items()])


@dataclass(frozen=True)
class SteadySolver(Solver):
    p: Parameters
    fee: Fraction

    def cost(self, decisions):
        p, rate, level = self.p, self.p.D / self.p.tau, decisions.S
        areas = (p.h * level**2 + p.w * (rate * decisions.T - level) ** 2) / (2 * rate)
        return float((p.A + self.fee + areas) / decisions.T)

    def optimum(self):
        p, rate = self.p, self.p.D / self.p.tau
        if p.A + self.fee == 0:
            return NoBestCycle(0.0, "Ever shorter cycles cost ever less.")
        length = sqrt(2 * (p.A + self.fee) * (p.h + p.w) / (rate * p.h * p.w))
        level = length * rate * p.w / (p.h + p.w)
        return SteadyPolicy(length, level, self.cost(LengthAndLevel(length, level)))


@dataclass(frozen=True)
class SteadyEquations(Equations):
    fee: Fraction

    def equation(self, name):
        areas = (h * S**2 + w * (D * T / tau - S) ** 2) * tau / (2 * D)
        return sp.Eq(sp.Symbol(name), {"cost": (A + self.fee + areas) / T}[name])


@dataclass(frozen=True, repr=False)
class Steady(Model):
    """The EOQ with backorders, and a fee for each delivery."""

    decisions = LengthAndLevel
    fee: Fraction = argument("fee for a delivery", unit="money", allowed=NOT_NEGATIVE)

    def solver(self, p):
        return SteadySolver(p, self.fee)

    def derivation(self):
        return SteadyEquations(self.fee)


def test_a_model_with_other_decisions_is_solved_and_priced_by_name():
    best = solve(SHOP, model=Steady(360))
    assert Steady.decisions.values_in(best) == {"T": 6, "S": 80}
    assert cost(SHOP, model=Steady(360), T=6, S="80") == best.cost == 320
    assert cost(SHOP, model=Steady(360), T="1/2") == 1940


def test_k_and_m_may_be_given_by_name_too():
    assert cost(SHOP, model=Losses(), m=1, k=4) == cost(SHOP, 4, 1) == 770 / 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cost(SHOP, 4, 1, Steady(0)), "has no k; its decisions are T and S$"),
        (lambda: cost(SHOP, 4, 1, T=4), "has no T; its decisions are k and m$"),
        (lambda: cost(SHOP, model=Steady(0), S=1), r"^T \(length of a cycle\) must be .* None$"),
        (lambda: cost(SHOP, model=Steady(0), T=1, S=-1), r"^S \(order level\) must be 0 or"),
        (lambda: solve(SHOP, allow_zero_stock=True, model=Steady(0)), "this model has no m$"),
    ],
)
def test_a_decision_that_is_unknown_missing_or_out_of_range_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_command_and_the_books_form_show_a_models_own_decisions(monkeypatch, capsys):
    monkeypatch.setattr(catalogue, "MODELS", [*catalogue.MODELS, Steady])
    assert main([*FLAGS, "--fee=360", "--json", "--certificate"]) == 0
    assert json.loads(capsys.readouterr().out) == {"T": 6, "S": 80, "cost": 320}
    assert main([*FLAGS, "--A=0", "--fee=0", "--json"]) == 0
    assert [*json.loads(capsys.readouterr().out)] == ["T", "S", "cost", "closing_cost", "reason"]
    fields = {name: str(value) for name, value in oracles.EXAMPLE_1.items()}
    assert "(T, S) = (6, 80)" in respond(json.dumps({"tool": "solve", **fields, "fee": "360"}))


def integrate_cycle(trial):
    p, length = trial.p, float(trial.decisions.T)

    def slopes(time, state):
        return [-p.D / p.tau, p.h * max(state[0], 0) + p.w * max(-state[0], 0)]

    *_, (_, paid) = solve_ode_in_period(slopes, [float(trial.decisions.S), 0], 0, length, index=1)
    total = (p.A + trial.model.fee + paid) / length
    return SteppingResult({"cost": total}, [SteppedValue("cost", total)])


@pytest.mark.parametrize(
    ("owner", "name", "wrong", "verdicts"),
    [
        (Steady, "decisions", LengthAndLevel, "tested tested tested"),
        (Steady, "solver", lambda self, p: SteadySolver(p, 0), "refuted tested refuted"),
        (Steady, "derivation", lambda self: SteadyEquations(0), "tested refuted tested"),
        (SteadySolver, "optimum", lambda self: SteadyPolicy(1, 0, 1000), "tested tested refuted"),
        (SteadySolver, "optimum", lambda self: NoBestCycle(0, ""), "tested tested refuted"),
    ],
    ids=["sound", "solver", "derivation", "a costly optimum", "no optimum"],
)
def test_the_audits_stepping_notices_mistakes_in_a_new_model(
    monkeypatch, owner, name, wrong, verdicts
):
    monkeypatch.setattr(owner, name, wrong)
    stepping = Stepping(integrate_cycle, [Trial(SHOP, Steady(360), LengthAndLevel(5, 70))])
    claim = add_stepping_tests(Claim("steady-model", "", []), stepping)
    assert [each.verdict for each in claim.evidence] == verdicts.split()
