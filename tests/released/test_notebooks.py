"""Students keep their copies of the notebooks. Those of each release must run on this package."""

import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

# The commit of each release, and how many notebooks it had.
RELEASES = {"2e825ab": 12, "b56f0ad": 15, "d81f559": 17, "0f93431": 20}


@pytest.fixture
def git(require):
    def run(*words):
        require(shutil.which("git"), "git is not on the PATH")
        done = subprocess.run(["git", *words], cwd=Path(__file__).parents[2], capture_output=True)
        advice = "In a shallow clone, run git fetch --unshallow."
        require(done.returncode == 0, f"git said: {done.stderr.decode(errors='replace')}{advice}")
        return done.stdout

    return run


@pytest.mark.parametrize(
    ("setting", "outcome"), [("1", pytest.fail.Exception), ("", pytest.skip.Exception)]
)
def test_a_failure_of_git_is_named_and_is_no_skip_in_ci(git, monkeypatch, setting, outcome):
    monkeypatch.setenv("POWERINV_REQUIRE_ALL", setting)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception), match="git ") as caught:
        git("show", "no-such-commit")
    assert caught.type is outcome


@pytest.mark.release
@pytest.mark.parametrize(
    ("commit", "chapter"), [(c, n) for c, count in RELEASES.items() for n in range(count)]
)
def test_a_released_notebook_runs_with_no_error_or_warning(git, commit, chapter, tmp_path):
    files = git("ls-tree", "--name-only", commit, "notebooks/").decode().split()
    paths = [path for path in files if path.endswith(".ipynb")]
    assert len(paths) == RELEASES[commit]
    notebook = nbformat.reads(git("show", f"{commit}:{paths[chapter]}").decode(), as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    stored = [bool(cell.outputs) for cell in cells]
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    for cell, has_output in zip(cells, stored, strict=True):
        assert bool(cell.outputs) == has_output, cell.source
        warned = [output.text for output in cell.outputs if output.get("name") == "stderr"]
        # One cell has an sd that moves the mean by 1.2%, which it is right to say.
        assert all("the mean demand is 40.48" in text for text in warned), cell.source
