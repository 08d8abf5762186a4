import pytest
import sympy as sp

from powerinv_sym import derive
from powerinv_sym.algebra.dimensions import MixedDimensions
from powerinv_sym.symbolic.vocabulary import DIMENSIONS
from powerinv_sym.symbols import A, D, h, k, n, t, tau


@pytest.mark.parametrize(
    ("expr", "words"),
    [
        (A / k, "money"),
        (A / tau, "money per time"),
        (h, "money per item per time"),
        (D * tau, "items times time"),
        (1 / tau, "one per time"),
        (sp.sqrt(A / (h * D * tau)), "pure numbers"),
        (D * t ** (1 / n) / tau ** (1 / n), "items"),
    ],
)
def test_a_dimension_is_written_in_words(expr, words):
    assert str(DIMENSIONS.of(expr)) == words


@pytest.mark.parametrize("expr", [A + h * D, k**tau, tau + 1])
def test_a_sum_or_exponent_with_mixed_dimensions_is_refused(expr):
    with pytest.raises(MixedDimensions):
        DIMENSIONS.of(expr)


@pytest.mark.parametrize("number", [number for number in range(1, 30) if number != 26])
def test_each_derived_equation_balances(number):
    equation = derive().equation(number)
    assert DIMENSIONS.common_dimension(*equation.args) == DIMENSIONS.of(equation.rhs)
