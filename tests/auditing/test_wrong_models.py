"""With a mistake planted in a model's source, the audit refutes a claim and exits with 1."""

import sys
from contextlib import contextmanager
from functools import cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from unittest import mock

import pytest

import powerinv_sym
from powerinv_sym.auditing.audit import audit_ids
from powerinv_sym.cli import main

FOLDER = Path(powerinv_sym.__file__).parent / "models"
RELOADED = ("powerinv_sym.models", "powerinv_sym.auditing.models")
# By the claim that refutes them: the module, a piece of its source, and what takes its place.
BREAKS = {
    "production-model": {
        "area doubled": ("production/formulas", "expand(tau * sp", "expand(2 * tau * sp"),
        "shortage area is the stock area": ("production/derivation", "zero(-level)", "zero(level)"),
    },
    "losses-model": {
        "level a period too high": ("losses/formulas", "(m, m - i + 1)", "(m, m - i + 2)"),
        "the solver's waste cost": ("losses/solver", "decay, self.waste", "decay, 2 * self.waste"),
    },
    "custom-model": {
        "stock area without bought": (
            "by_formula/one_customer/formulas",
            "self.bought * self.integrate(self.survival)",
            "self.integrate(self.survival)",
        ),
        "wait from the wrong end": (
            "by_formula/custom/customers",
            "(i - FRACTION)",
            "(i - 1 + FRACTION)",
        ),
    },
    "random-demand-model": {
        "a lead time ignored": ("random_demand/solver", "self.lead_time, _negl", "0, _negl"),
    },
    "cycle-optimum": {
        "length too long": (
            "by_formula/cycle/optimum",
            "A / (power * factor)",
            "2 * A / (power * factor)",
        ),
    },
}
MORE_BREAKS = {
    "random-demand-model": {
        "area doubled": (
            "random_demand/formulas",
            "sp.integrate(level()",
            "sp.integrate(2 * level()",
        ),
        "no repeats": ("random_demand/rules", "self._repeats * dot", "dot"),
        "the recursion": ("random_demand/period", "one_unit_less(total - 1", "one_unit_less(total"),
        "all served": (
            "random_demand/period",
            "formulas.served_if_it_runs_out",
            "formulas.served_if_it_lasts",
        ),
        "derived backlog": (
            "random_demand/derivation",
            "formulas.mean_backlog()",
            "formulas.mean_stock()",
        ),
    },
    "random-demand-convex": {
        "w on the stock": (
            "random_demand/formulas",
            "h * stock + w * backlog",
            "w * stock + h * backlog",
        ),
        "the condition": ("random_demand/formulas", "(area() - mean_level())", "(-mean_level())"),
    },
    "random-demand-newsvendor": {
        "backlog is net": (
            "random_demand/formulas",
            "stock - mean_level() for",
            "-mean_level() for",
        ),
    },
    "random-demand-constant": {
        "half a period": (
            "random_demand/formulas",
            "area().subs(x, 1)",
            "area().subs(x, 1) - X / 2",
        ),
    },
    "random-demand-method": {
        "S never rises": ("random_demand/search", "level) < best.cost:", "level) < 0:"),
        "s never falls": ("random_demand/search", "G(best.s) < best.cost", "G(best.s) < 0"),
        "s never rises": ("random_demand/search", "s + 1 < cycle.S and", "s + 1 > cycle.S and"),
        "no weights": ("random_demand/formulas", "MU(BELOW) * G(", "G("),
    },
    "losses-cost": {
        "lost-sale cost doubled": ("losses/formulas", "+ pi * lost()", "+ 2 * pi * lost()"),
        "waste cost doubled": ("losses/formulas", "+ c_s * spoiled()", "+ 2 * c_s * spoiled()"),
        "beta squared": ("losses/formulas", "return beta * demand", "return beta**2 * demand"),
        "derived lost sales": ("losses/derivation", "+ pi * formulas", "+ 2 * pi * formulas"),
    },
    "losses-model": {
        "moment doubled": ("losses/formulas", "return drawn().subs", "return 2 * drawn().subs"),
        "derived moment": ("losses/derivation", "return formulas.m", "return 2 * formulas.m"),
        "a lot with no losses": ("policy", "float(level + totals.backlog)", "float(k * p.D)"),
        "cases part a period early": ("derivation", "i <= m", "i < m"),
    },
    "production-model": {
        "no turn": ("production/areas", "return [turn] if 0 < turn < 1 else []", "return []"),
        "peaks above zero missed": ("production/areas", "max(self._rises)", "step"),
        "dips missed": ("production/areas", "min(self._rises)) / step", "min(self._rises)) * step"),
        "highest level": ("production/solver", "self._precise_areas().highest(k, m)", "m"),
        "making time in periods": ("production/derivation", "time() * tau", "time()"),
    },
    "production-method": {
        "ripple term dropped": ("production/formulas", " - (h + w) * D * RIPPLE", ""),
        "no ripple": ("production/formulas", "RIPPLE = sp.Rational(1, 4)", "RIPPLE = sp.S.Zero"),
    },
    "custom-model": {
        "spoilage doubled": (
            "by_formula/one_customer/formulas",
            "self.bought - 1",
            "2 * self.bought - 2",
        ),
        "holding ignores decay": ("by_formula/one_customer/formulas", "t) * self.survival", "t)"),
        "share squared": (
            "by_formula/one_customer/formulas",
            "- t}) * selling",
            "- t}) ** 2 * selling",
        ),
        "a period late": ("by_formula/custom/customers", "(i - FRACTION)", "(i + 1 - FRACTION)"),
        "a series too long": ("by_formula/custom/customers", "exp * last)", "exp * (last + 1))"),
        "a whole period": (
            "by_formula/custom/customers",
            "(shape, start, stop)\n    up",
            "(shape, 0 * t, stop)\n    up",
        ),
        "the solver's wait": (
            "by_formula/custom/tallies",
            " if self.side == STOCKED else left",
            "",
        ),
        "derived sale cost": (
            "by_formula/one_customer/equations",
            "positive).cost))",
            "positive).holding))",
        ),
    },
    "cycle-model": {
        "the pattern keeps its period": ("by_formula/cycle/formulas", "D: D * T / tau", "D: D"),
        "the mean of a power": (
            "by_formula/cycle/formulas",
            "(_exponent() + power)",
            "(1 + power)",
        ),
        "earlier pieces forgotten": (
            "by_formula/cycle/formulas",
            "earlier + over_customers(piece",
            "over_customers(piece",
        ),
        "the wait is the time": (
            "by_formula/cycle/formulas",
            "each.xreplace({v: T - t})",
            "each.subs(v, t)",
        ),
        "nothing spoils in the level": (
            "by_formula/cycle/formulas",
            "T / now.formula * total",
            "T * total",
        ),
        "lost sales are free": (
            "by_formula/cycle/formulas",
            "self.f.lost_sale_cost * self",
            "self",
        ),
        "the solver's wait": ("by_formula/cycle/shares", "-T * expm1(-n * z)", "T * exp(-n * z)"),
        "the solver's pattern": ("by_formula/cycle/shares", "t1 * exp(-n * z)", "t1 * exp(-z)"),
        "the solver's lot": (
            "by_formula/cycle/solver",
            "demand * exp(-z) + spoiled",
            "demand * exp(-z)",
        ),
        "a corner forgotten": (
            "by_formula/one_customer/formulas",
            "earlier + within",
            "1 + earlier + within",
        ),
    },
    "cycle-optimum": {
        "t1 from the wrong end": (
            "by_formula/cycle/optimum",
            "{t: t_1}) - psi.xreplace({v: T - t_1})",
            "{t: T - t_1}) - psi.xreplace({v: t_1})",
        ),
        "the condition for t1": ("by_formula/cycle/derivation", "{v: T - t_1})", "{v: t_1})"),
        "the condition for T": ("by_formula/cycle/derivation", "slope += self", "slope -= self"),
        "the least cost": ("by_formula/cycle/optimum", "1 + 1 / power", "2 + 1 / power"),
    },
    "cycle-method": {
        "a bound that is too high": (
            "by_formula/cycle/length",
            "A / b + self.r * mean",
            "A / a + self.r * mean",
        ),
        "no polishing": (
            "by_formula/cycle/length",
            "[self._polished(*around) for",
            "[1.01 * around[1] for",
        ),
        "t1 too early": ("by_formula/cycle/stockout_time", ") - self.psi(", ") * 1.1 - self.psi("),
    },
}


def cases(breaks, marks=()):
    return [
        pytest.param(claim, *change, id=f"{claim}: {name}", marks=marks)
        for claim, changes in breaks.items()
        for name, change in changes.items()
    ]


@cache
def compiled(source, path):
    return compile(source, path, "exec", dont_inherit=True)


def forget_models():
    """Take them out of `sys.modules`, so that the next import reads them again."""
    names = [name for name in sys.modules if name.startswith(RELOADED)]
    return {name: sys.modules.pop(name) for name in names}


@contextmanager
def models_with(changed, source):
    """The models imported afresh, with another `source` for one file. No file is written."""
    audit_ids()  # Whatever else the audit imports must be bound to the sound models.
    usual = SourceFileLoader.get_code

    def get_code(loader, name):
        path = Path(loader.path)
        if FOLDER not in path.parents:
            return usual(loader, name)
        return compiled(source if path == changed else path.read_text("utf-8"), loader.path)

    sound = forget_models()
    try:
        with mock.patch.object(SourceFileLoader, "get_code", get_code):
            yield
    finally:
        forget_models()
        sys.modules.update(sound)
        powerinv_sym.models = sound["powerinv_sym.models"]
        powerinv_sym.auditing.models = sound["powerinv_sym.auditing.models"]


@pytest.mark.parametrize(
    ("claim", "module", "right", "wrong"), cases(BREAKS) + cases(MORE_BREAKS, pytest.mark.slow)
)
def test_the_audit_refutes(claim, module, right, wrong, capsys):
    path = FOLDER / f"{module}.py"
    source = path.read_text("utf-8")
    assert source.count(right) == 1
    with models_with(path, source.replace(right, wrong)):
        assert main(["audit", "--claim", claim]) == 1
    out, err = capsys.readouterr()
    assert f"{claim} is refuted" in err
    assert "the code raised" not in out  # It must be the numbers that differ.


def test_importing_the_models_afresh_is_no_mistake():
    path = FOLDER / "losses" / "formulas.py"
    with models_with(path, path.read_text("utf-8")):
        assert main(["audit", "--claim", "losses-model"]) == 0
