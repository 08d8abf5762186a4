"""Marks that the instructor gave by hand, in an edited copy of `marks.csv`."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from powerinv_sym.course.typed_numbers import number_in_cell
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.marks import Result, unmarked
from powerinv_sym.teaching.sheets import (
    CsvTable,
    as_text,
    find_sheet,
    read_text,
    tidied,
)
from powerinv_sym.teaching.submissions import Submission

ACCEPTED = "OK"
_HEADINGS = ("student", "set", "file", "total")


@dataclass(frozen=True)
class _Row:
    sheet: CsvTable
    cells: list[str]

    def text(self, heading: str) -> str:
        """A cell, without the apostrophe that kept a spreadsheet from running it."""
        at = self.sheet.column(heading)
        cell = "" if at is None else tidied(self.cells[at])
        return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell

    def points(self, heading: str, most: int) -> float | None:
        """The number under this heading, or None if the cell is empty."""
        if not (cell := self.text(heading)):
            return None
        number = number_in_cell(cell)
        if number is None or number > most:
            raise InputError(
                f"in the overrides, {heading} of {quoted(self.name)} must be a number from 0 to "
                f"{most}, not {quoted(cell)}"
            )
        return number

    @property
    def name(self) -> str:
        return self.text("file") or self.text("set")


def read_overrides(path: Path) -> CsvTable:
    """The edited table. Rows and questions may have been deleted or moved."""

    def has_headings(sheet: CsvTable) -> bool:
        return all(sheet.column(heading) is not None for heading in _HEADINGS)

    sheet = find_sheet(read_text(path, "overrides").text, has_headings)
    if sheet is None:
        raise InputError(
            f"the overrides {path} must be a copy of marks.csv, with its headings "
            f"{', '.join(_HEADINGS)}"
        )
    return sheet


def apply_overrides(sheet: CsvTable, submissions: list[Submission]) -> None:
    """Let each cell that differs from our own marks stand in their place."""
    by_name = {tidied(_name_in_table(submission)): submission for submission in submissions}
    seen = set()
    for row in (_Row(sheet, cells) for cells in sheet.rows):
        if row.name in seen:
            raise InputError(f"the overrides have two rows for {quoted(row.name)}")
        seen.add(row.name)
        if row.name in by_name:
            _apply(row, by_name[row.name])
        elif row.text("file") or row.text("total"):  # A missing set may have come since.
            raise InputError(
                f"the overrides have a row for {quoted(row.name)}, which is not among the files "
                "or the missing sets; delete that row, or mark the same download"
            )


def _name_in_table(submission: Submission) -> str:
    return submission.file or (submission.problem_set.id if submission.problem_set else "")


def _apply(row: _Row, submission: Submission) -> None:
    """Take each cell of the row that differs from our marks as the instructor's decision."""
    our_total, entry = submission.total, submission.problem_set
    ours = unmarked(entry) if entry and not submission.results else submission.results
    results = [_edited(row, result) for result in ours]
    changed = [result.question for result in results if result.by_hand is not None]
    if changed:
        submission.results = results
    # A total that was left as we wrote it is out of date, and not a decision.
    total = row.points("total", submission.out_of)
    if total not in (None, our_total, submission.total):
        submission.total_by_hand = total
        changed.append("the total")
    # With and without a gradebook, we may have written any of these.
    our_names = (
        submission.student,
        submission.sender and submission.sender.name,
        entry and entry.id,
    )
    if row.text("student") not in ["", *(tidied(name) for name in our_names if name)]:
        submission.student, submission.sender, submission.has_namesake = (
            row.text("student"),
            None,
            False,
        )
        changed.append("the student")
    if changed or re.match(rf"{ACCEPTED}\s*(?:$|[.:!])", row.text("note"), re.IGNORECASE):
        _decide(submission, changed)


def _edited(row: _Row, result: Result) -> Result:
    points = row.points(result.question, result.out_of)
    return result if points in (None, result.points) else replace(result, by_hand=points)


def _decide(submission: Submission, changed: list[str]) -> None:
    """The instructor has seen this row. It is final if nothing in it is still unmarked."""
    open_questions = [result.question for result in submission.results if result.points is None]
    if submission.total is None:
        submission.reasons_held.append("The overrides give it no marks.")
    elif open_questions and submission.total_by_hand is None:
        submission.reasons_held = [f"The overrides leave unmarked: {', '.join(open_questions)}."]
    else:
        if submission.reasons_held:
            submission.remarks.insert(0, f"It had been held: {' '.join(submission.reasons_held)}")
        submission.reasons_held, submission.is_decided_by_hand = [], True
        by_hand = f"By hand: {', '.join(changed)}." if changed else "Accepted by hand."
        submission.remarks.insert(0, f"{ACCEPTED}. {by_hand}")
