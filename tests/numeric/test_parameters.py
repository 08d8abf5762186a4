import pickle
from dataclasses import FrozenInstanceError
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from oracles import EXAMPLE_1, NAMES

import powerinv_sym
from powerinv_sym import InputError, Parameters, derive, symbols

P = Parameters(**EXAMPLE_1)
TINY = Fraction(1, 10**15)

BAD = {
    "negative": -1,
    "negative text": "−1/2",
    "too small": 9.9e-16,
    "just too small": TINY - TINY**3,
    "just too large": 10**15 + TINY,
    "too long to print": 10**5000,
    "huge exponent": "1e999999999",
    "huge Decimal": Decimal("1e-999999999"),
    "huge sympy": sp.exp(sp.exp(100)),
    "long text": "1" * 100_000,
    "nan": float("nan"),
    "inf": float("inf"),
    "nan text": "nan",
    "inf text": "Infinity",
    "Decimal nan": Decimal("sNaN"),
    "numpy nan": np.float32("nan"),
    "sympy nan": sp.nan,
    "sympy inf": sp.oo,
    "sympy complex inf": sp.zoo,
    "True": True,
    "False": False,
    "numpy bool": np.True_,
    "zero-d bool": np.array(True),
    "sympy bool": sp.true,
    "complex": 1 + 0j,
    "sympy complex": 1 + sp.I / 10**60,
    "complex root": sp.Integer(-1) ** sp.Rational(1, 3),
    "symbol": sp.Symbol("z", positive=True),
    "None": None,
    "pandas NA": pd.NA,
    "masked": np.ma.masked,
    "duration": np.timedelta64(7, "ns"),
    "word": "forty",
    "empty text": "",
    "comma": "1,5",
    "over zero": "1/0",
    "two slashes": "1/2/3",
    "sum": "1+1",
    "bytes": b"1",
    "list": [1],
    "array": np.ones(1),
}


@pytest.mark.parametrize(
    "tenth",
    [
        0.1,
        Fraction(1, 10),
        Decimal("0.1"),
        np.float64(0.1),
        np.float32(0.1),
        np.array(0.1),
        sp.Rational(1, 10),
        sp.Float(0.1),
        "1/10",
        " 0.1 ",
        "1e-1",
        "0.5 / 5",
    ],
    ids=repr,
)
def test_every_way_of_writing_a_tenth_is_exactly_a_tenth(tenth):
    n = P.replace(n=tenth).n
    assert (type(n), n) == (Fraction, Fraction(1, 10))


@pytest.mark.parametrize("integer", [np.int8(100), np.uint64(100), sp.Integer(100), np.array(100)])
def test_integers_become_python_integers_which_cannot_overflow(integer):
    assert P.replace(D=integer).D ** 20 == 10**40


def test_an_irrational_number_is_taken_to_30_digits():
    assert abs(P.replace(n=sp.sqrt(2)).n ** 2 - 2) < 1e-28


@pytest.mark.parametrize("name", NAMES)
def test_both_ends_of_the_range_are_allowed(name):
    assert getattr(P.replace(**{name: 1e-15}), name) == TINY
    assert getattr(P.replace(**{name: 1e15}), name) == 10**15


@pytest.mark.parametrize("zero", [0, -0.0, "0", sp.S.Zero])
def test_only_the_ordering_cost_may_be_zero(zero):
    assert P.replace(A=zero).A == 0
    for name in set(NAMES) - {"A"}:
        with pytest.raises(InputError, match=rf"^{name} \("):
            P.replace(**{name: zero})


@pytest.mark.parametrize("kind", BAD)
def test_a_bad_value_gets_a_short_error_naming_the_parameter_and_the_range(kind):
    for name in NAMES:
        with pytest.raises(InputError, match=rf"^{name} \(.*from 1e-15 to 1e15, not ") as caught:
            Parameters(**EXAMPLE_1 | {name: BAD[kind]})
        assert isinstance(caught.value, ValueError)
        assert len(str(caught.value)) < 200


def test_parameters_are_frozen_and_replace_makes_a_copy():
    with pytest.raises(FrozenInstanceError):
        P.D = 1
    assert (P.replace(D=8000).D, P.D) == (8000, 40)


def test_replace_refuses_an_unknown_name():
    with pytest.raises(InputError, match="H is no parameter"):
        P.replace(H=1)


def test_equal_values_make_equal_parameters():
    assert len({P, P.replace(n=0.5), P.replace(n="1/2"), P.replace(n=3)}) == 2


def test_the_repr_is_code_for_the_same_values():
    p = P.replace(n="1/3", h=0.225, w=1e-15)
    assert repr(p) == "Parameters(D=40, tau=1, n='1/3', h=0.225, w=1e-15, A=600)"


def test_substitutions_fit_the_derived_formulas():
    values = P.substitutions() | {symbols.k: 4, symbols.m: 1}
    assert derive().equation(12).rhs.subs(values) == sp.Rational(770, 3)


SOLVERS = ["solve", "paper_algorithm", "continuous_optimum", "solve_free_level"]


@pytest.mark.parametrize("name", SOLVERS)
def test_a_solver_refuses_anything_but_parameters(name):
    with pytest.raises(InputError, match="p must be Parameters"):
        getattr(powerinv_sym, name)(EXAMPLE_1)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_result_can_be_pickled_compared_and_hashed(name):
    solver = getattr(powerinv_sym, name)
    result = solver(pickle.loads(pickle.dumps(P)))
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result == solver(P)
    assert len({result, copy, solver(P.replace(n=3))}) == 2


@pytest.mark.parametrize(
    ("name", "value"), list(zip(SOLVERS, ["256.667", "4.3589", "252.279", "57.7778"], strict=True))
)
def test_a_result_shows_its_values_in_a_terminal_and_in_jupyter(name, value):
    result = getattr(powerinv_sym, name)(P)
    assert value in str(result)
    assert value in result._repr_html_()
