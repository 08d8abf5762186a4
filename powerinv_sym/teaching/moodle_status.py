"""What Moodle's worksheet says of a submission, and whether it agrees with the download."""

import re
from contextlib import suppress
from datetime import datetime
from itertools import product

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.gradebook import Gradebook
from powerinv_sym.teaching.platforms import MOODLE
from powerinv_sym.teaching.submissions import Submission

_DATES, _TIMES = ("%d %B %Y", "%B %d %Y", "%Y-%m-%d"), ("%I:%M %p", "%H:%M")


def require_fresh_worksheet(book: Gradebook, by_row: dict[int, list[Submission]]) -> None:
    """Refuse a worksheet that is older than the files. Moodle would ignore its grades."""
    for row, submissions in by_row.items():
        for submission in submissions:
            if _is_from_moodle(submission) and _says_no_submission(book, row):
                raise InputError(
                    f"the worksheet says 'No submission' for {quoted(submission.name, 200)}, who "
                    "has a file in the download, so one of the two is out of date: download a "
                    "fresh grading worksheet, and then the submissions again"
                )


def note_status(book: Gradebook, submission: Submission, row: int) -> None:
    """Hold work that is locked or may not be final, and note work that is late."""
    status = book.cell(row, "Status")
    if book.cell(row, "Grade can be changed").casefold() == "no":
        submission.reasons_held.append("Moodle has locked the grade.")
    if re.search(r"draft|reopened", status, re.IGNORECASE):
        _hold_unless_decided(submission, f"It may not be final. Moodle says: {status}.")
    elif re.search(r"\blate\b", status, re.IGNORECASE):
        submission.gradebook_notes.append(f"No penalty was applied. Moodle says: {status}.")
    elif _says_no_submission(book, row):  # It may have come by e-mail, or on paper.
        submission.gradebook_notes.append(
            f"Moodle says: {status}. It ignores the grade unless the worksheet is fresh."
        )
    if _is_from_moodle(submission):
        _note_newer_work(submission, book.cell(row, "Last modified (submission)"))


def _is_from_moodle(submission: Submission) -> bool:
    return submission.sender is not None and submission.sender.platform == MOODLE


def _says_no_submission(book: Gradebook, row: int) -> bool:
    return book.cell(row, "Status").casefold().startswith("no submission")


def _hold_unless_decided(submission: Submission, reason: str) -> None:
    if submission.is_decided_by_hand:
        submission.gradebook_notes.append(reason)
    else:
        submission.reasons_held.append(reason)


def _note_newer_work(submission: Submission, last_modified: str) -> None:
    """Moodle dates each file in its zip with the time of the download, by the server's clock."""
    if submission.file_time is None or last_modified in ("", "-"):
        return
    handed_in = _time_in(last_modified)
    if handed_in is None:
        submission.gradebook_notes.append(
            f"The time {quoted(last_modified)} cannot be read, so newer work would not be noticed."
        )
    elif handed_in > submission.file_time:
        _hold_unless_decided(
            submission,
            f"It may have been handed in again: Moodle has work from {handed_in:%Y-%m-%d %H:%M}, "
            f"and this file was downloaded at {submission.file_time:%Y-%m-%d %H:%M}. Download the "
            "submissions again. If your time zone is ahead of the server's, that may be the cause.",
        )


def _time_in(cell: str) -> datetime | None:
    """A time as Moodle writes it in English.

    >>> print(_time_in("Monday, 3 March 2025, 2:05 PM"))
    2025-03-03 14:05:00
    """
    without_weekday = re.sub(r"(?i)^[a-z]+day\b", "", cell)
    words = " ".join(without_weekday.replace(",", " ").split())
    for date, time in product(_DATES, _TIMES):
        with suppress(ValueError):
            return datetime.strptime(words, f"{date} {time}")
    return None
