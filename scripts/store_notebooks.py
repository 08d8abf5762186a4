"""Re-run the notebooks and store them with their outputs.

python scripts/store_notebooks.py [NOTEBOOK ...]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

from powerinv_sym.course.stale_widgets import drop_widgets

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def store(path: Path) -> None:
    """Run one notebook from an empty folder. It is written back only if every cell succeeds."""
    notebook = nbformat.read(path, as_version=4)
    with TemporaryDirectory() as folder:
        options = {"timeout": 120, "record_timing": False, "store_widget_state": False}
        resources = {"metadata": {"path": folder}}
        NotebookClient(notebook, resources=resources, coalesce_streams=True, **options).execute()
    # Without the Python version, so that a notebook does not change with its maintainer.
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    drop_widgets(notebook)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        # A count of progress, which only a slow run shows, leaves an empty output.
        cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for output in cell.outputs:
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata["mystnb"] = {"image": {"alt": alt}}
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(NOTEBOOKS.glob("*.ipynb")):
        store(Path(name))
        print(f"Stored {Path(name).name}")
