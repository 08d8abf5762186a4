import re

import pytest
import sympy as sp

from powerinv_sym import derive
from powerinv_sym.printing.minus_signs import latex
from powerinv_sym.printing.typesetting import typeset, typeset_wrapping
from powerinv_sym.symbols import A, h, i, k, m, rho, t, tau, w

COST = derive().equation(12).rhs


def test_a_short_formula_is_left_alone():
    assert typeset(derive().equation(11)) == sp.latex(derive().equation(11))


def test_a_long_formula_breaks_at_its_relation_and_loses_nothing():
    formula = sp.Eq(sp.expand(COST), -COST, evaluate=False)
    body = re.sub(r"\\(begin|end)\{aligned\}|&|\\quad", "", typeset(formula))
    lines = [line.strip() for line in body.split(r"\\")]
    assert len(lines) > 2
    assert any(line.startswith("= ") for line in lines)
    assert " ".join(lines) == latex(formula)
    assert all(line.count(r"\left") == line.count(r"\right") for line in lines)


def test_a_long_product_breaks_between_its_factors():
    first, second, third = (sp.Add(*sp.symbols(f"{letter}:7")) for letter in "abc")
    shown = typeset(-2 * sp.sqrt(first) * second / third**2)
    assert shown.count(r"\times") == 3 and r"\\" in shown
    assert rf"\left({sp.latex(second)}\right)" in shown
    assert sp.latex(sp.sqrt(first)) in shown and sp.latex(third**-2) in shown


def test_a_matrix_is_not_broken():
    matrix = sp.ImmutableMatrix([[COST, -COST]])
    assert typeset(matrix) == latex(matrix)


@pytest.mark.parametrize(
    ("formula", "written"),
    [
        (m - k, "m - k"),
        (-h * (rho - 1) / 2, r"\frac{h \left(1 - \rho\right)}{2}"),
        (-h * (rho - 1) - (w - A) / k, r"h \left(1 - \rho\right) - \frac{w - A}{k}"),
        (t - tau * (i - 1), r"t - \tau \left(i - 1\right)"),
        (-h * (k + m), r"- h \left(k + m\right)"),
    ],
)
def test_a_formula_opens_with_a_minus_only_if_it_must(formula, written):
    assert latex(formula) == written


def test_a_flowing_formula_keeps_its_size_and_can_wrap_between_terms_and_before_a_root():
    root = sp.latex(sp.sqrt(sp.Add(*sp.symbols("a:9"))))
    parts = re.findall(
        r"\$\\displaystyle (.*?)\$", typeset_wrapping(rf"y = \frac{{a + b}}{{2}} {root} - w")
    )
    assert parts == ["y", r"{}= \frac{a + b}{2}", "{}" + root, "{}- w"]
