import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from powerinv_sym import InputError
from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.judging import judge
from powerinv_sym.algebra.reading.formulas import read
from powerinv_sym.symbolic.vocabulary import NAMES
from powerinv_sym.symbols import A, D, Q, S, h, k, k_0, k_m, m, n, tau, w


def value(formula):
    return read(formula, NAMES).expressions[-1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2mD", 2 * m * D),
        ("mD^2", m * D**2),
        ("m(n+1)", m * (n + 1)),
        ("(n+1)(n-1)2", (n + 1) * (n - 1) * 2),
        ("Dtau", D * tau),
        ("kτ − 0.5", k * tau - sp.S.Half),
        ("-m**2", -(m**2)),
        ("2^3^2", 512),
        ("k^-1 m", m / k),
        ("k^2m", k**2 * m),
        ("1e-3 A", A / 1000),
        ("√(2A)", sp.sqrt(2 * A)),
        ("(n+1)² × k⁻¹", (n + 1) ** 2 / k),
        ("½hD", h * D / 2),
        ("S/Q", S / Q),
        ("k0 + k₀ + k_{0} + k_m", 3 * k_0 + k_m),
        ("k_mD", k_m * D),
        ("𝑚𝐷\u00a0𝜏", m * D * tau),
        ("C0 = hD", h * D),
        ("C(k, m) = hD.", h * D),
        ("dC/dm = -wD", -w * D),
        (r"\frac{\partial^{2} C(m)}{\partial m^{2}} = w", w),
        (r"\sum_{i=1}^{m} \int_{0}^{\tau} I_i(t)\,dt = mD", m * D),
        (r"$$\dfrac{A}{k\tau}, \tag{11}$$", A / (k * tau)),
        (r"\frac12 \cdot \left[ h + w \right]", (h + w) / 2),
        (r"\begin{equation} C_0 &= \sqrt[3]{A} \label{eq:a} \end{equation}", sp.cbrt(A)),
        (r"\left| n - 1 \right|", sp.Abs(n - 1)),
    ],
)
def test_text_as_people_type_it(text, expected):
    assert value(text) == expected


def test_a_readers_own_symbols_and_decimals_are_ours():
    theirs = sp.Symbol("n") * 0.1 + sp.Symbol(r"\tau", real=True)
    assert value(theirs) == n / 10 + tau


def test_a_slash_before_a_product_gets_a_note():
    assert value("A/k tau") == A * tau / k
    assert "a/(bc)" in read("A/k tau", NAMES).note
    assert not read("A/(k tau)", NAMES).note


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("theta", "unknown name 'theta'; the known names are D, tau"),
        ("sin(n)", "unknown name 'sin'"),
        ("m2", "unknown name 'm2'"),
        (r"\alpha", "unknown name"),
        ("__import__('os')", "unknown name"),
        ("0,5", "decimals with a point"),
        ("1 000", "between two numbers"),
        ("(m + 1", "brackets do not match"),
        ("m +", "ends too early"),
        ("m * / k", "cannot read the formula from"),
        ("", "missing"),
        ("1/(m - m)", "divides by zero"),
        ("0^-1", "no finite value"),
        ("m+" * 2500 + "m", "5,000"),
        ("(" * 200 + "m" + ")" * 200, "nested too deeply"),
        ("n^" * 2000 + "n", "nested too deeply"),
        ("9^9^9^9", "too large"),
        ("((9^99)^99)^99", "too large"),
        ("((m^99)^99)^99", "too large"),
        ("1e999999999", "too many digits"),
        (None, "text or a sympy expression"),
        ([m], "text or a sympy expression"),
        (True, "text or a sympy expression"),
        (float("nan"), "no finite value"),
        (sp.Symbol("q"), "unknown name 'q'"),
        (sp.Function("g")(m), "unknown name 'g'"),
    ],
    ids=lambda case: str(case)[:20],
)
def test_bad_input_names_its_cause(formula, message):
    with pytest.raises(InputError, match=message):
        read(formula, NAMES)


expressions = st.recursive(
    st.sampled_from([D, tau, n, h, w, A, k, m, k_m])
    | st.fractions(min_value="1/9", max_value=20, max_denominator=9).map(sp.Rational),
    lambda parts: st.one_of(
        st.builds(sp.Add, parts, parts),
        st.builds(lambda a, b: a - b, parts, parts),
        st.builds(sp.Mul, parts, parts),
        st.builds(lambda a, b: a / (b**2 + 1), parts, parts),
        st.builds(lambda a, p: (a**2 + n) ** p, parts, st.sampled_from([sp.S.Half, -2, 1 / n])),
    ),
    max_leaves=6,
)


@given(expressions)
def test_printed_expressions_read_back(expr):
    for text in (str(expr), str(expr).replace("**", "^"), sp.latex(expr)):
        assert value(text) == expr or judge(Relation(value(text), "==", expr)), text


@given(expressions)
def test_the_echo_of_a_formula_reads_as_the_formula(expr):
    again = value(sp.latex(read(str(expr), NAMES)))
    assert again == expr or judge(Relation(again, "==", expr))


@given(st.text(alphabet=r"mDk12.+-*/^(){}[]=<|_\ √²frac", max_size=14))
def test_any_text_is_read_or_refused_cleanly(text):
    try:
        assert all(isinstance(side, sp.Expr) for side in read(text, NAMES).expressions)
    except InputError as error:
        assert str(error)
