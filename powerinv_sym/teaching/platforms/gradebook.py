"""The sheet that an instructor downloaded from Moodle or Canvas, and the students in it."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from powerinv_sym.course.typed_numbers import number_in_cell
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.teaching.platforms.file_names import CANVAS, MOODLE, id_in
from powerinv_sym.teaching.platforms.roster import (
    is_row_of_maxima,
    name_in,
    platform_of,
    sorted_name_words,
)
from powerinv_sym.teaching.platforms.sheets import (
    CsvTable,
    csv_bytes,
    find_sheet,
    read_text,
    tidy,
)

# The columns by which Canvas's importer knows a student. It reads every other one as new values.
_CANVAS_STUDENT = ["Student", "LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID"]
_CANVAS_STUDENT += ["Integration ID", "Root Account", "Section"]


@dataclass(frozen=True)
class Assignment:
    """A column of grades, and the maximum in each row as the sheet writes it ("" for none)."""

    title: str
    column: int
    maxima: list[str]

    def grade(self, total: float | None, out_of: int, row: int) -> str:
        """Scale a total to this row's maximum, and write it with the sheet's decimal mark."""
        maximum = self.maxima[row]
        grade = f"{(total or 0) * (number_in_cell(maximum) or out_of) / out_of:.2f}"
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
        """Write these rows as a CSV file for the platform to import.

        Canvas gets no other assignment, whose grades may be old.
        """
        table = [self.sheet.header, *rows]
        if self.platform == CANVAS:
            student = (self.sheet.column(heading) for heading in _CANVAS_STUDENT)
            kept = sorted({at for at in student if at is not None} | {assignment.column})
            table = [[row[at] for at in kept] for row in table]
        # Canvas would take a mark that it did not write for a part of the first heading.
        return csv_bytes(table, self.sheet.separator, self.has_byte_order_mark)

    @cached_property
    def names(self) -> dict[int, str]:
        """The name of each student, by the index of their row."""
        rows = enumerate(self.sheet.rows)
        return {place: name_in(self.sheet, row) for place, row in rows if id_in(row[self.ids])}

    def id_of(self, row: int) -> str:
        """Return the platform's id for the student in this row."""
        return id_in(self.sheet.rows[row][self.ids])

    def cell(self, row: int, heading: str) -> str:
        """Return a row's text under this heading, or "" if the sheet has no such heading."""
        at = self.sheet.column(heading)
        return "" if at is None else tidy(self.sheet.rows[row][at])

    @cached_property
    def _rows_by_id_or_name(self) -> dict[object, list[int]]:
        rows: dict[object, list[int]] = {}
        for place, name in self.names.items():
            for key in (self.id_of(place), sorted_name_words(name)):
                rows.setdefault(key, []).append(place)
        return rows

    def rows_with_id(self, id: str) -> list[int]:
        return self._rows_by_id_or_name.get(id, [])

    def rows_with_name(self, name: str) -> list[int]:
        """Return the rows with the words of this name. Among several, their order decides."""
        rows = self._rows_by_id_or_name.get(sorted_name_words(name), []) if name else []
        if len(rows) > 1:  # Ann Lee and Lee Ann.
            return [row for row in rows if self.names[row] == name]
        return rows


def _is_gradebook(sheet: CsvTable) -> bool:
    found = platform_of(sheet)
    return found is not None and (found[0] != MOODLE or sheet.column("Grade") is not None)


def read_gradebook(path: Path, column: str | None) -> Gradebook:
    """Read Moodle's worksheet or Canvas's export. `column` names the assignment in Canvas."""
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
        assignments = [_moodle_assignment(sheet, ids)]
    else:
        assignments = _assignments_called(column, _canvas_assignments(sheet))
    return Gradebook(sheet, platform, ids, assignments, file.has_byte_order_mark)


def _moodle_assignment(sheet: CsvTable, ids: int) -> Assignment:
    grades, at = sheet.column("Grade"), sheet.column("Maximum Grade")
    assert grades is not None
    if at is None and sheet.column("Scale") is not None:
        raise InputError("the gradebook's assignment is graded on a scale, not in points")
    maxima = ["" if at is None or not tidy(row[ids]) else row[at] for row in sheet.rows]
    return Assignment(tidy(sheet.header[grades]), grades, maxima)


def _canvas_assignments(sheet: CsvTable) -> list[Assignment]:
    """List the columns that have a maximum, or an id after the title, as in "Week 3 (17)"."""
    possible = next(filter(is_row_of_maxima, sheet.rows), None)
    if possible is None:
        raise InputError("the gradebook has no row of Points Possible")
    return [
        Assignment(tidy(title), at, [possible[at]] * len(sheet.rows))
        for at, title in enumerate(sheet.header)
        if re.search(r"\d", possible[at])
        or (not tidy(possible[at]) and re.search(r"\(\d+\)$", tidy(title)))
    ]


def _assignments_called(column: str | None, assignments: list[Assignment]) -> list[Assignment]:
    """Keep the one assignment with this title, or all of them if no title is given."""
    if not column:
        return assignments
    named = [each for each in assignments if column in (each.title, each.title.rpartition(" (")[0])]
    if len(named) != 1:
        raise InputError(
            f"no single assignment is called {quoted(column)}; {list_assignments(assignments)}"
        )
    return named


def list_assignments(assignments: list[Assignment]) -> str:
    return f"the gradebook has {', '.join(quoted(each.title) for each in assignments) or 'none'}"
