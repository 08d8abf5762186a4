"""`exercise` and `progress`: marking in a notebook, with its names and its record."""

from typing import Any

from powerinv_sym.course import rebinding
from powerinv_sym.course.exercises import marking, record
from powerinv_sym.course.exercises.kinds import Formula
from powerinv_sym.course.exercises.kinds.base import Mark
from powerinv_sym.course.notes import Note
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.tables import Table

_STATUS = {True: "✓ solved", False: "tried", None: "not tried"}


def exercise(id: str, answer: Any = ...) -> Note:
    """Mark `answer`, and offer the hints and the worked solution.

    A name such as D that was given a number along the way gets its symbol back.

    >>> exercise("weekly-orders", 150)
    ✓ Right.
    """
    entry = marking.find(id)
    mark, names = marking.mark(entry, answer), rebinding.rebound()
    # A formula is built from those names. Numbers that were put in them on purpose do no harm.
    suspect = mark and (mark.right is None or (not mark.right and isinstance(entry, Formula)))
    if mark and suspect and names and not isinstance(answer, str):
        trouble = mark.remarks if mark.right is None else ()
        again = "Run the cell again, with any cell above that your answer uses."
        mark = Mark(None, [*trouble, f"The likely cause: {rebinding.cause(names)}.", again])
    if mark:
        record.add(id, bool(mark.right))
    rebinding.restore(names)
    restored = f"{', '.join(names)} {'are symbols' if names[1:] else 'is a symbol'} again"
    return marking.feedback(entry, mark, *[f"({restored}, for the cells below.)"] * bool(names))


def progress(chapter: int) -> Table:
    """Which of a chapter's exercises you have solved. The record is kept beside the notebooks."""
    if chapter not in tuple(marking.CHAPTERS):
        listed = ", ".join(map(str, marking.CHAPTERS))
        raise InputError(f"the chapters with exercises are {listed}, not {quoted(chapter)}")
    tried = record.attempts()
    rows = [(entry.title, _STATUS[tried.get(entry.id)]) for entry in marking.CHAPTERS[chapter]]
    solved = sum(status == _STATUS[True] for _, status in rows)
    return Table(f"Chapter {chapter}: {solved} of {len(rows)} solved", (), rows)
