import re

import sympy as sp

from powerinv_sym import derive
from powerinv_sym.printing.formulas import latex
from powerinv_sym.printing.typesetting import typeset, typeset_wrapping

COST = derive().equation(12).rhs


def test_a_short_formula_is_left_alone():
    assert typeset(derive().equation(11)) == latex(derive().equation(11))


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


def test_a_flowing_formula_keeps_its_size_and_can_wrap_between_terms_and_before_a_root():
    root = sp.latex(sp.sqrt(sp.Add(*sp.symbols("a:9"))))
    parts = re.findall(
        r"\$\\displaystyle (.*?)\$", typeset_wrapping(rf"y = \frac{{a + b}}{{2}} {root} - w")
    )
    assert parts == ["y", r"{}= \frac{a + b}{2}", "{}" + root, "{}- w"]
