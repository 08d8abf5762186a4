"""What people write in a derivation: calculus, definitions, alternatives, decimals and words."""

import pytest
import sympy as sp

from powerinv_sym import InputError, check, check_steps
from powerinv_sym.symbols import D, i, m, n, tau, u

SHOP = "let D = 40, tau = 1, n = 1/2, h = 4, w = 2, A = 600"


@pytest.mark.parametrize(
    "lines",
    [
        ["h < w", "ln(h) < ln(w)"],
        ["x^n = q", "x = q^(1/n)"],
        ["∫ 2y e^(y^2) dy", "= e^(y^2) + C"],
        ["∫ 1/y dy", "ln|y| + C"],
        ["∫_0^1 y e^y dy", "[y e^y]_0^1 - ∫_0^1 e^y dy", "e - (e - 1)", "1"],
        ["∫_0^T h(Q - r t) dt", "hQT - hrT^2/2", "hQT/2"],
        [sp.Integral(D * (u / tau) ** (1 / n), (u, 0, tau)), "D tau n/(n + 1)"],
        [sp.Sum(i, (i, 1, m)), m * (m + 1) / 2],
        ["sum(2^i, (i, 0, m))", "2^(m+1) - 1"],
        ["sum(sum(1, (j, 1, i)), (i, 1, m))", "m(m+1)/2"],
        ["lim_{y -> 0} (e^y - 1)/y", "1"],
        [r"\lim_{n \to \infty} \frac{1-n}{2(n+1)}", "-1/2"],
        ["d^2/dk^2 (A/(k tau))", "2A/(k^3 tau)"],
        ["y^2 - 5y + 6 = 0", "(y-2)(y-3) = 0", "y = 2 or y = 3"],
        ["sqrt(y+2) = y", "y + 2 = y^2", "y = 2 or y = -1", "y = 2"],
        ["ln(y) + ln(y-3) = ln(4)", "y(y-3) = 4", "y = 4 or y = -1", "y = 4"],
        ["e^(2y) - 3e^y + 2 = 0", "(e^y - 1)(e^y - 2) = 0", "y = 0 or y = ln 2"],
        ["a y^2 + b y + c = 0", "y = (-b ± sqrt(b^2 - 4ac))/(2a)"],
        ["y^2 + 1 = 0", "no solution"],
        ["1 < 2y + 3 < 7", "-2 < 2y < 4", "-1 < y < 2"],
        ["abs(y - 1) < 2", "-1 < y < 3"],
        ["h^2 + w^2", ">= 2hw"],
        ["y + z = 3 and y - z = 1", "2y = 4 and y - z = 1", "y = 2 and z = 1"],
        ["y^2 = 2", "y ≈ ±1.414"],
        [SHOP, "k_0 ≈ 4.73"],
        [SHOP, "C(4, 1) = 770/3", "≈ 256.67"],
        "integrate(y,\n    (y, 0, 2))\n2",
        "-(k + 1)^2\nlet y = k + 1\n-y^2",
        ["assume y > 0", "y^2 = 4", "y = 2"],
        ["TC = A/T + hrT/2", "dTC/dT = 0", "T^2 = 2A/(hr)", "T = sqrt(2A/(hr))"],
    ],
    ids=str,
)
def test_sound_derivations_are_proved(lines):
    working = check_steps(lines)
    assert working, working


@pytest.mark.parametrize(
    ("lines", "line", "says"),
    [
        (["∫ e^(2y) dy", "= e^(2y) + C"], 2, "chain rule's factor is missing: divide by 2"),
        (["d/dy (y^2+1)^3", "3(y^2+1)^2"], 2, "multiply by 2*y"),
        (["∫_1^2 y dy", "[y^2/2]_2^1"], 2, "limits are swapped"),
        (["∫_1^2 y dy", "2^2/2"], 2, "lower limit is forgotten"),
        (["sum(i, (i, 1, m))", "m(m-1)/2"], 2, "off by one term"),
        (["(k-m)^2 = k^2 + m^2", "m^2 + k^2"], 1, "At k = "),
        (["y^2 - 5y + 6 = 0", "y = 2"], 2, "At y = 3,"),
        (["sqrt(y+2) = y", "y + 2 = y^2", "y = 2 or y = -1"], 2, "At y = -1,"),
        (["(h^2-1)/(h-1) = 2", "h + 1 = 2"], 2, "line 2. At h = 1,"),
        ([SHOP, "C(4, 1) ≈ 256.66"], 2, "770/3"),
    ],
    ids=str,
)
def test_a_mistake_is_found_and_named(lines, line, says):
    working = check_steps(lines)
    assert working.first_wrong == line
    assert says in working.reason


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        (["∫_{-1}^1 1/y^2 dy", "-2"], "could not be done"),
        (["lim_{y -> 0} abs(y)/y", "1"], "two sides may differ"),
        (["k + k", "2k", "so it is clear that the answer is 3k + 1"], "was not checked"),
        (["k + k", "2k", "given y = 2"], "nothing is concluded"),
        (["k"], "nothing is concluded"),
        (["h >= h + w", "= w + h"], 'open it with "given"'),
        (["y = 2", "let y = 3", "y = 3"], "y has a value already"),
        (["y^2 = 4", "but y > 0, so", "y = 2"], "on an assume line"),
    ],
)
def test_what_cannot_be_decided_gets_advice(lines, advice):
    working = check_steps(lines)
    assert (bool(working), working.first_wrong) == (False, None)
    assert advice in working.reason


def test_the_result_lists_the_meanings_that_it_used_and_no_others():
    assert check_steps(["A/T", "A/(k tau)"]).meanings == {"T": "k*tau"}
    assert check_steps(["T(T + b)", "T^2 + bT"]).meanings == {}
    assert check_steps(["sqrt((k - m)^2)", "k - m"]).assumptions[-1] == "k >= m"


def test_a_counterexample_names_only_letters_that_matter():
    assert set(check_steps(["b - c = 0", "abs(b) = abs(c)"]).steps[1].counterexample) == {"b", "c"}
    assert set(check_steps(["2T", "T"]).steps[1].counterexample) == {"T"}


def test_symbols_frees_a_letter_and_assume_narrows_it():
    assert check_steps(["sqrt(T^2)", "T"])
    assert check_steps(["sqrt(T^2)", "T"], symbols="T").steps[1].counterexample["T"] < 0
    assert check_steps(["sqrt(T^2)", "T"], symbols="T", assume=["T > 0"])
    assert check_steps(["A/T", "A/(k tau)"], symbols="T").first_wrong == 2


def test_contradictory_assumptions_prove_nothing():
    with pytest.raises(InputError, match="assum"):
        check_steps(["y", "y + 1"], assume=["y > 1", "y < 0"])


def test_a_remark_is_shown_as_text():
    working = check_steps(["k + k", "now collect the *terms*", "2k  (by adding them)"])
    assert [step.verdict for step in working.steps] == ["given", "remark", "holds"]
    assert working.steps[2].remark == "by adding them"
    assert "*terms*" not in working._repr_markdown_()


def test_check_reads_calculus():
    area = "sum(integrate((m - i + 1)D - D(u/tau)^(1/n), (u, 0, tau)), (i, 1, {}))"
    assert check(5, area.format("m"))
    assert check(5, area.format("m - 1")).verdict == "different"
