"""Sets and exams from a bank, marked for simulated students."""

import csv
import json
import re

import pytest
from bs4 import BeautifulSoup

from powerinv_sym.cli import main

BANK = """format = 1
[[problem]]
id = "rule"
topic = "own"
text = '<i>A shop</i> sells {d} a week, with $\\sigma_L = 4$.'
draw = { d = { from = 10, to = 99 } }
[[problem.part]]
name = "s"
asks = "the reorder point"
answer = "2d + 4 Phi_inv(0.95)"
decimals = 2
mistakes = { "No safety stock." = "2d" }
[[problem.part]]
name = "S"
asks = "the order-up-to level"
answer = "ceil(s + 3d)"
decimals = 0
points = 3
"""


def set_problems(folder, *flags):
    (folder / "bank.toml").write_text(BANK)
    assert main(["problems", str(folder / "week"), "--seed=1", *flags]) == 0
    return folder / "week"


def hand_in(week, entry, **answers):
    text = (week / "students" / f"{entry['id']}.ipynb").read_text()
    for name, answer in answers.items():
        text = text.replace(f" {name}=...", f" {name}={answer}")
    (week / "in").mkdir(exist_ok=True)
    (week / "in" / f"{entry['id']}.ipynb").write_text(text)


def marks_of(week, out, *flags):
    command = ["mark", week / "in", "--key", week / "answer_key.json", "--out", week / out, *flags]
    assert main([*map(str, command)]) == 0
    with (week / out / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return [*csv.DictReader(file)]


def test_a_class_gets_different_answers_and_is_marked_from_the_key_alone(tmp_path, capsys):
    week = set_problems(tmp_path, "--graded", "--count=60", f"--bank={tmp_path}/bank.toml")
    (tmp_path / "bank.toml").unlink()
    key = json.loads((week / "answer_key.json").read_bytes())
    problems = [entry["problems"][0] for entry in key["sets"]]
    assert (key["format"], len({each["answers"]["S"] for each in problems})) == (3, 60)
    d = [int(each["values"]["d"]) for each in problems]
    hand_in(week, key["sets"][0], s=f"2*{d[0]} + 4*1.65", S=5 * d[0] + 7)
    hand_in(week, key["sets"][1], s=2 * d[1], S=5 * d[1])
    hand_in(week, key["sets"][2], s=1, S=2)
    hand_in(week, key["sets"][3], s="solve(p).s", S=5 * d[3] + 7)
    (week / "in" / f"{key['sets'][4]['id']}.pdf").write_bytes(b"%PDF-1.4")
    rows = marks_of(week, "marks")
    points = [(row["problem1.s"], row["problem1.S"]) for row in rows[:5]]
    assert points == [("1", "3"), ("0", "3"), ("0", "0"), ("", "3"), ("", "")]
    said = "held with a note: 1. Files that could not be marked: 1. Students with no file: 55."
    assert said in capsys.readouterr().out
    assert "No safety stock." in (week / "marks/summary.html").read_text()

    edited = (week / "marks/marks.csv").read_text("utf-8-sig").replace(",4,,3,", ",4,1,3,")
    (week / "edited.csv").write_text(edited)
    assert marks_of(week, "again", "--overrides", week / "edited.csv")[3]["total"] == "4"


def test_an_exam_has_points_and_room_to_write_and_only_its_key_has_answers(tmp_path):
    week = set_problems(tmp_path, "--exam", "--count=2", f"--bank={tmp_path}/bank.toml")
    first, _ = sorted((week / "students").iterdir())
    page = BeautifulSoup(first.read_text("utf-8"), "html.parser")
    d = int(re.search(r"<i>A shop</i> sells (\d+) a week, with σL=4", page.get_text())[1])
    assert [tag.text for tag in page.select(".points")] == ["1 point", "3 points"]
    assert len(page.select(".room")) == 2 and not page.select("script")
    key = BeautifulSoup((week / "answer_key.html").read_text("utf-8"), "html.parser").get_text()
    assert f"{2 * d + 6.58:.2f}" in key and f"{2 * d + 6.58:.2f}" not in page.get_text()
    assert f"{2 * d + 6.56:.2f} to {2 * d + 6.6:.2f}" in key and "No safety stock." in key


def test_an_exam_may_be_on_the_papers_algorithm(tmp_path):
    (page,) = (set_problems(tmp_path, "--exam", "--count=1") / "students").iterdir()
    assert page.read_text("utf-8").count('class="room"') == 31


@pytest.mark.parametrize("graded", [[], ["--graded"]])
def test_topics_and_ids_choose_the_courses_problems(tmp_path, graded):
    week = set_problems(tmp_path, *graded, "--count=2", "--topic", "reorder", "sofas", "pianos")
    titles = re.findall(r"Problem \d: ([\w-]+)", (week / "answer_key.ipynb").read_text("utf-8"))
    assert titles == ["bearings", "batteries", "pianos", "sofas"] * 2


def test_nothing_is_written_for_a_faulty_bank_or_an_unknown_topic(tmp_path, capsys):
    (tmp_path / "bank.toml").write_text(BANK.replace("0.95", "d"))
    for flag in (f"--bank={tmp_path}/bank.toml", "--topic=nothing", "--bank=missing.toml"):
        assert main(["problems", str(tmp_path / "week"), "--graded", flag]) == 2
    assert "problem rule, part s: " in capsys.readouterr().err
    assert not (tmp_path / "week").exists()
