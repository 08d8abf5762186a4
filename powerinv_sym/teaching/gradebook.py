"""The sheet that an instructor downloaded from Moodle or Canvas, and the students in it."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from powerinv_sym.course.typed_numbers import number_in_cell
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.platforms import CANVAS, MOODLE, id_in
from powerinv_sym.teaching.roster import (
    is_anonymous,
    is_row_of_maxima,
    is_same_name,
    name_in,
    platform_of,
    spellings,
    words_of,
)
from powerinv_sym.teaching.sheets import (
    CsvTable,
    csv_bytes,
    find_sheet,
    read_text,
    tidied,
)
from powerinv_sym.teaching.submissions import Submission

# The columns by which Canvas's importer knows a student. It reads every other one as new values.
_CANVAS_STUDENT = ["Student", "LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID"]
_CANVAS_STUDENT += ["Integration ID", "Root Account", "Section"]


@dataclass(frozen=True)
class Assignment:
    """A column of grades, and the maximum in each row as the sheet writes it ("" for none)."""

    title: str
    column: int
    maxima: list[str]

    def grade(self, submission: Submission, row: int) -> str:
        """A submission's grade out of this maximum, with the sheet's decimal mark."""
        maximum = self.maxima[row]
        most = number_in_cell(maximum) or submission.out_of
        grade = f"{(submission.total or 0) * most / submission.out_of:.2f}"
        return grade.replace(".", ",") if "," in maximum else grade


@dataclass(frozen=True)
class Gradebook:
    """A platform's sheet, the column of its `ids`, and the `assignments` that may be meant."""

    sheet: CsvTable
    platform: str
    ids: int
    assignments: list[Assignment]
    has_byte_order_mark: bool

    def to_upload(self, assignment: Assignment, rows: list[list[str]]) -> bytes:
        """The sheet with these rows. Canvas gets no other assignment, whose grades may be old."""
        table = [self.sheet.header, *rows]
        if self.platform == CANVAS:
            student = (self.sheet.column(heading) for heading in _CANVAS_STUDENT)
            kept = sorted({at for at in student if at is not None} | {assignment.column})
            table = [[row[at] for at in kept] for row in table]
        # Canvas would take a mark that it did not write for a part of the first heading.
        return csv_bytes(table, self.sheet.separator, self.has_byte_order_mark)

    @cached_property
    def names(self) -> dict[int, str]:
        """The name in each row that is a student's."""
        rows = enumerate(self.sheet.rows)
        return {place: name_in(self.sheet, row) for place, row in rows if id_in(row[self.ids])}

    def id_of(self, row: int) -> str:
        """The platform's id for the student in this row."""
        return id_in(self.sheet.rows[row][self.ids])

    def cell(self, row: int, heading: str) -> str:
        """What a row has under this heading, if the sheet has it."""
        at = self.sheet.column(heading)
        return "" if at is None else tidied(self.sheet.rows[row][at])

    @cached_property
    def _rows(self) -> dict[object, list[int]]:
        """The rows of each id, and of each name's words."""
        rows: dict[object, list[int]] = {}
        for place, name in self.names.items():
            for key in (self.id_of(place), words_of(name)):
                rows.setdefault(key, []).append(place)
        return rows

    def row_of(self, submission: Submission) -> int:
        """The student's row. If it is not certain, `InputError` has a note for the marks."""
        id = submission.id_on(self.platform)
        rows = self._rows.get(id, []) if id else []
        if submission.sender and id and submission.sender.id == id:
            if len(rows) == 1:
                self._require_same_person(submission, submission.sender.name, rows[0])
        elif len(rows) != 1 or not _may_be(submission.student, self.names[rows[0]]):
            rows = [] if submission.has_namesake else self._rows_named(submission.student)
        if len(rows) != 1:
            raise InputError("No single row of the gradebook is this student's.")
        return rows[0]

    def _rows_named(self, name: str) -> list[int]:
        rows = self._rows.get(words_of(name), []) if name else []
        if len(rows) > 1:  # Ann Lee and Lee Ann.
            return [row for row in rows if self.names[row] == name]
        return rows

    def _require_same_person(self, submission: Submission, sent_by: str, row: int) -> None:
        """An id in a file's name may be a group's. The sender's name or the set must confirm it."""
        listed, entry = self.names[row], submission.problem_set
        if entry and entry.student and is_same_name(entry.student, listed):
            return
        if is_anonymous(sent_by) or is_anonymous(listed) or is_same_name(listed, sent_by):
            return
        if spellings(sent_by) and spellings(listed) and not spellings(sent_by) & spellings(listed):
            raise InputError(
                f"The file is from {sent_by}, but the id {self.id_of(row)} is {listed}'s in the "
                "gradebook. It may be a group's."
            )


def _may_be(student: str, listed: str) -> bool:
    """Whether the row with a student's id is theirs. A name may change, but seldom all of it."""
    if is_anonymous(student) or is_anonymous(listed):
        return True
    return not set(words_of(student)).isdisjoint(words_of(listed))


def _is_gradebook(sheet: CsvTable) -> bool:
    found = platform_of(sheet)
    return found is not None and (found[0] != MOODLE or sheet.column("Grade") is not None)


def read_gradebook(path: Path, column: str | None) -> Gradebook:
    """`column` names Canvas's assignment."""
    file = read_text(path, "gradebook")
    sheet = find_sheet(file.text, _is_gradebook)
    found = platform_of(sheet) if sheet else None
    if sheet is None or found is None:
        raise InputError(
            f"the gradebook {path} needs Moodle's headings Identifier and Grade, or Canvas's "
            "Student and ID. If its headings are in another language, set your own language on "
            "the platform to English, and download it again"
        )
    platform, ids = found
    if platform == MOODLE:
        assignments = [_in_moodle(sheet, ids)]
    else:
        assignments = _called(column, _in_canvas(sheet))
    return Gradebook(sheet, platform, ids, assignments, file.has_byte_order_mark)


def _in_moodle(sheet: CsvTable, ids: int) -> Assignment:
    grades, at = sheet.column("Grade"), sheet.column("Maximum Grade")
    assert grades is not None
    if at is None and sheet.column("Scale") is not None:
        raise InputError("the gradebook's assignment is graded on a scale, not in points")
    maxima = ["" if at is None or not tidied(row[ids]) else row[at] for row in sheet.rows]
    return Assignment(tidied(sheet.header[grades]), grades, maxima)


def _in_canvas(sheet: CsvTable) -> list[Assignment]:
    """The columns that have a maximum, or an id after the title, as in "Week 3 (17)"."""
    possible = next(filter(is_row_of_maxima, sheet.rows), None)
    if possible is None:
        raise InputError("the gradebook has no row of Points Possible")
    return [
        Assignment(tidied(title), at, [possible[at]] * len(sheet.rows))
        for at, title in enumerate(sheet.header)
        if re.search(r"\d", possible[at])
        or (not tidied(possible[at]) and re.search(r"\(\d+\)$", tidied(title)))
    ]


def _called(column: str | None, assignments: list[Assignment]) -> list[Assignment]:
    if not column:
        return assignments
    named = [each for each in assignments if column in (each.title, each.title.rpartition(" (")[0])]
    if len(named) != 1:
        raise InputError(f"no single assignment is called {quoted(column)}; {listing(assignments)}")
    return named


def listing(assignments: list[Assignment]) -> str:
    """For a message that asks which assignment is meant."""
    return f"the gradebook has {', '.join(quoted(each.title) for each in assignments) or 'none'}"
