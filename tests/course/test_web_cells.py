"""The book's cells, run in a CPython that has only the page's packages."""

import nbformat
import pytest

from book.rehearsal import cells_of, like_the_page

IMPORTS = """
import numpy as np, sympy as sp
from powerinv_sym.course import exercise, figure, progress
from powerinv_sym.symbols import D, k
"""
SHOWN = {
    "k**2": r'<div class="math">\[\displaystyle k^{2}\]</div>',
    "print('<b>'); [k]": '<pre class="stdout">&lt;b&gt;\n</pre><pre>[k]</pre>',
    "k;": "",
    "from IPython.display import Markdown\nMarkdown('$a<b$')": r'<span class="math">\(a&lt;b\)',
    "y = 0\n1 / y": '<pre class="error">ZeroDivisionError in line 2: division by zero</pre>',
    "def f(:": "SyntaxError in line 1",
    "if k:\n    k\n  k": "IndentationError in line 3",
    "import nothing_like_it": "No module named &#x27;nothing_like_it&#x27;",
    "np.ones(3)": "This needs numpy, which the page does not have. It runs in Jupyter.",
    "figure('level')": "It runs in Jupyter.",
    "k ^ 2.5": "a power is written with **",
    "for line in range(10**5): print(line)": "The rest is left out",
    "for line in range(300): display(line)": "The rest is left out",
    "raise ValueError('long ' * 10**5)": "long  …</pre>",
    "!pip install numpy": "cannot install a package",
    "%pip install numpy": "cannot install a package",
    "raise sp.SympifyError(7)": "SympifyError in line 1: 7<",
    "from IPython.display import clear_output\nprint(1); clear_output()": "",
    "from IPython.display import Latex\nLatex('So $k$.')": r'So <span class="math">\(k\)</span>.',
    "D = 40": "Careful: D has been given a new value",
}
TYPED = {
    "150": True,
    'answer = "600/4"': True,
    "600": False,
    "  ": None,
    "sp.Integer(600).subs(k, 4)": None,
    "[ran := 150][0]": None,
    "'); ran = 1; ('": None,
}
SHOP = {"tool": "solve", "D": "40", "tau": "1", "n": "3", "h": "4", "w": "2", "A": "600"}


def running(source, **more):
    return {"tool": "run", "source": source, **more}


@pytest.fixture(scope="module")
def ask():
    with like_the_page() as function:
        yield function


@pytest.fixture(scope="module")
def replies(ask):
    """To all the requests, which go to one Python."""
    requests = {source: running(source) for source in (IMPORTS, *SHOWN)}
    requests |= {text: {"tool": "mark", "id": "weekly-orders", "answer": text} for text in TYPED}
    requests["ran"] = running("ran")
    requests["progress"] = running("progress(1)", progress={"half-time": True, "fit-index": False})
    return dict(zip(requests, ask(requests.values()), strict=True))


@pytest.mark.slow
def test_importing_a_library_that_is_absent_does_not_stop_a_cell(replies):
    assert (replies[IMPORTS]["error"], replies[IMPORTS]["html"]) == (None, "")


@pytest.mark.parametrize("source", SHOWN)
def test_a_cells_outputs_are_rendered_for_the_page(replies, source):
    html = replies[source]["html"]
    assert SHOWN[source] in html if SHOWN[source] else html == ""
    assert len(html) < 60_000


def test_a_plain_box_is_marked_and_never_run(replies):
    assert {text: replies[text]["right"] for text in TYPED} == TYPED
    assert "looks like Python" in replies["sp.Integer(600).subs(k, 4)"]["text"]
    assert replies["ran"]["error"] == "NameError"


def test_progress_passes_between_the_page_and_python(replies):
    assert "1 of 4 solved" in replies["progress"]["html"]
    solved = {"weekly-orders": True, "half-time": True, "fit-index": False}
    assert replies["progress"]["progress"] == solved


def test_every_model_is_solved_and_drawn_without_numpy(ask):
    models = ({}, {"rate": "100"}, {"decay": "0.1"}, {"decay": "t/10"}, {"continuous": "on"})
    models += ({"random": "on"}, {"random": "on", "D": "2000", "sd": "300", "lead_time": "1"})
    assert all(reply["curve"] for reply in ask(SHOP | model for model in models))


def notebook_of(path, *sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path / "a.ipynb")
    return path / "a.ipynb"


def test_a_cell_is_live_unless_it_rests_on_an_absent_library(ask, tmp_path):
    notebook = notebook_of(tmp_path, "import numpy", "ones = numpy.ones(2)", "sum(ones)", "1 + 1")
    live = [cell.checksum is not None for cell in cells_of(notebook, ask)]
    assert live == [True, False, False, True]


def test_a_cells_error_other_than_an_absent_library_stops_the_build(ask, tmp_path):
    with pytest.raises(RuntimeError, match="NameError"):
        cells_of(notebook_of(tmp_path, "undefined"), ask)
