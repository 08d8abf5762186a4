"""Marks that the instructor gave by hand, in an edited copy of `marks.csv`."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from powerinv_sym.course.typed_numbers import number_in_cell
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.marking.marks import Result, unmarked_results
from powerinv_sym.teaching.marking.submissions import Submission
from powerinv_sym.teaching.platforms.sheets import (
    CsvTable,
    escape_formula,
    find_sheet,
    read_text,
    tidy,
)

ACCEPTED = "OK"
_HEADINGS = ("student", "set", "file", "total")


@dataclass(frozen=True)
class _OverrideRow:
    sheet: CsvTable
    cells: list[str]

    def text(self, heading: str) -> str:
        """Return a cell's text, without the apostrophe that kept a spreadsheet from running it."""
        at = self.sheet.column(heading)
        cell = "" if at is None else tidy(self.cells[at])
        return cell[1:] if cell.startswith("'") and escape_formula(cell[1:]) == cell else cell

    def points(self, heading: str, most: int) -> float | None:
        """Return the points under this heading, or None if the cell is empty."""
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
        """The file, or else the set, that the row is about."""
        return self.text("file") or self.text("set")


def read_overrides(path: Path) -> CsvTable:
    """Read the edited copy of marks.csv. Rows and questions may have been deleted or moved."""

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
    by_name = {tidy(_file_or_set_id(submission)): submission for submission in submissions}
    seen = set()
    for row in (_OverrideRow(sheet, cells) for cells in sheet.rows):
        if row.name in seen:
            raise InputError(f"the overrides have two rows for {quoted(row.name)}")
        seen.add(row.name)
        if row.name in by_name:
            _apply_row(row, by_name[row.name])
        elif row.text("file") or row.text("total"):  # A missing set may have come since.
            raise InputError(
                f"the overrides have a row for {quoted(row.name)}, which is not among the files "
                "or the missing sets; delete that row, or mark the same download"
            )


def _file_or_set_id(submission: Submission) -> str:
    return submission.file or (submission.problem_set.id if submission.problem_set else "")


def _apply_row(row: _OverrideRow, submission: Submission) -> None:
    """Take each cell of the row that differs from our marks as the instructor's decision."""
    our_total, entry = submission.total, submission.problem_set
    ours = unmarked_results(entry) if entry and not submission.results else submission.results
    results = [_with_points_by_hand(row, result) for result in ours]
    changed = [result.question for result in results if result.by_hand is not None]
    if changed:
        submission.results = results
    # A total that was left as we wrote it is out of date, and not a decision.
    total = row.points("total", submission.out_of)
    if total not in (None, our_total, submission.total):
        submission.total_by_hand = total
        changed.append("the total")
    # With and without a gradebook, we may have written any of these.
    sent_by = submission.sender and submission.sender.name
    our_names = [tidy(name) for name in (submission.student, sent_by, entry and entry.id) if name]
    if row.text("student") not in ["", *our_names]:
        submission.student = row.text("student")
        submission.sender, submission.has_namesake = None, False
        changed.append("the student")
    if changed or re.match(rf"{ACCEPTED}\s*(?:$|[.:!])", row.text("note"), re.IGNORECASE):
        _accept_if_complete(submission, changed)


def _with_points_by_hand(row: _OverrideRow, result: Result) -> Result:
    """Return the result with the row's points for that question, if they differ from ours."""
    points = row.points(result.question, result.out_of)
    return result if points in (None, result.points) else replace(result, by_hand=points)


def _accept_if_complete(submission: Submission, changed: list[str]) -> None:
    """Release a submission that the instructor has reviewed, unless some of it is unmarked."""
    open_questions = [result.question for result in submission.results if result.points is None]
    if submission.total is None:
        submission.hold("The overrides give it no marks.")
    elif open_questions and submission.total_by_hand is None:
        submission.reasons_held = [f"The overrides leave unmarked: {', '.join(open_questions)}."]
    else:
        if submission.reasons_held:
            submission.remarks.insert(0, f"It had been held: {' '.join(submission.reasons_held)}")
        submission.reasons_held, submission.is_decided_by_hand = [], True
        by_hand = f"By hand: {', '.join(changed)}." if changed else "Accepted by hand."
        submission.remarks.insert(0, f"{ACCEPTED}. {by_hand}")
