import pytest
import sympy as sp

from powerinv_sym import InputError, Parameters, audit, cost, solve, solve_free_level
from powerinv_sym.evidence.claims import Claim, lemma
from powerinv_sym.numeric.algorithm import follow_steps
from powerinv_sym.paper.witnesses import always, sometimes
from powerinv_sym.symbols import n

REFUTED = ["eq-21", "corollary-1a", "step-11"]


@pytest.fixture(scope="module")
def report():
    return audit()


@pytest.mark.parametrize("number", [number for number in range(2, 30) if number != 21])
def test_each_derived_equation_is_proved_equal_to_its_printed_twin(report, number):
    assert report[f"eq-{number}"].verdict == "proved"


def test_the_verdicts(report):
    unproved = {c.id: c.verdict for c in report.claims + report.remarks if c.verdict != "proved"}
    assert unproved == {
        "eq-1": "definition",
        **dict.fromkeys(REFUTED, "refuted"),
        **dict.fromkeys(["example-1", "example-2", "example-3"], "reproduced"),
    }


def test_every_statement_of_section_4_has_a_claim(report):
    named = (
        "hessian discriminant theorem-1 theorem-2a theorem-2b corollary-1b lower-bound algorithm"
    )
    assert set(named.split()) <= {claim.id for claim in report.claims}


@pytest.mark.parametrize("id", REFUTED)
def test_each_finding_has_a_proved_correction(report, id):
    assert report[id].correction.verdict == "proved"


@pytest.mark.parametrize(
    ("id", "figures"),
    [
        ("eq-21", ["8714.87", "252.279"]),
        ("corollary-1a", ["D = 400", "0.319246"]),
        ("step-11", ["(4, 3)", "142.5", "(5, 4)", "140"]),
    ],
)
def test_the_counterexamples(report, id, figures):
    text = " ".join(str(report[id]).split())
    assert all(figure in text for figure in figures)


def test_step_11_read_literally_misses_the_optimum():
    p = Parameters(D=40, tau=1, n=3, h=1, w=4, A=300)
    literal, best = follow_steps(p, literal_step_11=True).policy, solve(p)
    assert (literal.k, literal.m, literal.cost) == (4, 3, 142.5)
    assert (best.k, best.m, best.cost) == (5, 4, 140)


def test_sampling_is_never_called_proof():
    assert always("It holds.", lambda p: None).verdict == "tested"
    assert sometimes("It happens.", lambda p: None).verdict == "undecided"
    assert lemma("True, but beyond us.", sp.exp(n), ">", 1 + n).verdict == "undecided"


def test_a_claim_is_as_weak_as_its_weakest_evidence():
    sound, unsettled = lemma("", n, ">", 0), lemma("", sp.exp(n), ">", 1 + n)
    assert Claim("c", "", (sound, unsettled)).verdict == "undecided"
    assert Claim("c", "", ()).verdict == "undecided"


def test_an_unknown_id_lists_the_known_ones(report):
    with pytest.raises(InputError, match="theorem-2a"):
        report["theorem-3"]


def test_the_remark_on_whole_m_allows_for_steady_demand(report):
    assert "every $m$ if $n = 1$" in report["whole-m-only"].statement
    steady = Parameters(D=40, tau=1, n=1, h=4, w=2, A=600)
    free = solve_free_level(steady)
    assert free.S % 40
    assert cost(steady, free.k, free.S / 40) == pytest.approx(free.cost, rel=1e-12)
