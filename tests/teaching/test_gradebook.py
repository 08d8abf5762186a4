"""No wrong grade: the column, the student and the work must all be certain. All is simulated."""

import codecs
import csv
import io
import json
import os
import re
import zipfile
from datetime import datetime
from types import SimpleNamespace

import nbformat
import pytest

from powerinv_sym.cli import main
from powerinv_sym.teaching.platforms.file_names import sender_of

MOODLE = ["Identifier", "Full name", "Email address", "Status", "Grade", "Maximum Grade"]
MOODLE += ["Grade can be changed", "Feedback comments"]
ONE, TWO = "Student One_11_assignsubmission_file/a.ipynb", "deuxélève_12_902_b.ipynb"


def moodle_row(id=11, name="Student One", status="Submitted", grade="", free="Yes", comment=""):
    return [f"Participant {id}", name, f"s{id}@example.org", status, grade, "100.00", free, comment]


def moodle(*rows):
    return [MOODLE, *(rows or [moodle_row(), moodle_row(12, "Élève Deux")])]


def canvas(columns):
    """Each column is its maximum, and then a cell for each of two students."""
    rows = [
        ["Student", "ID"],
        ["Points Possible", ""],
        ["One, Student", "11"],
        ["Deux, Élève", "12"],
    ]
    for title, cells in columns.items():
        for row, cell in zip(rows, [title, *cells], strict=True):
            row.append(cell)
    return rows


def save(path, rows, **form):
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, **form).writerows(rows)
    return path


def load(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture
def grade(mark, tmp_path):
    def run(files, sheet, *options):
        rows = mark(files, "--gradebook", save(tmp_path / "book.csv", sheet), *options)
        if rows == 2:
            return None
        pages = [path.read_text("utf-8") for path in tmp_path.glob("out/feedback/*")]
        return SimpleNamespace(rows=rows, sheet=load(tmp_path / "out/gradebook.csv"), pages=pages)

    return run


@pytest.mark.parametrize(
    ("homework_cells", "options"),
    [
        (["33", "", "0.00"], []),  # Canvas gave a missing piece of work 0.
        (["10", "", "7.00"], []),  # One was marked by hand.
        (["33", "0.00", "0.00"], []),
        (["33", "32.00", "30.00"], []),  # A second run.
        (["10", "9.70", ""], []),
        (["10", "EX", "8.00"], []),
        (["", "", ""], []),  # It has no maximum.
        (["10", "5.00", "5.00"], ["--regrade"]),
    ],
)
def test_marking_asks_if_two_assignments_could_be_meant(
    homework, grade, capsys, homework_cells, options
):
    sheet = canvas({"Week 3 (1)": homework_cells, "Week 4 (2)": ["100", "", ""]})
    assert grade({"onestudent_11_9_a.ipynb": homework.filled(0, margin=1)}, sheet, *options) is None
    assert "--column" in capsys.readouterr().err


@pytest.mark.parametrize("earlier", [["10", "10.00", ""], ["33", "33.00", "EX"], ["5", "4", "0"]])
def test_the_empty_assignment_is_taken_if_the_others_are_marked(homework, grade, earlier):
    sheet = canvas({"Quiz (1)": earlier, "Week 3 (2)": ["33", "", ""]})
    done = grade({"onestudent_11_9_a.ipynb": homework.filled(0)}, sheet)
    assert [row[2:] for row in done.sheet[:3]] == [["Week 3 (2)"], ["33"], ["33.00"]]


@pytest.mark.parametrize("present", ["EX", "N/A", "20.00", "0"])
@pytest.mark.parametrize("regrade", [False, True])
def test_a_filled_cell_is_kept_and_reported(homework, grade, capsys, present, regrade):
    sheet = canvas({"Week 3 (1)": ["33", "", present]})
    done = grade({TWO: homework.filled(1)}, sheet, *(["--regrade"] if regrade else []))
    assert done.sheet[3][2] == ("33.00" if regrade else present)
    assert len(done.pages) == int(regrade)
    assert repr(present) in done.rows[TWO]["note"]
    assert repr(present) in capsys.readouterr().out


@pytest.mark.parametrize(
    ("present", "options", "after", "pages"),
    [
        ("50.00", [], ["50.00", "See me"], 0),
        ("100.00", [], ["100.00", "See me"], 1),
        ("", [], ["100.00", "See me"], 1),
        ("50.00", ["--regrade"], ["100.00", "33 of 33 points."], 1),
    ],
)
def test_a_comment_in_the_gradebook_is_kept(homework, grade, present, options, after, pages):
    sheet = moodle(moodle_row(grade=present, comment="See me"))
    done = grade({ONE: homework.filled(0)}, sheet, *options)
    assert ([done.sheet[1][4], done.sheet[1][7]], len(done.pages)) == (after, pages)


def test_cells_that_are_not_filled_come_back_exactly(homework, grade):
    odd = ["- needs time", "=A1", "+1 555", " two\r\nlines ", "@home", "'quoted"]
    sheet = moodle(moodle_row(), *(moodle_row(20 + i, c, comment=c) for i, c in enumerate(odd)))
    assert grade({ONE: homework.filled(0)}, sheet).sheet[2:] == sheet[2:]


@pytest.mark.parametrize(
    ("row", "entered", "words"),
    [
        (moodle_row(status="Draft (not submitted)"), "", "Draft"),
        (moodle_row(free="No"), "", "locked"),
        (moodle_row(status="Submitted for grading - 3 days late"), "100.00", "3 days late"),
    ],
)
def test_moodles_status_is_noted(homework, grade, row, entered, words):
    done = grade({ONE: homework.filled(0)}, moodle(row))
    assert (done.sheet[1][4], len(done.pages)) == (entered, 1 if entered else 0)
    assert words in done.rows[ONE]["note"]


@pytest.mark.parametrize(
    "path",
    [
        "Participant_11_assignsubmission_file/a.ipynb",
        "Renamed One_11_assignsubmission_file/a.ipynb",
        "Team A_11_assignsubmission_file/a.ipynb",
        "onerenamed_11_9_a.ipynb",
        "anon_a8Kd2_771_a.ipynb",
        "anon_11_772_a.ipynb",
        "LATE_anon_Zk3p9_773_a.ipynb",
    ],
)
def test_a_sender_who_cannot_be_tied_to_the_set_is_held(homework, grade, tmp_path, path):
    sheet = moodle() if "assign" in path else canvas({"Week 3 (1)": ["33", "", ""]})
    done = grade({path: homework.filled(1)}, sheet)
    assert (done.sheet, done.pages) == (sheet, [])
    assert "someone else's" in done.rows[path]["note"]
    assert not [*tmp_path.glob("out/*.zip")]


@pytest.mark.parametrize("path", ["hw_2026_10_final.ipynb", "hw_12_03_2026.ipynb"])
def test_a_date_in_a_name_is_no_id(homework, grade, path):
    sheet = canvas({"Week 3 (1)": ["33", "", ""]})
    sheet[3][1] = path.split("_")[1]
    assert [row[2] for row in grade({path: homework.filled(0)}, sheet).sheet[2:]] == ["33.00", ""]


def key_with(homework, tmp_path, change):
    key = json.loads(homework.key.read_bytes())
    for number, entry in enumerate(key["sets"], 11):
        change(entry, number)
    (tmp_path / "key.json").write_text(json.dumps(key))
    return "--key", tmp_path / "key.json"


@pytest.mark.parametrize(("name", "entered"), [("Student One", "100.00"), ("Team A", "")])
def test_without_a_roster_the_gradebook_confirms_the_sender(
    homework, grade, tmp_path, name, entered
):
    key = key_with(homework, tmp_path, lambda entry, _: entry.pop("student"))
    done = grade({f"{name}_11_assignsubmission_file/a": homework.filled(2)}, moodle(), *key)
    assert done.sheet[1][4] == entered


@pytest.mark.parametrize("name", ["Participant", "Renamed One"])
@pytest.mark.parametrize(("set_number", "entered"), [(0, "100.00"), (1, "")])
def test_the_ids_in_the_key_identify_the_sender(
    homework, grade, tmp_path, name, set_number, entered
):
    key = key_with(homework, tmp_path, lambda e, id: e.update(platform="Moodle", platform_id=id))
    done = grade(
        {f"{name}_11_assignsubmission_file/a": homework.filled(set_number)}, moodle(), *key
    )
    assert [row[4] for row in done.sheet[1:]] == [entered, ""]


def test_a_name_with_the_same_letters_is_another_row(homework, grade):
    sheet = moodle(moodle_row(name="Student Neo"))
    assert grade({"a.ipynb": homework.filled(0)}, sheet).sheet == sheet


def test_headings_in_another_language_are_refused_with_the_cause(homework, grade, capsys):
    assert grade({ONE: homework.filled(0)}, [["ID", "Vollständiger Name", "Bewertung"]]) is None
    assert "another language" in capsys.readouterr().err


def test_a_canvas_gradebook_needs_its_row_of_maxima(homework, grade, capsys):
    header, _, *students = canvas({"Week 3 (1)": ["33", "", ""]})
    assert grade({TWO: homework.filled(1)}, [header, *students]) is None
    assert "no row of Points Possible" in capsys.readouterr().err


@pytest.mark.parametrize("has_roster", [True, False])
def test_a_lost_mark_is_held_if_the_sender_handed_in_another_file(
    homework, grade, tmp_path, has_roster
):
    key = () if has_roster else key_with(homework, tmp_path, lambda entry, _: entry.pop("student"))
    photo = "onestudent_11_10_working.png"
    files = {"onestudent_11_9_a.ipynb": homework.filled(0, k="999"), photo: b"\x89PNG"}
    done = grade(files, canvas({"Week 3 (1)": ["33", "", ""]}), *key)
    assert done.sheet[2][2] == ""
    assert f"More of the work may be in {photo}" in done.rows["onestudent_11_9_a.ipynb"]["note"]


def as_moodle_reads(content):
    """By participant: Moodle cuts a name at its first four underscores."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: name.split("_", 4) for name in archive.namelist()}
        assert all(part[2:4] == ["assignsubmission", "file"] for part in parts.values())
        return {part[1]: (part[4], archive.read(name)) for name, part in parts.items()}


def test_moodle_hands_out_the_sets_and_namesakes_know_their_own(tmp_path, capsys):
    names = ["Same Name", "Same Name", "_under_7_score"]
    roster = save(tmp_path / "r.csv", moodle(*(moodle_row(5 + i, n) for i, n in enumerate(names))))
    assert main(["problems", str(tmp_path), "--graded", f"--roster={roster}"]) == 0
    key = json.loads((tmp_path / "answer_key.json").read_bytes())
    files = as_moodle_reads((tmp_path / "moodle_sets.zip").read_bytes())
    assert (key["format"], [*files]) == (2, ["5", "6", "7"])
    for entry in key["sets"]:
        name, content = files[entry["platform_id"]]
        assert content == (tmp_path / "students" / name).read_bytes()
        assert name == f"{entry['id']}.ipynb"
    assert files["6"][0].startswith("Same-Name-s6-")
    assert b"s6" in files["6"][1].partition(b"For Same Name")[2][:20]
    assert "share the name Same Name" in capsys.readouterr().out


def test_canvas_cannot_hand_out_sets_and_says_so(tmp_path, capsys):
    roster = save(tmp_path / "r.csv", canvas({}))
    assert main(["problems", str(tmp_path), "--graded", f"--roster={roster}"]) == 0
    assert "no zip of the sets" in capsys.readouterr().out
    sets = json.loads((tmp_path / "answer_key.json").read_bytes())["sets"]
    assert [(s["platform"], s["platform_id"]) for s in sets] == [("Canvas", "11"), ("Canvas", "12")]


def test_feedback_goes_back_as_one_zip_for_each_platform(homework, mark, tmp_path):
    held = "学生 四_14_assignsubmission_file/c.ipynb"
    mark({ONE: homework.filled(0), TWO: homework.filled(1), held: homework.filled(3, k="f()")})
    ((id, (name, page)),) = as_moodle_reads(
        (tmp_path / "out/moodle_feedback.zip").read_bytes()
    ).items()
    assert (id, name.endswith(".html"), b"Student One" in page) == ("11", True, True)
    with zipfile.ZipFile(tmp_path / "out/canvas_feedback.zip") as archive:
        assert archive.namelist() == [TWO]
        notebook = nbformat.reads(archive.read(TWO).decode(), 4)
    nbformat.validate(notebook)
    assert "33 of 33" in notebook.cells[0].source


@pytest.fixture
def by_hand(mark, grade, tmp_path):
    """Mark, edit one row of the marks, and mark again with the overrides."""

    def run(files, name, edits, **form):
        rows = mark(files)
        rows[name].update(edits)
        (tmp_path / "out").rename(tmp_path / "first")
        table = [[*rows[name]], *([*row.values()] for row in rows.values())]
        return grade(files, moodle(), "--overrides", save(tmp_path / "mine.csv", table, **form))

    return run


@pytest.mark.parametrize(
    ("edits", "entered", "total"),
    [
        ({}, "", None),
        ({"problem1.k": "1"}, "", None),  # The other is still unmarked.
        ({"problem1.k": "1", "problem1.m": "0,5"}, "98.48", "32.5"),
        ({"problem1.k": "1", "problem1.m": "1", "problem2.k": "0"}, "96.97", "32"),
        ({"total": "16.5"}, "50.00", "16.5"),
        ({"note": "ok"}, "", None),
    ],
)
def test_marks_by_hand_reach_the_gradebook_and_the_feedback(
    homework, by_hand, edits, entered, total
):
    done = by_hand({ONE: homework.filled(0, k="f()", m="g()")}, ONE, edits, delimiter=";")
    assert done.sheet[1][4] == entered
    assert [f"{total} of 33 points." in page for page in done.pages] == ([True] if total else [])


@pytest.mark.parametrize(
    ("path", "edits", "grades"),
    [
        ("Renamed_12_assignsubmission_file/a.ipynb", {"student": "Élève Deux"}, ["", "100.00"]),
        ("Participant_12_assignsubmission_file/a.ipynb", {"note": "OK"}, ["", "100.00"]),
        ("Team A_11_assignsubmission_file/a.ipynb", {"note": "OK"}, ["", ""]),
        ("Student One_11_assignsubmission_file/a", {"note": "Ok so this is copied"}, ["", ""]),
    ],
)
def test_the_instructor_can_say_whose_a_file_is(homework, by_hand, path, edits, grades):
    assert [row[4] for row in by_hand({path: homework.filled(1)}, path, edits).sheet[1:]] == grades


def test_work_on_paper_can_be_given_a_total(homework, by_hand):
    done = by_hand({ONE: homework.filled(0)}, "Élève Deux", {"total": "11"})
    assert [row[4] for row in done.sheet[1:]] == ["100.00", "33.33"]
    assert done.rows["Élève Deux"]["note"].startswith(
        "OK. By hand: the total. It had been held: Missing"
    )


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"problem1.k": "2"}, "problem1.k of"),
        ({"total": "thirty"}, "a number from 0 to 33"),
        ({"total": "-1"}, "a number from 0 to 33"),
        ({"file": "another.ipynb"}, "not among the files"),
    ],
)
def test_a_bad_override_writes_nothing(homework, by_hand, tmp_path, capsys, edits, cause):
    assert by_hand({ONE: homework.filled(0)}, ONE, edits) is None
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_overrides_must_be_a_copy_of_the_marks(homework, grade, tmp_path, capsys):
    other = save(tmp_path / "mine.csv", moodle())
    assert grade({ONE: homework.filled(0)}, moodle(), "--overrides", other) is None
    assert "must be a copy of marks.csv" in capsys.readouterr().err


def test_a_students_own_cells_of_working_cost_nothing(homework, grade):
    def add_working(notebook):
        cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
        notebook["cells"] += [{**cell, "source": line} for line in ("import math", "x = 2")]

    assert grade({ONE: homework.filled(0, add_working)}, moodle()).sheet[1][4] == "100.00"


def test_an_empty_exam_is_never_taken_for_the_homework(homework, grade):
    sheet = canvas({"Week 3 (1)": ["10", "7.00", "8.00"], "Final exam (2)": ["100", "", ""]})
    assert grade({"onestudent_11_9_a.ipynb": homework.filled(0)}, sheet) is None


@pytest.mark.parametrize(
    ("sent", "listed"),
    [
        ("Student Middle One", "Student Middle One"),
        ("Group A-Student One", "Student One"),
        ("Stu One", "Student One"),
    ],
)
def test_a_longer_name_or_the_gradebook_ties_a_sender_to_the_set(homework, grade, sent, listed):
    files = {f"{sent}_11_assignsubmission_file/a": homework.filled(0)}
    assert grade(files, moodle(moodle_row(name=listed))).sheet[1][4] == "100.00"


def test_an_id_from_another_assignment_gives_way_to_the_name(homework, grade, tmp_path):
    key = key_with(homework, tmp_path, lambda e, id: e.update(platform="Moodle", platform_id=id))
    sheet = moodle(moodle_row(11, "Élève Deux"), moodle_row(31, "Student One"))
    done = grade({"a.ipynb": homework.filled(0)}, sheet, *key)
    assert [row[4] for row in done.sheet[1:]] == ["", "100.00"]
    assert [*as_moodle_reads((tmp_path / "out/moodle_feedback.zip").read_bytes())] == ["31"]


def test_canvas_gets_no_page_under_the_name_of_a_pdf(by_hand, tmp_path, capsys):
    name = "onestudent_11_9_a.pdf"
    assert len(by_hand({name: b"%PDF"}, name, {"total": "20"}).pages) == 1
    assert not (tmp_path / "out/canvas_feedback.zip").exists()
    assert "send it yourself" in capsys.readouterr().out


def test_canvas_gets_only_the_students_columns_and_ours(homework, grade):
    student = ["LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID", "Section"]
    sheet = [
        [*student, "Notes", "Quiz (1)", "Week 3 (2)", "Current Score"],
        ["Points Possible", "", "", "", "", "", "", "10", "33", "(read only)"],
        ["One", "Student", "11", "u11", "s11", "A", "Sits in front", "7", "", "70"],
    ]
    done = grade({"onestudent_11_9_a.ipynb": homework.filled(0)}, sheet)
    assert done.sheet == [
        [*student, "Week 3 (2)"],
        ["Points Possible", "", "", "", "", "", "33"],
        ["One", "Student", "11", "u11", "s11", "A", "33.00"],
    ]


@pytest.mark.parametrize("opening", [b"", codecs.BOM_UTF8])
def test_the_copy_has_a_byte_order_mark_only_if_the_export_had(homework, mark, tmp_path, opening):
    book = save(tmp_path / "book.csv", canvas({"Week 3 (1)": ["33", "", ""]}))
    book.write_bytes(opening + book.read_bytes().removeprefix(codecs.BOM_UTF8))
    mark({TWO: homework.filled(1)}, "--gradebook", book)
    assert (tmp_path / "out/gradebook.csv").read_bytes().startswith(opening + b"Student,")


@pytest.mark.parametrize(
    ("path", "sender"),
    [
        ("de_groot_15_5004_hw.ipynb", ("de_groot", "15", False)),
        ("van_der_berg_LATE_15_5004_hw_3_1_final.ipynb", ("van_der_berg", "15", True)),
        ("de_groot_late_15_text.html", ("de_groot", "15", True)),
        ("degroot_15_5004_7_8_hw.ipynb", ("degroot", "15", False)),
        ("My_Homework_3_1_final.ipynb", None),
    ],
)
def test_canvas_keeps_the_underscores_of_a_name(path, sender):
    assert sender_of(path) == (sender and ("Canvas", *sender))


def test_a_name_with_underscores_gets_its_feedback(homework, grade, tmp_path):
    name = "one_student_11_5004_hw.ipynb"
    done = grade({name: homework.filled(0)}, canvas({"Week 3 (1)": ["33", "", ""]}))
    assert done.sheet[2][2] == "33.00"
    with zipfile.ZipFile(tmp_path / "out/canvas_feedback.zip") as archive:
        assert archive.namelist() == [name]


@pytest.mark.parametrize(
    "status", ["No submission", "No submission - Assignment is overdue by: 1 day"]
)
def test_a_stale_worksheet_stops_the_run(homework, grade, tmp_path, capsys, status):
    assert grade({ONE: homework.filled(0)}, moodle(moodle_row(status=status))) is None
    assert "fresh grading worksheet" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_work_that_did_not_come_through_moodle_makes_no_worksheet_stale(homework, grade):
    sheet = moodle(moodle_row(), moodle_row(12, "Élève Deux", status="No submission"))
    done = grade({ONE: homework.filled(0), "by-mail.ipynb": homework.filled(1)}, sheet)
    assert [row[4] for row in done.sheet[1:]] == ["100.00", "100.00"]
    assert "unless the worksheet is fresh" in done.rows["by-mail.ipynb"]["note"]


def last_modified(time):
    return [[*MOODLE, "Last modified (submission)"], [*moodle_row(), time]]


def downloaded(tmp_path, name, content, time=(2025, 3, 3, 14, 0, 30)):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.writestr(zipfile.ZipInfo(name, time), content)
    return tmp_path / "download.zip"


@pytest.mark.parametrize(
    ("time", "entered", "note"),
    [
        ("Monday, 3 March 2025, 2:01 PM", "", "It may have been handed in again"),
        ("Monday, March 3, 2025, 2:01\u202fpm", "", "It may have been handed in again"),
        ("Tuesday, 4 March 2025, 09:00", "", "It may have been handed in again"),
        ("2025-03-04 09:00", "", "It may have been handed in again"),
        ("Monday, 3 March 2025, 2:00 PM", "100.00", ""),
        ("Monday, 3 March 2025, 2:01 AM", "100.00", ""),
        ("-", "100.00", ""),
        ("04/03/2025", "100.00", "The time '04/03/2025' cannot be read"),
    ],
)
def test_work_that_is_newer_than_the_download_is_held(
    homework, grade, tmp_path, time, entered, note
):
    done = grade(downloaded(tmp_path, ONE, homework.filled(0)), last_modified(time))
    assert (done.sheet[1][4], len(done.pages)) == (entered, 1 if entered else 0)
    assert re.split("[:,]", done.rows[ONE]["note"])[0] == note


def test_an_unpacked_download_keeps_its_time(homework, grade, tmp_path):
    file, time = tmp_path / "unpacked" / ONE, datetime(2025, 3, 3, 14).timestamp()
    file.parent.mkdir(parents=True)
    file.write_bytes(homework.filled(0))
    os.utime(file, (time, time))
    done = grade(tmp_path / "unpacked", last_modified("Monday, 3 March 2025, 2:01 PM"))
    assert "handed in again" in done.rows[ONE]["note"]


@pytest.mark.parametrize("time", [(2025, 3, 3, 14, 0, 0), (1980, 1, 1, 0, 0, 0)])
def test_neither_a_students_own_zip_nor_one_without_times_looks_old(
    homework, grade, tmp_path, time
):
    own = downloaded(tmp_path, "a.ipynb", homework.filled(0), (2025, 3, 1, 9, 0, 0)).read_bytes()
    download = downloaded(tmp_path, ONE.replace(".ipynb", ".zip"), own, time)
    assert grade(download, last_modified("Sunday, 2 March 2025, 9:00 AM")).sheet[1][4] == "100.00"


def test_work_that_only_seems_newer_can_be_accepted_by_hand(homework, grade, tmp_path):
    accepted = [["student", "set", "file", "total", "note"], ["", "", ONE, "", "OK"]]
    done = grade(
        downloaded(tmp_path, ONE, homework.filled(0)),
        last_modified("Monday, 3 March 2025, 2:30 PM"),
        *("--overrides", save(tmp_path / "mine.csv", accepted)),
    )
    assert done.sheet[1][4] == "100.00"


@pytest.mark.parametrize("heading", ["Marking workflow state", "Marker"])
def test_both_commands_warn_of_marking_workflow(homework, grade, tmp_path, capsys, heading):
    sheet, is_on = [[*MOODLE, heading], [*moodle_row(), ""]], heading != "Marker"
    roster = save(tmp_path / "r.csv", sheet)
    assert main(["problems", str(tmp_path), "--graded", f"--roster={roster}"]) == 0
    assert ("workflow is on, so students will see no set" in capsys.readouterr().out) == is_on
    assert grade({ONE: homework.filled(0)}, sheet).sheet[1][4] == "100.00"
    assert ("workflow is on" in capsys.readouterr().out) == is_on


@pytest.mark.parametrize("has_roster", [True, False])
def test_the_messages_tell_namesakes_apart(homework, grade, tmp_path, capsys, has_roster):
    def rename(entry, id):
        entry.update(student="Same Name", platform="Moodle", platform_id=id)

    key = key_with(homework, tmp_path, rename if has_roster else lambda e, _: e.pop("student"))
    files = {f"Same Name_{11 + i}_assignsubmission_file/a": homework.filled(i) for i in range(2)}
    grade(files, moodle(*(moodle_row(id, "Same Name", "Draft") for id in (11, 12))), *key)
    lines = [line for line in capsys.readouterr().out.splitlines() if "not entered" in line]
    assert all(entry["id"] in line for entry, line in zip(homework.sets[:2], lines, strict=True))
    assert all(file in line for file, line in zip(files, lines, strict=True))
