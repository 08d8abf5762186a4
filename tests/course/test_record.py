import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from powerinv_sym.course import exercise, progress
from powerinv_sym.course.exercises import record

pytestmark = pytest.mark.keeps_progress


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    (tmp_path / "course").mkdir()
    monkeypatch.chdir(tmp_path / "course")
    monkeypatch.setattr(record, "running_shell", lambda: None)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "course" / record.NAME


def test_another_process_sees_the_progress_of_this_folder_alone(tmp_path):
    exercise("last-quarter", 17.5)
    exercise("last-quarter", 3)
    program = "from powerinv_sym.course import progress; print(progress(1).title)"
    for folder, count in ((tmp_path / "course", 1), (tmp_path, 0)):
        seen = subprocess.check_output([sys.executable, "-c", program], cwd=folder, text=True)
        assert f"{count} of 4 solved" in seen


@pytest.mark.parametrize(
    "damage", [b'{"format": 1, "exer', b"\xff\x00" * 9, b"[" * 10**5, b'{"format": 2}\n3'], ids=len
)
def test_a_damaged_line_of_the_record_loses_no_other_and_is_left_as_it_is(file, damage):
    exercise("last-quarter", 17.5)
    file.write_bytes(before := file.read_bytes() + damage)
    exercise("half-time", "tau/2^n")
    assert "2 of 4" in progress(1).title
    assert file.read_bytes().startswith(before)


def test_a_record_that_cannot_be_written_is_kept_among_the_users_own_files(file, tmp_path):
    file.mkdir()  # Which stops root too, as a read-only folder would not.
    exercise("last-quarter", 17.5)
    assert not record._unsaved
    assert "1 of 4" in progress(1).title


def test_with_nowhere_to_write_the_session_still_counts(file, tmp_path):
    file.mkdir()
    (tmp_path / "data").write_text("")
    assert str(exercise("last-quarter", 17.5)) == "✓ Right."
    assert "1 of 4" in progress(1).title


def test_writers_at_the_same_time_lose_nothing():
    names = [f"exercise-{number}" for number in range(200)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: record.add(name, True), names))
    assert record.solved_by_exercise() == dict.fromkeys(names, True)
