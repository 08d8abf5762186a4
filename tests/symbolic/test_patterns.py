import pickle
from concurrent.futures import ThreadPoolExecutor

import oracles
import pytest
import sympy as sp
from scipy.integrate import quad
from sweeps import sweep
from sympy import Piecewise, Rational, cos, exp, pi, sin

from powerinv_sym import InputError, Parameters, continuous_optimum, derive, solve, symbols
from powerinv_sym.symbolic import patterns

x, y = sp.symbols("x y")
a, b = sp.symbols("a b", positive=True)
HALF, THIRD = Rational(1, 2), Rational(1, 3)
P = Parameters(**oracles.EXAMPLE_1 | {"tau": "3/2"})

PATTERNS = {
    "uniform": x,
    "polynomial": 2 * x - x**2,
    "smoothstep": 3 * x**2 - 2 * x**3,
    "flat at one point": (1 + (3 * x - 1) ** 3) / 9,
    "root": sp.sqrt(x),
    "exponential": (exp(2 * x) - 1) / (exp(2) - 1),
    "exponential of a cube": (exp(x**3) - 1) / (sp.E - 1),
    "trigonometric": sin(pi * x / 2),
    "logarithm, by a limit at 0": x * (1 - sp.log(x)),
    "piecewise": Piecewise((2 * x, x < THIRD), ((1 + x) / 2, True)),
    "sold out early": sp.Min(2 * x, 1),
    "all at once": sp.Heaviside(x - THIRD),
    "short decimals": 0.3 * x + 0.7 * x**2,
    "fitted exponential": (exp(1.2345678 * x) - 1) / (exp(1.2345678) - 1),
    "rounded constant": (exp(2.0 * x) - 1) / (exp(2.0) - 1),
}


def number(expr, values=()):
    return complex(sp.N(expr.subs(P.substitutions() | dict(values)), 30))


@pytest.mark.parametrize("name", sweep(PATTERNS, quick=["polynomial", "root", "exponential"]))
def test_the_cost_and_the_equivalent_n_agree_with_integrating_the_stock_curve(name):
    derivation, share = derive(pattern=PATTERNS[name]), sp.lambdify(x, PATTERNS[name], "math")

    def integrated(k, m):
        return oracles.integrated_cost(P, k, float(m * P.D), lambda at: at and share(at))

    cost = number(derivation.equation(12).rhs, {symbols.k: 5, symbols.m: 2})
    assert cost == pytest.approx(integrated(5, 2), rel=1e-8)
    policy = solve(P.replace(n=derivation.equivalent_n))
    assert policy.cost == pytest.approx(integrated(policy.k, policy.m), rel=1e-8)


@pytest.mark.parametrize("name", ["polynomial", "exponential", "trigonometric", "piecewise"])
def test_the_continuous_optimum_and_its_condition_are_those_of_the_equivalent_n(name):
    derivation = derive(pattern=PATTERNS[name])
    p = P.replace(n=derivation.equivalent_n)
    best = continuous_optimum(p)
    derived = [number(derivation.equation(n).rhs) for n in (19, 20, 21)]
    assert derived == pytest.approx([best.k, best.m, best.cost], rel=1e-12)
    boundary = p.A - oracles.slack_of_22(p) / (8 * (p.n + 1) ** 2)
    for factor, holds in ((0.999, False), (1.001, True)):
        values = p.replace(A=boundary * factor).substitutions()
        assert bool(derivation.equation(22).subs(values)) is holds


def test_the_level_follows_the_pattern_within_a_period():
    level = derive(pattern=2 * x - x**2).equation(4).rhs
    half_way = {symbols.m: 3, symbols.i: 2, symbols.t: Rational(9, 4)}
    assert number(level, half_way) == 3 * 40 - 40 - 30


def test_the_power_pattern_typed_by_hand_gives_the_papers_cost():
    typed = derive(pattern=x ** (1 / sp.Symbol("n")))
    assert typed.equivalent_n == symbols.n
    assert sp.cancel(typed.equation(12).rhs - derive().equation(12).rhs) == 0


@pytest.mark.parametrize(
    "pattern",
    [
        x**a,
        x + a * x * (1 - x),
        (exp(a * x) - 1) / (exp(a) - 1),
        sp.Min(x / a, 1),
        Piecewise((2 * b * x, x < HALF), (b + (1 - b) * (2 * x - 1), True)),
        Piecewise((b * x / a, x < a), (b + (1 - b) * (x - a) / (1 - a), True)),
        Piecewise((0, x < a), ((x - a) / (b - a), x < b), (1, True)),
    ],
    ids=str,
)
def test_the_parameters_of_a_pattern_stay_in_its_mean_time(pattern):
    values = {a: Rational(1, 4), b: Rational(5, 8)}
    area = quad(sp.lambdify(x, pattern.subs(values), "math"), 0, 1, points=(0.25, 0.5, 0.625))[0]
    mean = derive(pattern=pattern).mean_time
    assert mean.free_symbols == pattern.free_symbols - {x}
    assert number(mean, values) == pytest.approx(1 - area, rel=1e-8)


def test_simple_floats_become_fractions():
    assert derive(pattern=x ** (1 / 3)).equivalent_n == sp.Integer(3)
    assert derive(pattern=x**0.37).equivalent_n == Rational(100, 37)


def test_the_variable_of_a_pattern_may_have_any_name():
    assert derive(pattern=y**2) == derive(pattern=symbols.t**2) == derive(pattern=x**2)
    assert derive(pattern=sp.Lambda(y, y**a)).equivalent_n == 1 / a


def test_a_derivation_can_be_pickled_and_made_in_any_thread():
    with ThreadPoolExecutor(1) as pool:
        derivation = pool.submit(derive, x**3).result()
    assert pickle.loads(pickle.dumps(derivation)) == derive(pattern=x**3) != derive()


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("x**2", "must be a sympy expression"),
        (abs, "must be a sympy expression"),
        (sp.S.One, "must be a sympy expression"),
        (x > 0, "must be a sympy expression"),
        (sp.Lambda(x, x > 0), "must be a sympy expression"),
        (sp.Lambda((x, y), x * y), "must be a sympy expression"),
        (y**a, "name the fraction of the period x"),
        (x**symbols.k, "parameter named k"),
        (x / 2, "is 1/2 at x = 1"),
        (0.999999 * x, "at x = 1"),
        (1 - x, "is 1 at x = 0"),
        (x**x, "is 1 at x = 0"),
        (a * x, "is a at x = 1"),
        (x**y, "Declare its parameters positive"),
        (sp.Function("f")(x), "at x = 0"),
        (3 * x - 2 * x**2, "falls after x = 0.75"),
        (x + (a + 2) * x * (1 - x), "falls after .* when"),
        (Piecewise((3 * x, x < 1), (1, True)), "above 1"),
        (x + sp.I * x * (1 - x), "not a real number"),
        (Piecewise((x, x < HALF), (1, x > Rational(3, 4))), "not a real number at x = 0.5"),
        (Piecewise((0, x < 1), (1, True)), "only jumps at one end"),
        pytest.param(sin(sin(x)) / sin(sin(1)), "cannot integrate", marks=pytest.mark.slow),
        pytest.param(x ** (x + 1), "cannot integrate", marks=pytest.mark.slow),
        pytest.param(x ** (10**9), "cannot integrate", marks=pytest.mark.slow),
        (Piecewise((x, cos(x) > x), (1, True)), "sympy cannot"),
    ],
    ids=str,
)
def test_a_bad_pattern_is_refused_with_the_reason(pattern, message):
    with pytest.raises(InputError, match=message):
        derive(pattern=pattern)


DIPS = {
    "polynomial": ((x - THIRD) ** 3 - x / 10**8 + THIRD**3) / (THIRD - Rational(1, 10**8)),
    "joint": Piecewise((x, x < THIRD), (x - Rational(1, 10**6), x < HALF), (x, True)),
    "notch": x - sp.Max(0, Rational(1, 10**5) - 3 * abs(x - THIRD)),
    "bell": x - x * (1 - x) * exp(-(10**10) * (x - THIRD) ** 2) / 100,
    "pole": x + x * (1 - x) / (10**9 * (3 * x - 1)),
    "ripple": x + sin(1200 * pi * x) / 100,
    "at the start": (x**2 - x / 10**5) / (1 - Rational(1, 10**5)),
}


@pytest.mark.parametrize("name", DIPS)
def test_a_dip_too_narrow_for_an_even_grid_is_found(name):
    with pytest.raises(InputError, match="falls after"):
        derive(pattern=DIPS[name])


def test_a_wrong_integral_is_not_passed_on(monkeypatch):
    monkeypatch.setattr(patterns, "mean_time", lambda pattern: Rational(66, 100))
    with pytest.raises(InputError, match="cannot integrate"):
        derive(pattern=x**2)


def test_an_integral_that_never_ends_is_stopped(monkeypatch):
    def endless(pattern):
        while True:
            sp.Dummy()

    monkeypatch.setattr(patterns, "mean_time", endless)
    monkeypatch.setattr(patterns, "_EFFORT", 500_000)
    with pytest.raises(InputError, match=r"cannot integrate .* in good time"):
        derive(pattern=x**2)
