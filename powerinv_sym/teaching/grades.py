"""Entering grades. One goes in only if the column, the student and the work are all certain."""

import re
from collections import defaultdict
from dataclasses import dataclass

from powerinv_sym.course.typed_numbers import number_in_cell
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.gradebook import Assignment, Gradebook, listing
from powerinv_sym.teaching.moodle_status import note_status, require_fresh_worksheet
from powerinv_sym.teaching.roster import has_marking_workflow
from powerinv_sym.teaching.sheets import tidied
from powerinv_sym.teaching.submissions import Submission

_EMPTY = ("", "-")
# An exam's column stays empty all term, so that it is empty says nothing.
_EXAM = re.compile(r"\b(?:exam\w*|final|mid-?term)\b", re.IGNORECASE)


def enter_grades(
    book: Gradebook, submissions: list[Submission], regrade: bool
) -> tuple[bytes, list[str]]:
    """A filled-in copy of the sheet, and what became of the marks.

    A submission that cannot be entered is held, and so is its feedback.
    """
    by_row = _by_row(book, submissions)
    require_fresh_worksheet(book, by_row)
    assignment = _assignment(book, by_row, regrade)
    copy = _Copy(book, assignment, [list(row) for row in book.sheet.rows], regrade)
    entered = 0
    for row, found in by_row.items():
        final = [submission for submission in found if submission.is_final]
        if len(final) > 1:
            for submission in final:
                submission.reasons_held.append(
                    "Another file belongs to the same row of the gradebook."
                )
        elif final and copy.enter(final[0], row):
            entered += 1

    said = [f"Grades entered under {quoted(assignment.title)}: {entered}."]
    if has_marking_workflow(book.sheet):
        said.append(
            "Warning: marking workflow is on, so a student sees no grade or feedback until you "
            "set their state to Released."
        )
    return book.to_upload(assignment, copy.rows), said + _notes(submissions)


def _notes(submissions: list[Submission]) -> list[str]:
    """What to print about the grades that were entered with a remark, or not at all."""
    notes = []
    with_a_grade = {submission.student for submission in submissions if submission.is_final} - {""}
    for submission in submissions:
        if submission.is_final:
            notes += [f"{submission.name}: {remark}" for remark in submission.gradebook_notes]
        elif submission.total is not None:
            notes.append(
                f"{submission.name}: held, so not entered. {' '.join(submission.reasons_held)}"
            )
        elif submission.student not in with_a_grade or submission.has_namesake:
            notes.append(f"{submission.name}: nothing to mark, so not entered.")
    return notes


def _by_row(book: Gradebook, submissions: list[Submission]) -> dict[int, list[Submission]]:
    """The marked submissions by their row of the gradebook. One with no certain row is held."""
    by_row = defaultdict[int, list[Submission]](list)
    for submission in submissions:
        if submission.total is not None:
            try:
                row = book.row_of(submission)
            except InputError as error:
                submission.reasons_held.append(str(error))
            else:
                by_row[row].append(submission)
                submission.gradebook_ids[book.platform] = book.id_of(row)
    return by_row


def _assignment(book: Gradebook, by_row: dict[int, list[Submission]], regrade: bool) -> Assignment:
    """The only assignment, or else the only empty one if no other could be meant."""
    candidates = book.assignments
    if len(candidates) > 1 and not regrade:
        empty = [each for each in candidates if not _has_numbers(book, each)]
        if len(empty) == 1 and not _EXAM.search(empty[0].title):
            others = [each for each in candidates if each is not empty[0]]
            candidates = empty + [e for e in others if _could_be_ours(book, e, empty[0], by_row)]
    if len(candidates) != 1:
        raise InputError(f"name the assignment with --column; {listing(book.assignments)}")
    (assignment,) = candidates
    for maximum in assignment.maxima:
        if tidied(maximum) and number_in_cell(maximum) is None:
            raise InputError(f"the gradebook's maximum, {quoted(maximum)}, is not a plain number")
    return assignment


def _has_numbers(book: Gradebook, assignment: Assignment) -> bool:
    return any(re.search(r"\d", book.sheet.rows[row][assignment.column]) for row in book.names)


def _could_be_ours(
    book: Gradebook, assignment: Assignment, empty: Assignment, by_row: dict[int, list[Submission]]
) -> bool:
    """Whether an assignment that has some grades might still be the one that is being marked."""
    cells = {row: tidied(book.sheet.rows[row][assignment.column]) for row in by_row}
    # Canvas itself gives a 0 to work that is missing, so a 0 is no sign of marking.
    graded = [row for row, cell in cells.items() if number_in_cell(cell)]
    if by_row and 2 * len(graded) <= len(by_row):
        return True
    # It may hold the grades of an earlier run. Full marks alone could be a coincidence.
    same = [
        (row, by_row[row][0])
        for row in graded
        if number_in_cell(cells[row]) == number_in_cell(assignment.grade(by_row[row][0], row))
    ]
    return 2 * len(same) > len(by_row) and any(
        work.total != work.out_of
        or number_in_cell(assignment.maxima[row])
        == work.out_of
        != number_in_cell(empty.maxima[row])
        for row, work in same
    )


@dataclass
class _Copy:
    """The `rows` of a gradebook, as they are being filled in."""

    book: Gradebook
    assignment: Assignment
    rows: list[list[str]]
    regrade: bool

    def enter(self, submission: Submission, row: int) -> bool:
        """Enter the grade and its comment, or note on the submission why not."""
        note_status(self.book, submission, row)
        grade = self.assignment.grade(submission, row)
        present = self.rows[row][self.assignment.column]
        if tidied(present) not in _EMPTY and not self.regrade:
            kept = f"The gradebook already has {quoted(tidied(present))}, which was kept."
            if number_in_cell(present) == number_in_cell(grade):
                submission.gradebook_notes.append(kept)
            else:
                submission.reasons_held.append(f"{kept} --regrade would enter {grade}.")
            return False
        if submission.reasons_held:
            return False
        if tidied(present) not in _EMPTY:
            submission.gradebook_notes.append(
                f"{grade} replaces {quoted(tidied(present))} in the gradebook."
            )
        self.rows[row][self.assignment.column] = grade
        self._comment(submission, row)
        return True

    def _comment(self, submission: Submission, row: int) -> None:
        """Write the points and the questions that lost some, if the sheet has a place for it."""
        at = self.book.sheet.column("Feedback comments")
        if at is None:
            return
        if tidied(self.rows[row][at]) and not self.regrade:
            submission.gradebook_notes.append(
                "The gradebook already has a comment, which was kept."
            )
            return
        comment = f"{submission.total:g} of {submission.out_of} points."
        lost = [result.question for result in submission.results if result.points != result.out_of]
        if lost and submission.total_by_hand is None:
            comment += f" See {', '.join(lost)}."
        self.rows[row][at] = comment
