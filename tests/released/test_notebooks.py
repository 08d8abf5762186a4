"""Students keep their copies of the notebooks. Those of each release must run on this package."""

import subprocess
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

pytestmark = pytest.mark.release
# The commit of each release, and how many chapters it had.
RELEASES = {"2e825ab": 12, "b56f0ad": 15, "d81f559": 17}


def git(*words):
    try:
        return subprocess.check_output(["git", *words], cwd=Path(__file__).parents[2])
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the released notebooks are in git's history: run git fetch --unshallow")


@pytest.mark.parametrize(
    ("commit", "chapter"), [(c, n) for c, count in RELEASES.items() for n in range(count)]
)
def test_a_released_notebook_runs_with_no_error_or_warning(commit, chapter, tmp_path):
    files = git("ls-tree", "--name-only", commit, "notebooks/").decode().split()
    paths = [path for path in files if path.endswith(".ipynb")]
    assert len(paths) == RELEASES[commit]
    notebook = nbformat.reads(git("show", f"{commit}:{paths[chapter]}").decode(), as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    stored = [bool(cell.outputs) for cell in cells]
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    for cell, has_output in zip(cells, stored, strict=True):
        assert bool(cell.outputs) == has_output, cell.source
        assert not any(output.get("name") == "stderr" for output in cell.outputs), cell.source
