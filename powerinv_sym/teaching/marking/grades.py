"""Entering grades. One goes in only if the column, the student and the work are all certain."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import product

from powerinv_sym.course.typed_numbers import number_in_cell
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.marking.submissions import Submission
from powerinv_sym.teaching.platforms.file_names import MOODLE
from powerinv_sym.teaching.platforms.gradebook import Assignment, Gradebook, list_assignments
from powerinv_sym.teaching.platforms.roster import (
    has_marking_workflow,
    is_anonymous,
    is_same_name,
    name_fingerprints,
    sorted_name_words,
)
from powerinv_sym.teaching.platforms.sheets import tidy

_EMPTY = ("", "-")
# An exam's column stays empty all term, so that it is empty says nothing.
_EXAM = re.compile(r"\b(?:exam\w*|final|mid-?term)\b", re.IGNORECASE)
_DATES, _TIMES = ("%d %B %Y", "%B %d %Y", "%Y-%m-%d"), ("%I:%M %p", "%H:%M")


def enter_grades(
    book: Gradebook, submissions: list[Submission], regrade: bool
) -> tuple[bytes, list[str]]:
    """Return a filled-in copy of the gradebook, and lines that say what became of the marks.

    A submission that cannot be entered is held, and so is its feedback.
    """
    by_row = _group_by_row(book, submissions)
    _require_fresh_worksheet(book, by_row)
    assignment = _choose_assignment(book, by_row, regrade)
    copy = _GradebookCopy(book, assignment, [list(row) for row in book.sheet.rows], regrade)
    entered = 0
    for row, found in by_row.items():
        final = [submission for submission in found if submission.is_final]
        if len(final) > 1:
            for submission in final:
                submission.hold("Another file belongs to the same row of the gradebook.")
        elif final and copy.enter(final[0], row):
            entered += 1

    said = [f"Grades entered under {quoted(assignment.title)}: {entered}."]
    if has_marking_workflow(book.sheet):
        said.append(
            "Warning: marking workflow is on, so a student sees no grade or feedback until you "
            "set their state to Released."
        )
    return book.to_upload(assignment, copy.rows), said + _notes_to_print(submissions)


def _notes_to_print(submissions: list[Submission]) -> list[str]:
    """List the grades that were entered with a remark, or not at all. No absentee is listed."""
    notes = []
    marked = {each.student for each in submissions if each.student and each.total is not None}
    for submission in submissions:
        if submission.is_final:
            notes += [f"{submission.name}: {remark}" for remark in submission.gradebook_notes]
        elif submission.total is not None:
            notes.append(
                f"{submission.name}: held, so not entered. {' '.join(submission.reasons_held)}"
            )
        elif submission.file and (submission.student not in marked or submission.has_namesake):
            notes.append(f"{submission.name}: nothing to mark, so not entered.")
    return notes


def _group_by_row(book: Gradebook, submissions: list[Submission]) -> dict[int, list[Submission]]:
    """Group the marked submissions by their row of the gradebook. Hold one with no certain row."""
    by_row = defaultdict[int, list[Submission]](list)
    for submission in submissions:
        if submission.total is not None:
            try:
                row = _find_row(book, submission)
            except InputError as error:
                submission.hold(str(error))
            else:
                by_row[row].append(submission)
                submission.gradebook_ids[book.platform] = book.id_of(row)
    return by_row


def _find_row(book: Gradebook, submission: Submission) -> int:
    """Return the student's row. If it is not certain, raise `InputError` with the reason."""
    id, sender, entry = submission.id_on(book.platform), submission.sender, submission.problem_set
    rows = book.rows_with_id(id)
    if sender and id and sender.id == id:
        # An id in a file's name may be a group's. The set or the sender's name must confirm it.
        listed = book.names[rows[0]] if len(rows) == 1 else ""
        is_own_set = entry and entry.student and is_same_name(entry.student, listed)
        if not is_own_set and _are_different_people(listed, sender.name):
            raise InputError(
                f"The file is from {sender.name}, but the id {id} is {listed}'s in the "
                "gradebook. It may be a group's."
            )
    elif len(rows) != 1 or not _may_be_same_person(submission.student, book.names[rows[0]]):
        rows = [] if submission.has_namesake else book.rows_with_name(submission.student)
    if len(rows) != 1:
        raise InputError("No single row of the gradebook is this student's.")
    return rows[0]


def _are_different_people(listed: str, sender: str) -> bool:
    """Tell whether a gradebook's name and a sender's are both known, and share no spelling."""
    if is_anonymous(sender) or is_anonymous(listed) or is_same_name(listed, sender):
        return False
    ours, theirs = name_fingerprints(listed), name_fingerprints(sender)
    return bool(ours and theirs) and ours.isdisjoint(theirs)


def _may_be_same_person(student: str, listed: str) -> bool:
    """Tell whether two names share a word or are anonymous. A name seldom changes altogether."""
    if is_anonymous(student) or is_anonymous(listed):
        return True
    return not set(sorted_name_words(student)).isdisjoint(sorted_name_words(listed))


def _choose_assignment(
    book: Gradebook, by_row: dict[int, list[Submission]], regrade: bool
) -> Assignment:
    """Return the only assignment, or else the only empty one if no other could be meant."""
    candidates = book.assignments
    if len(candidates) > 1 and not regrade:
        empty = [each for each in candidates if not _has_grades(book, each)]
        if len(empty) == 1 and not _EXAM.search(empty[0].title):
            others = [each for each in candidates if each is not empty[0]]
            candidates = empty + [
                e for e in others if _could_be_this_homework(book, e, empty[0], by_row)
            ]
    if len(candidates) != 1:
        raise InputError(f"name the assignment with --column; {list_assignments(book.assignments)}")
    (assignment,) = candidates
    for maximum in assignment.maxima:
        if tidy(maximum) and number_in_cell(maximum) is None:
            raise InputError(f"the gradebook's maximum, {quoted(maximum)}, is not a plain number")
    return assignment


def _has_grades(book: Gradebook, assignment: Assignment) -> bool:
    return any(re.search(r"\d", book.sheet.rows[row][assignment.column]) for row in book.names)


def _could_be_this_homework(
    book: Gradebook, assignment: Assignment, empty: Assignment, by_row: dict[int, list[Submission]]
) -> bool:
    """Tell whether an assignment that has some grades might still be the one being marked."""
    cells = {row: tidy(book.sheet.rows[row][assignment.column]) for row in by_row}
    # Canvas itself gives a 0 to work that is missing, so a 0 is no sign of marking.
    graded = [row for row, cell in cells.items() if number_in_cell(cell)]
    if by_row and 2 * len(graded) <= len(by_row):
        return True
    # It may hold the grades of an earlier run. Full marks alone could be a coincidence.
    same = []
    for row in graded:
        work = by_row[row][0]
        ours = assignment.grade(work.total, work.out_of, row)
        if number_in_cell(cells[row]) == number_in_cell(ours):
            same.append((row, work))
    return 2 * len(same) > len(by_row) and any(
        work.total != work.out_of
        or number_in_cell(assignment.maxima[row])
        == work.out_of
        != number_in_cell(empty.maxima[row])
        for row, work in same
    )


@dataclass
class _GradebookCopy:
    """The `rows` of a gradebook, as they are being filled in."""

    book: Gradebook
    assignment: Assignment
    rows: list[list[str]]
    regrade: bool

    def enter(self, submission: Submission, row: int) -> bool:
        """Enter the grade and its comment, or note why not. Return whether it was entered."""
        _note_moodle_status(self.book, submission, row)
        grade = self.assignment.grade(submission.total, submission.out_of, row)
        present = self.rows[row][self.assignment.column]
        if tidy(present) not in _EMPTY and not self.regrade:
            kept = f"The gradebook already has {quoted(tidy(present))}, which was kept."
            if number_in_cell(present) == number_in_cell(grade):
                submission.gradebook_notes.append(kept)
            else:
                submission.hold(f"{kept} --regrade would enter {grade}.")
            return False
        if submission.reasons_held:
            return False
        if tidy(present) not in _EMPTY:
            submission.gradebook_notes.append(
                f"{grade} replaces {quoted(tidy(present))} in the gradebook."
            )
        self.rows[row][self.assignment.column] = grade
        self._enter_comment(submission, row)
        return True

    def _enter_comment(self, submission: Submission, row: int) -> None:
        """Write the points and the questions that lost some, if the sheet has a place for it."""
        at = self.book.sheet.column("Feedback comments")
        if at is None:
            return
        if tidy(self.rows[row][at]) and not self.regrade:
            submission.gradebook_notes.append(
                "The gradebook already has a comment, which was kept."
            )
            return
        comment = f"{submission.total:g} of {submission.out_of} points."
        lost = [result.question for result in submission.results if result.points != result.out_of]
        if lost and submission.total_by_hand is None:
            comment += f" See {', '.join(lost)}."
        self.rows[row][at] = comment


def _require_fresh_worksheet(book: Gradebook, by_row: dict[int, list[Submission]]) -> None:
    """Refuse a worksheet that is older than the files. Moodle would ignore its grades."""
    for row, submissions in by_row.items():
        for submission in submissions:
            if _is_from_moodle(submission) and _says_no_submission(book, row):
                raise InputError(
                    f"the worksheet says 'No submission' for {quoted(submission.name, 200)}, who "
                    "has a file in the download, so one of the two is out of date: download a "
                    "fresh grading worksheet, and then the submissions again"
                )


def _note_moodle_status(book: Gradebook, submission: Submission, row: int) -> None:
    """Hold work that is locked or may not be final, and note work that is late."""
    status = book.cell(row, "Status")
    if book.cell(row, "Grade can be changed").casefold() == "no":
        submission.hold("Moodle has locked the grade.")
    if re.search(r"draft|reopened", status, re.IGNORECASE):
        _hold_unless_decided(submission, f"It may not be final. Moodle says: {status}.")
    elif re.search(r"\blate\b", status, re.IGNORECASE):
        submission.gradebook_notes.append(f"No penalty was applied. Moodle says: {status}.")
    elif _says_no_submission(book, row):  # It may have come by e-mail, or on paper.
        submission.gradebook_notes.append(
            f"Moodle says: {status}. It ignores the grade unless the worksheet is fresh."
        )
    if _is_from_moodle(submission):
        _hold_if_newer_work(submission, book.cell(row, "Last modified (submission)"))


def _is_from_moodle(submission: Submission) -> bool:
    return submission.sender is not None and submission.sender.platform == MOODLE


def _says_no_submission(book: Gradebook, row: int) -> bool:
    return book.cell(row, "Status").casefold().startswith("no submission")


def _hold_unless_decided(submission: Submission, reason: str) -> None:
    """Hold a submission, or only note the reason if the instructor has decided it by hand."""
    if submission.is_decided_by_hand:
        submission.gradebook_notes.append(reason)
    else:
        submission.hold(reason)


def _hold_if_newer_work(submission: Submission, last_modified: str) -> None:
    """Hold a submission if Moodle's worksheet shows work that is newer than the download.

    Moodle dates each file in its zip with the time of the download, by the server's clock.
    """
    if submission.file_time is None or last_modified in ("", "-"):
        return
    handed_in = _read_moodle_time(last_modified)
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


def _read_moodle_time(cell: str) -> datetime | None:
    """Read a time as Moodle writes it in English, or return None.

    >>> print(_read_moodle_time("Monday, 3 March 2025, 2:05 PM"))
    2025-03-03 14:05:00
    """
    without_weekday = re.sub(r"(?i)^[a-z]+day\b", "", cell)
    words = " ".join(without_weekday.replace(",", " ").split())
    for date, time in product(_DATES, _TIMES):
        with suppress(ValueError):
            return datetime.strptime(words, f"{date} {time}")
    return None
