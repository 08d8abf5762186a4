"""Problem sets for marks: a folder for the students, and two keys for the instructor."""

import random
from collections import defaultdict
from collections.abc import Container, Sequence
from pathlib import Path

from powerinv_sym import Parameters
from powerinv_sym.printing.markup import escape_markdown
from powerinv_sym.teaching.files import Cell, notebook_bytes, require_new_paths, slug, write_all
from powerinv_sym.teaching.platforms.file_names import (
    CANVAS,
    MOODLE,
    moodle_feedback_name,
    zip_bytes,
)
from powerinv_sym.teaching.platforms.roster import Roster, Student
from powerinv_sym.teaching.sets import key
from powerinv_sym.teaching.sets.problems import draw_fair_sets, shuffled
from powerinv_sym.teaching.sets.questions import QUESTIONS, correct_answers
from powerinv_sym.teaching.sets.worked_answers import key_cells

Trade = tuple[str, str, str]  # A shop, what it sells, and one of those.
TRADES = [
    ("A hardware shop", "ladders", "ladder"),
    ("A music shop", "guitars", "guitar"),
    ("A garden centre", "benches", "bench"),
    ("An office supplier", "desks", "desk"),
    ("A camping shop", "tents", "tent"),
    ("A lighting shop", "lamps", "lamp"),
]
_CODE_LETTERS = "BCDFGHJKMNPQRSTVWXZ"  # With no vowel, a code spells no word and no month.
_RULES = """\
Work each problem by hand, with a calculator, by the algorithm of chapter 6. Equation numbers are
the paper's. Hand in this notebook.

In each answer cell, replace the dots by **typed numbers**, or by arithmetic such as `770/3`. Your
notebook will be read and not run, so a call has no value. An answer that follows correctly from an
earlier mistake of your own still earns its point, if the problem shows some correct calculation.
So fill in all that you can."""


def problem_story(p: Parameters, trade: Trade) -> str:
    """State a problem in words, as a shop that sells these goods."""
    shop, goods, unit = trade
    period = "week" if p.tau == 1 else "fortnight"
    return (
        f"{shop} sells $D = {p.D}$ {goods} in each {period} ($\\tau = {p.tau}$, in weeks), most of "
        f"them {'early' if p.n > 1 else 'late'} in it: the pattern index is $n = {p.n}$. A "
        f"{unit} in stock costs $h = {p.h}$ dollars a week, and a customer kept waiting costs "
        f"$w = {p.w}$ dollars a week. Each order costs $A = {p.A}$ dollars."
    )


def _problem_cells(number: int, problem: key.Problem, trade: Trade, id: str) -> list[Cell]:
    """Return a problem's two cells: the story with its questions, and the fields for answers."""
    questions = {name: QUESTIONS[name] for name in problem.answers}
    precision = {None: "exact", 0: "an integer", 1: "1 decimal"}
    rows = [
        f"| `{name}` | {q.asks} | {precision.get(q.decimals, f'{q.decimals} decimals')} | "
        f"{q.points} |"
        for name, q in questions.items()
    ]
    heading = f"## Problem {number} ({sum(q.points for q in questions.values())} points)"
    table = ["| Name | Find | Precision | Points |", "| :-- | :-- | :-- | :-- |", *rows]
    fields = "".join(f"    {name}=...,\n" for name in questions)
    return [
        (
            "markdown",
            "\n\n".join([heading, problem_story(problem.parameters, trade), "\n".join(table)]),
        ),
        ("code", f"# Set {id}\nproblem{number} = dict(\n{fields})"),
    ]


def _new_code(generator: random.Random, taken: Container[str]) -> str:
    """Draw six letters that no other set has as its code."""
    while True:
        code = "".join(shuffled(_CODE_LETTERS, generator)[:6])
        if code not in taken:
            return code


def set_cells(entry: key.ProblemSet, trades: Sequence[Trade] = TRADES, tag: str = "") -> list[Cell]:
    """Return the cells of a set as its student gets it. The `tag` tells namesakes apart."""
    owner = f"{entry.student} ({tag})" if tag else entry.student
    address = f"For {escape_markdown(owner)}.\n\n" if owner else ""
    cells = [("markdown", f"# Problem set {entry.id}\n\n{address}{_RULES}")]
    for number, (problem, trade) in enumerate(zip(entry.problems, trades, strict=False), 1):
        cells += _problem_cells(number, problem, trade, entry.id)
    return cells


def _namesake_tags(students: Sequence[Student]) -> list[str]:
    """Return for each student a login, id or number if they share a name, and otherwise ""."""
    alike = defaultdict[str, list[int]](list)
    for place, student in enumerate(students):
        if student.name:
            alike[student.name.casefold()].append(place)
    tags = [""] * len(students)
    for places in (places for places in alike.values() if len(places) > 1):
        details = {students[place].detail for place in places} - {""}
        for place in places:
            _, id, detail = students[place]
            if len(details) == len(places):
                tags[place] = detail
            else:
                tags[place] = f"id {id}" if id else f"number {place + 1} on the roster"
    return tags


def write_graded_sets(folder: Path, roster: Roster, seed: int) -> list[str]:
    """Write a set for each student, and the keys. Return advice on handing the sets out."""
    key_file, worked_file = folder / "answer_key.json", folder / "answer_key.ipynb"
    require_new_paths([key_file, worked_file, folder / "students"])
    generator, tags = random.Random(seed), _namesake_tags(roster.students)
    sets: dict[str, key.ProblemSet] = {}
    notebooks = {}
    for place, (student, drawn) in enumerate(
        zip(roster.students, draw_fair_sets(generator), strict=False)
    ):
        code = _new_code(generator, taken=sets)
        parts = [slug(part) for part in (student.name, tags[place]) if part]
        id = "-".join([*(parts or [f"set-{place + 1:03}"]), code])
        problems = [
            key.Problem(p, dict(correct_answers(p, with_formula=p is drawn[0]))) for p in drawn
        ]
        platform_id = student.id if roster.platform else ""
        sets[code] = key.ProblemSet(id, student.name, problems, roster.platform, platform_id)
        notebooks[id] = notebook_bytes(
            set_cells(sets[code], shuffled(TRADES, generator), tags[place])
        )

    worked = key_cells({s.id: [p.parameters for p in s.problems] for s in sets.values()}, seed)
    files = {key_file: key.key_json([*sets.values()]), worked_file: notebook_bytes(worked)}
    files |= {folder / "students" / f"{id}.ipynb": content for id, content in notebooks.items()}
    upload = folder / "moodle_sets.zip"
    if roster.platform == MOODLE:
        names = {
            moodle_feedback_name(s.student, s.platform_id, f"{s.id}.ipynb"): s
            for s in sets.values()
        }
        files[upload] = zip_bytes({name: notebooks[entry.id] for name, entry in names.items()})
    write_all(files)
    return _handout_advice(roster, upload, tags)


def _handout_advice(roster: Roster, upload: Path, tags: list[str]) -> list[str]:
    """Say how to hand these sets out, and what in the roster needs care."""
    lines = []
    if roster.platform == MOODLE:
        lines.append(f"Or give {upload} to Moodle's 'Upload multiple feedback files in a zip'.")
    elif roster.platform == CANVAS:
        lines.append(
            "Canvas takes a zip only for students who have handed in a file, so there is no zip "
            "of the sets."
        )
    elif roster.students[0].name:
        lines.append("For one zip that Moodle hands out, use its grading worksheet as the roster.")
    if roster.has_marking_workflow:
        lines.append(
            "Warning: marking workflow is on, so students will see no set in Moodle. Turn it off "
            "in the assignment's settings."
        )
    by_name = defaultdict[str, list[str]](list)
    for student, tag in zip(roster.students, tags, strict=True):
        if tag:
            by_name[student.name].append(tag)
    for name, own in by_name.items():
        lines.append(f"Students share the name {name}. Their files say which: {', '.join(own)}.")
    return lines
