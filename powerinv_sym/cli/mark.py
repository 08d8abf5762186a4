"""Mark a class's graded problem sets, without running them."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from powerinv_sym.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("submissions", type=Path, help="a folder or a zip of notebooks")
    parser.add_argument("--key", type=Path, required=True, metavar="FILE", help="answer_key.json")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write")
    parser.add_argument("--gradebook", type=Path, metavar="FILE", help="Moodle's or Canvas's sheet")
    parser.add_argument("--column", metavar="NAME", help="the assignment in Canvas's sheet")
    parser.add_argument(
        "--overrides", type=Path, metavar="FILE", help="a copy of marks.csv, with your own marks"
    )
    parser.add_argument(
        "--regrade", action="store_true", help="replace grades and comments that the sheet has"
    )


def run(arguments: Namespace) -> int:
    from powerinv_sym.teaching import files
    from powerinv_sym.teaching.marking import feedback, reports
    from powerinv_sym.teaching.marking.class_marks import mark_class
    from powerinv_sym.teaching.marking.downloads import read_download
    from powerinv_sym.teaching.marking.grades import enter_grades
    from powerinv_sym.teaching.marking.overrides import apply_overrides, read_overrides
    from powerinv_sym.teaching.platforms.gradebook import read_gradebook
    from powerinv_sym.teaching.sets import key

    for flag in ("column", "regrade"):
        if getattr(arguments, flag) and not arguments.gradebook:
            raise InputError(f"--{flag} needs --gradebook")
    out, sets = arguments.out, key.read_key(arguments.key)
    marks, summary, copy = (out / name for name in ("marks.csv", "summary.html", "gradebook.csv"))
    book = arguments.gradebook and read_gradebook(arguments.gradebook, arguments.column)
    overrides = arguments.overrides and read_overrides(arguments.overrides)
    files.require_new_paths([marks, summary, copy] if book else [marks, summary])

    names = {book.id_of(row): name for row, name in book.names.items()} if book else {}
    submissions = mark_class(read_download(arguments.submissions), sets, names)
    if overrides:
        apply_overrides(overrides, submissions)
    written, lines = {}, []
    if book:  # This may hold more submissions, so it comes before all that reports on them.
        written[copy], notes = enter_grades(book, submissions, arguments.regrade)
        lines += [f"The filled-in sheet is {copy}.", *notes]
    written[marks] = reports.marks_csv(submissions, sets)
    written[summary] = reports.summary_page(submissions)
    for name, page in feedback.feedback_pages(submissions).items():
        written[out / "feedback" / name] = page
    for platform, content in feedback.feedback_zips(submissions).items():
        name, action = feedback.UPLOADS[platform]
        written[out / name] = content
        lines.append(f"To return the feedback, give {out / name} to {platform}'s '{action}'.")
    for submission in filter(feedback.is_left_out_of_zip, submissions):
        lines.append(
            f"{submission.name}: Canvas cannot return a page for this file, so send it yourself."
        )
    files.write_all(written)

    opening = [
        reports.overview(submissions),
        f"See {marks}, {summary.name}, and the folder feedback.",
    ]
    print("\n".join("".join(filter(str.isprintable, line)) for line in opening + lines))
    return 0
