"""The README, the errata and the set-up files say what is true."""

import re
import tomllib
from pathlib import Path

import yaml
from stored import NOTEBOOKS

from powerinv_sym import check

ROOT = Path(__file__).parents[1]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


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


def test_the_readme_and_chapter_0_have_the_same_parts():
    def parts(page):
        return re.findall(r"\| \*\*(Part .*?)\*\* \| \|\n\| \[(\d+)\.", page)

    in_chapter = parts("\n".join(cell.source for cell in NOTEBOOKS["00_start_here"].cells))
    in_readme = parts(text("README.md"))
    assert [first for _, first in in_readme] == ["0", "8", "17", "19"]
    assert in_chapter == [(in_readme[0][0], "1"), *in_readme[1:]]  # It does not list itself.


def test_the_erratas_corrected_formula_is_right():
    (formula,) = re.findall(r"\$\$(.*)\$\$", text("docs/errata.md"))
    assert check(21, formula)
