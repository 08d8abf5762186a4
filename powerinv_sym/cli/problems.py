"""Write a problem set for each student, for practice or for marks, and the key."""

import secrets
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from powerinv_sym.errors import InputError

if TYPE_CHECKING:
    from powerinv_sym.course.problems.templates import Template

MOST_SETS, MOST_PROBLEMS = 500, 99


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="where to write; no file is overwritten"
    )
    parser.add_argument("--graded", action="store_true", help="sets that powerinv mark can mark")
    parser.add_argument("--exam", action="store_true", help="pages to print, and a marker's key")
    parser.add_argument(
        "--topic",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME",
        help="set every problem with these topics or ids: eoq, paper, newsvendor, safety-stock or "
        "reorder in the course's bank",
    )
    parser.add_argument("--bank", type=Path, metavar="FILE", help="your own problems, in TOML")
    students = parser.add_mutually_exclusive_group()
    students.add_argument("--count", type=int, help="students (default: 30)")
    students.add_argument(
        "--roster", type=Path, metavar="FILE", help="their names, with --graded or --exam"
    )
    parser.add_argument(
        "--seed",
        type=int,
        help="the same seed gives the same sets (default: 0, or a secret one if graded or an exam)",
    )


def _chosen_templates(arguments: Namespace) -> "list[Template]":
    """Read the problems that --topic and --bank ask for. With neither there are none."""
    from powerinv_sym.course.problems.bank import choose_problems, read_bank, read_template

    if not arguments.topic and arguments.bank is None:
        return []
    tables = choose_problems(read_bank(arguments.bank), arguments.topic)
    if len(tables) > MOST_PROBLEMS:
        raise InputError(f"a set may have at most {MOST_PROBLEMS} problems. Choose some by --topic")
    return [read_template(table) for table in tables]


def run(arguments: Namespace) -> int:
    from powerinv_sym.teaching.platforms.roster import Roster, Student, read_roster
    from powerinv_sym.teaching.sets.graded import write_exams, write_graded_sets
    from powerinv_sym.teaching.sets.practice import write_problem_sets

    folder, seed = arguments.folder.expanduser(), arguments.seed
    is_for_marks = arguments.graded or arguments.exam
    if arguments.roster and not is_for_marks:
        raise InputError("--roster needs --graded or --exam")
    roster = read_roster(arguments.roster) if arguments.roster else None
    count = 30 if arguments.count is None else arguments.count
    if roster:
        count = len(roster.students)
    if not 1 <= count <= MOST_SETS:
        raise InputError(f"the count of students must be 1 to {MOST_SETS}, not {count}")
    if seed is not None and seed < 0:
        raise InputError(f"seed must be 0 or more, not {seed}")
    if seed is None:
        seed = secrets.randbits(128) if is_for_marks else 0
    roster, templates = roster or Roster([Student("")] * count), _chosen_templates(arguments)
    if arguments.exam:
        write_exams(folder, roster, seed, templates)
        print(f"Exams written to {folder / 'students'}: {count}. Print each from a browser.")
        print("The answers are in answer_key.html. Keep that file to yourself.")
    elif arguments.graded:
        advice = write_graded_sets(folder, roster, seed, templates)
        print(f"Problem sets written to {folder / 'students'}: {count}. Hand out only that folder.")
        for line in advice:
            print("".join(filter(str.isprintable, line)))
        print("Keep answer_key.json for powerinv mark. The working is in answer_key.ipynb.")
    else:
        write_problem_sets(folder, count, seed, templates)
        print(f"Problem sets written to {folder}: {count}.")
        print("The answers are in answer_key.ipynb. Keep that file to yourself.")
        print(
            "These are for practice, since anyone can make the same key. For marks, use --graded."
        )
    return 0
