"""The record of a student's progress, kept in the course's folder.

It is a file of JSON lines, {"format": 1, "exercise": id, "solved": true}, that is only ever added
to. So two open chapters cannot undo each other, and damage costs no more than the line it is in.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from jupyter_core.paths import jupyter_data_dir

from powerinv_sym.course.rebinding import running_shell

NAME = ".powerinv-progress.jsonl"
_FORMAT = 1
_unsaved: dict[str, bool] = {}


def _record_paths() -> list[Path]:
    """List the record's file, and a second in the user's own folder in case it is not writable."""
    try:  # Where the kernel started, which is the notebook's folder even after a %cd.
        folder = Path(getattr(running_shell(), "starting_dir", None) or Path.cwd()).resolve()
    except OSError:
        return []
    digest = hashlib.sha256(bytes(folder)).hexdigest()[:16]
    return [folder / NAME, Path(jupyter_data_dir(), "powerinv", f"progress-{digest}.jsonl")]


def _read_attempts(file: Path) -> Iterator[tuple[str, bool]]:
    """Yield (exercise id, solved) for each readable line of a record's file."""
    with suppress(OSError):
        if not file.is_file():
            return
        for line in file.read_bytes().splitlines():
            with suppress(ValueError, LookupError, TypeError, RecursionError):
                if (entry := json.loads(line))["format"] == _FORMAT:
                    yield str(entry["exercise"]), entry["solved"] is True


def solved_by_exercise() -> dict[str, bool]:
    """Map the id of each exercise that has been tried to whether it has ever been solved."""
    entries = list(_unsaved.items())
    for file in _record_paths():
        entries += _read_attempts(file)
    ever_solved = {id for id, solved in entries if solved}
    return {id: id in ever_solved for id, _ in entries}


def add(id: str, solved: bool) -> None:
    """Add an attempt at an exercise to the record, unless that changes nothing. It never raises."""
    if solved_by_exercise().get(id) in (True, solved):
        return
    # The first newline ends any line that was cut short.
    line = "\n" + json.dumps({"format": _FORMAT, "exercise": id, "solved": solved}) + "\n"
    for file in _record_paths():
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            with file.open("ab") as record:
                record.write(line.encode())
            if solved_by_exercise().get(id) == solved:
                return
    _unsaved[id] = solved
