"""No false ✓ and no false ✗."""

import pytest
import sympy as sp

from powerinv_sym import InputError, check, check_steps
from powerinv_sym.algebra.calculus import working_out
from powerinv_sym.algebra.judging import PROOF_CONTRADICTED
from powerinv_sym.algebra.proving import prover
from powerinv_sym.algebra.proving.verdict import ProofStep, Verdict
from powerinv_sym.checking.working.proofs.finding import NO_PROOF
from tests.checking.random_workings import BLOCKS, pair
from tests.checking.stored_workings import outcome


@pytest.mark.parametrize("count", [len(BLOCKS), pytest.param(400, marks=pytest.mark.slow)])
def test_no_spoiled_working_is_proved_and_no_right_one_is_called_wrong(count):
    proved = found = 0
    for right, spoiled, line in map(pair, range(count)):
        verdict, _ = outcome(right)
        assert verdict != "wrong", right
        proved += verdict == "holds"
        verdict, first_wrong = outcome(spoiled)
        assert verdict != "holds", spoiled
        assert first_wrong is None or first_wrong >= line, spoiled
        found += first_wrong == line
    assert proved >= 0.9 * count
    assert found >= 0.8 * count


FALSE_STEPS = [
    ["(y + 3)^2", "= y^2 + 9"],
    ["3y + 1 = 7", "y = 3"],
    ["y^2 < 4", "y < 2"],
    ["∫_0^1 y e^y dy", "= 2"],
    ["∫ y^2 dy", "= y^3 + C"],
    ["sum(i^2, (i, 1, m))", "= m^3/3"],
    ["lim_{y -> 0} (e^(2y) - 1)/y", "= 1"],
    ["dz/dy = -z, z(0) = 1", "z = e^y"],
    ["e^y", "= 1 + 2y + O(y^2)"],
]


@pytest.mark.parametrize("lines", FALSE_STEPS, ids=str)
def test_the_witness_alone_stops_a_prover_that_proves_everything(lines, monkeypatch):
    def proves(goal, domain, *_):
        return Verdict(goal, domain, (ProofStep("Because."),))

    monkeypatch.setattr(prover, "decide", proves)
    working = check_steps(lines)
    assert not working
    assert PROOF_CONTRADICTED in working.reason


@pytest.mark.parametrize(
    ("method", "lines"),
    [
        ("_work_out_integral", ["∫_0^1 y e^y dy", "= 2"]),
        ("_work_out_sum", ["sum(i, (i, 1, m))", "= m(m + 1)"]),
        ("_work_out_limit", ["lim_{y -> 0} (e^y - 1)/y", "= 2"]),
        ("_work_out_evaluated", ["[y^2]_0^z", "= 2z^2"]),
    ],
)
def test_the_witness_alone_stops_a_calculus_that_doubles(method, lines, monkeypatch):
    right = getattr(working_out.Calculus, method)
    monkeypatch.setattr(working_out.Calculus, method, lambda *a, **k: 2 * right(*a, **k))
    assert PROOF_CONTRADICTED in check_steps(lines).reason
    halved = [lines[0], f"= ({lines[1][2:]})/2"]
    assert check_steps(halved).first_wrong is None  # Nor is the right line called wrong.


def test_a_true_step_with_no_proof_is_undecided(monkeypatch):
    monkeypatch.setattr(prover, "prove", lambda *_: ())
    step = check_steps(["(y + 5)^2", "y^2 + 10y + 25"]).steps[1]
    assert (step.verdict, step.reason) == ("undecided", NO_PROOF)


def test_a_formula_that_has_a_value_nowhere_is_not_equal():
    assert check(11, "exp(ln(-k))*(-A)/(k^2 tau)").verdict != "equal"


@pytest.mark.parametrize("formula", ["z^2 - z + 1", "e^z - 1 - z", "|z - 1| + z - 1"])
def test_one_prover_has_what_three_had(formula):
    assert check_steps([formula, ">= 0"], assume="z > 0")


@pytest.mark.parametrize(
    ("lines", "options", "ending"),
    [
        (["y + z = 3", "y - z = 1", "2y = 4"], {}, "the lines below eliminate an unknown."),
        (["sqrt(y)^2", "= y"], {}, "This holds only where y >= 0."),
        (["p y = 1", "y = 1/p"], {}, "Every step is proved."),
        (["log(1000)", "= 3"], {}, "log is taken to have the base 10."),
        (["e^(2y)", "≈ 1 + 2y + 2y^2"], {}, "It is the Taylor series in y, to order 2."),
        (["Q = D T + 1", "= 1 + T D"], {}, "give paper=False."),
        (["Q = D T + 1", "= 1 + T D"], {"paper": False}, "Every step is proved."),
    ],
    ids=str,
)
def test_the_last_sentence_says_what_a_proof_rests_on(lines, options, ending):
    working = check_steps(lines, **options)
    assert working
    assert working.reason.endswith(ending)


@pytest.mark.parametrize(
    ("solution", "says"),
    [
        ("I(t) = 7t", "does not satisfy the differential equation"),
        ("I(t) = 2e^(-t)", "does not satisfy the boundary condition I(0) = 1"),
        ("I(t) = e^(-t)", "meets the boundary condition I(0) = 1"),
    ],
)
def test_a_solution_is_held_against_the_equation_and_the_boundary(solution, says):
    assert says in check_steps(["I'(t) = -I(t), I(0) = 1", solution], paper=False).reason


def test_what_is_assumed_of_an_unknown_function_is_said():
    working = check_steps([r"d/dQ \int_0^Q f(x) dx", "= f(Q)"], paper=False)
    assert working
    assert any(each.startswith("f is any smooth function") for each in working.assumptions)


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        (["E[X^2]", "= E[X]^2"], {}, "expectation"),
        (["y", "y"], {"paper": "no"}, "paper must be True or False"),
    ],
)
def test_a_working_with_no_readable_line_or_a_bad_option_is_refused(lines, options, cause):
    with pytest.raises(InputError, match=cause):
        check_steps(lines, **options)


def test_sympy_objects_may_hold_pieces():
    y = sp.Symbol("y", real=True)
    assert check_steps([sp.Max(y, 0) + sp.Min(y, 0), y])
