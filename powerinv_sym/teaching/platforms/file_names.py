"""Moodle and Canvas: who a downloaded file is from, and the zips that they take back.

The forms of the names are those of Moodle's `importziplib.php`, and of Canvas's `content_zipper.rb`
and `infer_comment_context_from_filename`.
"""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import NamedTuple

from powerinv_sym.teaching.files import slug

MOODLE, CANVAS = "Moodle", "Canvas"
_MOODLE = re.compile(r"(?:^|/)(?P<name>[^/]*)_(?P<id>\d+)_assignsubmission_")
_CANVAS_END = r"_(?:\d+_|text\.html|link\.html)[^/]*$"
# Canvas puts a name in lower case and keeps its underscores. The first bare number is the id.
_CANVAS_NAME = r"(?P<name>[^/_]*(?:_(?!\d+_)[^/_A-Z]*)*?)"
_CANVAS = re.compile(rf"(?:^|/){_CANVAS_NAME}(?P<late>_LATE|_late)?_(?P<id>\d+){_CANVAS_END}")
_CANVAS_ANONYMOUS = re.compile(rf"(?:^|/)(?P<late>LATE_|late_)?anon_[A-Za-z0-9]+{_CANVAS_END}")
_DATE = re.compile(r"20\d\d(?:[01]\d[0-3]\d)?|0\d")


class Sender(NamedTuple):
    """A student, as a platform names them. Anonymous grading in Canvas gives no name and no id."""

    platform: str
    name: str
    id: str
    is_late: bool = False


def sender_of(path: str) -> Sender | None:
    """Read the sender from a path in Moodle's or Canvas's download. Return None for other paths."""
    if found := _MOODLE.search(path):
        return Sender(MOODLE, found["name"], id_in(found["id"]))
    if found := _CANVAS_ANONYMOUS.search(path):
        return Sender(CANVAS, "", "", bool(found["late"]))
    if found := _CANVAS.search(path):
        return Sender(CANVAS, found["name"], id_in(found["id"]), bool(found["late"]))
    return None


def may_be_a_date(path: str) -> bool:
    """Tell whether what looks like Canvas's id in a path may be a date: hw_2026_10_final.ipynb."""
    found = None if _MOODLE.search(path) else _CANVAS.search(path)
    if found is None or _CANVAS_ANONYMOUS.search(path):
        return False
    return bool(_DATE.fullmatch(found["id"]) or re.search(r"_\d+_\d+_20\d\d(?!\d)", found[0]))


def id_in(cell: str) -> str:
    """Extract the platform's number for a student from a cell such as "Participant 7000"."""
    found = re.search(r"[0-9]+", cell)
    return (found[0].lstrip("0") or "0") if found else ""


def moodle_feedback_name(student: str, id: str, file: str) -> str:
    """Name a file so that Moodle's upload of feedback files gives it to this participant."""
    return f"{slug(student)}_{id}_assignsubmission_file_{file}"


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    """Build a zip of these files. The same files always give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, file, zipfile.ZIP_DEFLATED)
    return content.getvalue()
