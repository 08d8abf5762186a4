"""What nbval cannot see: that each notebook is stored whole, and reads well without a kernel."""

import re
from base64 import b64decode
from io import BytesIO

import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbconvert import SlidesExporter
from PIL import Image
from scipy.ndimage import gaussian_filter
from stored import CHAPTER_NAMES, CODE, NOTEBOOKS
from sweeps import sweep

from powerinv_sym import ContinuousCycle, Parameters
from powerinv_sym.course import figure
from powerinv_sym.course.exercises.marking import CHAPTERS, EXERCISES
from powerinv_sym.course.stale_widgets import WIDGET_VIEW

LECTURES = [name for name in CHAPTER_NAMES if int(name[:2]) in (*range(8), 9, 17, 18)]
every_notebook = pytest.mark.parametrize("name", NOTEBOOKS)
every_chapter = pytest.mark.parametrize("name", CHAPTER_NAMES)


def code_cells(name):
    return [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def prose(name):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == "markdown")


def test_there_are_twenty_chapters():
    assert [int(name[:2]) for name in CHAPTER_NAMES] == list(range(20))


@every_notebook
def test_a_notebook_is_stored_from_one_clean_run_with_no_cell_exempt(name):
    cells = code_cells(name)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        assert set(cell.metadata.get("tags", [])) <= {"exercise"}
        assert "nbval" not in cell.source.lower()
        assert not any(o.output_type == "error" or o.get("name") == "stderr" for o in cell.outputs)
        assert "Careful:" not in str(cell.outputs)


@every_notebook
def test_no_stored_output_shows_the_last_digits_of_a_float(name):
    """They differ between machines, and between releases of Python."""
    outputs = [output for cell in code_cells(name) for output in cell.outputs]
    texts = [output.get("text") or output.data.get("text/plain", "") for output in outputs]
    assert re.findall(r"(?:\d\.?){11,}|\de-1[3-9]", "\n".join(texts)) == []


@every_chapter
def test_each_figure_shows_without_a_kernel(name):
    assert "widgets" not in NOTEBOOKS[name].metadata
    figures = [cell for cell in code_cells(name) if 'figure("' in cell.source]
    assert figures
    for cell in figures:
        (output,) = cell.outputs
        assert WIDGET_VIEW not in output.data
        assert "text/markdown" in output.data or output.metadata["image/png"]["alt"]


@every_chapter
def test_a_notebook_has_its_chapters_exercises_tagged_and_unanswered(name):
    cells = [cell for cell in code_cells(name) if "exercise" in cell.metadata.get("tags", [])]
    ids = re.findall(r'exercise\("(.*?)"', "".join(CODE[name]))
    assert ids == [entry.id for entry in CHAPTERS.get(int(name[:2]), [])]
    assert len(cells) == len(ids) >= 3
    for id, cell in zip(ids, cells, strict=True):
        assert f"**Exercise: {EXERCISES[id].title}.**" in prose(name)
        assert cell.outputs[0].data["text/plain"].startswith("When you are ready")


@every_notebook
def test_a_notebooks_links_lead_to_chapters_and_its_maths_is_between_dollars(name):
    links = re.findall(r"\]\((.*?)\.ipynb\)", prose(name))
    assert links
    assert set(links) <= set(NOTEBOOKS)
    assert not re.search(r"\\\(|\\\[|\\begin", prose(name))
    assert prose(name).count("$") % 2 == 0


@every_notebook
def test_a_formula_in_a_quotation_stays_on_one_line(name):
    """JupyterLab would typeset the next line's ">" as part of the formula."""
    formulas = re.findall(r"\$\$.*?\$\$|\$.*?\$", prose(name), re.DOTALL)
    assert [formula for formula in formulas if "\n>" in formula] == []


@every_chapter
def test_a_chapter_has_few_imports_and_ends_with_a_few_lines_to_remember(name):
    assert len(CODE[name][0].splitlines()) <= 12
    (points,) = re.findall(r"## To remember\n\n((?:- .*\n?)+)", prose(name))
    assert 3 <= len(points.splitlines()) <= 5


@pytest.mark.parametrize("name", CHAPTER_NAMES[17:19])
def test_the_route_on_inventory_refers_to_no_chapter_outside_it(name):
    numbers = re.findall(r"[Cc]hapters? (\d+)", prose(name))
    assert set(map(int, numbers)) <= {0, 1, 2, 3, 17, 18}


def test_every_derived_equation_is_confirmed_in_a_chapter():
    """Problem (13) only repeats the formula (12)."""
    code = "".join(cell for cells in CODE.values() for cell in cells)
    assert set(map(int, re.findall(r"confirm\((\d+)", code))) == set(range(2, 30)) - {13}


def ink(png):
    return np.asarray(Image.open(BytesIO(png)).convert("L"), dtype=float)


@pytest.mark.slow
@every_notebook
def test_no_stored_picture_is_out_of_date(name):
    for cell in code_cells(name):
        if 'figure("' in cell.source and (stored := cell.outputs[0].data.get("image/png")):
            names = {"figure": figure, "Parameters": Parameters, "ContinuousCycle": ContinuousCycle}
            stated = r"(?ms)^\w+ = (?:Parameters|ContinuousCycle)\(.*?\)$"
            last = cell.source.splitlines()[-1]
            for statement in re.findall(stated, "\n".join(CODE[name])):
                if re.search(rf"={statement.split()[0]}\b", last):  # Its shop, or its model.
                    exec(statement, names)
            old, new = b64decode(stored), eval(last, names).still
            difference = ink(old) - ink(new)
            # Another matplotlib sets its letters a little differently, so compare through a blur.
            same_maker = len({Image.open(BytesIO(png)).info["Software"] for png in (old, new)}) == 1
            blur, most = (2, 12) if same_maker else (8, 20)
            assert abs(gaussian_filter(difference, blur)).max() < most, f"store {name} again"


@every_chapter
def test_the_answer_to_each_prediction_is_folded(name):
    cells = NOTEBOOKS[name].cells
    asked = [place for place, cell in enumerate(cells) if "**Predict, then try.**" in cell.source]
    assert asked
    assert all(cells[place + 2].source.startswith("<details>") for place in asked)


@pytest.mark.parametrize("name", sweep(LECTURES, quick=LECTURES[:1]))
def test_a_chapter_for_a_class_is_a_lecture_of_short_slides(name):
    cells = NOTEBOOKS[name].cells
    marks = [cell.metadata.get("slideshow", {}).get("slide_type") for cell in cells]
    assert marks[0] == "slide"
    assert set(marks) <= {"slide", "fragment", "-", "skip", "notes"}
    for cell, mark in zip(cells, marks, strict=True):
        if cell.cell_type == "markdown" and cell.source.startswith(("## ", "**Exercise")):
            assert mark in ("slide", "skip")
    page, _ = SlidesExporter().from_notebook_node(NOTEBOOKS[name])
    slides = BeautifulSoup(page, "html.parser").select("section > section")
    assert len(slides) == marks.count("slide") > 10
    for slide in slides:
        for notes in slide.select("aside.notes"):
            notes.decompose()
        assert not slide.select("details")
        assert not re.search(r"run\s+the\s+cell|[Rr]eplace\s+the\s+(three )?dots", slide.get_text())
    assert max(len(slide.select(".jp-Cell")) for slide in slides) <= 8


def shown_after(id):
    """The text, code and results below an exercise, without their spaces or other exercises."""
    (cells,) = (NOTEBOOKS[name].cells for name in CODE if f'exercise("{id}"' in "".join(CODE[name]))
    place = next(place for place, cell in enumerate(cells) if f'exercise("{id}"' in cell.source)
    others = [cell for cell in cells[place:] if "exercise(" not in cell.source]
    outputs = [output.get("data", {}) for cell in others for output in cell.get("outputs", [])]
    texts = [cell.source for cell in others] + [data.get("text/plain", "") for data in outputs]
    return "".join(texts).replace(" ", "")


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("triangle-height", r"kD\(1-\\rho\)|k\*D\*\(1-rho\)|D\*k\*\(1-rho\)"),
        ("one-sale", r"exp\(t\*theta\)-1"),
    ],
)
def test_an_answer_is_not_printed_below_its_exercise(id, answer):
    assert not re.search(answer, shown_after(id))


@every_chapter
def test_no_chapter_reaches_into_sympys_expression_tree(name):
    assert not re.search(r"\.(atoms|xreplace)\(|\.args\[", "".join(CODE[name]))


@pytest.mark.parametrize(
    "name", ["02_inventory_level", "03_cost", "06_algorithm", "09_exact_method"]
)
def test_the_text_uses_the_tools_that_its_reader_writes_and_leaves_their_names_alone(name):
    code = "\n".join(CODE[name])
    tools = re.findall(r"(\w+) = yours_or_ours\(\s*\"(.*?)\", (\w+)", code)
    assert tools
    for given, id, written in tools:
        assert given != written == EXERCISES[id].worked.__name__
        assert f"{given}(" in code + prose(name)
