import json
from pathlib import Path

import pytest
import sympy as sp
from sweeps import sweep

from powerinv_sym import InputError, check, derive
from powerinv_sym.symbols import n, tau

B, C = "(1-n)/(1+n)", "(n-1)^2(h+w)/(4h(n+1)^2) - 2Aw/(Dh tau(h+w))"


@pytest.mark.parametrize("number", range(1, 30))
def test_the_derived_equation_is_accepted_as_sympy_text_and_latex(number):
    equation = derive().equation(number)
    assert check(number, equation)
    for relation in equation if number == 26 else [equation]:
        assert check(number, relation.rhs)
        assert check(number, str(relation.rhs))
        assert check(number, sp.latex(relation))


@pytest.mark.parametrize(
    ("number", "formula"),
    [
        (2, "S - D (t/τ)^(1/n)"),
        (3, "(m - i + 1)D - D(t/tau - i + 1)^(1/n)"),
        (5, "D tau (m(m-1)/2 + m/(n+1))"),
        (11, "C3 = A r / Q"),
        (12, "(A/tau + hD(m(m-1)/2 + m ubar) + wD(j(j+1)/2 - j ubar)) / (m + j)"),
        (16, "(h+w)(m + (1-n)/(2(n+1))) = wk"),
        (16, "m = kw/(h+w) - (1-n)/(2(n+1))"),
        (16, "wk = (h+w)(m + (1-n)/(2(n+1)))"),
        (17, "k = k_m"),
        (22, "k_0 > 0"),
        (11, r"TC = {A \over k\tau} \quad (11)"),
        (2, r"I_1(t) = S - D (t/\tau)^{1/n}, \quad \text{if} \quad 0 \le t \le \tau"),
        (24, "wD(km - m + 1/2 - 1/(n+1))"),
        (26, f"b = {B}\nc = {C}"),
        (20, "m0 = k0 w/(h+w) + 0.5 - 1/(n+1)"),
        (21, "C0 = hwD k0 / (h+w)"),
        (21, r"C_0 = C(k_0,m_0) = \sqrt{\frac{hwD}{h+w}\left[\frac{2A}{\tau}"
             r" - \frac{(h+w)D(1-n)^2}{4(n+1)^2}\right]}"),
        (22, "(h+w) D tau ((1-n)/(1+n))^2 / 8 < A"),
        (22, "sqrt(8A) (n+1) > sqrt((h+w) D tau) |1 - n|"),
        (24, "wD(k_m - m + (n-1)/(2(n+1)))"),
        (26, f"b = {B} and c = {C}"),
        (26, (B, C)),
        (26, C),
    ],
)  # fmt: skip
def test_equivalent_forms_are_proved(number, formula):
    assert check(number, formula).verdict == "equal"


@pytest.mark.parametrize(
    ("number", "formula"),
    [
        (11, "A/k"),
        (11, "A/(k tau) + 1e-12"),
        (11, "A/T = A/(k tau^2)"),
        (19, derive().equation(19).rhs * (1 + sp.Rational(1, 10**12))),
        (19, -derive().equation(19).rhs),
        (12, derive().equation(12).rhs.subs(tau, 1)),
        (20, derive().equation(20).rhs.subs(n, 1)),
        (16, "(h+w)m = wk"),
        (22, "A = (h+w) D tau (1-n)^2"),
        (11, "A/T + (D - 2)(D + h + w + n + k)^40"),
        (22, "8A(n+1)^2 >= (h+w) D tau (1-n)^2"),
        (22, "8.000000000001A(n+1)^2 > (h+w) D tau (1-n)^2"),
        (22, "7.999999999999A(n+1)^2 > (h+w) D tau (1-n)^2"),
        (22, "8A(n+1)^2 < (h+w) D tau (1-n)^2"),
        (26, f"c = {B}"),
        (26, (C, B)),
    ],
)
def test_a_wrong_formula_gets_a_counterexample_with_two_different_values(number, formula):
    result = check(number, formula)
    assert not result
    assert result.verdict == "different"
    yours, ours = result.reason.partition("yours is ")[2].split(" and the derived one is ")
    assert yours != ours.rstrip(".")


def test_a_formula_wrong_only_for_tau_other_than_1_is_caught_there():
    assert check(11, "A/k").counterexample["tau"] != 1


def test_agreement_at_every_sample_is_not_a_proof():
    # Right, unless 2^k lies between a million and a million and a half.
    result = check(11, "A/(k tau) + abs(abs(2^k - 1250000) - 250000) - abs(2^k - 1250000) + 250000")
    assert not result
    assert result.verdict == "undecided" or 10**6 < 2 ** result.counterexample["k"] < 1.5 * 10**6


def test_check_shows_how_it_read_the_input():
    result = check(11, "A/k τ")
    assert "Read as: A*tau/k" in str(result)
    assert r"\frac{A}{k} \tau" in result._repr_markdown_()
    assert "a/(bc)" in str(result)


@pytest.mark.parametrize(
    ("number", "formula", "message"),
    [
        (19, "k0", "unknown name"),
        (12, "A > 0", "no inequality"),
        (3, "I(t)", "boundary value"),
        (11, "A/T if k<2 else 0", "unknown name"),
        (11, sp.Sum(1 / n, (n, 1, sp.oo)), "finite"),
        (11, sp.floor(n), "cannot contain floor"),
        (11, sp.Float("1e100000"), "digits"),
    ],
)
def test_what_is_no_formula_for_the_equation_is_refused(number, formula, message):
    with pytest.raises(InputError, match=message):
        check(number, formula)


def test_text_is_never_run(tmp_path):
    marker = tmp_path / "ran"
    with pytest.raises(InputError):
        check(12, f"open({str(marker)!r}, 'w')")
    assert not marker.exists()


CASES = [json.loads(line) for line in Path(__file__).with_name("formulas.jsonl").open("rb")]


@pytest.mark.parametrize("case", sweep(CASES, quick=CASES[::3]), ids=lambda case: case["kind"])
def test_pasted_and_unusual_formulas_get_their_expected_verdicts(case):
    result = check(case["equation"], case["input"])
    assert result.verdict == case["verdict"]
    assert ("undefined" in result.reason) == case["undefined"]


@pytest.mark.parametrize(
    ("number", "formula"),
    [
        (12, "C(k,m) = C_1(k,m) + C_2(k,m) + C_3(k)"),
        (21, "C_0 = C(k_0, m_0)"),
        (11, "C = A/T"),
        (11, "C3 = A/k/tau  # ordering"),
        (11, "A/(k tau) (11)"),
        (11, "A/(2T) (2)"),
        (11, "A/(kτ)#(11)"),
        (11, "A〖(kτ)〗^(-1)"),
        (11, "exp(log(A) - ln(k) - Log[\\[Tau]]);"),
        (11, r"A e^{-\ln T}"),
        (11, r"\frac{A}{k} \times \\ \times \frac{1}{\tau}"),
        (11, r"A {\rm{/}} (k{\tau)^1}"),
        (2, "D(m - exp(ln(t/tau)/n))"),
        (2, derive().equation(2).rhs * 0.1 * 3 / 0.3),
        (5, r"\sum_{i=1}^{m}\int_{(i-1)\tau}^{i\tau} I_i(t)\,dt = mD\tau((m-1)/2 + 1/(n+1))"),
        (14, r"\frac{\partial}{\partial m} (C_1 + C_2)"),
        (14, "(∂C(k,m))/(∂m) = (h+w)D(m + ubar - 1/2)/k - wD"),
        (16, "dC/dm = 0"),
        (16, r"\frac{\partial C}{\partial m} = (h+w)D(m + ubar - 1/2)/k - wD = 0"),
        (25, "C'(m) = (h+w)D(m + ubar - 1/2)/k_m - wD"),
        (25, "dC/dm = (h+w)D(m + ubar - 1/2)/km - wD"),
        (27, r"\frac{{{\partial ^2}C(m)}}{{\partial {m^2}}} = " + str(derive().equation(27).rhs)),
        (22, "8A(n+1)^2 > (h+w)D tau (1-n)^2 \\eqno(22)"),
    ],
)
def test_other_spellings_of_a_right_formula_are_equal(number, formula):
    assert check(number, formula).verdict == "equal"


@pytest.mark.parametrize("number", range(1, 30))
def test_an_equation_is_accepted_as_sympy_prints_it(number):
    result = check(number, str(derive().equation(number)))
    assert result
    assert "undefined" not in result.reason


@pytest.mark.parametrize(
    ("number", "formula"),
    [
        (11, "A/T*sqrt(4^sqrt(20-n))/2^sqrt(20-n)"),
        (11, "C_1 = A/T"),
        (11, "C(k,m) = A/T"),
        (11, "Q = A/T"),
        (11, "C_1 + C_3 = A/T"),
        (11, sp.Eq(derive().equation(9).lhs, derive().equation(11).rhs)),
        (14, r"\frac{\partial C}{\partial m} + \frac{wD}{2} = (h+w)D(m + ubar - 1/2)/k - wD"),
        (14, r"(h+w)D(m + ubar - 1/2)/k - \\ + wD + 2wD"),
        (19, "k_m = " + str(derive().equation(19).rhs)),
        (12, f"({derive().equation(12).rhs}) * abs(k - 30.5)/(30.5 - k)"),
    ],
)
def test_what_only_looks_right_is_different(number, formula):
    assert check(number, formula).verdict == "different"


def test_an_undefined_point_is_named():
    reason = check(10, f"({derive().equation(10).rhs}) (k - m)/(k - m)").reason
    assert "undefined where k = m" in reason


@pytest.mark.parametrize(
    ("number", "formula", "message"),
    [
        (11, "A/(k\tau)", 'r"\\\\tau"'),
        (11, "\frac{A}{T}", "Put an r"),
        (12, "C(k, m)", "names the result"),
        (5, r"\sum_{i=m+1}^{k}\int I_i(t)\,dt = mD\tau((m-1)/2 + 1/(n+1))", "not that of"),
        (5, r"\sum_{i=1}^{m}\int I(t)dt + \int 1 dt = mD\tau((m-1)/2 + 1/(n+1))", "two limits"),
        (11, "exp(exp(exp(exp(9))))", "too large"),
        (11, "exp(199^99 log(3))", "too large"),
        (11, r"\sqrt" * 900 + "2", "too deeply"),
        (12, "C(C(C(C(C(k,m),m),m),m),m)", "four deep"),
        (11, "A/T * 3!", "cannot contain"),
    ],
    ids=lambda case: str(case)[:20],
)
def test_refusals_name_their_cause(number, formula, message):
    with pytest.raises(InputError, match=message):
        check(number, formula)
