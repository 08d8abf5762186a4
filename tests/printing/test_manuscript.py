"""Equations and tables for a manuscript."""

import re
import shutil
import subprocess

import pytest
import sympy as sp
from oracles import EXAMPLE_1
from sweeps import sweep

from powerinv_sym import (
    ContinuousCycle,
    CustomModel,
    InputError,
    Losses,
    Parameters,
    Production,
    RandomDemand,
    derive,
    sensitivity,
)
from powerinv_sym.printing.manuscript import _PartNames
from powerinv_sym.symbolic.equations import _with_r
from powerinv_sym.symbols import D, r, t, tau

SHOP = Parameters(**EXAMPLE_1)
WEIBULL = ContinuousCycle(
    decay="alpha beta t^(beta-1)", waste_cost="c", waiting_share="1/(1 + delta v)", lost_sale_cost=3
)
POWER_HOLDING = ContinuousCycle(holding_cost="h*t^delta", shortages=False)
MODELS = {
    "paper": None,
    "losses": Losses,
    "production": Production,
    "random": RandomDemand,
    "custom": CustomModel(decay="theta", waiting_share="exp(-delta v)", lost_sale_cost=3),
    "constant decay": ContinuousCycle(decay="theta", waste_cost="c"),
    "power holding": POWER_HOLDING,
    "weibull": WEIBULL,
    "keeps at first": ContinuousCycle(decay="theta max(0, t - a)", waste_cost="c"),
    "general cycle": ContinuousCycle,
}


@pytest.fixture
def faults_in(require, tmp_path):
    """Compile in the plain article class, and list the errors and what passes the margins."""
    require(shutil.which("pdflatex"), "pdflatex is not installed")

    def compiled(body, packages=""):
        source = rf"\documentclass{{article}}{packages}\begin{{document}}{body}\end{{document}}"
        (tmp_path / "paper.tex").write_text(source, encoding="ascii")
        command = ["pdflatex", "-interaction=nonstopmode", "paper.tex"]
        log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
        assert "Output written" in log
        return re.findall(r"(?m)^(?:!|Overfull|LaTeX Warning: Float too large).*", log)

    return compiled


def test_a_line_that_is_too_wide_is_noticed(faults_in):
    assert "Overfull" in faults_in(rf"\[{'x + ' * 30}x\]")[0]


@pytest.mark.parametrize("name", sweep([*MODELS], quick=["weibull", "power holding"]))
def test_every_equation_compiles_and_fits_the_line(faults_in, name):
    assert faults_in(derive(model=MODELS[name]).to_latex(), r"\usepackage{amsmath}") == []


@pytest.mark.parametrize(
    ("model", "name"),
    [(None, 24), (Losses, 12), (WEIBULL, "condition_T"), (ContinuousCycle, "cost")],
)
def test_putting_the_named_parts_back_gives_the_equation(model, name):
    equation = derive(model=model).equation(name)
    main, *definitions = _PartNames([equation]).shorten(equation)
    assert definitions
    restored = main.lhs - main.rhs
    for _ in definitions:
        restored = restored.xreplace({each.lhs: each.rhs for each in definitions})
    assert sp.expand_mul((restored - (equation.lhs - equation.rhs)).doit(integrals=False)) == 0
    for each in definitions:  # A part that has an integral's variable is a function of it.
        assert each.rhs.free_symbols - equation.free_symbols <= set(each.lhs.args)


def test_a_recurring_part_is_defined_once_after_a_where():
    text = derive(model=WEIBULL).to_latex(["condition_T", "cost"])
    assert text.count(r"G_{1}{\left(u \right)} = \delta \left(T - u\right) + 1") == 1
    assert text.count(r"where $r = D/\tau$") == 1
    assert text.count("D") == text.count(r"\tau") == 1


@pytest.mark.parametrize(("model", "name"), [(None, 1), (None, 19), (POWER_HOLDING, "best_lot")])
def test_writing_r_keeps_an_equations_value(model, name):
    equation = derive(model=model).equation(name)
    point = {
        each: 2 + number for number, each in enumerate(sorted(equation.rhs.free_symbols, key=str))
    }
    point |= {t: 99, r: sp.Rational(point[D], point[tau])}
    assert float(_with_r(equation).rhs.subs(point) ** 4) == pytest.approx(
        float(equation.rhs.subs(point) ** 4)
    )


def test_powers_of_one_base_join_and_no_factor_cancels():
    slope = derive(model=MODELS["constant decay"]).to_latex("slope")
    assert r"r T^{1 - 1/n} t^{1/n - 1}" in slope
    lot = derive(model=POWER_HOLDING).to_latex("best_lot")
    assert r"Q = \left(\frac{A r^{\delta} \left(\delta n + 1\right)}{\delta h}\right)^" in lot


def test_equations_are_chosen_by_number_or_name():
    def labels(text):
        return re.findall(r"(?m)^% (.*)", text)

    assert labels(derive().to_latex(12)) == ["12"]
    assert labels(derive().to_latex(range(25, 27))) == ["25", "26", "26"]
    assert labels(derive(model=Losses).to_latex()) == [*map(str, [1, *range(4, 13)])]
    assert "best_T" not in labels(derive(model=WEIBULL).to_latex())
    for names in (30, "cost", [12, None], [[12]], []):
        with pytest.raises(InputError):
            derive().to_latex(names)


@pytest.mark.parametrize(
    ("shop", "model"),
    [
        (SHOP, Losses(decay=0.1, waste_cost=20, waiting_share=0.9, lost_sale_cost=10)),
        (SHOP.replace(D=123456, A=9876543), ContinuousCycle()),
        (SHOP.replace(D=1e-6, h=3.3e-5, A=1e-9), ContinuousCycle()),
    ],
    ids=["notes", "long numbers", "powers of ten"],
)
def test_a_sensitivity_table_fits_the_page(faults_in, shop, model):
    table = sensitivity(shop, model).to_latex()
    assert faults_in(rf"\begin{{table}}\centering {table}\end{{table}}") == []
