import re

import sympy as sp

from powerinv_sym import derive
from powerinv_sym.evidence.typesetting import typeset

COST = derive().equation(12).rhs


def test_a_short_formula_is_left_alone():
    assert typeset(derive().equation(11)) == sp.latex(derive().equation(11))


def test_a_long_one_breaks_at_its_relation_and_loses_nothing():
    formula = sp.Eq(sp.expand(COST), -COST, evaluate=False)
    body = re.sub(r"\\(begin|end)\{aligned\}|&|\\quad", "", typeset(formula))
    lines = [line.strip() for line in body.split(r"\\")]
    assert len(lines) > 2
    assert any(line.startswith("= -") for line in lines)
    assert " ".join(lines) == sp.latex(formula)
    assert all(line.count(r"\left") == line.count(r"\right") for line in lines)
