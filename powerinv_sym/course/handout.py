"""Copying the notebooks out for a student. No file that exists is ever written to."""

import json
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from powerinv_sym.errors import InputError

_PACKAGE = Path(__file__).parents[1]


def course_notebooks() -> list[Path]:
    """List the chapters in order, from inside the installed package or beside it in a checkout."""
    packaged = sorted((_PACKAGE / "notebooks").glob("*.ipynb"))
    return packaged or sorted((_PACKAGE.parent / "notebooks").glob("*.ipynb"))


@dataclass(frozen=True)
class Handout:
    """The names of the chapters that were `added`, and of those kept that are `different`."""

    folder: Path
    first: Path
    added: list[str]
    different: list[str]


def make_folder(folder: str | PathLike[str]) -> Path:
    """Create a folder if it does not exist, and return its path."""
    path = Path(folder).expanduser()
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "a file has that name" if path.exists() else error.strerror
        raise InputError(f"cannot use the folder {path}: {cause}") from None
    return path


def write_new(path: Path, content: bytes) -> bool:
    """Write a file unless something has that name already. Return whether it was written."""
    try:
        file = path.open("xb")
    except OSError as error:
        if isinstance(error, FileExistsError) or path.exists():
            return False
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        with file:
            file.write(content)
    except OSError as error:
        path.unlink()  # Half a notebook would be kept next time as the student's own.
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return True


def _cell_sources(path: Path) -> list[str] | None:
    """Return the text of a notebook's cells without their outputs, or None if it is unreadable."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return [source for cell in cells if (source := "".join(cell["source"]).strip())]
    except (OSError, ValueError, LookupError, TypeError):
        return None


def copy_course(folder: str | PathLike[str]) -> Handout:
    """Add to `folder` each chapter that it lacks."""
    target, chapters = make_folder(folder), course_notebooks()
    added, different = [], []
    for chapter in chapters:
        copy = target / chapter.name
        if write_new(copy, chapter.read_bytes()):
            added.append(chapter.name)
        elif _cell_sources(copy) != _cell_sources(chapter):
            different.append(chapter.name)
    return Handout(target, target / chapters[0].name, added, different)
