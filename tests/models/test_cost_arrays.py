"""`cost` on arrays of decisions."""

import numpy as np
import pandas as pd
import pytest
from oracles import EXAMPLE_1

from powerinv_sym import (
    ContinuousCycle,
    CustomModel,
    InputError,
    Losses,
    Parameters,
    Production,
    RandomDemand,
    cost,
)

SHOP = Parameters(**EXAMPLE_1)


@pytest.mark.parametrize(
    ("model", "larger", "smaller"),
    [
        (None, "k", "m"),
        (Losses(decay=0.1), "k", "m"),
        (Production(rate=100), "k", "m"),
        (CustomModel(backlog_cost="w v^2"), "k", "m"),
        (ContinuousCycle(), "T", "t1"),
        (RandomDemand(), "S", "s"),
    ],
    ids=lambda each: type(each).__name__,
)
def test_arrays_broadcast_and_a_policy_that_is_not_feasible_is_nan(model, larger, smaller):
    found = cost(SHOP, model=model, **{larger: [2, 4, 5], smaller: np.array([[1], [3]])})
    wanted = [
        [cost(SHOP, model=model, **{larger: a, smaller: b}) if a > b else np.nan for a in (2, 4, 5)]
        for b in (1, 3)
    ]
    np.testing.assert_array_equal(found, wanted)


@pytest.mark.parametrize(
    "k", [range(4, 6), (4, "5"), pd.Series([4, 5], [7, 3]), np.float32([4, 5])]
)
def test_any_sequence_is_an_array(k):
    assert cost(SHOP, k, 1).tolist() == pytest.approx([770 / 3, 776 / 3])


def test_a_grid_may_start_at_zero():
    found = cost(SHOP, model=ContinuousCycle(), T=np.linspace(0, 8, 3), t1=1)
    assert np.isnan(found).tolist() == np.isnan(cost(SHOP, range(3), 1)).tolist() == [1, 0, 0]


def test_single_numbers_still_give_a_float():
    assert type(cost(SHOP, 4, "1")) is type(cost(SHOP, np.array(4), 1)) is float


def test_stock_that_outlasts_its_shelf_life_is_nan():
    assert np.isnan(cost(SHOP, 5, [2, 3], model=Losses(shelf_life=2))).tolist() == [False, True]


@pytest.mark.parametrize(
    ("decisions", "message"),
    [
        ({"k": [4, np.nan], "m": 1}, r"k must be .* \(at the index \[1\]\)"),
        ({"k": [4, True], "m": 1}, "not True"),
        ({"k": b"ab", "m": 1}, "k must be"),
        ({"k": [4, 4.5], "m": 1, "model": Losses()}, "must be integers"),
        ({"k": [4, 5], "m": [1, 2, 3]}, "shapes broadcast"),
        ({"k": [np.zeros((2, 2)), np.zeros((2, 3))], "m": 1}, "shapes broadcast"),
        ({"k": [1, 2], "m": [4, 5]}, "m must be .* no other policy is feasible"),
        ({"T": [1, 2]}, "has no T"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(decisions, message):
    with pytest.raises(InputError, match=message):
        cost(SHOP, **decisions)
