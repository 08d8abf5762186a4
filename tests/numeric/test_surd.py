from fractions import Fraction
from itertools import product
from math import sqrt

import pytest

from powerinv_sym.numeric.surd import Surd, floor_and_ceiling_of_root


def sign(value):
    return (value > 1e-12) - (value < -1e-12)


def test_comparison_agrees_with_floats_on_small_integers_ties_included():
    pairs = list(product(range(-3, 4), (0, 1, 2, 4, 5, 9)))
    for (a, p), (b, q) in product(pairs, pairs):
        first = Surd(Fraction(a), Fraction(p))
        assert first.compare(Surd(Fraction(b), Fraction(q))) == sign(a + sqrt(p) - b - sqrt(q))
        assert first.compare(b) == sign(a + sqrt(p) - b)


def test_comparison_sees_a_difference_that_floats_cannot():
    assert Surd(Fraction(0), Fraction(10**60 + 1)).compare(10**30) == 1


def test_the_float_keeps_its_digits_when_the_terms_cancel():
    number = Surd(Fraction(-(10**30)), Fraction(10**60 + 2))
    assert float(number) == pytest.approx(1e-30, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("square", "neighbours"),
    [("1/4", (0, 1)), (9, (3, 3)), ("37/4", (3, 4)), (10**60 - 1, (10**30 - 1, 10**30))],
)
def test_the_floor_and_ceiling_of_a_root_are_exact(square, neighbours):
    assert floor_and_ceiling_of_root(Fraction(square)) == neighbours
