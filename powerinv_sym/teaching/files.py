"""Writing an instructor's files. If any of them exists, none is written."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path

import nbformat

from powerinv_sym.course.handout import make_folder, write_new
from powerinv_sym.errors import InputError
from powerinv_sym.system_text import system_path

Cell = tuple[str, str]  # "markdown" or "code", and the source.


def notebook_bytes(cells: Sequence[Cell]) -> bytes:
    """Build a notebook file from these cells. The same cells always give the same bytes."""
    makers = {"markdown": nbformat.v4.new_markdown_cell, "code": nbformat.v4.new_code_cell}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    made = [makers[kind](source, id=f"cell-{i}") for i, (kind, source) in enumerate(cells)]
    written = nbformat.v4.new_notebook(cells=made, metadata={"kernelspec": kernel})
    return (nbformat.writes(written) + "\n").encode()


def slug(name: str, longest: int = 40) -> str:
    """Reduce a name to letters, digits and hyphens, for use in a file's name on any system."""
    letters = unicodedata.normalize("NFC", name)
    return "-".join(re.findall(r"[^\W_]+", letters))[:longest].strip("-") or "student"


def require_new_paths(paths: Sequence[Path]) -> None:
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        raise InputError(f"{taken[0]} exists, so nothing was written; name another folder")


def write_all(files: Mapping[Path, bytes]) -> None:
    """Write each file, and the folders that it needs."""
    files = {system_path(path): content for path, content in files.items()}
    require_new_paths([*files])
    for path, content in files.items():
        make_folder(path.parent)
        if not write_new(path, content):
            raise InputError(f"{path} appeared while the others were being written, and was kept")
