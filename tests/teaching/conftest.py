import csv
import json
from types import SimpleNamespace

import pytest

from powerinv_sym.cli import main

# Invented, as test data.
NAMES = ["Student One", "Élève Deux", "=1+1 <b>Three</b>", "学生 四"]


@pytest.fixture(scope="session")
def homework(tmp_path_factory):
    """Sets for four students. `filled(i)` is the i-th's notebook, answered rightly or as told."""
    folder = tmp_path_factory.mktemp("homework")
    (folder / "roster.txt").write_text("\n".join(NAMES), encoding="utf-8")
    assert (
        main(["problems", str(folder), "--graded", "--seed=3", f"--roster={folder}/roster.txt"])
        == 0
    )
    sets = json.loads((folder / "answer_key.json").read_bytes())["sets"]

    def filled(index, edit=lambda notebook: None, **typed):
        notebook = json.loads((folder / "students" / f"{sets[index]['id']}.ipynb").read_bytes())
        cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
        for cell, problem in zip(cells, sets[index]["problems"], strict=True):
            cell["source"] = "".join(cell["source"])
            for name, answer in problem["answers"].items():
                text = typed.get(name, repr(answer)) if cell is cells[0] else repr(answer)
                cell["source"] = cell["source"].replace(f" {name}=...", f" {name}={text}")
        edit(notebook)
        return json.dumps(notebook).encode()

    return SimpleNamespace(key=folder / "answer_key.json", sets=sets, names=NAMES, filled=filled)


@pytest.fixture
def mark(homework, tmp_path):
    """Mark these files, or this zip, and give the rows of marks.csv by file, or by student."""

    def run(files, *options):
        source = tmp_path / "in" if isinstance(files, dict) else files
        for name, content in files.items() if isinstance(files, dict) else ():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_bytes(content)
        arguments = [source, "--key", homework.key, "--out", tmp_path / "out", *options]
        if status := main(["mark", *map(str, arguments)]):
            return status
        with (tmp_path / "out" / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
            return {row["file"] or row["student"]: row for row in csv.DictReader(file)}

    return run
