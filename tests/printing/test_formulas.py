"""The printer writes formulas as a person does, and changes no value."""

import re
from random import Random

import pytest
import sympy as sp
from sweeps import sweep

from powerinv_sym import ContinuousCycle, check, check_steps, derive
from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.printing.formulas import latex, plain_formula
from powerinv_sym.symbolic.vocabulary import NAMES
from powerinv_sym.symbols import A, D, Q, T, h, i, k, m, n, r, rho, t, tau, theta, w, x

q_1 = sp.Symbol("q_1", positive=True)
a, b = sp.symbols("a b", real=True)
f = sp.Function("f")


def squeezed(formula):
    return re.sub(r"\\left|\\right| ", "", latex(formula))


@pytest.mark.parametrize(
    ("formula", "written"),
    [
        (sp.sqrt(2 * A * r / h), r"\sqrt{\frac{2Ar}{h}}"),
        (sp.sqrt(A * r / (2 * h)), r"\sqrt{\frac{Ar}{2h}}"),
        (sp.sqrt(2) * sp.sqrt(h + w), r"\sqrt{2(h+w)}"),
        (1 / sp.sqrt(h * w), r"\frac{1}{\sqrt{hw}}"),
        (sp.sqrt(h) * sp.sqrt(a), r"\sqrt{ah}"),
        (sp.sqrt(a) * sp.sqrt(b), r"\sqrt{a}\sqrt{b}"),  # At -1 and -1, one root would be wrong.
        (sp.sqrt(h) / sp.sqrt(a), r"\frac{\sqrt{h}}{\sqrt{a}}"),
        (h ** (1 / n) / w ** (1 / n), r"(\frac{h}{w})^{1/n}"),
        (D * T * T ** (-1 / n), r"DT^{1-1/n}"),
        (q_1 * q_1**n, r"q_{1}^{n+1}"),
        (sp.exp(h) * sp.exp(-w), r"e^{h-w}"),
        (sp.exp(-theta * t), r"e^{-\thetat}"),
        (Q * h / 2, r"\frac{hQ}{2}"),
        (3 * 2**n, r"3\cdot2^{n}"),
        (sp.cbrt(2 * A / (3 * h)), r"\sqrt[3]{\frac{2A}{3h}}"),
        (sp.cbrt(A * r**2 / 2), r"\sqrt[3]{\frac{Ar^{2}}{2}}"),
        (2 ** (1 / n) / 3 ** (1 / n), r"(\frac{2}{3})^{1/n}"),
        (sp.exp(-(a**2)) / sp.sqrt(2 * sp.pi), r"\frac{e^{-a^{2}}}{\sqrt{2\pi}}"),
        (sp.exp(sp.Rational(3, 2) ** t), "e^{(3/2)^{t}}"),
        (sp.Heaviside(a), r"\operatorname{Heaviside}(a)"),
    ],
)
def test_roots_and_powers_join(formula, written):
    assert squeezed(formula) == written


@pytest.mark.parametrize(
    ("formula", "written"),
    [
        (m - k, "m-k"),
        (A * (-n - 1) / (n * r * w * (q_1 - 1)), r"\frac{A(n+1)}{nrw(1-q_{1})}"),
        (-2 * A * r / (h * (rho - 1)), r"\frac{2Ar}{h(1-\rho)}"),
        (-D * tau * (i * n + i - m * n - m - 1) / (n + 1), r"\frac{D\tau(mn-in-i+m+1)}{n+1}"),
        ((m - k) * (rho - 1), r"(k-m)(1-\rho)"),
        ((m - k) ** 2, "(k-m)^{2}"),
        (-(k - m) * (h - w) * D, "D(w-h)(k-m)"),
        (D * (m - k), "D(m-k)"),
        (h * x + w * (x - 1), "hx-w(1-x)"),
        (t - tau * (i - 1), r"t-\tau(i-1)"),
        (-h * (rho - 1) - (w - A) / k, r"h(1-\rho)-\frac{w-A}{k}"),
        (-h * (k + m), "-h(k+m)"),
        (-h / (w * (T - t) + 1), r"-\frac{h}{w(T-t)+1}"),
        (sp.Integral(x * (-h - w), (x, 0, 1)), r"-\int_{0}^{1}x(h+w)\,dx"),
        (h + w * sp.Sum(-f(i), (i, 1, k)), r"h-w\sum_{i=1}^{k}f{(i)}"),
        (h + w * sp.Integral(-f(x), (x, 0, 1)), r"h-w\int_{0}^{1}f{(x)}\,dx"),
    ],
)
def test_no_minus_comes_first_if_it_need_not_and_brackets_are_positive(formula, written):
    assert squeezed(formula) == written


@pytest.mark.parametrize(
    "formula",
    [
        sp.Mul(2, 3, evaluate=False),
        sp.Matrix([[h, 1]]),
        sp.oo,
        sp.Mod(a, 2) ** 2,
        sp.sin(a) ** 2,
        sp.series(sp.exp(-a) - 1, a, 0, 4),
        sp.parse_expr("h*w/h", evaluate=False),
        sp.parse_expr("a - 2*(b - c)/3", evaluate=False),
        sp.Pow(sp.S.Half, -1, evaluate=False),
        -sp.oo * a,
        sp.Rational(-1, 2),
        sp.MatrixSymbol("B", 2, 2) - sp.MatrixSymbol("C", 2, 2) ** 2,
        sp.Symbol("B", commutative=False) * sp.Symbol("A", commutative=False) ** -1,
    ],
    ids=str,
)
def test_what_has_no_better_form_is_shown_as_sympy_shows_it(formula):
    assert (latex(formula), plain_formula(formula)) == (sp.latex(formula), str(formula))


def test_a_derivative_at_a_point_has_a_prime():
    assert squeezed(f(T - t).diff(T)) == "f'{(T-t)}"


def test_typed_text_is_shown_as_it_was_typed():
    (step,) = check_steps("sqrt(2) sqrt(A) (-n - 1)").steps
    assert step.latex.count(r"\sqrt") == 2 and "-n-1" in step.latex.replace(" ", "")


def test_replies_and_derivations_use_the_printer():
    reply = check("best_lot", sp.sqrt(2 * A * D / (h * tau)), model=ContinuousCycle())
    assert reply._repr_markdown_().count(r"\sqrt") == 1
    assert reply.read_as == "sqrt(2*A*D/(h*tau))"
    assert "T^{1 + 1/n}" in latex(derive(model=ContinuousCycle(decay=1)).equation("condition_T"))


LETTERS = [h, w, n, k, m, rho, a, b]


def random_formula(draw, depth):
    if depth == 0:
        return draw.choice([*LETTERS, *LETTERS, sp.Integer(2), sp.Rational(3, 2), sp.Integer(-1)])
    left, right = (random_formula(draw, draw.randrange(depth)) for _ in range(2))
    last = random_formula(draw, depth - 1)
    exponent = draw.choice(
        [*map(sp.S, ["-1", "2", "-3", "1/2", "-1/2", "1/3", "-2/3"]), 1 / n, -n, n - 1]
    )
    return draw.choice(
        [
            left + right - last,
            -left - last,
            -left * right * last,
            left * (last or 1) ** exponent,
            sp.sqrt(2 * left) * sp.sqrt(last) / sp.sqrt(right or 1),
            (last or 1) ** exponent * last * right,
            (2 * h) ** exponent * (left or 1) ** exponent * last,
            left * sp.exp(-right / 3) * sp.exp(h) * last,
        ]
    )


def value_at(formula, point):
    return complex(
        formula.xreplace({each: point[each.name] for each in formula.free_symbols}).n(30)
    )


@pytest.mark.parametrize("seed", sweep(range(12), quick=[2]))
def test_the_shown_form_equals_the_formula(seed):
    """Each form is read back, and compared at a point where m > k and rho > 1 may hold."""
    draw, names, in_latex = Random(seed), {each.name: each for each in LETTERS}, 0
    for _ in range(150):
        formula = random_formula(draw, 3)
        point = {each.name: sp.Float(draw.uniform(0.2, 3), 30) for each in LETTERS}
        point["a"] *= -1
        point["b"] *= draw.choice([1, -1])
        wanted = pytest.approx(value_at(formula, point), rel=1e-9, abs=1e-12)
        assert value_at(sp.parse_expr(plain_formula(formula), names), point) == wanted, formula
        # Our reader of LaTeX has real roots only.
        bases = [value_at(power.base, point) for power in formula.atoms(sp.Pow)]
        if not formula.has(sp.I) and all(base.real > 0 for base in bases):
            in_latex += 1
            (side,) = read(latex(formula), NAMES.with_any_letter()).expressions
            assert value_at(side, point) == wanted, formula
    assert in_latex > 40
