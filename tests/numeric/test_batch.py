import pickle
import re
from fractions import Fraction

import numpy as np
import oracles
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import EXAMPLE_1, NAMES, TIE

from powerinv_sym import InputError, Parameters, solve, solve_many
from powerinv_sym.numeric import batch

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
with_and_without_zero_stock = pytest.mark.parametrize("allow_zero_stock", [False, True])


def log_uniform(count, decades):
    generator = np.random.default_rng(decades)
    return {name: 10 ** generator.uniform(-decades, decades, count) for name in NAMES}


def columns(problems):
    return {name: [problem[name] for problem in problems] for name in NAMES}


def assert_equals_solve(items, allow_zero_stock=False):
    """Assert that `solve_many` agrees with `solve` on every item whose k a float can hold."""
    problems = [dict(zip(items, row, strict=True)) for row in zip(*items.values(), strict=True)]
    exact = [solve(Parameters(**problem), allow_zero_stock) for problem in problems]
    kept = [index for index, policy in enumerate(exact) if policy.k <= 2**53]
    assert len(kept) > len(exact) / 2
    inputs = {name: np.asarray(values)[kept] for name, values in items.items()}
    many = solve_many(**inputs, allow_zero_stock=allow_zero_stock)
    assert many.k.tolist() == [exact[i].k for i in kept]
    assert many.m.tolist() == [exact[i].m for i in kept]
    np.testing.assert_allclose(many.cost, [exact[i].cost for i in kept], rtol=1e-12)


def test_solve_many_solves_the_papers_three_examples_at_once():
    many = solve_many(**EXAMPLE_1 | {"D": [40, 40, 8000], "n": [0.5, 3, 0.5]})
    assert (many.k.tolist(), many.m.tolist()) == ([4, 5, 2], [1, 2, 1])
    assert many.cost == pytest.approx([770 / 3, 252, 40900 / 3], rel=1e-12)
    assert (many.k.dtype, many.m.dtype, many.cost.dtype) == (np.int64, np.int64, np.float64)
    assert "13633.3" in str(many)


@with_and_without_zero_stock
@pytest.mark.parametrize("decades", [1, 4, 15])
def test_random_items_equal_solve(decades, allow_zero_stock):
    assert_equals_solve(log_uniform(1500, decades), allow_zero_stock)


@with_and_without_zero_stock
@pytest.mark.parametrize("ratio", [1e12, 1e-12])
def test_one_cost_may_dwarf_the_other(ratio, allow_zero_stock):
    items = log_uniform(500, 2)
    assert_equals_solve(items | {"h": items["w"] * ratio}, allow_zero_stock)


@with_and_without_zero_stock
def test_the_corners_of_the_range_equal_solve(allow_zero_stock):
    items = {name: np.array(v, dtype=float) for name, v in columns(oracles.CORNERS).items()}
    assert_equals_solve(items, allow_zero_stock)


@with_and_without_zero_stock
def test_round_numbers_which_often_tie_equal_solve(allow_zero_stock):
    generator = np.random.default_rng(0)
    items = {name: generator.integers(1, 5, 1500) / 10 for name in NAMES}
    items |= {"n": generator.choice([0.25, 1, 3], 1500), "A": generator.integers(0, 40, 1500) / 1e3}
    assert_equals_solve(items, allow_zero_stock)


@with_and_without_zero_stock
@settings(max_examples=10)
@given(st.lists(oracles.small_problems(), min_size=5, max_size=10))
def test_fractions_equal_exhaustive_search(allow_zero_stock, problems):
    many = solve_many(**columns(problems), allow_zero_stock=allow_zero_stock)
    for problem, k, m in zip(problems, many.k, many.m, strict=True):
        assert (k, m) == oracles.exhaustive(Parameters(**problem), int(not allow_zero_stock))[:2]


def test_a_tie_is_told_from_the_nearest_floats():
    near = [np.nextafter(40, 0), 40, np.nextafter(40, 50), 40 + Fraction(1, 10**40)]
    assert solve_many(**TIE | {"A": near}).k.tolist() == [2, 2, 4, 4]


@with_and_without_zero_stock
def test_free_orders_equal_solve(allow_zero_stock):
    assert_equals_solve(log_uniform(500, 2) | {"A": np.zeros(500)}, allow_zero_stock)


@with_and_without_zero_stock
@pytest.mark.parametrize("changes", [{}, {"A": 0}], ids=["any A", "A = 0"])
def test_floats_settle_ordinary_items_alone(monkeypatch, changes, allow_zero_stock):
    monkeypatch.setattr(batch, "iterate", lambda *_: pytest.fail("the exact solver was called"))
    many = solve_many(**log_uniform(50_000, 2) | changes, allow_zero_stock=allow_zero_stock)
    assert many.m.min() == (0 if allow_zero_stock else 1)


def test_items_keep_their_places_across_blocks():
    A = np.array([40, 41, 600, 5, 0, 90, 6e9])
    few, many = solve_many(**TIE | {"A": A}), solve_many(**TIE | {"A": np.tile(A, (6000, 1))})
    assert (many.k == few.k).all() and (many.m == few.m).all() and (many.cost == few.cost).all()


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int32, np.int64, np.uint64])
def test_integer_arrays_do_not_overflow(dtype):
    top = min(np.iinfo(dtype).max, 10**15)
    values = {"D": [top, 1], "tau": [top, 1], "n": [top, 2], "h": [top, 3], "w": [top, 1]}
    assert_equals_solve({name: np.array(values.get(name, [top, top]), dtype) for name in NAMES})


def test_a_short_float_means_the_decimal_it_prints_as():
    short = solve_many(**EXAMPLE_1 | {"h": np.array([0.1, 4.3], dtype=np.float32)})
    assert short == solve_many(**EXAMPLE_1 | {"h": [0.1, 4.3]})


def test_pandas_columns_are_matched_by_position():
    many = solve_many(
        **EXAMPLE_1
        | {
            "D": pd.Series([40, 40, 8000], index=[2, 1, 0], dtype="Int64"),
            "n": pd.Series(["1/2", "3", "0.5"]),
            "h": pd.Series([4, 4, 4], dtype="category"),
        }
    )
    assert many.k.tolist() == [4, 5, 2]


def test_inputs_broadcast_whatever_their_layout_and_are_left_alone():
    D = np.asfortranarray([[40.0, 400, 4], [8000, 1, 70]])[:, ::-1]
    n = np.array([[0.5], [3]])
    D.flags.writeable = n.flags.writeable = False
    many = solve_many(**EXAMPLE_1 | {"D": D, "n": n})
    assert many.k.shape == (2, 3)
    for (row, column), k in np.ndenumerate(many.k):
        assert k == solve(Parameters(**EXAMPLE_1 | {"D": D[row, column], "n": n[row, 0]})).k


@pytest.mark.parametrize("A", [40, np.array(40.0)], ids=repr)
def test_single_numbers_give_zero_dimensional_arrays(A):
    many = solve_many(**TIE | {"A": A})
    assert (many.k.shape, int(many.k), int(many.m), float(many.cost)) == ((), 2, 1, 30)


@pytest.mark.parametrize("D", [[], np.empty((0, 3)), np.empty(0, int), pd.Series([], dtype=object)])
def test_empty_inputs_give_empty_outputs(D):
    many = solve_many(**EXAMPLE_1 | {"D": D})
    assert many.k.shape == many.m.shape == many.cost.shape == np.shape(D)
    assert "0 of 0" in str(many)


def test_a_bad_value_is_reported_even_beside_an_empty_array():
    with pytest.raises(InputError, match=r"^h \("):
        solve_many(**EXAMPLE_1 | {"D": [], "h": -1})


@pytest.mark.parametrize("bad", [-1, np.nan, np.inf, 1e-16, 2e15, 10**30, True, None, "x", 1j, [1]])
def test_a_bad_element_is_reported_with_its_parameter_and_index(bad):
    for name in NAMES:
        with pytest.raises(InputError, match=rf"^{name}\[2\] \(.*1e-15 to 1e15"):
            solve_many(**EXAMPLE_1 | {name: [1, 2.0, bad, -5]})


@pytest.mark.parametrize(
    ("tau", "where"),
    [
        (0, ""),
        ([1, 0], "[1]"),
        (np.array([[1, 2], [-3, 4]]), "[1, 0]"),
        (np.r_[np.ones(40_000), np.nan], "[40000]"),
        (np.ma.array([1, 2], mask=[0, 1]), "[1]"),
        (np.array([True]), "[0]"),
        (np.array([1 + 0j]), "[0]"),
        (np.array([7], dtype="timedelta64[ns]"), "[0]"),
        (pd.Series([1, None], dtype="Int64"), "[1]"),
        ({1, 2}, ""),
    ],
)
def test_an_error_gives_the_index_in_the_array_before_broadcasting(tau, where):
    with pytest.raises(InputError, match=rf"^tau{re.escape(where)} \("):
        solve_many(**EXAMPLE_1 | {"tau": tau, "D": np.ones((2, 1, 1))})


def test_shapes_that_do_not_broadcast_are_listed():
    with pytest.raises(InputError, match=r"do not broadcast: D \(2,\), .* A \(3,\)"):
        solve_many(**EXAMPLE_1 | {"D": [1, 2], "A": [1, 2, 3]})


def test_a_k_too_large_for_a_float_is_reported_with_its_index():
    D = np.r_[np.full(20_000, 1e15), 1e-15]
    with pytest.raises(InputError, match=r"^k\[20000\] is .* D=1e-15.* use solve"):
        solve_many(**EXAMPLE_1 | {"D": D, "A": 1e15, "tau": 1e-5})


def test_allow_zero_stock_must_be_true_or_false():
    with pytest.raises(InputError, match="allow_zero_stock must be True or False"):
        solve_many(**EXAMPLE_1, allow_zero_stock=np.array([True, False]))


def test_results_can_be_pickled_and_compared():
    many = solve_many(**EXAMPLE_1 | {"D": [40, 8000]})
    assert pickle.loads(pickle.dumps(many)) == many
    assert many != solve_many(**EXAMPLE_1 | {"D": [40, 8001]})
