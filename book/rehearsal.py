"""Running cells with only the page's packages, to learn which of them can be live."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import nbformat

from book.python_bundle import zip_packages

Request = Reply = dict[str, Any]
Ask = Callable[[Iterable[Request]], list[Reply]]
_WORKER = """
import json, site, sys
site.sethelper()
sys.path.append(sys.argv[1])
from powerinv_sym.course.web import respond
print(json.dumps([json.loads(respond(json.dumps(each))) for each in json.load(sys.stdin)]))
"""


class Cell(NamedTuple):
    """A notebook's code cell. If it is live, `checksum` is that of the HTML that it gives."""

    source: str
    checksum: int | None = None


@contextmanager
def like_the_page() -> Iterator[Ask]:
    """Yield a function that puts requests to a new CPython, which has only the page's packages."""
    with TemporaryDirectory() as folder:
        zip_packages(Path(folder, "packages.zip"))
        shutil.unpack_archive(Path(folder, "packages.zip"), folder)
        yield partial(_ask, folder)


def _ask(packages: str, requests: Iterable[Request]) -> list[Reply]:
    """Send the requests to a new Python that sees only the folder `packages`, for its replies."""
    with TemporaryDirectory() as home:  # For the record of progress, and for IPython's settings.
        printed = subprocess.check_output(
            [sys.executable, "-I", "-S", "-c", _WORKER, packages],
            input=json.dumps([*requests]).encode(),
            cwd=home,
            env=os.environ | {"IPYTHONDIR": home, "JUPYTER_DATA_DIR": home},
        )
    return json.loads(printed)


def code_cells(notebook: Path) -> list[nbformat.NotebookNode]:
    return [cell for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]


def rehearse(notebooks: Iterable[Path]) -> Mapping[str, list[Cell]]:
    """Run each notebook as the page would, and return its code cells by the notebook's name."""
    with like_the_page() as ask, ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(pool.map(lambda path: (path.stem, cells_of(path, ask)), notebooks))


def cells_of(notebook: Path, ask: Ask) -> list[Cell]:
    """Run a notebook's cells as the page would, and give each live one its checksum.

    A cell is live unless it draws, lacks a library, or needs a variable of one that does.
    """
    stored, cells, has_lacked = code_cells(notebook), [], False
    replies = ask({"tool": "run", "source": cell.source} for cell in stored)
    for cell, reply in zip(stored, replies, strict=True):
        draws = any("image/png" in output.get("data", ()) for output in cell.outputs)
        has_lacked |= reply["error"] == "ModuleNotFoundError"
        if draws or (has_lacked and reply["error"] in ("ModuleNotFoundError", "NameError")):
            cells.append(Cell(cell.source))
        elif reply["error"]:
            raise RuntimeError(f"{notebook.name}: {reply['outputs'][-1]}, in\n{cell.source}")
        else:
            cells.append(Cell(cell.source, reply["checksum"]))
    return cells
