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
    """Who the path says that a file is from, if it has the form of a platform's download."""
    if found := _MOODLE.search(path):
        return Sender(MOODLE, found["name"], id_in(found["id"]))
    if found := _CANVAS_ANONYMOUS.search(path):
        return Sender(CANVAS, "", "", bool(found["late"]))
    if found := _CANVAS.search(path):
        return Sender(CANVAS, found["name"], id_in(found["id"]), bool(found["late"]))
    return None


def may_be_a_date(path: str) -> bool:
    """Whether a name of Canvas's form might be a student's own, as hw_2026_10_final.ipynb is."""
    found = None if _MOODLE.search(path) else _CANVAS.search(path)
    if found is None or _CANVAS_ANONYMOUS.search(path):
        return False
    return bool(_DATE.fullmatch(found["id"]) or re.search(r"_\d+_\d+_20\d\d(?!\d)", found[0]))


def id_in(cell: str) -> str:
    """The platform's number for a student, from a cell such as "Participant 7000"."""
    found = re.search(r"[0-9]+", cell)
    return (found[0].lstrip("0") or "0") if found else ""


def moodle_name(student: str, id: str, file: str) -> str:
    """The name under which Moodle's upload of feedback files gives `file` to this participant."""
    return f"{slug(student)}_{id}_assignsubmission_file_{file}"


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip of these files, the same bytes every time."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, file, zipfile.ZIP_DEFLATED)
    return content.getvalue()
