"""Nothing that the prover proves may fail at a wide spread of points."""

from itertools import product

import mpmath
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.pieces import SIGNS
from powerinv_sym.algebra.proving.prover import prove

a, b = sp.symbols("a b", positive=True)
c = sp.Symbol("c", nonnegative=True)
POINTS = [*product(("0.03125", 1, 45), ("0.5", 3, 30), (0, 1, 7))]
ATOMS = st.sampled_from([a, b, c, sp.S(2), a + b, a - 1, 20 - a, b - a, c - 2, sp.sqrt(20 - a)])
EXPONENTS = st.sampled_from([*map(sp.S, ("1/2", "1/3", "3/2", "2", "-1", "-1/2")), 1 / b, a - 1])
TERMS = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.builds(sp.Mul, inner, inner),
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Pow, inner, EXPONENTS),
        st.builds(sp.Pow, st.sampled_from([2, 4, a]), ATOMS),
        st.builds(sp.Abs, ATOMS),
    ),
    max_leaves=3,
)
# Laws that hold for positive numbers, and tempt a prover to use them for any.
LAWS = [
    lambda x, y, p: ((x * y) ** p, "==", x**p * y**p),
    lambda x, y, p: ((x / y) ** p, "==", x**p / y**p),
    lambda x, y, p: ((x**2) ** p, "==", x ** (2 * p)),
    lambda x, y, p: (sp.sqrt(sp.expand(x**2)), "==", x),
    lambda x, y, p: (sp.sqrt(4**x), "==", 2**x),
    lambda x, y, p: (sp.log(x * y), "==", sp.log(x) + sp.log(y)),
    lambda x, y, p: (sp.log(x**p), "==", p * sp.log(x)),
    lambda x, y, p: (x**p + y**2, ">=", 0),
    lambda x, y, p: (x * y**p, ">", 0),
    lambda x, y, p: (x - y, "!=", 0),
]


def gaps(left, right):
    """Left less right, relative to their size, by mpmath, wherever both have a value."""
    sides = sp.lambdify((a, b, c), (left, right), "mpmath")
    for point in POINTS:
        try:
            ours, theirs = map(mpmath.mpmathify, sides(*map(mpmath.mpf, point)))
        except ZeroDivisionError:
            continue
        if mpmath.isfinite(ours) and mpmath.isfinite(theirs):
            size = abs(ours) + abs(theirs)
            yield point, mpmath.chop((ours - theirs) / (size or 1), 1e-40), size


def test_what_is_proved_holds_everywhere():
    outcomes = []

    @settings(max_examples=max(settings().max_examples, 80))
    @given(st.sampled_from(LAWS), TERMS, TERMS, EXPONENTS)
    def try_law(law, x, y, p):
        left, relation, right = law(x, y, p)
        if (left - right).has(sp.zoo, sp.nan):
            return
        outcomes.append(bool(prove(Relation(left, relation, right))))
        if not outcomes[-1]:
            return
        with mpmath.workdps(200):
            for point, gap, size in gaps(left, right):
                is_noise = relation == "==" and size < 1e-40
                is_right = not gap.imag and mpmath.sign(gap.real) in SIGNS[relation]
                assert is_noise or is_right, point

    try_law()
    assert sum(outcomes) >= 0.4 * len(outcomes)  # A prover that always gave up would be sound too.
