import sys

import pytest
import sympy as sp

from powerinv_sym.algebra.goals import Relation
from powerinv_sym.algebra.proving.smt import Query
from powerinv_sym.algebra.proving.verdict import ProofStep, Verdict
from powerinv_sym.auditing import second_opinion
from powerinv_sym.auditing.claims import Claim, evidence_from_verdict
from powerinv_sym.auditing.paper import joins, remarks
from powerinv_sym.auditing.second_opinion import z3_verdict
from powerinv_sym.cli import main
from powerinv_sym.symbolic.domains import ANYWHERE
from powerinv_sym.symbols import D, h, n, tau, w

JOINS = joins.algorithm_queries() + joins.certificate_queries() + [joins.convex_sequence_stays_up()]


@pytest.mark.parametrize("join", JOINS, ids=lambda join: join.text[:30])
def test_a_join_is_proved_and_needs_each_of_its_hypotheses(join):
    assert z3_verdict(join) == "proved"
    for dropped in join.hypotheses:
        others = {name: each for name, each in join.hypotheses.items() if name != dropped}
        assert z3_verdict(Query(join.text, others, join.goal)) == "refuted"


def test_a_false_proof_is_a_disagreement_with_status_1(monkeypatch, capsys):
    lie = Verdict(Relation(h, ">", w), ANYWHERE, (ProofStep("Trust us."),))
    monkeypatch.setitem(
        remarks.CLAIMS, "lie", lambda: Claim("lie", "", [evidence_from_verdict("", lie)])
    )
    assert main(["audit", "--claim", "lie"]) == 0
    assert main(["audit", "--claim", "lie", "--second-opinion"]) == 1
    assert "check 1: disagrees" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("hypotheses", "goal", "verdict"),
    [
        ([h > w, w > h], sp.Eq(h, 7), "contradictory hypotheses"),
        ([], sp.Eq(sp.sqrt(h - w) ** 3, (h - w) * sp.sqrt(h - w), evaluate=False), "refuted"),
        ([], sp.Ge(1 / (h - w) ** 2, 0, evaluate=False), "refuted"),
        ([], sp.Eq((D / tau) ** (1 / n) * tau ** (1 / n), D * D ** (1 / n - 1)), "proved"),
        ([], sp.Eq(4**n, 2 ** (2 * n)), "unknown"),  # True, so a model must not count against it.
        ([], sp.log(h) < h, "unknown"),
    ],
)
def test_z3_gives_the_right_verdict_on_roots_powers_and_empty_hypotheses(hypotheses, goal, verdict):
    assert z3_verdict(Query("", {str(each): each for each in hypotheses}, goal)) == verdict


def test_a_time_out_is_not_agreement(monkeypatch, capsys):
    monkeypatch.setattr(second_opinion, "_run_z3", lambda text, seconds: "timed out")
    assert main(["audit", "--claim", "theorem-1", "--second-opinion"]) == 0
    out = capsys.readouterr().out
    assert "timed out: 3" in out
    assert "agrees" not in out


def test_z3_times_out_on_a_hard_query(monkeypatch):
    monkeypatch.setattr(second_opinion, "SECONDS", 0.05)
    xs = sp.symbols("x:7", positive=True)
    assert z3_verdict(Query("", {}, sum(x**7 for x in xs) >= 7 * sp.prod(xs))) == "timed out"


def test_without_z3_the_files_can_be_written_and_the_opinion_is_refused(
    monkeypatch, capsys, tmp_path
):
    monkeypatch.setitem(sys.modules, "z3", None)
    write = ["audit", "--claim", "eq-5", "--smt", str(tmp_path)]
    assert main(["audit", "--second-opinion"]) == 2
    assert "pip install z3-solver" in capsys.readouterr().err
    assert main(write) == main(write) == 0
    (file,) = tmp_path.iterdir()
    file.write_text("my own changes")
    assert main(write) == 2
    assert file.read_text() == "my own changes"
