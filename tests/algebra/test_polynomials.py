import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from powerinv_sym.algebra.polynomials import factored
from powerinv_sym.algebra.radicals import is_identically_zero

a, D, x, k_0 = sp.symbols("a D x k_0", positive=True)
ATOMS = [a, D, x, k_0, sp.S(-2), sp.Rational(3, 4), a - D, 2 * D - 2 * a, x - k_0, x**2 - 1]
RATIONAL_FUNCTIONS = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Mul, inner, inner),
        st.builds(sp.Pow, inner, st.sampled_from([-2, -1, 2])),
        st.builds(sp.expand, st.builds(sp.Mul, inner, inner)),
    ),
    max_leaves=6,
)
HIDDEN_ZERO = (a + 1) ** 2 - a**2 - 2 * a - 1


@given(RATIONAL_FUNCTIONS)
def test_a_rational_function_is_factored_exactly_as_sympy_does(expr):
    assert factored(expr) == sp.factor(expr)


@pytest.mark.parametrize(
    "expr",
    [
        HIDDEN_ZERO,
        x / HIDDEN_ZERO,
        2 * D - 2 * a,
        D - a,
        sp.expand((a - x) ** 2 * (D**2 - a**2) * (a * x + 1)),
        sp.sqrt(a**2 + a) + 0.5 * x,
        sp.S(6),
    ],
    ids=str,
)
def test_zeros_signs_repeated_factors_and_roots_are_factored_as_sympy_does(expr):
    assert factored(expr) == sp.factor(expr)


@pytest.mark.parametrize("zero", [HIDDEN_ZERO, (sp.sqrt(a) + 1) ** 2 - a - 2 * sp.sqrt(a) - 1])
def test_a_fraction_vanishes_only_if_its_denominator_does_not(zero):
    assert is_identically_zero(zero / (x + 1))
    assert not is_identically_zero(zero / (x + 1) + 1)
    assert not is_identically_zero(zero / sp.Add(zero * x, zero))
