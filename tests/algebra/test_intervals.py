"""Intervals that overlap give the same results with every release of mpmath."""

from fractions import Fraction

import pytest
import sympy as sp
from mpmath import iv, libmp

from powerinv_sym.algebra.evaluating.estimates import estimate, estimated_sign
from powerinv_sym.algebra.evaluating.intervals import Unsure, enclosure, is_less, sign

x = sp.Symbol("x", real=True)


@pytest.fixture(autouse=True)
def _a_doubtful_comparison_raises(monkeypatch):
    """Make mpmath 1.3, which gives None, behave as later releases do."""

    def strict(compare):
        def compared(left, right):
            if (result := compare(left, right)) is None:
                raise ValueError
            return result

        return compared

    for name in ("mpi_lt", "mpi_le", "mpi_gt", "mpi_ge"):
        monkeypatch.setattr(libmp, name, strict(getattr(libmp, name)))


@pytest.mark.parametrize(
    ("ends", "expected"),
    [((1, 2), 1), ((-2, -1), -1), ((0, 0), 0), ((-1, 1), None), ((0, 1), None), ((-1, 0), None)],
)
def test_an_interval_has_a_sign_only_if_all_its_numbers_share_it(ends, expected):
    assert sign(iv.mpf(ends)) == expected


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        (iv.mpf([1, 2]), iv.mpf([3, 4]), True),
        (iv.mpf([1, 3]), iv.mpf([2, 4]), False),
        (iv.mpf([1, 2]), 2, False),
        (Fraction(1, 3), 0.5, True),
    ],
)
def test_is_less_is_true_only_if_it_is_certain(left, right, expected):
    assert is_less(left, right) is expected


def test_a_root_has_a_value_on_an_interval_from_zero_but_not_across_it():
    root = enclosure(sp.sqrt(x), {x: iv.mpf([0, 4])}, 30)
    assert (root.a, float(root.b)) == (0, pytest.approx(2))
    with pytest.raises(Unsure):
        enclosure(sp.sqrt(x), {x: iv.mpf([-1, 4])}, 30)


def test_an_exponent_that_may_be_enormous_is_unsure():
    with pytest.raises(Unsure):
        enclosure(sp.exp(x), {x: iv.mpf([0, 10**300])}, 30)


def test_a_vague_estimate_about_zero_has_no_sign():
    assert estimated_sign(x - 20, {x: iv.mpf([19.5, 20.5])}) is None
    assert estimated_sign(x - 20, {x: iv.mpf([19.99, 20.01])}) == 0


@pytest.mark.parametrize("limit", [10, -10])
def test_a_limit_at_the_threshold_of_divergence_is_finite(limit):
    y = sp.Symbol("y", positive=True)
    value = estimate(sp.Limit(limit * sp.exp(sp.log(1 + y), evaluate=False) / (1 + y), y, 0), {})
    assert limit in value
    assert is_less(value.delta, 1e-20)
