"""The names of a class, from a text file or from a CSV file of Moodle's or Canvas's."""

import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from powerinv_sym.errors import InputError, quoted
from powerinv_sym.sales.reading.names import HeadingWords
from powerinv_sym.teaching.platforms import CANVAS, MOODLE, id_in
from powerinv_sym.teaching.sheets import CsvTable, find_sheet, heading_key, read_text, tidied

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
    """The column of whole names, or those of first and last names. Blind marking has only ids."""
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
    """The student that a row is about, if any."""
    if (ids := sheet.column("Identifier", "ID")) is not None and not tidied(row[ids]):
        return ""
    if len(sheet.header) == 1:  # A comma is then part of the name.
        name = tidied(",".join(row))
    else:
        name = tidied(" ".join(row[at] for at in name_columns(sheet)))
    return "" if name.casefold() in _NOT_STUDENTS else name


def platform_of(sheet: CsvTable) -> tuple[str, int] | None:
    """The platform that wrote a sheet, and the column of its ids."""
    if (ids := sheet.column("Identifier")) is not None:
        return MOODLE, ids
    ids = sheet.column("ID")
    if ids is not None and sheet.column("Student", "LastName") is not None:
        return CANVAS, ids
    return None


def read_roster(path: Path) -> Roster:
    """The students, in order. Two of them may share a name."""
    text = read_text(path, "roster").text
    sheet = find_sheet(text, name_columns)
    roster = _in_sheet(sheet) if sheet else Roster([Student(name) for name in _in_list(text)])
    if not roster.students:
        raise InputError(f"the roster {path} has no names")
    ids = Counter(student.id for student in roster.students if student.id)
    if repeated := [id for id, count in ids.items() if count > 1]:
        raise InputError(f"the roster {path} has the id {repeated[0]} more than once")
    return roster


def _in_sheet(sheet: CsvTable) -> Roster:
    """The students of a table with headings, and their ids if those are the platform's."""
    platform, ids = platform_of(sheet) or ("", None)
    details = [at for heading in _DETAILS if (at := sheet.column(heading)) is not None]
    if platform == CANVAS and not _is_canvas_export(sheet):
        ids = None  # They are the school's own.
    students = []
    for row in sheet.rows:
        if name := name_in(sheet, row):
            id = "" if ids is None else _platform_id(row[ids], platform)
            detail = next((tidied(row[at]) for at in details if tidied(row[at])), "")
            students.append(Student(name, id, detail.partition("@")[0]))
    if not all(student.id for student in students):
        platform = ""
    return Roster(students, platform, has_marking_workflow(sheet))


def has_marking_workflow(sheet: CsvTable) -> bool:
    """Whether Moodle will hide feedback files and grades until the instructor releases them."""
    return sheet.column("Marking workflow state") is not None


def is_row_of_maxima(row: list[str]) -> bool:
    """Whether it is the row "Points Possible", which Canvas puts above the students."""
    return "pointspossible" in map(heading_key, row)


def _is_canvas_export(sheet: CsvTable) -> bool:
    has_maxima = any(map(is_row_of_maxima, sheet.rows[:3]))
    return has_maxima or sheet.column("Section", "SIS User ID", "SIS Login ID") is not None


def _platform_id(cell: str, platform: str) -> str:
    """Nothing for a school's own ids, which may stand under the same headings."""
    is_platforms = is_anonymous(tidied(cell)) if platform == MOODLE else tidied(cell).isdigit()
    return id_in(cell) if is_platforms else ""


def _in_list(text: str) -> list[str]:
    """A name on each line, which may be in two parts, as in "Lee, Ann" or "Lee,Ann"."""
    lines = [line.strip(",;\t ") for line in text.splitlines() if tidied(line).strip(",; ")]
    if lines and _is_a_table(lines):
        raise InputError(
            f"the roster has several columns, under {quoted(tidied(lines[0]))}: head the names "
            "in English, as Full name, or Student, or First name and Last name. In a list with no "
            "headings, write each name as 'Ann Lee' or 'Lee, Ann'"
        )
    return [_QUOTED_CELL.sub(r"\1", tidied(line)).replace('""', '"') for line in lines]


def _is_a_table(lines: list[str]) -> bool:
    """Whether the lines have headings, as "Nom,Prénom", or more than a name, as "Lee,Ann,17"."""
    first_cells = re.split(r"[,\t]", lines[0])
    if len(first_cells) > 1 and all(map(_NAME_HEADINGS.spells, first_cells)):
        return True
    below_header = lines[1:] if len(lines) > 1 else lines
    return all(re.search(r";|[,\t].*[,\t@\d]", line) for line in below_header)


def words_of(name: str) -> tuple[str, ...]:
    """The words of a name, in any order and without accents."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(sorted(re.sub(r"[,-]", " ", bare).split()))


def is_same_name(name: str, longer: str) -> bool:
    """Whether `longer` is this name, perhaps with a middle name or a group's name added."""
    words, others = Counter(words_of(name)), Counter(words_of(longer))
    return words == others or (words.total() > 1 and words <= others)


def is_anonymous(name: str) -> bool:
    """Whether it is what Moodle shows in place of a name, in blind marking."""
    return bool(re.fullmatch(r"Participant[ _]?\d*", name))


def spellings(name: str) -> set[str]:
    """What is left of a name in a download, which may reorder it, and drop accents or letters."""
    forms = (unicodedata.normalize(form, name.casefold()) for form in ("NFKD", "NFC"))
    bare, composed = (re.sub(r"[\W_]", "", form) for form in forms)
    kept = (bare, composed.encode("ascii", errors="ignore").decode())
    return {"".join(sorted(letters)) for letters in kept if 2 * len(letters) > len(composed)}


def as_sent(name: str, by_canvas: bool) -> str:
    """Canvas puts the last name first in a download, and Moodle puts it last."""
    last, comma, first = name.partition(",")
    if not comma:
        first, _, last = name.rpartition(" ")
    return f"{last} {first}" if by_canvas else f"{first} {last}"
