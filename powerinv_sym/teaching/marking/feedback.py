"""What each student gets back, as a page and in the zip that the platform takes."""

from collections import Counter, defaultdict
from html import escape
from pathlib import PurePosixPath
from typing import NamedTuple

from powerinv_sym.printing.tables import Table
from powerinv_sym.teaching.files import notebook_bytes, slug
from powerinv_sym.teaching.marking.marks import Result
from powerinv_sym.teaching.marking.reports import html_page
from powerinv_sym.teaching.marking.submissions import Submission
from powerinv_sym.teaching.marking.typed_values import Computed
from powerinv_sym.teaching.platforms.file_names import (
    CANVAS,
    MOODLE,
    moodle_feedback_name,
    zip_bytes,
)

UPLOADS = {
    MOODLE: ("moodle_feedback.zip", "Upload multiple feedback files in a zip"),
    CANVAS: ("canvas_feedback.zip", "Re-Upload Submissions"),
}


class _Feedback(NamedTuple):
    title: str
    lead: str
    tables: list[Table]


def _answer_as_typed(answer: object) -> str:
    if isinstance(answer, Computed):
        return answer.source
    return "" if answer is ... else str(answer)


def _feedback_row(result: Result) -> list[object]:
    """Return the row that shows a student one answer, the right one, the points and a remark."""
    said = f"{result.outcome.capitalize()}. {result.remark}"
    if result.by_hand is not None:
        said = "Marked by your instructor."
    points = "" if result.points is None else f"{result.points:g} of {result.out_of}"
    return [result.field, _answer_as_typed(result.given)[:200], result.part.written, points, said]


def _student_feedback(submission: Submission) -> _Feedback:
    """Collect the title, total and tables that a student sees, without the instructor's notes."""
    by_problem = defaultdict(list)
    for result in submission.results:
        by_problem[result.problem].append(_feedback_row(result))
    header = ("question", "your answer", "the answer", "points", "")
    tables = [Table(f"Problem {number}", header, rows) for number, rows in by_problem.items()]
    lead = f"{submission.total:g} of {submission.out_of} points."
    if submission.total_by_hand is not None:
        lead += " Your instructor set this total."
    name = submission.student or (
        submission.problem_set.id if submission.problem_set else submission.file
    )
    return _Feedback(f"Feedback for {name}", lead, tables)


def _feedback_file_stem(submission: Submission) -> str:
    entry = submission.problem_set
    if entry is None:
        return slug(submission.student or submission.file)
    if submission.student in ("", entry.student):  # The set's id also tells two of one name apart.
        return slug(entry.id, longest=100)
    return f"{slug(submission.student)}-{slug(entry.code)}"


def feedback_pages(submissions: list[Submission]) -> dict[str, bytes]:
    """Return a web page for each submission whose total is final, by its file's name."""
    pages, taken = {}, Counter[str]()
    for submission in (submission for submission in submissions if submission.is_final):
        stem = _feedback_file_stem(submission)
        taken[stem.casefold()] += 1
        if taken[stem.casefold()] > 1:
            stem += f"-{taken[stem.casefold()]}"
        pages[f"{stem}.html"] = html_page(*_student_feedback(submission))
    return pages


def _canvas_feedback(submission: Submission) -> bytes:
    """Write feedback in the format of the student's own file, whose name Canvas will give it."""
    feedback, suffix = (
        _student_feedback(submission),
        PurePosixPath(submission.handed_in).suffix.lower(),
    )
    if suffix == ".zip":
        return zip_bytes({"feedback.html": html_page(*feedback)})
    if suffix != ".ipynb":
        return html_page(*feedback)
    opening = f"<h1>{escape(feedback.title)}</h1><p>{escape(feedback.lead)}</p>"
    parts = [opening, *(table._repr_html_() for table in feedback.tables)]
    # A blank line would end the HTML, and the rest of a student's text would be Markdown.
    return notebook_bytes([("markdown", " ".join(part.split())) for part in parts])


def is_left_out_of_zip(submission: Submission) -> bool:
    """Tell whether Canvas would give the feedback a name under which it cannot open, as x.pdf."""
    is_from_canvas = bool(submission.sender and submission.sender.platform == CANVAS)
    suffix = PurePosixPath(submission.handed_in).suffix.lower()
    return submission.is_final and is_from_canvas and suffix not in (".ipynb", ".zip", ".html")


def feedback_zips(submissions: list[Submission]) -> dict[str, bytes]:
    """Return one zip of all the feedback for each platform that knows these students."""
    files: dict[str, dict[str, bytes]] = {MOODLE: {}, CANVAS: {}}
    for submission in submissions:
        if not submission.is_final or is_left_out_of_zip(submission):
            continue
        if submission.sender and submission.sender.platform == CANVAS:
            files[CANVAS][PurePosixPath(submission.handed_in).name] = _canvas_feedback(submission)
        elif id := submission.id_on(MOODLE):
            name = moodle_feedback_name(
                submission.student, id, f"feedback-{_feedback_file_stem(submission)}.html"
            )
            files[MOODLE][name] = html_page(*_student_feedback(submission))
    return {platform: zip_bytes(found) for platform, found in files.items() if found}
