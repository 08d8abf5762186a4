"""A new model with the decisions k and m, defined only here, works with the whole package."""

import json
import pickle
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction

import oracles
import pytest

from book.forms import tool_box
from powerinv_sym import (
    CustomModel,
    InputError,
    Losses,
    Parameters,
    Production,
    cost,
    derive,
    solve,
)
from powerinv_sym.cli import main
from powerinv_sym.course.web import respond
from powerinv_sym.models import catalogue
from powerinv_sym.models.derivation import CycleFormulas, ModelDerivation
from powerinv_sym.models.marginal_solver import MarginalSolver
from powerinv_sym.models.paper_model import PAPER_MODEL
from powerinv_sym.models.periods import PeriodModel
from powerinv_sym.numeric.arguments import NOT_NEGATIVE, argument
from powerinv_sym.numeric.exact import PaperCosts
from powerinv_sym.symbols import c, k, m, tau

SHOP = Parameters(**oracles.EXAMPLE_2)


@dataclass(frozen=True)
class RentSolver(MarginalSolver):
    rent: Fraction

    def stocked_marginal_cost(self, m):
        return PaperCosts(self.p).stocked_marginal_cost(m) + self.rent

    def stockout_marginal_cost(self, j):
        return PaperCosts(self.p).stockout_marginal_cost(j)


class RentDerivation(ModelDerivation):
    def _cycle_formulas(self):
        slope, level, stock, shortage = (derive().equation(n).rhs for n in (1, 4, 5, 7))
        return CycleFormulas(slope, level, stock, shortage, other_costs=c * m * tau)


@dataclass(frozen=True, repr=False)
class Rent(PeriodModel):
    """The shop pays for a store room while it has stock."""

    store_rent: Fraction = argument(
        "rent of the store room", unit="money per unit time", allowed=NOT_NEGATIVE, symbol="c"
    )

    def solver(self, p):
        return RentSolver(p, self.store_rent)

    def derivation(self):
        return RentDerivation(repr(self), self.substitutions())


@pytest.mark.parametrize("least_m", [0, 1])
@pytest.mark.parametrize("rent", [0, 30, 65, 500])
def test_a_new_model_is_solved_and_certified(rent, least_m):
    searched = min(
        (oracles.exact_cost(SHOP, k, m) + Fraction(rent * m, k), m, k)
        for k in range(1, 20)
        for m in range(least_m, k + 1)
    )
    best = solve(SHOP, allow_zero_stock=least_m == 0, model=Rent(rent))
    assert (best.exact_cost, best.m, best.k) == searched
    assert best.certificate.holds
    assert best.holding + best.backlogging + best.ordering == pytest.approx(best.cost)


def test_a_new_models_cost_equals_its_derived_formula():
    formula = derive(model=Rent(30)).equation(12).rhs
    assert cost(SHOP, 5, 2, Rent(30)) == formula.subs(SHOP.substitutions() | {k: 5, m: 2}) + 0.0
    assert cost(SHOP, 5, 2, Rent(30)) == 252 + 12


def test_a_declared_argument_is_validated_and_shown():
    with pytest.raises(InputError, match=r"^store_rent \(rent of the store room\) must be 0 or"):
        Rent(-1)
    assert repr(Rent("1/3").replace(store_rent="1/2")) == "Rent(store_rent=0.5)"
    assert "store_rent  30  rent of the store room" in str(Rent(30))


def test_a_listed_model_has_a_flag_and_a_field_in_the_book(monkeypatch, capsys):
    monkeypatch.setattr(catalogue, "MODELS", [*catalogue.MODELS, Rent])
    shop = {name: str(value) for name, value in oracles.EXAMPLE_2.items()}
    flags = ["solve", *(f"--{name}={value}" for name, value in shop.items()), "--store-rent=30"]
    assert main([*flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 264
    assert main([*flags, "--decay=1"]) == 2
    assert "store rent cannot go with decay" in capsys.readouterr().err
    assert "rent of the store room (money per unit time)" in tool_box("solve", is_live=True)
    assert "264" in respond(json.dumps({"tool": "solve", **shop, "store_rent": "30"}))


def test_a_cycle_that_never_stops_growing_is_refused():
    class Free(RentSolver):
        def stockout_marginal_cost(self, j):
            return Fraction(0)

    with pytest.raises(InputError, match="more than 100,000 periods"):
        Free(SHOP, Fraction(0)).optimum()


@pytest.mark.parametrize(
    "model", [PAPER_MODEL, Losses(0.1, 20, 3, 0.5, 10), Production(100), CustomModel(decay="t/9")]
)
def test_every_model_has_the_same_interface(model):
    solver = model.solver(SHOP)
    best = solver.optimum()
    assert best == solve(SHOP, model=model) == pickle.loads(pickle.dumps(best))
    assert best.certificate == solve(SHOP, model=model).certificate
    assert solver.cost(model.decisions(best.k, best.m)) == best.cost
    assert model.derivation().equation(11) == derive().equation(11)


@pytest.mark.parametrize(
    ("call", "may_load"),
    [
        ("ps.solve(ps.Parameters(D=40, tau=1, n=3, h=4, w=2, A=600))", set()),
        (  # The command needs each model's arguments for its flags.
            "main('solve --D=40 --tau=1 --n=3 --h=4 --w=2 --A=600'.split())",
            {"losses.model", "production.model", "pricing.model", "pricing.arguments"}
            | {f"by_formula.{name}" for name in ("custom", "custom.model", "one_customer")}
            | {f"by_formula.cycle{name}" for name in ("", ".model", ".timing")}
            | {f"by_formula.one_customer.{name}" for name in ("arguments", "constants")}
            | {f"random_demand.{name}" for name in ("decisions", "limits", "model", "totals")},
        ),
    ],
)
def test_a_plain_solve_loads_no_other_model(call, may_load):
    program = f"import sys, powerinv_sym as ps; from powerinv_sym.cli import main; {call}; "
    program += "print(*sys.modules, file=sys.stderr)"
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    prefix = "powerinv_sym.models."
    loaded = [name.removeprefix(prefix) for name in run.stderr.split() if name.startswith(prefix)]
    assert "solving" in loaded
    assert {name for name in loaded if "." in name} == may_load
