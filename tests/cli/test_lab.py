import json
import os
import subprocess
import sys

import pytest
from stored import NOTEBOOKS

from powerinv_sym.cli import main
from powerinv_sym.course import launch

FIRST, SECOND, *_, LAST = (f"{name}.ipynb" for name in NOTEBOOKS)


def test_lab_copies_the_course_to_the_default_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["lab", "--copy-only"]) == 0
    assert sorted(path.stem for path in (tmp_path / "powerinv-course").iterdir()) == [*NOTEBOOKS]


def test_an_upgrade_adds_chapters_keeps_every_file_and_says_which_differ(tmp_path, capsys):
    main(["lab", str(tmp_path), "--copy-only"])
    (tmp_path / LAST).unlink()
    (tmp_path / FIRST).write_text("my work, not even JSON")
    only_run = json.loads((tmp_path / SECOND).read_bytes()) | {"metadata": {}}
    (tmp_path / SECOND).write_text(json.dumps(only_run))
    (tmp_path / "notes.txt").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    capsys.readouterr()
    assert main(["lab", "--copy-only", str(tmp_path)]) == 0
    out = capsys.readouterr().out
    assert {path: path.read_bytes() for path in before} == before
    assert (tmp_path / LAST).exists()
    assert "added: 1" in out
    assert FIRST in out
    assert SECOND not in out


def test_an_old_copy_keeps_the_numbered_reference_that_its_chapters_link_to(tmp_path):
    (tmp_path / "16_reference.ipynb").write_text("my notes")
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert (tmp_path / "16_reference.ipynb").read_text() == "my notes"
    assert max(tmp_path.iterdir()).name == LAST == "review.ipynb"


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "course").write_text("mine")
    assert main(["lab", str(tmp_path / "course"), "--copy-only"]) == 2
    assert "a file has that name" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "folder", "options"),
    [
        (["--port", "8899"], "powerinv-course", ["--port", "8899"]),
        (["--no-browser", "mine", "--port=1"], "mine", ["--no-browser", "--port=1"]),
        (["--custom-css", "mine"], "mine", ["--custom-css"]),
        (["mine", "--ip", "127.0.0.1"], "mine", ["--ip", "127.0.0.1"]),
    ],
)
def test_other_options_go_to_jupyterlab(tmp_path, monkeypatch, words, folder, options):
    monkeypatch.chdir(tmp_path)
    calls = []
    monkeypatch.setattr(launch, "launch", lambda first, given: calls.append((first, given)))
    assert main(["lab", *words]) == 0
    assert [(first.parts, given) for first, given in calls] == [((folder, FIRST), options)]


@pytest.mark.parametrize("user", [0, 1000])
def test_root_is_allowed_and_the_token_and_address_are_left_alone(tmp_path, monkeypatch, user):
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    arguments = " ".join(launch.lab_arguments(tmp_path / FIRST, []))
    assert ("--allow-root" in arguments) == (user == 0)
    assert not any(word in arguments for word in (".token=", "--ip", ".ip="))


@pytest.mark.parametrize(
    ("words", "status"),
    [
        pytest.param(["lab", "--copy-only", "课程"], 0, marks=pytest.mark.slow),
        (["check", "11", "A/ж"], 2),
    ],
)
def test_output_survives_a_console_that_is_not_utf8(tmp_path, words, status):
    environment = os.environ | {"PYTHONIOENCODING": "cp437"}
    command = [sys.executable, "-m", "powerinv_sym", *words]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == status
    assert b"\\u" in done.stdout + done.stderr


@pytest.mark.parametrize("options", [["--notebook-dir=X"], ["--notebook-dir", "X"]])
def test_with_a_notebook_dir_the_course_is_put_and_opened_there(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    started = []
    monkeypatch.setattr(launch, "main", lambda argv: started.extend(argv))
    monkeypatch.setattr(os, "environ", {})
    assert main(["lab", *options]) == 0
    assert (tmp_path / "X" / "powerinv-course" / FIRST).exists()
    assert f"--LabApp.default_url=/lab/tree/powerinv-course/{FIRST}" in started
    assert not any("root_dir" in word for word in started)
    assert os.environ["JUPYTER_PREFER_ENV_PATH"] == "1"
