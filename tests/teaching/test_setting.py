import json
import re
from collections import Counter

import nbformat
import oracles
import pytest
from scipy.stats import kruskal

from powerinv_sym import InputError, Parameters, paper_algorithm
from powerinv_sym.cli import main
from powerinv_sym.teaching.platforms.roster import read_roster
from powerinv_sym.teaching.sets.problems import kind_of


def graded(folder, *options):
    assert main(["problems", str(folder), "--graded", *options]) == 0
    return json.loads((folder / "answer_key.json").read_bytes())


@pytest.mark.parametrize("count", [2, 5, 100])
def test_sets_are_fair(tmp_path, count):
    key = graded(tmp_path, f"--count={count}", "--seed=1")
    sets = [[Parameters(**p["parameters"]) for p in s["problems"]] for s in key["sets"]]
    problems = [p for drawn in sets for p in drawn]
    answers = [(p["answers"]["k"], p["answers"]["m"]) for s in key["sets"] for p in s["problems"]]
    assert (key["format"], len({*problems})) == (1, 3 * count)
    assert answers[:15] == [tuple(oracles.exhaustive(p)[:2]) for p in problems[:15]]
    assert max(Counter(answers).values()) <= len(answers) / 5
    assert len({sum(len(paper_algorithm(p).steps) for p in drawn) // 4 for drawn in sets}) <= 2
    by_kind = [
        [int(p.D) for p in problems if kind_of(p) == kind] for kind in {*map(kind_of, problems)}
    ]
    assert len(by_kind) == 3
    assert kruskal(*by_kind).pvalue > 0.01


def test_the_seed_is_secret_unless_given(tmp_path):
    keys = [
        graded(tmp_path / str(i), "--count=1", *seed)
        for i, seed in enumerate([[], [], ["--seed=0"], ["--seed=0"]])
    ]
    assert keys[0] != keys[1] != keys[2] == keys[3]
    (seed,) = re.findall(r"seed (\d+)", (tmp_path / "0" / "answer_key.ipynb").read_text())
    (handed_out,) = (tmp_path / "0" / "students").iterdir()
    assert seed not in handed_out.read_text()


def test_a_students_notebook_has_the_problems_and_blank_fields(homework):
    entry = homework.sets[2]
    notebook = nbformat.read(homework.key.parent / "students" / f"{entry['id']}.ipynb", 4)
    nbformat.validate(notebook)
    text, cells = "".join(cell.source for cell in notebook.cells), {}
    assert entry["id"] in text
    assert "<b>" not in text
    for cell in notebook.cells:
        exec(cell.source if cell.cell_type == "code" else "", cells)
    for number, problem in enumerate(entry["problems"], 1):
        assert cells[f"problem{number}"] == dict.fromkeys(problem["answers"], ...)
        assert f"$A = {problem['parameters']['A']}$ dollars" in text


@pytest.mark.parametrize(
    "content",
    [
        "Élève Deux\r\n\r\nStudent One \r\n".encode("cp1252"),
        "Name\nE\u0301le\u0300ve Deux\nStudent One".encode("utf-16"),
        '\ufeff"First name",Surname,Groups\nÉlève,Deux,A\nStudent,One,\n'.encode(),
        "Identifier,Name\n2024-001,Élève Deux\n2024-002,Student One".encode(),
        "sep=;\nIdentifier;Full name;Grade\nP 1;Élève Deux;\nP 2;Student One;".encode(),
        'Student,ID\n Points Possible,\nÉlève Deux,1\nStudent One,2\n"Student, Test",3'.encode(),
        "Student,ID\nPunkte möglich,\nÉlève Deux,1\nStudent One,2".encode(),
    ],
)
def test_a_roster_is_read_in_each_form(tmp_path, content):
    (tmp_path / "roster").write_bytes(content)
    students = read_roster(tmp_path / "roster").students
    assert [student.name for student in students] == ["Élève Deux", "Student One"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no names"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"Nom;Prenom\nDeux;Eleve", "several columns"),
        (b"Vorname,Nachname\nEleve,Deux", "head the names in English"),
        (b"Vorname\tNachname\nEleve\tDeux", "several columns"),
        (b"Deux,Eleve,17\nOne,Pupil,18", "several columns"),
        (b"Deux\td@example.org\nOne\to@example.org", "several columns"),
        (b"Student,ID,Section\nOne,1,A\nTwo,1,A", "the id 1 more than once"),
    ],
)
def test_an_unreadable_roster_is_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "roster").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_roster(tmp_path / "roster")


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("Deux,Élève\nOne,Pupil\n", ["Deux,Élève", "One,Pupil"]),
        ("Given,Pupil", ["Given,Pupil"]),
        ("Family,Given\nOne,Pupil", ["Pupil One"]),
        ('"Deux","Élève"\r\n"One, Pupil"', ["Deux,Élève", "One, Pupil"]),
        ("Deux\tÉlève\nOne\tPupil", ["Deux Élève", "One Pupil"]),
    ],
)
def test_a_list_may_have_names_in_two_parts(tmp_path, content, names):
    (tmp_path / "roster").write_bytes(content.encode())
    assert [student.name for student in read_roster(tmp_path / "roster").students] == names
