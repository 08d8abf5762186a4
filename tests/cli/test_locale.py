"""The commands in a locale that knows only ASCII. The names here are invented."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are Unicode")
ASCII = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def powerinv(folder, *words):
    command = [sys.executable, "-m", "powerinv_sym", *words]
    run = subprocess.run(command, cwd=folder, env=ASCII, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.slow
def test_a_name_with_an_accent_is_set_and_marked(tmp_path):
    (tmp_path / "roster.txt").write_text("Élève Deux", encoding="utf-8")
    powerinv(tmp_path, "problems", "é", "--graded", "--roster=roster.txt")
    (notebook,) = (tmp_path / "é" / "students").iterdir()
    assert notebook.name.startswith("Élève-Deux-")
    notebook.write_bytes(notebook.read_bytes().replace(b" k=...", b" k=1"))
    powerinv(tmp_path, "mark", "é/students", "--key=é/answer_key.json", "--out=out")
    marks = (tmp_path / "out" / "marks.csv").read_text(encoding="utf-8-sig")
    assert f"Élève Deux,{notebook.stem},{notebook.name}," in marks
    assert (tmp_path / "out" / "feedback" / f"{notebook.stem}.html").exists()


def test_an_argument_with_an_accent_is_read(tmp_path):
    log = "time,item\n2024-03-01 09:00,Café\n2024-03-02 12:00,Café\n2024-03-02 13:00,Tea"
    (tmp_path / "é.csv").write_text(log, encoding="utf-8")
    assert '"units": 2,' in powerinv(tmp_path, "fit", "é.csv", "--item=Café", "--json")
    assert "Equal" in powerinv(tmp_path, "check", "11", "A/(kτ)")
