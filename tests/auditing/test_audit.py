"""Every test that needs the whole audit is here, so that it is decided once."""

import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import Executor, Future
from pathlib import Path

import pytest
import sympy as sp
import z3

from powerinv_sym import InputError, Parameters, audit, cost, solve, solve_free_level
from powerinv_sym.auditing import audit as audit_module
from powerinv_sym.auditing.claims import Claim, prove_relation
from powerinv_sym.auditing.paper.grid_search import search_for_counterexample, search_for_example
from powerinv_sym.cli import main
from powerinv_sym.numeric.algorithm import run_steps
from powerinv_sym.symbols import n

ROOT = Path(__file__).parents[2]
REFUTED = ["eq-21", "corollary-1a", "step-11"]


@pytest.fixture(scope="module")
def report():
    return audit()


class IdlePool(Executor):
    """A pool that starts no job, so that the command does them all in its own process."""

    def submit(self, *job):
        return Future()


@pytest.fixture
def decided(report, monkeypatch):
    """The command takes its claims from the report."""
    claims = {claim.id: claim for claim in report.claims + report.remarks}
    monkeypatch.setattr(audit_module, "audit_claim", claims.get)
    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", lambda **options: IdlePool())
    return claims


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def one_line(anything):
    return " ".join(str(anything).split())


@pytest.mark.parametrize("number", [number for number in range(2, 30) if number != 21])
def test_each_derived_equation_is_proved_equal_to_the_printed_one(report, number):
    assert report[f"eq-{number}"].verdict == "proved"


def test_every_claim_is_proved_but_for_the_errata_the_examples_and_the_definition(report):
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
def test_each_finding_shows_its_counterexample(report, id, figures):
    assert all(figure in one_line(report[id]) for figure in figures)


def test_step_11_read_literally_misses_the_optimum():
    p = Parameters(D=40, tau=1, n=3, h=1, w=4, A=300)
    literal, best = run_steps(p, literal_step_11=True).policy, solve(p)
    assert (literal.k, literal.m, literal.cost) == (4, 3, 142.5)
    assert (best.k, best.m, best.cost) == (5, 4, 140)


def test_sampling_is_never_called_proof():
    assert search_for_counterexample("It holds.", lambda p: None).verdict == "tested"
    assert search_for_example("It happens.", lambda p: None).verdict == "undecided"
    assert prove_relation("True, but beyond us.", n**n, ">", sp.S.Half).verdict == "undecided"


def test_a_claim_is_as_weak_as_its_weakest_evidence():
    sound, unsettled = prove_relation("", n, ">", 0), prove_relation("", n**n, ">", sp.S.Half)
    assert Claim("c", "", (sound, unsettled)).verdict == "undecided"
    assert Claim("c", "", ()).verdict == "undecided"


def test_an_unknown_id_lists_the_known_ones(report):
    with pytest.raises(InputError, match="theorem-2a"):
        report["theorem-3"]


def test_the_remark_on_integer_m_allows_for_steady_demand(report):
    assert "every $m$ if $n = 1$" in report["whole-m-only"].statement
    steady = Parameters(D=40, tau=1, n=1, h=4, w=2, A=600)
    free = solve_free_level(steady)
    assert free.S % 40
    assert cost(steady, free.k, free.S / 40) == pytest.approx(free.cost, rel=1e-12)


@pytest.mark.parametrize("model", ["paper", "losses", "production", "custom"])
def test_every_model_is_tested_by_stepping(report, model):
    cost, equations, best = report[f"{model}-model"].evidence[-3:]
    assert "numerical stepping" in cost.text
    assert cost.verdict == equations.verdict == best.verdict == "tested"


def test_the_readme_gives_the_audits_count_and_findings(report):
    assert re.search(r"\d+ claims: .*", repr(report))[0] in one_line(text("README.md"))
    listed = re.findall(r"^\| `(.*?)` \|", text("README.md"), re.MULTILINE)
    assert listed == [claim.id for claim in report.claims if claim.verdict == "refuted"]


def test_the_errata_are_the_audits_findings_and_remarks_with_its_figures(report):
    page = text("docs/errata.md")
    findings = dict(re.findall(r"^### `(.*?)`(.*?)(?=^#)", page, re.MULTILINE | re.DOTALL))
    remarks = dict(re.findall(r"^\| `(.*?)` \|(.*)", page, re.MULTILINE))
    assert [*findings] == [claim.id for claim in report.claims if claim.verdict == "refuted"]
    assert [*remarks] == [claim.id for claim in report.remarks if claim.verdict == "proved"]
    for id, entry in (findings | remarks).items():
        for figure in re.findall(r"\d+\.\d+|\(\d+, \d+\)|\w+ = \d+|costs \d+", one_line(entry)):
            assert figure.removeprefix("costs ") in one_line(report[id]), id


def test_the_summary_puts_the_findings_first(decided, capsys):
    assert main(["audit"]) == 0
    out, err = capsys.readouterr()
    assert out.index("eq-21: refuted") < out.index("Remarks") < out.index("theorem-1")
    assert out.isascii()
    assert "Checking" in err


def test_findings_gives_the_findings_and_remarks_alone_in_each_format(decided, capsys):
    for flags in ([], ["--markdown"], ["--latex"]):
        assert main(["audit", "--findings", *flags]) == 0
        out = capsys.readouterr().out
        parts = [
            "eq-21: refuted",
            "the mathematics",
            "no-lower-bound",
            "our transcription",
            "in-15",
        ]
        assert sorted(parts, key=out.index) == parts
        assert "theorem-1" not in out and "Check 1" not in out
    assert main(["audit", "--findings", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [claim["id"] for claim in found["claims"]] == REFUTED
    assert "gamma-infeasible" in [remark["id"] for remark in found["remarks"]]
    assert main(["audit", "--findings", "--claim", "eq-21"]) == 2


def test_gamma_is_306_at_an_exact_optimum(report):
    assert "gamma = 306." in one_line(report["gamma-infeasible"])


def test_json_is_one_object_with_the_attribute_names(decided, capsys):
    assert main(["audit", "--json"]) == 0
    claims = {claim["id"]: claim for claim in json.loads(capsys.readouterr().out)["claims"]}
    assert claims["eq-21"]["verdict"] == "refuted"
    assert claims["eq-21"]["correction"]["verdict"] == "proved"
    assert claims["theorem-1"]["evidence"][0]["steps"][0] == {"text": "Assume", "formula": "m >= 1"}


def test_markdown_has_the_evidence_typeset(decided, capsys):
    assert main(["audit", "--markdown"]) == 0
    out = capsys.readouterr().out
    assert "**algorithm: proved**" in out
    assert all(line.count("$") % 2 == 0 for line in out.splitlines())


@pytest.mark.slow
def test_the_audit_in_latex_compiles_with_no_overfull_line(decided, capsys, tmp_path, require):
    require(shutil.which("pdflatex"), "pdflatex is not on the PATH")
    assert main(["audit", "--latex"]) == 0
    (tmp_path / "audit.tex").write_text(capsys.readouterr().out, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "audit.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log


@pytest.mark.slow
def test_z3_agrees_with_every_decision_and_each_file_is_unsat(decided, capsys, tmp_path):
    assert main(["audit", "--second-opinion", "--json", "--smt", str(tmp_path)]) == 0
    opinions = {o["id"]: o for o in json.loads(capsys.readouterr().out)["second_opinion"]}
    assert {o["outcome"] for o in opinions.values()} == {"agrees", "nothing to ask"}
    unasked = [n for n in range(1, 30) if opinions[f"eq-{n}"]["outcome"] != "agrees"]
    assert unasked == [1, 11, 19]  # Our formula and the paper's are the same term.
    assert opinions["algorithm"]["outcomes"]["join 3"] == "agrees"
    files = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert "eq-21-check-1.smt2" not in files
    assert "eq-21-corrected-check-1.smt2" in files
    for text in files.values():
        solver = z3.Solver()
        solver.from_string(text)
        assert text.startswith(";")
        assert solver.check() == z3.unsat
        goal = solver.assertions()[-1].arg(0)
        goal = goal.children()[-1] if z3.is_and(goal) else goal
        assert not z3.is_true(goal)
        assert not (goal.num_args() == 2 and goal.arg(0).eq(goal.arg(1)))


def test_a_refutation_beyond_the_errata_is_a_finding_with_status_1(decided, capsys):
    decided["losses-cost"] = Claim("losses-cost", "It is false.", [prove_relation("", n, "<", 0)])
    assert main(["audit"]) == 1
    out, err = capsys.readouterr()
    assert out.index("losses-cost: refuted") < out.index("Remarks")
    assert err.endswith("powerinv audit: losses-cost is refuted\n")


@pytest.mark.slow
def test_the_audit_prints_the_same_in_two_spawned_processes_as_in_one(decided, capsys):
    """Windows and macOS spawn a process, where Linux forks it."""
    program = "import multiprocessing; from powerinv_sym.cli import main; "
    program += "multiprocessing.set_start_method('spawn'); main(['audit', '--json'])"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert main(["audit", "--json"]) == 0
    assert json.loads(run.stdout) == json.loads(capsys.readouterr().out)
