"""What nbval cannot see: that each notebook is stored whole, and reads well without a kernel."""

import re

import pytest
from stored import CODE, NOTEBOOKS

from powerinv_sym.course.exercises.marking import CHAPTERS, EXERCISES
from powerinv_sym.course.figures.view import WIDGET_VIEW

every_notebook = pytest.mark.parametrize("name", NOTEBOOKS)


def code_cells(name):
    return [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]


def prose(name):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == "markdown")


def test_there_are_twelve_chapters():
    assert [int(name[:2]) for name in NOTEBOOKS] == list(range(12))


@every_notebook
def test_it_is_stored_from_one_clean_run_with_no_cell_exempt(name):
    cells = code_cells(name)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        assert set(cell.metadata.get("tags", [])) <= {"exercise"}
        assert "nbval" not in cell.source.lower()
        assert not any(o.output_type == "error" or o.get("name") == "stderr" for o in cell.outputs)


@every_notebook
def test_each_figure_shows_without_a_kernel(name):
    assert "widgets" not in NOTEBOOKS[name].metadata
    figures = [cell for cell in code_cells(name) if cell.source.startswith("figure(")]
    assert figures
    for cell in figures:
        (output,) = cell.outputs
        assert WIDGET_VIEW not in output.data
        assert "text/markdown" in output.data or output.metadata["image/png"]["alt"]


@every_notebook
def test_its_exercises_are_the_banks_tagged_and_unanswered(name):
    cells = [cell for cell in code_cells(name) if "exercise" in cell.metadata.get("tags", [])]
    ids = re.findall(r'exercise\("(.*?)"', "".join(CODE[name]))
    assert ids == [entry.id for entry in CHAPTERS.get(int(name[:2]), [])]
    assert len(cells) == len(ids) >= {"00": 1, "08": 0}.get(name[:2], 3)
    for id, cell in zip(ids, cells, strict=True):
        assert f"**Exercise: {EXERCISES[id].title}.**" in prose(name)
        assert cell.outputs[0].data["text/plain"].startswith("When you are ready")


@every_notebook
def test_its_links_lead_to_chapters_and_its_maths_is_between_dollars(name):
    links = re.findall(r"\]\((.*?)\.ipynb\)", prose(name))
    assert links
    assert set(links) <= set(NOTEBOOKS)
    assert not re.search(r"\\\(|\\\[|\\begin", prose(name))
    assert prose(name).count("$") % 2 == 0


def test_every_derived_equation_is_confirmed_in_a_chapter():
    code = "".join(cell for cells in CODE.values() for cell in cells)
    assert set(map(int, re.findall(r"confirm\((\d+)", code))) == set(range(2, 30))
