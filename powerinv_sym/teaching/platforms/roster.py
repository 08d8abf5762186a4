"""The names of a class, from a text file or from a CSV file of Moodle's or Canvas's."""

import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.names import HeadingWords
from powerinv_sym.teaching.platforms.file_names import CANVAS, MOODLE, id_in
from powerinv_sym.teaching.platforms.sheets import (
    CsvTable,
    find_sheet,
    heading_key,
    read_text,
    tidy,
)

_NOT_STUDENTS = ("points possible", "student, test", "test student")  # Canvas adds these.
_DETAILS = ("Email address", "Email", "SIS Login ID", "Username", "ID number", "SIS User ID")
_QUOTED_CELL = re.compile(r'(?:^|(?<=,))"(.*?)"(?=,|$)')
# Headings that we do not read, and must not take for a student.
_NAME_HEADINGS = HeadingWords(
    "family familyname given givenname first firstname last lastname surname forename vorname "
    "nachname familienname nom nomdefamille prenom nombre apellido apellidos nome cognome "
    "sobrenome voornaam achternaam fornamn efternamn imie nazwisko"
)


class Student(NamedTuple):
    """`id` is the platform's. `detail` is something that the student knows, such as a login."""

    name: str
    id: str = ""
    detail: str = ""


class Roster(NamedTuple):
    """A class, and the platform that its ids are from, if every student has one."""

    students: list[Student]
    platform: str = ""
    has_marking_workflow: bool = False


def name_columns(sheet: CsvTable) -> list[int]:
    """Find the column of whole names, or those of first and last names, or else Moodle's ids."""
    parts = (
        sheet.column("First name", "Given name", "First", "Given"),
        sheet.column("Last name", "Surname", "Family name", "Last", "Family"),
    )
    whole = sheet.column("Full name", "Student", "Student name", "Name", "Names", "Students")
    if whole is None and None not in parts:
        return [part for part in parts if part is not None]
    found = sheet.column("Identifier") if whole is None else whole
    return [] if found is None else [found]


def name_in(sheet: CsvTable, row: list[str]) -> str:
    """Return the name of the student in a row, or "" if the row is not a student's."""
    if (ids := sheet.column("Identifier", "ID")) is not None and not tidy(row[ids]):
        return ""
    if len(sheet.header) == 1:  # A comma is then part of the name.
        name = tidy(",".join(row))
    else:
        name = tidy(" ".join(row[at] for at in name_columns(sheet)))
    return "" if name.casefold() in _NOT_STUDENTS else name


def platform_of(sheet: CsvTable) -> tuple[str, int] | None:
    """Return the platform that wrote a sheet and the column of its ids, or None if unknown."""
    if (ids := sheet.column("Identifier")) is not None:
        return MOODLE, ids
    ids = sheet.column("ID")
    if ids is not None and sheet.column("Student", "LastName") is not None:
        return CANVAS, ids
    return None


def read_roster(path: Path) -> Roster:
    """Read the students from a platform's sheet or a list of names. Two may share a name."""
    text = read_text(path, "roster").text
    sheet = find_sheet(text, name_columns)
    roster = (
        _roster_from_sheet(sheet)
        if sheet
        else Roster([Student(name) for name in _names_from_list(text)])
    )
    if not roster.students:
        raise InputError(f"the roster {path} has no names")
    ids = Counter(student.id for student in roster.students if student.id)
    if repeated := [id for id, count in ids.items() if count > 1]:
        raise InputError(f"the roster {path} has the id {repeated[0]} more than once")
    return roster


def _roster_from_sheet(sheet: CsvTable) -> Roster:
    """Read the students of a table with headings, and their ids if those are the platform's."""
    platform, ids = platform_of(sheet) or ("", None)
    details = [at for heading in _DETAILS if (at := sheet.column(heading)) is not None]
    if platform == CANVAS and not _is_canvas_export(sheet):
        ids = None  # They are the school's own.
    students = []
    for row in sheet.rows:
        if name := name_in(sheet, row):
            id = "" if ids is None else _platform_id(row[ids], platform)
            detail = next((tidy(row[at]) for at in details if tidy(row[at])), "")
            students.append(Student(name, id, detail.partition("@")[0]))
    if not all(student.id for student in students):
        platform = ""
    return Roster(students, platform, has_marking_workflow(sheet))


def has_marking_workflow(sheet: CsvTable) -> bool:
    """Tell whether Moodle will hide feedback and grades until the instructor releases them."""
    return sheet.column("Marking workflow state") is not None


def is_row_of_maxima(row: list[str]) -> bool:
    """Tell whether a row is "Points Possible", which Canvas puts above the students."""
    return "pointspossible" in map(heading_key, row)


def _is_canvas_export(sheet: CsvTable) -> bool:
    has_maxima = any(map(is_row_of_maxima, sheet.rows[:3]))
    return has_maxima or sheet.column("Section", "SIS User ID", "SIS Login ID") is not None


def _platform_id(cell: str, platform: str) -> str:
    """Return the platform's id in a cell, or "" if the cell holds a school's own id."""
    is_platforms = is_anonymous(tidy(cell)) if platform == MOODLE else tidy(cell).isdigit()
    return id_in(cell) if is_platforms else ""


def _names_from_list(text: str) -> list[str]:
    """Read a name from each line. It may be in two parts, as in "Lee, Ann" or "Lee,Ann"."""
    lines = [line.strip(",;\t ") for line in text.splitlines() if tidy(line).strip(",; ")]
    if lines and _is_a_table(lines):
        raise InputError(
            f"the roster has several columns, under {quoted(tidy(lines[0]))}: head the names "
            "in English, as Full name, or Student, or First name and Last name. In a list with no "
            "headings, write each name as 'Ann Lee' or 'Lee, Ann'"
        )
    return [_QUOTED_CELL.sub(r"\1", tidy(line)).replace('""', '"') for line in lines]


def _is_a_table(lines: list[str]) -> bool:
    """Tell whether lines have headings, as "Nom,Prénom", or more than a name, as "Lee,Ann,17"."""
    first_cells = re.split(r"[,\t]", lines[0])
    if len(first_cells) > 1 and all(map(_NAME_HEADINGS.matches_whole, first_cells)):
        return True
    below_header = lines[1:] if len(lines) > 1 else lines
    return all(re.search(r";|[,\t].*[,\t@\d]", line) for line in below_header)


def sorted_name_words(name: str) -> tuple[str, ...]:
    """Return the words of a name in alphabetical order, without case or accents."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(sorted(re.sub(r"[,-]", " ", bare).split()))


def is_same_name(name: str, longer: str) -> bool:
    """Tell whether `longer` is this name, perhaps with a middle name or a group's name added."""
    words, others = Counter(sorted_name_words(name)), Counter(sorted_name_words(longer))
    return words == others or (words.total() > 1 and words <= others)


def is_anonymous(name: str) -> bool:
    """Tell whether a name is "Participant 7", as Moodle shows in blind marking."""
    return bool(re.fullmatch(r"Participant[ _]?\d*", name))


def name_fingerprints(name: str) -> set[str]:
    """Return keys that match a name even if a download reorders it, or drops accented letters.

    Each key is the name's letters in alphabetical order.
    """
    forms = (unicodedata.normalize(form, name.casefold()) for form in ("NFKD", "NFC"))
    bare, composed = (re.sub(r"[\W_]", "", form) for form in forms)
    kept = (bare, composed.encode("ascii", errors="ignore").decode())
    return {"".join(sorted(letters)) for letters in kept if 2 * len(letters) > len(composed)}


def name_in_download_order(name: str, by_canvas: bool) -> str:
    """Put the last name first, as Canvas does in a download, or last, as Moodle does."""
    last, comma, first = name.partition(",")
    if not comma:
        first, _, last = name.rpartition(" ")
    return f"{last} {first}" if by_canvas else f"{first} {last}"
