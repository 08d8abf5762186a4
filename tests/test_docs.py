"""The README, the errata and the set-up files say what is true."""

import re
import tomllib
from pathlib import Path

import pytest
import yaml
from stored import NOTEBOOKS

from powerinv_sym import audit, check

ROOT = Path(__file__).parents[1]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def one_line(anything):
    return " ".join(str(anything).split())


@pytest.fixture(scope="module")
def report():
    return audit()


def test_the_conda_environment_has_the_projects_dependencies():
    project = tomllib.loads(text("pyproject.toml"))["project"]
    *packages, pip, from_pip = yaml.safe_load(text("environment.yml"))["dependencies"]
    packages = [package.replace("matplotlib-base", "matplotlib") for package in packages]
    assert packages == [f"python{project['requires-python']}", *project["dependencies"]]
    assert (pip, from_pip) == ("pip", {"pip": ["."]})


def test_ci_calls_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest$", text("README.md"), re.MULTILINE)
    assert command in text(".ci/run")


def test_the_readme_lists_every_chapter_and_page():
    links = re.findall(r"^\| \[.*?\]\((.*?)\)", text("README.md"), re.MULTILINE)
    pages = [f"docs/{path.name}" for path in ROOT.glob("docs/*.md")]
    assert sorted(links) == sorted([*pages, *(f"notebooks/{name}.ipynb" for name in NOTEBOOKS)])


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


def test_the_erratas_corrected_formula_is_right():
    (formula,) = re.findall(r"\$\$(.*)\$\$", text("docs/errata.md"))
    assert check(21, formula)
