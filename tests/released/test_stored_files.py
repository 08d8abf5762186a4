"""What users stored with a release opens whole. Each folder was written by the commit it names.

The students and their answers are invented. The submission is a notebook, kept as .json so that
no tool takes it for one of ours.
"""

import csv
import shutil
import zipfile
from pathlib import Path

import pytest

from powerinv_sym.cli import main
from powerinv_sym.course import progress
from powerinv_sym.course.exercises import record

HERE = Path(__file__).parent
every_release = pytest.mark.parametrize("release", ["b56f0ad", "d81f559", "0f93431"])


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def mark(release, folder):
    submission = shutil.copy(HERE / release / "submission.json", folder / "submission.ipynb")
    words = ["mark", submission, "--key", HERE / release / "answer_key.json", "--out", folder]
    assert main([*map(str, words)]) == 0


@every_release
def test_a_released_key_gives_its_submission_the_same_marks(release, tmp_path):
    mark(release, tmp_path)
    assert rows(tmp_path / "marks.csv") == rows(HERE / release / "marks.csv")
    assert [row["total"] for row in rows(tmp_path / "marks.csv")] == ["31", ""]


@pytest.mark.parametrize("release", ["d81f559", "0f93431"])
def test_the_ids_in_a_key_of_format_2_still_address_the_feedback(release, tmp_path):
    mark(release, tmp_path)
    with zipfile.ZipFile(tmp_path / "moodle_feedback.zip") as archive:
        (name,) = archive.namelist()
    assert name.startswith("Student-One_11_assignsubmission_file_")


@every_release
@pytest.mark.keeps_progress
def test_a_released_record_of_progress_is_read(release, tmp_path, monkeypatch):
    shutil.copy(HERE / release / "progress.jsonl", tmp_path / ".powerinv-progress.jsonl")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(record, "running_shell", lambda: None)
    assert record.solved_by_exercise() == {"last-quarter": True, "half-time": False}
    assert "Chapter 1: 1 of" in progress(1).title
