import json
import shutil
import subprocess

import pytest

from powerinv_sym.cli import main
from powerinv_sym.paper import printed


def test_the_summary_puts_the_findings_first(capsys):
    assert main(["audit"]) == 0
    out, err = capsys.readouterr()
    assert out.index("eq-21: refuted") < out.index("Remarks") < out.index("theorem-1")
    assert out.isascii()
    assert "Checking" in err


def test_json_is_one_object_with_the_attribute_names(capsys):
    assert main(["audit", "--json"]) == 0
    claims = {claim["id"]: claim for claim in json.loads(capsys.readouterr().out)["claims"]}
    assert claims["eq-21"]["verdict"] == "refuted"
    assert claims["eq-21"]["correction"]["verdict"] == "proved"
    assert claims["theorem-1"]["evidence"][0]["steps"][0] == {"text": "Assume", "formula": "m >= 1"}


def test_markdown_has_the_evidence_typeset(capsys):
    assert main(["audit", "--markdown"]) == 0
    out = capsys.readouterr().out
    assert "**algorithm: proved**" in out
    assert all(line.count("$") % 2 == 0 for line in out.splitlines())


def test_latex_compiles(capsys, tmp_path, require):
    require(shutil.which("pdflatex"), "pdflatex is not on the PATH")
    assert main(["audit", "--latex"]) == 0
    (tmp_path / "audit.tex").write_text(capsys.readouterr().out, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "audit.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log


def test_an_undecided_claim_gives_status_1(monkeypatch, capsys):
    monkeypatch.setitem(
        printed.EQUATIONS, 11, ("A/T * (sqrt(n + 2 + 2sqrt(n + 1)) - sqrt(n + 1))",)
    )
    assert main(["audit"]) == 1
    assert "eq-11: undecided" in capsys.readouterr().out
    assert main(["audit", "--claim", "eq-11"]) == 1


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["11", "A/T"], 0, "proved"),
        (["14", "-wD+(h+w)D(2m(n+1)+1-n)/(2k(n+1))"], 0, "proved"),
        (["11", "A/k"], 1, "yours is 4"),
        (["11", "A/k", "--json"], 1, '"counterexample": {"tau": "2"'),
        (["11", "A/z"], 2, "unknown name 'z'"),
        (["-1", "A"], 2, "1 to 29"),
    ],
)
def test_check(capsys, arguments, status, words):
    assert main(["check", *arguments]) == status
    out, err = capsys.readouterr()
    assert words in (err if status == 2 else out)
