"""Write a problem set for each student, and one answer key."""

from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="where to write; no file is overwritten")
    parser.add_argument("--count", type=int, default=30, help="students (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0, help="the same seed gives the same sets")


def run(arguments: Namespace) -> int:
    from powerinv_sym.teaching.problem_sets import write_problem_sets

    *sets, key = write_problem_sets(arguments.folder, arguments.count, arguments.seed)
    print(f"Problem sets written to {key.parent}: {len(sets)}.")
    print(f"The answers are in {key.name}. Keep that file to yourself.")
    return 0
