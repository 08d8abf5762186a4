"""A student's stray assignments, in a real kernel."""

import nbformat
import pytest
from nbclient import NotebookClient

CELLS = {
    "imports": """
import numpy as np
import sympy as sp
from powerinv_sym.course import confirm, exercise
from powerinv_sym.symbols import A, D, i, k, m, n, t, tau, x""",
    "by hand": """
D=40; tau=1; n=3; m=3; t=1.125
exercise("level-by-hand", (m - 1) * D - D * (t - tau) ** (1 / n))""",
    "formula": 'exercise("mid-period", (m - i + 1) * D - D / 2 ** (1 / n))',
    "never imported": 'h = 4; z = sp.symbols("z", positive=True)',
    "loop": "for k in range(1, 4): pass",
    "quiet": "1 + 1",
    "confirm": "confirm(11, A / (k * tau))",
    "own symbols": 'k, m = sp.symbols("k m")',
    "undo": "from powerinv_sym.symbols import k, m",
    "array": "x = np.linspace(0, 1, 5)",
    "unanswered": 'exercise("half-time", ...)',
    "array kept": "x.size",
    "array in its cell": 'x = np.zeros(3); exercise("weekly-orders", 150)',
    "array kept again": "x.size",
    "unrelated cross": 'exercise("half-time", tau / 3**n)',
    "undo x": "from powerinv_sym.symbols import x",
    "stray": "n = 2",
    "false cross": 'exercise("half-time", tau / 2**n)',
    "never run": 'if n > 5: n = 2\nnote = exercise("weekly-orders")',
    "number kept": "n",
    "same number": 'n = 2; exercise("weekly-orders", 150)',
    "again": 'exercise("half-time", tau / 2**n)',
    "caret": "D^2",
    "silent caret": 'exercise("weekly-orders", 600 / (2^2 + 1))',
    "quoted caret": 'exercise("weekly-orders", "600/2^3")',
    "other error": "len(3)",
    "stray again": "n = 2",
    "true cross": 'exercise("half-time", "tau/3^n")',
}


@pytest.fixture(scope="module")
def said(tmp_path_factory):
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS.values())])
    where = {"metadata": {"path": tmp_path_factory.mktemp("course")}}
    NotebookClient(notebook, allow_errors=True, resources=where).execute()
    return {
        name: "".join(o.get("text") or o.get("evalue") or o.data["text/plain"] for o in c.outputs)
        for name, c in zip(CELLS, notebook.cells, strict=True)
    }


def test_an_exercise_gives_the_symbols_back_and_says_so(said):
    assert said["by hand"] == "✓ Right. (D, tau, n, m, t are symbols again, for the cells below.)"
    assert said["formula"] == "✓ Right."


def test_a_cell_that_rebinds_a_symbol_outside_an_exercise_is_warned_once(said):
    assert said["imports"] == said["never imported"] == ""
    assert said["loop"].count("\n") == 1
    assert said["loop"].endswith("from powerinv_sym.symbols import k\n")
    assert said["quiet"] == "2"
    assert said["own symbols"].endswith("import k, m\n")
    assert said["stray again"].endswith("import n\n")


def test_a_rebound_symbol_is_named_instead_of_marking_the_answer_wrong(said):
    assert said["confirm"].startswith("This cannot be checked, because k has been given")
    assert said["false cross"].startswith("? This could not be marked. The likely cause: n has")
    assert said["unrelated cross"].startswith("✗")
    assert said["again"] == "✓ Right."
    assert said["true cross"].startswith("✗")


def test_a_power_written_with_a_caret_outside_quotes_gets_advice(said):
    assert "written with **" in said["caret"]
    assert "written with **" in said["silent caret"]
    assert "**" not in said["quoted caret"] + said["other error"]


def test_any_value_but_a_number_from_the_exercises_own_cell_stays(said):
    assert (said["array kept"], said["array kept again"], said["number kept"]) == ("5", "3", "2")
    for cell in ("unanswered", "array in its cell"):
        assert said[cell].count("Careful: x has been given a new value") == 1
    assert said["same number"] == "✓ Right. (n is a symbol again, for the cells below.)"
