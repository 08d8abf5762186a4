"""Problem sets for marks: a folder for the students, and two keys for the instructor."""

import random
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from pathlib import Path

from powerinv_sym.course.problems.parts import Problem
from powerinv_sym.course.problems.templates import Template, shuffled
from powerinv_sym.printing.markup import escape_markdown
from powerinv_sym.teaching.files import Cell, notebook_bytes, require_new_paths, slug, write_all
from powerinv_sym.teaching.platforms.file_names import (
    CANVAS,
    MOODLE,
    moodle_feedback_name,
    zip_bytes,
)
from powerinv_sym.teaching.platforms.roster import Roster, Student
from powerinv_sym.teaching.sets import exam, key
from powerinv_sym.teaching.sets.problems import draw_fair_sets
from powerinv_sym.teaching.sets.questions import TRADES, algorithm_problem, correct_answers
from powerinv_sym.teaching.sets.worked_answers import key_cells

_CODE_LETTERS = "BCDFGHJKMNPQRSTVWXZ"  # With no vowel, a code spells no word and no month.
_OPENING = """\
Work each problem by hand, with a calculator, by the algorithm of chapter 6. Equation numbers are
the paper's. """
_OPENING_FOR_BANK = "Work each problem by hand, with a calculator and any normal table. "
_RULES = """\
Hand in this notebook.

In each answer cell, replace the dots by **typed numbers**, or by arithmetic such as `770/3`. Your
notebook will be read and not run, so a call has no value. An answer that follows correctly from an
earlier mistake of your own still earns its point, if the problem shows some correct calculation.
So fill in all that you can."""


def _new_code(generator: random.Random, taken: Container[str]) -> str:
    """Draw six letters that no other set has as its code."""
    while True:
        code = "".join(shuffled(_CODE_LETTERS, generator)[:6])
        if code not in taken:
            return code


def problem_cells(problems: Sequence[Problem], id: str) -> list[Cell]:
    """Return two cells for each problem: the story with its parts, and the fields for answers."""
    cells = []
    for number, problem in enumerate(problems, 1):
        heading = f"## Problem {number} ({problem.points} points)"
        fields = "".join(f"    {name}=...,\n" for name in problem.parts)
        cells.append(("markdown", "\n\n".join([heading, problem.story, problem.table_of_parts()])))
        cells.append(("code", f"# Set {id}\nproblem{number} = dict(\n{fields})"))
    return cells


def set_cells(entry: key.ProblemSet, owner: str = "") -> list[Cell]:
    """Return the cells of a set as its student gets it."""
    address = f"For {escape_markdown(owner)}.\n\n" if owner else ""
    is_from_bank = "id" in entry.problems[0].stored
    rules = (_OPENING_FOR_BANK if is_from_bank else _OPENING) + _RULES
    opening = ("markdown", f"# Problem set {entry.id}\n\n{address}{rules}")
    return [opening, *problem_cells(entry.problems, entry.id)]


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


def _draw_sets(
    roster: Roster, seed: int, templates: Sequence[Template]
) -> Iterator[tuple[key.ProblemSet, str]]:
    """Yield each student's set, with the name to put on it. No `templates` means the algorithm."""
    generator, tags = random.Random(seed), _namesake_tags(roster.students)
    from_bank = [template.draw_for_class(len(tags), generator) for template in templates]
    shops, codes = draw_fair_sets(generator), set[str]()
    for place, (student, tag) in enumerate(zip(roster.students, tags, strict=True)):
        drawn = [] if templates else next(shops)
        codes.add(code := _new_code(generator, taken=codes))
        problems = [each[place] for each in from_bank] + [
            algorithm_problem(p, correct_answers(p, with_formula=p is drawn[0]), trade)
            for p, trade in zip(drawn, shuffled(TRADES, generator), strict=False)
        ]
        parts = [slug(part) for part in (student.name, tag) if part]
        id = "-".join([*(parts or [f"set-{place + 1:03}"]), code])
        platform_id = student.id if roster.platform else ""
        entry = key.ProblemSet(id, student.name, problems, roster.platform, platform_id)
        yield entry, f"{student.name} ({tag})" if tag else student.name


def write_exams(folder: Path, roster: Roster, seed: int, templates: Sequence[Template]) -> None:
    """Write a page to print for each student, and the marker's key."""
    require_new_paths([folder / "answer_key.html", folder / "students"])
    sets = list(_draw_sets(roster, seed, templates))
    files = {folder / "students" / f"{s.id}.html": exam.exam_page(s, owner) for s, owner in sets}
    write_all(files | {folder / "answer_key.html": exam.marker_key([s for s, _ in sets], seed)})


def write_graded_sets(
    folder: Path, roster: Roster, seed: int, templates: Sequence[Template]
) -> list[str]:
    """Write a set for each student, and the keys. Return advice on handing the sets out."""
    key_file, worked_file = folder / "answer_key.json", folder / "answer_key.ipynb"
    require_new_paths([key_file, worked_file, folder / "students"])
    drawn = list(_draw_sets(roster, seed, templates))
    sets = [entry for entry, _ in drawn]
    notebooks = {entry.id: notebook_bytes(set_cells(entry, owner)) for entry, owner in drawn}
    worked = key_cells({s.id: [problem.working() for problem in s.problems] for s in sets}, seed)
    files = {key_file: key.key_json(sets, templates), worked_file: notebook_bytes(worked)}
    files |= {folder / "students" / f"{id}.ipynb": content for id, content in notebooks.items()}
    upload = folder / "moodle_sets.zip"
    if roster.platform == MOODLE:
        names = {moodle_feedback_name(s.student, s.platform_id, f"{s.id}.ipynb"): s for s in sets}
        files[upload] = zip_bytes({name: notebooks[entry.id] for name, entry in names.items()})
    write_all(files)
    return _handout_advice(roster, upload, _namesake_tags(roster.students))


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
