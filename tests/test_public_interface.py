"""Programs and students' notebooks rest on these names. Add to the list, and never take away."""

import ast
import inspect
import re
from collections import Counter
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml
from stored import CODE

import powerinv_sym
from powerinv_sym import course, symbols
from powerinv_sym.auditing.audit import audit_ids
from powerinv_sym.cli import _COMMANDS, main
from powerinv_sym.course.exercises.marking import EXERCISES
from powerinv_sym.course.figures.catalogue import FIGURES

LISTED = Path(__file__).with_name("public_interface.txt").read_text().splitlines()


def with_arguments(name, value):
    if not inspect.isfunction(value):
        return name
    return f"{name}({', '.join(inspect.signature(value).parameters)})"


def interface(capsys):
    for module in (powerinv_sym, course, symbols):
        for name in (name for name in dir(module) if not name.startswith("_")):
            yield f"{module.__name__}.{with_arguments(name, getattr(module, name))}"
    for kind, names in (("figure", FIGURES), ("exercise", EXERCISES), ("claim", audit_ids())):
        yield from (f"{kind} {name}" for name in names)
    for command in _COMMANDS:
        with pytest.raises(SystemExit):
            main([command, "--help"])
        usage = capsys.readouterr().out.partition("\n\n")[0]
        yield from (f"powerinv {command} {flag}" for flag in re.findall(r"--[\w-]+", usage))


def test_the_interface_is_the_listed_one(capsys):
    assert sorted(interface(capsys)) == sorted(LISTED)


def test_the_notebooks_import_only_public_names():
    nodes = [node for cells in CODE.values() for cell in cells for node in ast.parse(cell).body]
    imported = {
        f"{node.module}.{alias.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom) and node.module.startswith("powerinv_sym")
        for alias in node.names
    }
    assert imported
    assert imported <= {line.partition("(")[0] for line in LISTED}


def test_the_version_is_the_same_everywhere(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    citation = yaml.safe_load((Path(__file__).parents[1] / "CITATION.cff").read_text("utf-8"))
    assert capsys.readouterr().out == f"powerinv {powerinv_sym.__version__}\n"
    assert citation["version"] == powerinv_sym.__version__ == version("powerinv-sym")


def test_no_two_classes_share_a_name():
    sources = (path.read_text("utf-8") for path in Path(powerinv_sym.__file__).parent.rglob("*.py"))
    names = Counter(re.findall(r"^class ([A-Z]\w*)", "\n".join(sources), re.MULTILINE))
    assert [name for name, count in names.items() if count > 1] == []
