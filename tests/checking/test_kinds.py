"""A line's kind comes before its proof, and nothing passes unread."""

import pytest

from powerinv_sym import check_steps
from powerinv_sym.algebra.proving import prover

EVERY_KIND = """
The yearly cost
TC = K/Q + Q
N = 1/Q
dTC/dQ = 1 - K/Q^2
1 - K/Q^2 = 0
Q^2 = K
Q = sin(K)
Q = sqrt(K)
"""


def test_the_report_gives_each_lines_kind_and_the_lines_that_it_was_held_against():
    working = check_steps(EVERY_KIND, assume="K, Q > 0", paper=False)
    assert [(step.kind, step.follows, step.verdict) for step in working.steps] == [
        ("remark", (), "remark"),
        ("given", (), "given"),
        ("definition", (), "given"),
        ("claim", (2,), "holds"),
        ("condition", (), "given"),
        ("step", (5,), "holds"),
        ("unread", (), "undecided"),
        ("step", (6,), "holds"),
    ]
    assert "step from 6" in repr(working)
    assert "*step from 6*" in working._repr_markdown_()


def test_a_prover_that_proves_nothing_changes_no_kind(monkeypatch):
    def kinds():
        return [step.kind for step in check_steps(EVERY_KIND, paper=False).steps]

    usual = kinds()
    monkeypatch.setattr(prover, "prove", lambda *_: ())
    assert kinds() == usual


@pytest.mark.parametrize(
    ("lines", "headline"),
    [
        (["2y = 6", "y = 3"], "Every step is proved."),
        (["2y + y", "let v = 2y", "= v + y"], "This takes line 2 as given."),
        (["y + z = 3", "y - z = 1", "2y = 4"], "This takes line 2 as given."),
        (["f(y) = y^2", "f'(y) = 0", "y = 0"], "This takes line 2 as given."),
        (["sqrt(y^2)", "= y if y > 0"], "This takes the condition in line 2 as given."),
        (["3y = 12", "y = 4", "It is 12 in all"], "This does not check the maths in the words"),
        (["y + y", "since z > 1", "= 2y"], "This does not check the maths in the words of line 2."),
    ],
    ids=str,
)
def test_the_headline_opens_with_what_the_result_rests_on(lines, headline):
    working = check_steps(lines)
    assert working
    assert working.reason.startswith(headline)


@pytest.mark.parametrize(
    ("lines", "line"),
    [
        (["d/dQ (KD/Q) = KD/Q^2", "d/dQ (KD/Q + hQ/2) = KD/Q^2 + h/2"], 1),
        (["f(x) = e^(3x)", "f'(x) = d/dx e^(3x)", "= e^(3x)"], 3),
        (["x + y = 10", "x - y = 2", "x = 6", "Substituting, y = 8", "x y = 48"], 4),
        (["3y + y ---- (1)", "= 4y + 1"], 2),
        (["y + y", "= 2y ???", "given z + z", "= 3z"], 4),
    ],
    ids=str,
)
def test_a_mistake_does_not_become_a_premise(lines, line):
    assert check_steps(lines, paper=False).first_wrong == line


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        (["sqrt(25000)", "= 50 sqrt(10)", "The EOQ is about 185 units"], "words hold '185'"),
        (["sqrt(2KD/h)", "≈ 0"], "name it"),
        ([r"\sum_{i=1}^N h_i Q_i", "= N h_i Q_i"], "subscript that is a sum's index"),
        (["F(y) = 1/4", "y = F^{-1}(1/4)"], "inverse function"),
        (["y + y", "= 2 E[X]"], "expectation"),
        ([r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}", "= 1"], "determinant"),
        (["pow(y, 2)", "y^2"], "function pow"),
        (["Q = sqrt(2DK/h) = sqrt(2*1200*100/6) = 200"], "numbers for D, K, h"),
        (["1/3 + 1/7", "= 0.33 + 0.14"], "rounding"),
        (["Z = sqrt(2) ≈ 1.4", "10 Z = 14.0"], "rounded above"),
        (["Z = y + 1", "Case 2:", "Z = y + 2"], "words cannot add"),
        (["y + y", "= 2 sin(y)", "= 3y"], "line 2, which is undecided"),
        (["(a + b)^2", "= u^2"], "which no line above has"),
        (["2(x + 3) = 2x + 3", "3(x + 1) = 3x + 1"], "have no solution"),
    ],
    ids=str,
)
def test_what_is_not_certain_is_undecided_with_advice(lines, advice):
    working = check_steps(lines, paper=False)
    assert (bool(working), working.first_wrong) == (False, None)
    assert advice in " ".join(step.reason for step in working.steps)


@pytest.mark.parametrize(
    "lines",
    [
        ["x^2 - 5x + 6 = 0", "(x - 2)(x - 3) = 0", "x = 2", "x = 3"],
        ["I(t) = 100 - 5t", "I(t) = 20", "t = 16"],
        ["2x = 12", "x = 6, dividing by 2"],
        [r"\frac{Q^*}{4} + \frac{Q^*}{4}", "= Q^*/2"],
        [r"\int_0^y d f(d) dd", r"= \int_0^y z f(z) dz"],
        ["3y + y ---- (1)", "= 4y"],
        ["w/(h + w)", "≈ 1 for large w"],
    ],
    ids=str,
)
def test_right_work_in_a_usual_form_is_proved(lines):
    working = check_steps(lines, paper=False, assume="h, w > 0")
    assert working, working


def test_a_counterexample_meets_every_assumption_that_is_printed():
    working = check_steps(["k^2 = 4", "k^2 - 4 = 0", "k = 2 or k = -3"])
    (point,) = (step.counterexample for step in working.steps if step.verdict == "wrong")
    assert (point, working.assumptions) == ({"k": -3}, ())
