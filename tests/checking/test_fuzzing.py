"""Random workings. Each verdict is held against mpmath at 60 digits, with no sympy in between."""

import operator
from contextlib import suppress
from typing import NamedTuple

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from powerinv_sym import InputError, check_steps

mp = mpmath.mp.clone()
mp.dps = 60
NOISE = mp.mpf(10) ** -45
POINTS = [
    {"h": mp.mpf(h) / 7, "y": mp.mpf(y) / 11} for h in (2, 9, 40) for y in (-50, -13, -3, 4, 30)
]


class NoValue(Exception):
    pass


class Formula(NamedTuple):
    text: str
    value: object


def real(function, allowed):
    def apply(*values):
        if not allowed(*values):
            raise NoValue
        return function(*values)

    return apply


FORMS = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} / {})": real(operator.truediv, lambda a, b: abs(b) > NOISE),
    "({})^2": lambda a: a * a,
    "abs({})": abs,
    "sqrt({})": real(lambda a: mp.sqrt(a) if a > NOISE else 0, lambda a: a > -NOISE),
    "ln({})": real(mp.log, lambda a: a > NOISE),
    "exp({})": real(mp.exp, lambda a: abs(a) < 1000),
}
LEAVES = [Formula(name, operator.itemgetter(name)) for name in "hy"]  # h is positive, y is real.
LEAVES += [Formula(str(number), lambda point, n=number: mp.mpf(n)) for number in (1, 2, 3)]


def built(form, *parts):
    parts = parts[: form.count("{}")]
    text = form.format(*(part.text for part in parts))
    return Formula(text, lambda point: FORMS[form](*(part.value(point) for part in parts)))


forms, leaves = st.sampled_from(list(FORMS)), st.sampled_from(LEAVES)
small = leaves | st.builds(built, forms, leaves, leaves)
formulas = st.builds(built, forms, small, small)


def checked(lines):
    with suppress(InputError):
        return check_steps(lines)
    return None


def counterexample(step):
    point = {name: mp.mpf(str(sp.N(value, 70))) for name, value in step.counterexample.items()}
    assert point.get("h", 1) > 0
    return {"h": mp.mpf("1.37"), "y": mp.mpf("1.91")} | point


def gap(left, right, point):
    """None where a side has no value."""
    try:
        first, second = left.value(point), right.value(point)
    except NoValue:
        return None
    return 0 if abs(first - second) <= NOISE * (1 + abs(first)) else first - second


def decided_share(test, *strategies):
    """Run a test that returns its working. Giving up on every one would pass it too."""
    workings = []

    @given(st.tuples(*strategies))
    def run(arguments):
        workings.append(test(*arguments))

    run()
    read = [working for working in workings if working is not None]
    return sum(bool(working or working.first_wrong) for working in read) / len(workings)


def test_a_verdict_on_two_formulas_is_true():
    assert decided_share(two_formulas, formulas, forms, forms, small, st.booleans()) >= 0.7


@pytest.mark.slow
def test_a_verdict_on_doing_the_same_to_both_sides_is_true():
    relations = st.sampled_from(["=", "<", ">="])
    assert decided_share(both_sides, small, small, forms, small, relations) >= 0.7


def two_formulas(first, outer, inner, other, is_undone):
    second = built(outer, built(inner, first, other), other) if is_undone else other
    working = checked([first.text, second.text])
    if working:
        assert not any(gap(first, second, point) for point in POINTS)
    elif working is not None and working.first_wrong:
        assert gap(first, second, counterexample(working.steps[1])) != 0
    return working


def both_sides(left, right, form, other, relation):
    lines = [(left, right), (built(form, left, other), built(form, right, other))]
    premise, step = (f"{a.text} {relation} {b.text}" for a, b in lines)
    working = checked([f"given {premise}", step])
    test = {"=": operator.eq, "<": operator.lt, ">=": operator.ge}[relation]

    def truths(point):
        gaps = [gap(*line, point) for line in lines]
        return [each is not None and test(each, 0) for each in gaps]

    if working and "takes" not in working.reason:
        # A line that follows from a solved one, such as y = 2, may say less than it does.
        pairs, is_solved = map(truths, POINTS), bool({left.text, right.text} & {"h", "y"})
        assert all(a == b or (b and is_solved) for a, b in pairs)
    elif working is not None and working.first_wrong == 2:
        point = working.steps[1].counterexample
        if point.get("h", 1) > 0:  # A value outside the paper's range is named only to rule it out.
            assert len(set(truths(counterexample(working.steps[1])))) == 2
    return working


PIECES = r"""k y n T C b 2 0 0.50 + - / ^ ( ) [ ] | = < >= ≈ ± , _ { } ∫ ∫_0^1 dy d/dy ∑ sum( oo e
integrate( (y,0,1) (i,1,m) lim_{y->0} \frac \sqrt ln let assume given or and so for where
I(t) f(y) k_m ]_0^1 \int_0^y \sum_{i=1}^k max( )^+ O(y^2) Z(y) ' dz/dy Q^* dy F(y) ... %"""
jumbles = st.lists(st.sampled_from(PIECES.split()), min_size=1, max_size=6).map(" ".join)
shapes = ["{}", "= {}", "{} = {}", "{} < {}", "let y = {}", "assume {} > {}", "∫ {} dy", "± {}"]
shapes += ["integrate({}, (y, {}, 2))", "sum({}, (y, 1, {}))", "diff({}, y)", "limit({}, y, {})"]
shapes += ["y = {} or y = {}", "[{}]_0^{{{}}}", "{} ≈ 1.41", "{} + C", "f(y) = {}", "dC/dm = {}"]
shapes += ["dz/dy = {}, z(0) = {}", "z(y) = {}", "z(0) = {}", "Z(y) = {}, y < {}", "Z'(y) = {}"]
shapes += ["≈ {}", "= {} + O(y^2)", "max({}, {})", "y^* = {}", "given {}", "dz = {} dy", "= {} = 0"]
parts = small.map(operator.attrgetter("text"))
sensible = st.builds(str.format, st.sampled_from(shapes), parts, parts)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.lists(sensible | sensible | jumbles, min_size=2, max_size=4))
def test_nothing_but_an_input_error_is_raised(lines):
    working = checked(lines)
    if working is not None:
        assert working.reason in repr(working)
        assert working._repr_markdown_()
