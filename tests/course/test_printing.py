"""How formulas and errors show, in a real kernel."""

import nbformat
import pytest
from nbclient import NotebookClient

IMPORT = "import powerinv_sym.course"
SETUP = "import sympy as sp; a, b = sp.symbols('a b'); long = sp.expand((a + b + 1)**4)"
OWN_FORMATTER = (
    "get_ipython().display_formatter.formatters['text/latex'].for_type(sp.{}, lambda f: '$own$');"
)


def last_outputs(folder, *cells):
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
    NotebookClient(notebook, allow_errors=True, resources={"metadata": {"path": folder}}).execute()
    return [cell.outputs[-1] for cell in notebook.cells if cell.outputs]


def test_long_formulas_are_broken_until_the_reader_chooses_otherwise(tmp_path):
    cells = [SETUP, IMPORT, "long", "sp.init_printing(mul_symbol='dot')", "a * b"]
    cells += ["sp.init_printing(use_latex=False)", "a * b", OWN_FORMATTER.format("Basic"), "a * b"]
    shown = [output.data.get("text/latex") for output in last_outputs(tmp_path, *cells)]
    assert r"\begin{aligned}" in shown[0]
    assert shown[1:] == [r"$\displaystyle a \cdot b$", None, "$own$"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "wanted"),
    [
        ("sp.init_printing(mul_symbol='dot')", r"$\displaystyle a \cdot b$"),
        pytest.param(OWN_FORMATTER.format("Expr"), "$own$", marks=pytest.mark.slow),
    ],
)
def test_a_choice_made_before_the_import_stays(tmp_path, choice, wanted):
    (output,) = last_outputs(tmp_path, SETUP, choice, IMPORT, "a * b")
    assert output.data["text/latex"] == wanted


def test_a_cell_joins_roots_until_the_reader_calls_init_printing(tmp_path):
    root = "sp.sqrt(2 * sp.Symbol('h', positive=True))"
    outputs = last_outputs(tmp_path, SETUP, IMPORT, root, "sp.init_printing()", root)
    assert [each.data["text/latex"].count("sqrt") for each in outputs] == [1, 2]


def test_a_term_that_cannot_be_broken_stays_large_enough_to_read(tmp_path):
    (output,) = last_outputs(tmp_path, SETUP, IMPORT, "sp.sqrt(long)")
    assert output.data["text/latex"].startswith(r"$\displaystyle \small \sqrt")


def test_a_bracket_that_is_too_wide_spans_lines(tmp_path):
    (output,) = last_outputs(tmp_path, SETUP, IMPORT, "sp.Integral(long, a)")
    first, *_, last = output.data["text/latex"].split("\\\\")
    assert r"\bigg(" in first and r"\bigg)" in last and "small" not in first


def test_an_input_error_shows_its_message_alone_and_stays_an_exception(tmp_path):
    (output,) = last_outputs(tmp_path, "from powerinv_sym import derive; derive().equation(30)")
    assert (output.output_type, output.ename) == ("error", "InputError")
    assert output.traceback == ["InputError: the equation number must be 1 to 29, not 30"]
