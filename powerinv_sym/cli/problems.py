"""Write a problem set for each student, for practice or for marks, and the key."""

import secrets
from argparse import ArgumentParser, Namespace
from pathlib import Path

from powerinv_sym.errors import InputError

MOST_SETS = 500


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="where to write; no file is overwritten"
    )
    parser.add_argument("--graded", action="store_true", help="sets that powerinv mark can mark")
    students = parser.add_mutually_exclusive_group()
    students.add_argument("--count", type=int, help="students (default: 30)")
    students.add_argument("--roster", type=Path, metavar="FILE", help="their names, with --graded")
    parser.add_argument(
        "--seed",
        type=int,
        help="the same seed gives the same sets (default: 0, or a secret one if graded)",
    )


def run(arguments: Namespace) -> int:
    from powerinv_sym.teaching.platforms.roster import Roster, Student, read_roster
    from powerinv_sym.teaching.sets.graded import write_graded_sets
    from powerinv_sym.teaching.sets.practice import write_problem_sets

    folder, seed = arguments.folder.expanduser(), arguments.seed
    if arguments.roster and not arguments.graded:
        raise InputError("--roster needs --graded")
    roster = read_roster(arguments.roster) if arguments.roster else None
    count = 30 if arguments.count is None else arguments.count
    if roster:
        count = len(roster.students)
    if not 1 <= count <= MOST_SETS:
        raise InputError(f"the count of students must be 1 to {MOST_SETS}, not {count}")
    if seed is not None and seed < 0:
        raise InputError(f"seed must be 0 or more, not {seed}")
    if arguments.graded:
        if seed is None:
            seed = secrets.randbits(128)
        advice = write_graded_sets(folder, roster or Roster([Student("")] * count), seed)
        print(f"Problem sets written to {folder / 'students'}: {count}. Hand out only that folder.")
        for line in advice:
            print("".join(filter(str.isprintable, line)))
        print("Keep answer_key.json for powerinv mark. The working is in answer_key.ipynb.")
    else:
        write_problem_sets(folder, count, seed or 0)
        print(f"Problem sets written to {folder}: {count}.")
        print("The answers are in answer_key.ipynb. Keep that file to yourself.")
        print(
            "These are for practice, since anyone can make the same key. For marks, use --graded."
        )
    return 0
