import pytest
import sympy as sp

from powerinv_sym import InputError, check_steps, derive
from powerinv_sym.symbols import h, k, m, w

ALIGN = r"""
\begin{align}
C(k, m) &= h \frac{mD}{k} \frac{m(n+1)+1-n}{2(n+1)}   % holding
   + w \frac{(k-m)D}{k} \frac{(k-m)(n+1)+n-1}{2(n+1)} + \frac{A}{T} \nonumber \\
 &= (h+w) \frac{mD}{k} \frac{m(n+1)+1-n}{2(n+1)} \\
 &\quad + wD \frac{(k-2m)(n+1)+n-1}{2(n+1)} \\
 &\quad + \frac{A}{k\tau}. \label{eq:cost}
\end{align}
"""


@pytest.mark.parametrize(
    "lines",
    [
        ["(h + w)^2", "h^2 + 2hw + w^2"],
        "(h + w)^2\n\nh^2 + 2hw + w^2\n-(-h - w)(h + w)",
        "(h + w)^2 =\nh^2 + 2hw + w^2",
        "A/T = A/(k tau) = Ar/Q",
        ["A/T = A/(k tau)", "A/(k tau) = Ar/Q"],
        [(h + w) ** 2, sp.expand((h + w) ** 2)],
        [sp.Eq(2 * m, k), "m = k/2"],
        ["m = k/2 + k/4", "= 3k/4"],
        ["y = k + k", "y = 2k"],
        ["sqrt((k - m)^2)", "k - m"],
        ["m^2 + bm + c", "(m + b/2)^2 - b^2/4 + c"],
        ["dC/dm = 0", "(h + w)(m + (1 - n)/(2(n + 1))) = kw", derive().equation(18)],
        ["k^2 = 2A/(hD tau)", "k_0 = sqrt(2A/(hD tau))"],
        r"2m = k \iff m = k/2 \iff 4m = 2k",
        ["-h < -w", "h > w", "w/h < 1"],
        ALIGN,
        "C = A/k + hk\n= (A + hk^2)/k",
        r"y &= k(k + 1) \\ &= k^2 + k && \text{expand}",
        ["2k = 1", "k = 1/2"],
    ],
)
def test_a_sound_working_is_proved(lines):
    working = check_steps(lines)
    assert working
    assert working.first_wrong is None


@pytest.mark.parametrize(
    ("lines", "line", "slip"),
    [
        (["k - (m - 1)", "k - m + 1", "k - m - 1", "-1 + k - m"], 3, "sign flipped"),
        (["(h + w)^2", "h^2 + hw + w^2"], 2, "factor of 2 is missing"),
        (["A/T + hD", "A/(k tau) + hD", "A/k + hD"], 3, "factor of tau"),
        (["hm + wk + A", "hm + A"], 2, "has been lost"),
        (["hm - wk", "wm - hk"], 2, "changed places"),
        (["(h + w)^2 = h^2 + w^2", "= w^2 + h^2"], 1, ""),
        (["2m + h = k", "2m = k + h"], 2, "sign flipped"),
        (["2m = k", "m = k"], 2, "factor of 2"),
        (["-h < -w", "h < w"], 2, "wrong way"),
        (["m(k - m) = 2(k - m)", "m = 2"], 2, ""),  # It loses k = m.
        (["n - 2 = 1", "(n - 2)^2 = 1"], 2, ""),  # It gains n = 1.
        (["sqrt((n - 1)^2)", "n - 1"], 2, ""),
        (ALIGN.replace("k-2m", "k-m"), 2, ""),
        (ALIGN.replace(r"\frac{A}{T}", "A"), 2, ""),
        (["2k = 1", "k = 1/4"], 2, "factor of 2"),  # Neither has a solution with k >= 1.
        (["m = k + 1", "m = k + 2"], 2, ""),
        (["2x = 6", "x = 2"], 2, ""),
        (["C = A/k + hk", "C = A/k + h"], 2, "factor of k"),
    ],
)
def test_the_first_mistake_is_found_and_named(lines, line, slip):
    working = check_steps(lines)
    assert not working
    assert working.first_wrong == line
    assert f"line {line}" in working.reason
    assert slip in working.reason


def test_each_step_has_a_verdict_and_a_wrong_one_a_true_counterexample():
    steps = check_steps(["k(k - m)", "k^2 - m", "-m + k k"]).steps
    assert [step.verdict for step in steps] == ["given", "wrong", "holds"]
    at = steps[1].counterexample
    assert at["k"] * (at["k"] - at["m"]) != at["k"] ** 2 - at["m"]


def test_a_step_without_a_proof_is_neither_right_nor_wrong():
    working = check_steps(["integrate(y^y, (y, 0, 1))", "integrate((1 - y)^(1 - y), (y, 0, 1))"])
    assert (bool(working), working.first_wrong) == (False, None)
    assert working.reason.startswith("Undecided: line 2")


def test_a_step_that_divides_by_what_may_be_zero_says_so():
    assert "undefined where k = m" in check_steps(["k + m", "(k^2 - m^2)/(k - m)"]).reason


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "two formulas"),
        ("", "two formulas"),
        (None, "list of formulas"),
        (["k + sin(k)"], "line 1: .*sin"),
        (["__import__('os')"], "line 1"),
        (["k"] * 101, "100 lines"),
        ("k\tau\n\tau k", "r before"),
    ],
)
def test_bad_input_is_refused_with_its_cause(lines, cause):
    with pytest.raises(InputError, match=cause):
        check_steps(lines)
