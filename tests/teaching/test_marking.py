import csv
import json
import zipfile

import pytest

from powerinv_sym import Parameters, cost
from powerinv_sym.teaching.marking import downloads
from powerinv_sym.teaching.marking.notebook_file import read_cells


def code(source):
    return {"cell_type": "code", "source": source}


def page(tmp_path, name):
    (found,) = (tmp_path / "out").rglob(name)
    return found.read_text(encoding="utf-8")


def test_the_keys_answers_earn_everything_and_names_stay_text(homework, mark, tmp_path):
    rows = mark({f"{i}.ipynb": homework.filled(i) for i in range(4)})
    assert {(r["total"], r["out_of"], r["note"]) for r in rows.values()} == {("33", "33", "")}
    assert [row["student"].lstrip("'") for row in rows.values()] == homework.names
    assert rows["2.ipynb"]["student"].startswith("'=")
    assert "&lt;b&gt;Three" in page(tmp_path, "1-1-b-*.html")
    assert mark({}) == 2  # The marks exist now.


def test_follow_through_and_named_mistakes(homework, mark, tmp_path):
    problem = homework.sets[0]["problems"][0]
    p, right = Parameters(**problem["parameters"]), problem["answers"]
    k, m = right["k"] + 1, right["m"]
    typed = {"k": k, "cost": f"{cost(p, k, m):.2f}", "Q": k * p.D, "s": 7, "k_1": right["k_1"] ** 2}
    (row, *_) = mark({"a.ipynb": homework.filled(0, **typed)}).values()
    points = {name: row[f"problem1.{name}"] for name in typed}
    assert points == {"k": "0", "cost": "1", "Q": "1", "s": "0", "k_1": "0"}
    assert row["total"] == "30"
    assert "It follows from your k." in page(tmp_path, "Student-*.html")
    assert all("Take its root" in page(tmp_path, name) for name in ("Student-*", "summary.html"))


def edits(notebook):
    """Ways in which a notebook is knocked about, none of which changes its answers."""
    cells = notebook["cells"]
    return {
        "no metadata": lambda: notebook.pop("metadata"),
        "moved": cells.reverse,
        "duplicated": lambda: cells.append(cells[2]),
        "blank copy": lambda: cells.append(code("problem1 = dict(k=..., m=...)")),
        "error above": lambda: cells.insert(0, code("def oops(:\n%pip install x")),
        "error within": lambda: cells[2].update(source=f"%time\nx = (\n{cells[2]['source']}\nif"),
        "lost commas": lambda: cells[4].update(source=cells[4]["source"].replace(",\n", "\n")),
        "decimal commas": lambda: cells[4].update(source=cells[4]["source"].replace(".", ",")),
        "as markdown": lambda: cells[2].update(cell_type="markdown"),
        "no title": lambda: cells.pop(0),
        "commented": lambda: cells.append(code("# problem1 = dict(k=99)")),
    }


@pytest.mark.parametrize("how", edits({"cells": []}))
def test_a_knocked_about_notebook_is_still_marked(homework, mark, how):
    row = mark({"Untitled (1).txt": homework.filled(1, lambda n: edits(n)[how]())})[
        "Untitled (1).txt"
    ]
    assert (row["student"], row["total"], row["note"]) == (homework.names[1], "33", "")


def test_arithmetic_is_read_and_code_is_never_run(homework, mark, tmp_path):
    right, trap = homework.sets[0]["problems"][0]["answers"], tmp_path / "ran"
    typed = {
        "k_1": f"math.sqrt({right['k_1'] ** 2})",
        "m": f"{2 * right['m']}/2",
        "row_1": right["row_1"],
    }
    typed |= {
        "k": "solve(p).k",
        "Q": f"open({str(trap)!r}, 'w')",
        "s": "9**9**9**9",
        "margin": "'<i>'",
    }
    row = mark({"a.ipynb": homework.filled(0, **typed)})["a.ipynb"]
    assert [row[f"problem1.{name}"] for name in typed] == ["1", "1", "3", "", "", "", ""]
    assert "problem1.k, problem1.Q. The answer is computed" in row["note"]
    assert not trap.exists()
    assert "<i>" not in page(tmp_path, "summary.html")


def test_each_trouble_gets_a_note_and_stops_nothing(homework, mark):
    rows = mark(
        {
            "disagrees.ipynb": homework.filled(
                0, lambda n: n["cells"].append(code("problem2 = {'k': 99}"))
            ),
            "Élève Deux_12_assignsubmission_file_/hw.ipynb": homework.filled(0),
            "cut.ipynb": homework.filled(1)[:500],
            "四学生_77_5_scan.pdf": b"%PDF-1.7",
            "other.ipynb": b'{"cells": []}',
            ".ipynb_checkpoints/x.ipynb": b"",
        }
    )
    notes = {name.partition(".")[0]: (row["total"], row["note"]) for name, row in rows.items()}
    expected = {
        "disagrees": ("32", ["disagree", "problem2.k", "Two files"]),
        "Élève Deux_12_assignsubmission_file_/hw": ("33", ["someone else's", "Two files"]),
        "cut": ("", ["damaged"]),
        "四学生_77_5_scan": ("", ["PDF"]),
        "other": ("", ["No id"]),
        "'=1+1 <b>Three</b>": ("", ["Missing"]),
    }
    assert notes.keys() == expected.keys()
    assert rows["cut.ipynb"]["student"] == "Élève Deux"
    for name, (total, words) in expected.items():
        assert notes[name][0] == total
        assert all(word in notes[name][1] for word in words), name


def zipped(tmp_path, files):
    with zipfile.ZipFile(tmp_path / "bulk.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return tmp_path / "bulk.zip"


def sheet(tmp_path, separator=","):
    return [
        *csv.reader(
            page(tmp_path, "gradebook.csv").lstrip("\ufeff").splitlines(), delimiter=separator
        )
    ]


def test_a_moodle_download_is_marked_into_its_worksheet(homework, mark, tmp_path):
    files = {
        "Student One_11_assignsubmission_file/a.ipynb": homework.filled(0, k="..."),
        "Élève Deux_12_assignsubmission_file_b.ipynb": homework.filled(1),
        "学生 四_14_assignsubmission_file_/c.ipynb": homework.filled(3, k="best.k"),
        "../../escaped.ipynb": b"{}",
    }
    lines = ["Identifier,Full name,Grade,Maximum Grade,Last modified (grade),Feedback comments"]
    lines += [f"Participant {11 + i},{name},,100.00,-," for i, name in enumerate(homework.names)]
    (book := tmp_path / "Grades.csv").write_text("\n".join(lines), encoding="utf-8-sig")
    mark(zipped(tmp_path, files), "--gradebook", book)
    header, *rows = sheet(tmp_path)
    assert header == lines[0].split(",")
    assert [row[2] for row in rows] == ["96.97", "100.00", "", ""]
    assert rows[0][4:] == ["-", "32 of 33 points. See problem1.k."]
    assert not [*tmp_path.parent.parent.glob("escaped*"), *tmp_path.parent.glob("escaped*")]


def test_a_canvas_download_is_marked_into_its_gradebook(homework, mark, tmp_path, capsys):
    files = {
        "onestudent_LATE_7_900_a.ipynb": homework.filled(0),
        "deuxlve_8_901_b-1.ipynb": homework.filled(1),
    }
    lines = ["Student;ID;Section;Quiz (1);Inventory (2);Essay (3);Current Score"]
    lines += [";;;Manual Posting;;;", "    Points Possible;;;5,00;10,00;20,00;(read only)"]
    lines += ["One, Student;7;A;4,00;;;80", "Deux, Élève;8;A;;;;"]
    (book := tmp_path / "Grades.csv").write_text("\n".join(lines), encoding="utf-8")
    assert mark(files, "--gradebook", book) == 2
    assert "--column" in capsys.readouterr().err
    rows = mark(files, "--gradebook", book, "--column", "Inventory")
    assert [rows[name]["student"] for name in files] == homework.names[:2]
    assert [rows[name]["note"] for name in files] == ["Canvas marks it as late.", ""]
    assert [";".join(row) for row in sheet(tmp_path, ";")] == [
        "Student;ID;Section;Inventory (2)",
        ";;;",
        "    Points Possible;;;10,00",
        "One, Student;7;A;10,00",
        "Deux, Élève;8;A;10,00",
    ]


def test_a_download_is_held_to_the_limits_on_files_and_size(homework, mark, tmp_path, capsys):
    many = {f"{i}.ipynb": b"" for i in range(downloads.MOST_FILES + 1)}
    assert mark(zipped(tmp_path, many)) == 2
    assert "2,000 files" in capsys.readouterr().err
    rows = mark(zipped(tmp_path, {"big.ipynb": b" " * 21_000_000, "a.ipynb": homework.filled(0)}))
    assert (rows["a.ipynb"]["total"], "20 MB" in rows["big.ipynb"]["note"]) == ("33", True)


@pytest.mark.parametrize(
    ("content", "cause"), [("[]", "is not an answer_key"), ('{"format": 4}', "format is 4")]
)
def test_a_bad_answer_key_is_refused(mark, tmp_path, capsys, content, cause):
    (tmp_path / "key.json").write_text(content)
    assert mark({"a.ipynb": b""}, "--key", tmp_path / "key.json") == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("extra", "words"), [("", "Left blank: problem1.k."), ("k = 4", "may stand beside them")]
)
def test_a_blank_is_never_a_silent_zero(homework, mark, extra, words):
    notebook = homework.filled(0, lambda n: n["cells"].append(code(extra)), k="...")
    assert words in mark({"a.ipynb": notebook})["a.ipynb"]["note"]


@pytest.mark.parametrize("path", ["One Student_5_assignsubmission_file/a", "studentone_5_9_a"])
def test_a_name_with_the_same_letters_is_someone_else(homework, mark, tmp_path, path):
    key = json.loads(homework.key.read_bytes())
    key["sets"][1]["student"] = "One Student"
    (tmp_path / "key.json").write_text(json.dumps(key))
    row = mark({path: homework.filled(0)}, "--key", tmp_path / "key.json")[path]
    assert (row["student"], "someone else's" in row["note"]) == ("One Student", True)


@pytest.mark.parametrize(("off_by_periods", "points"), [(0, "1"), (1, "0"), (-2, "0")])
def test_the_reorder_point_follows_from_the_students_own_cycle(
    homework, mark, off_by_periods, points
):
    problem = homework.sets[0]["problems"][0]
    k, m = problem["answers"]["k"] + 2, problem["answers"]["m"]
    s = (m - k + off_by_periods) * problem["parameters"]["D"]
    (row, *_) = mark({"a.ipynb": homework.filled(0, k=k, s=s)}).values()
    assert row["problem1.s"] == points


def text(source):
    return {"cell_type": "markdown", "source": source}


def feedback(tmp_path):
    return [path.name for path in (tmp_path / "out").glob("feedback/*")]


@pytest.mark.parametrize(
    "edit",
    [
        lambda cells: cells.append(text("The best cycle is $k = 4$ weeks.")),
        lambda cells: cells.append(text("My answers:\n\n![](attachment:scan.png)")),
        lambda cells: cells.append(text("See [my scan](attachment:scan.pdf).")),
        lambda cells: cells.append(code("print('k is', 4)")),
        lambda cells: cells[1].update(source="".join(cells[1]["source"]) + " 4 |"),
        lambda cells: cells[2].update(source=cells[2]["source"].replace("k=...,", "k=...,  # 4")),
    ],
)
def test_a_blank_with_work_elsewhere_is_held_and_gets_no_feedback(homework, mark, tmp_path, edit):
    notebook = homework.filled(0, lambda n: edit(n["cells"]), k="...")
    assert "may stand beside them" in mark({"a.ipynb": notebook})["a.ipynb"]["note"]
    assert feedback(tmp_path) == []


def test_working_in_a_text_cell_holds_nothing_if_every_field_is_filled(homework, mark, tmp_path):
    notebook = homework.filled(0, lambda n: n["cells"].append(text("So $k = 4$.")), k=99)
    assert mark({"a.ipynb": notebook})["a.ipynb"]["note"] == ""
    assert len(feedback(tmp_path)) == 1


@pytest.mark.parametrize("before", ["    k=", "    first_k=", ")"])
def test_a_split_cell_is_read_whole(homework, mark, before):
    def split(notebook):
        first, _, second = notebook["cells"][2]["source"].partition("\n" + before)
        notebook["cells"][2:3] = [code(first), code(before + second)]

    row = mark({"a.ipynb": homework.filled(0, split)})["a.ipynb"]
    assert (row["total"], row["note"]) == ("33", "")


def test_answers_as_people_type_them_are_read(homework, mark):
    right = homework.sets[0]["problems"][0]["answers"]
    wide = {ord(digit): 0xFEE0 + ord(digit) for digit in "0123456789"}
    ways = [
        {
            "cost": f"${right['cost']:.2f}",
            "Q": f"{right['Q']} benches",
            "s": f"'{right['s']} tents'",
        },
        {"k": str(right["k"]).translate(wide), "row_1": f"“{right['row_1']}”"},
        {"row_1": rf'"\frac{{2}}{{2}} ({right["row_1"]})"'},
        {"margin": f"{right['margin']:_.0f}".replace("_", ".")},
    ]
    rows = mark({f"{i}.ipynb": homework.filled(0, **typed) for i, typed in enumerate(ways)})
    assert [rows[f"{i}.ipynb"]["total"] for i in range(len(ways))] == ["33"] * len(ways)


def test_a_point_may_mark_the_thousands(homework, mark, tmp_path):
    key = json.loads(homework.key.read_bytes())
    key["sets"][0]["problems"][0]["answers"]["Q"] = 1400
    (tmp_path / "key.json").write_text(json.dumps(key))
    rows = mark({"a.ipynb": homework.filled(0, Q="1.400")}, "--key", tmp_path / "key.json")
    assert rows["a.ipynb"]["total"] == "33"


@pytest.mark.parametrize(
    ("above", "points"),
    [
        ("k = {k}\nlot = k * {D}", "1"),
        ("k = 99\nk = {k}\nlot = {D} * k", "1"),
        ("k = {k}\nlot = k * {D}\nlot += 1", ""),
        ("k = {k}\nlot = k * {D}\nfor lot in [1]: pass", ""),
        ("k = {k}\nlot = k * {D}\nlot = f(k)", ""),
        ("k = {k}\nif k > 99:\n    lot = k * {D}", ""),
    ],
)
def test_a_variable_counts_only_if_it_is_plain_arithmetic(homework, mark, above, points):
    problem = homework.sets[0]["problems"][0]
    cell = code(above.format(k=problem["answers"]["k"], D=problem["parameters"]["D"]))
    typed = {"k": "k", "Q": "lot", "row_1": problem["answers"]["row_1"]}
    row = mark({"a.ipynb": homework.filled(0, lambda n: n["cells"].insert(0, cell), **typed)})
    marks = [row["a.ipynb"][f"problem1.{name}"] for name in typed]
    assert marks == ["1", points, "3"]


def test_follow_through_survives_decimal_commas(homework, mark):
    problem = homework.sets[0]["problems"][0]
    k_2 = round(problem["answers"]["k_2"] + 0.5, 3)
    bound = cost(Parameters(**problem["parameters"]), k_2, 2)
    typed = {"k_2": f"{k_2:.3f}".replace(".", ","), "bound_2": f"{bound:.1f}".replace(".", ",")}
    row = mark({"a.ipynb": homework.filled(0, **typed)})["a.ipynb"]
    assert (row["problem1.k_2"], row["problem1.bound_2"]) == ("0", "1")


@pytest.mark.parametrize("guess", [1, 2, 3])
def test_a_guess_earns_no_follow_through(homework, mark, guess):
    problem = homework.sets[0]["problems"][0]
    lot = guess * problem["parameters"]["D"]
    typed = dict.fromkeys(problem["answers"], guess) | {"Q": lot, "s": 0}
    row = mark({"a.ipynb": homework.filled(0, **typed)})["a.ipynb"]
    earned = {name for name in typed if row[f"problem1.{name}"] != "0"}
    assert earned == {name for name in typed if typed[name] == problem["answers"][name]}


@pytest.mark.parametrize(
    ("notebook", "other"),
    [
        (
            "Student One_5_assignsubmission_file/a.ipynb",
            "Student One_5_assignsubmission_file/b.pdf",
        ),
        ("onestudent_5_70_a.ipynb", "onestudent_5_71_b.pdf"),
        ("Student One/a.ipynb", "Student One/b.pdf"),
        ("work.ipynb", "work.pdf"),
        ("Stu/work.ipynb", "Stu/problem3.pdf"),
        ("work.ipynb", "work_problem3.pdf"),
    ],
)
@pytest.mark.parametrize(("k", "is_held"), [("...", True), (99, True), (None, False)])
def test_a_file_beside_the_notebook_holds_it_unless_all_is_right(
    homework, mark, notebook, other, k, is_held
):
    typed = {} if k is None else {"k": k}
    rows = mark({notebook: homework.filled(0, **typed), other: b"%PDF-1.7"})
    assert (f"may be in {other}" in rows[notebook]["note"]) == is_held


@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [("a.py", "# coding: utf-8", "a Python script"), ("a.html", "<!DOCTYPE html>", "a web page")],
)
def test_an_export_is_named_for_what_it_is(homework, mark, name, start, kind):
    row = mark({name: f"{start}\n# Set {homework.sets[0]['id']}".encode()})[name]
    assert (row["student"], row["total"]) == (homework.names[0], "")
    assert kind in row["note"]


def test_a_students_own_zip_is_opened_within_limits(homework, mark, tmp_path):
    def own(files):
        return zipped(tmp_path, files).read_bytes()

    files = {
        "onestudent_5_70_a.zip": own({"x/a.ipynb": homework.filled(0), "__MACOSX/._a": b""}),
        "deep.zip": own({"again.zip": own({"b.ipynb": homework.filled(1)})}),
        "large.zip": own({"c.ipynb": b" " * 21_000_000}),
        "many.zip": own({f"{i}.txt": b"" for i in range(101)}),
        "broken.zip": b"PK\x03\x04",
    }
    rows = mark(files)
    assert [rows["onestudent_5_70_a.zip/x/a.ipynb"][key] for key in ("total", "note")] == ["33", ""]
    assert "is a zip or an office file" in rows["deep.zip/again.zip"]["note"]
    assert all("100 files or 20 MB" in rows[name]["note"] for name in ("large.zip", "many.zip"))
    assert "cannot be opened" in rows["broken.zip"]["note"]


def test_an_apology_and_a_greeting_hold_nothing(homework, mark):
    sorry = text("Sorry, no time for all of problem 1. I tried equation (22).")
    files = {
        "Student One_5_assignsubmission_file/a": homework.filled(
            0, lambda n: n["cells"].append(sorry), k="..."
        ),
        "Student One_5_assignsubmission_onlinetext/onlinetext.html": b"<body><h1>Thanks</h1>",
    }
    assert mark(files)[next(iter(files))]["note"] == "Left blank: problem1.k."


@pytest.mark.parametrize(
    "change", ["problem1.update({'k': 99})", "problem1 |= dict(k=99)", "problem1['k'] += 1"]
)
def test_a_later_change_to_an_answer_is_noticed(homework, mark, change):
    notebook = homework.filled(0, lambda n: n["cells"].append(code(change)))
    assert "disagree" in mark({"a.ipynb": notebook})["a.ipynb"]["note"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_notebook_saved_in_another_encoding_is_marked(homework, mark, encoding):
    text = json.dumps(json.loads(homework.filled(1)), ensure_ascii=False)
    row = mark({"work.ipynb": text.encode(encoding)})["work.ipynb"]
    assert (row["total"], row["note"]) == (row["out_of"], "")


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_a_zip_that_does_not_say_how_its_names_are_encoded_is_read(tmp_path, encoding):
    name, path = "Élève.ipynb".encode(encoding), tmp_path / "class.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("x" * len(name), "{}")
    path.write_bytes(path.read_bytes().replace(b"x" * len(name), name))
    assert [file.path for file in downloads.read_download(path)] == ["Élève.ipynb"]


def test_a_byte_in_another_encoding_does_not_spoil_a_notebook():
    content = '{"cells": [{"source": "τ ≤ ✓ # caf?"}, {"source": "k = 4"}]}'.encode()
    assert read_cells(content.replace(b"?", b"\xe9"), "set.ipynb")[1] == "k = 4"
