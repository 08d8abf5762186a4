"""What marking writes for the instructor: the table of marks, and a summary of the class."""

from collections import Counter, defaultdict
from html import escape
from statistics import fmean, median

from powerinv_sym.printing.tables import Table
from powerinv_sym.teaching.marking.marks import unmarked_results
from powerinv_sym.teaching.marking.submissions import Submission
from powerinv_sym.teaching.platforms.sheets import csv_bytes, escape_formula
from powerinv_sym.teaching.sets.key import ProblemSet

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; margin: 2em auto; max-width: 60em; padding: 0 1em }
table { border-collapse: collapse }
td, th { border-bottom: 1px solid #ccc; overflow-wrap: break-word }"""


def _format_points(points: float | None) -> str:
    return "" if points is None else f"{points:g}"


def marks_csv(submissions: list[Submission], sets: list[ProblemSet]) -> bytes:
    """Write marks.csv, with a row for each submission. What is unmarked is empty, and not 0."""
    questions = [
        *dict.fromkeys(result.question for entry in sets for result in unmarked_results(entry))
    ]
    rows: list[list[object]] = [["student", "set", "file", "total", "out_of", *questions, "note"]]
    for submission in submissions:
        points, entry = {r.question: r.points for r in submission.results}, submission.problem_set
        id, out_of = (entry.id, entry.out_of) if entry else ("", None)
        notes = submission.reasons_held + submission.remarks + submission.gradebook_notes
        about = [
            submission.student or id,
            id,
            submission.file,
            _format_points(submission.total),
            out_of,
        ]
        marks = [_format_points(points.get(name)) for name in questions]
        rows.append([*about, *marks, " ".join(notes)[:5000]])
    return csv_bytes([escape_formula(cell) for cell in row] for row in rows)


def html_page(title: str, lead: str, tables: list[Table]) -> bytes:
    """Write a web page with a title, an opening sentence and these tables."""
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    head += '<meta name="viewport" content="width=device-width">'
    body = f"<h1>{escape(title)}</h1><p>{escape(lead)}</p>"
    body += "".join(table._repr_html_() for table in tables)
    html = f'<!doctype html><html lang="en">{head}<body>{body}</body></html>\n'
    return html.encode(errors="replace")


def absentees(submissions: list[Submission]) -> list[Submission]:
    """List the missing sets of the students who handed in no file at all."""
    present = {submission.student for submission in submissions if submission.file} - {""}
    return [s for s in submissions if s.is_missing and (s.student not in present or s.has_namesake)]


def overview(submissions: list[Submission]) -> str:
    """Sum up the class: the files marked with their averages, and what needs the instructor."""
    totals = [submission.total for submission in submissions if submission.total is not None]
    averages = (
        f", with a mean of {fmean(totals):.1f} and a median of {median(totals):g}" if totals else ""
    )
    held = [submission for submission in submissions if submission.reasons_held and submission.file]
    unread = sum(submission.total is None for submission in held)
    return (
        f"Files marked: {len(totals)}{averages}. Of those, held with a note: {len(held) - unread}. "
        f"Files that could not be marked: {unread}. "
        f"Students with no file: {len(absentees(submissions))}."
    )


def summary_page(submissions: list[Submission]) -> bytes:
    """Write the page on what the class got wrong, with the questions pooled by name."""
    outcomes, mistakes = defaultdict[str, Counter[str]](Counter), Counter[tuple[str, str]]()
    for result in (result for submission in submissions for result in submission.results):
        outcomes[result.pooled_as][result.outcome] += 1
        if result.mistake:
            mistakes[result.pooled_as, result.mistake] += 1
    kinds = ("right", "follow-through", "wrong", "blank", "unmarked")
    hardest = sorted(outcomes, key=lambda name: -outcomes[name]["wrong"] / outcomes[name].total())
    tables = [
        Table(
            "Questions, the hardest first",
            ("question", *kinds),
            [(n, *(outcomes[n][k] for k in kinds)) for n in hardest],
        ),
        Table(
            "Mistakes that could be named",
            ("question", "mistake", "times"),
            [(*key, n) for key, n in mistakes.most_common()],
        ),
        Table(
            "Held. To decide one, edit its row in a copy of marks.csv, and use --overrides",
            ("student", "file", "note"),
            [
                (s.name, s.file, " ".join(s.reasons_held))
                for s in submissions
                if s.reasons_held and s.file
            ],
        ),
        Table("No file came from", (), [(s.name,) for s in absentees(submissions)]),
    ]
    return html_page(
        "What the class got wrong", overview(submissions), [t for t in tables if t.rows]
    )
