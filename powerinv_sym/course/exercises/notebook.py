"""`exercise` and `progress`: marking in a notebook, with its names and its record."""

from powerinv_sym.algebra.reading import carets
from powerinv_sym.course import rebinding
from powerinv_sym.course.exercises import marking, record
from powerinv_sym.course.exercises.kinds import Formula
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.exercises.question import Question, exercise_of
from powerinv_sym.course.notes import Note
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.tables import Table

_STATUS = {True: "✓ solved", False: "tried", None: "not tried"}


def exercise(id: str | Question, answer: object = ...) -> Note:
    """Mark an answer, and offer the hints and the worked solution.

    If the same cell has set a symbol's name to a plain number, as in `D = 40`, the name gets its
    symbol back, so that the cells below still work. No other variable is changed.

    Parameters
    ----------
    id : str or Question
        The exercise's name, as it stands in the cell, or a `Question` of your own.
    answer : object, optional
        A number, several numbers, a formula, lines of working or a function, as the exercise
        asks. Three dots mean that there is no answer yet.

    Returns
    -------
    Note
        The mark, with its reason. An attempt at one of the course's exercises is also added to
        your record of progress.

    Raises
    ------
    InputError
        If there is no exercise of that name. An answer that cannot be read raises nothing.

    Examples
    --------
    >>> exercise("weekly-orders", 150)
    ✓ Right.
    """
    entry = exercise_of(id) if isinstance(id, Question) else marking.find(id)
    mark, rebound = marking.mark(entry, answer), rebinding.rebound()
    if mark and not isinstance(answer, str):
        mark = _unless_misled(mark, entry, rebound)
    if mark and entry.id:
        record.add(entry.id, bool(mark.right))
    restored = rebinding.restore_numbers(rebound)
    notes = []
    if mark and _may_rest_on_a_caret(mark):
        notes.append(carets.ADVICE)
    if restored:
        are_symbols = "are symbols" if len(restored) > 1 else "is a symbol"
        notes.append(f"({', '.join(restored)} {are_symbols} again, for the cells below.)")
    if kept := [name for name in rebound if name not in restored]:
        notes.append(rebinding.warning(kept))
    return marking.feedback(entry, mark, *notes)


def _may_rest_on_a_caret(mark: Mark) -> bool:
    """Between integers or symbols ^ raises nothing, and gives a wrong answer in silence."""
    is_told = carets.ADVICE in " ".join(mark.remarks)
    return not mark.right and not is_told and rebinding.cell_has_caret()


def _unless_misled(mark: Mark, entry: Exercise, rebound: list[str]) -> Mark:
    """The mark, or none at all if the answer may rest on a name that has lost its symbol."""
    # A formula is built from the symbols. In any other answer, numbers were put in on purpose.
    if not rebound or mark.right or (mark.right is False and not isinstance(entry, Formula)):
        return mark
    needed = set(map(str, entry.reference().free_symbols)) if isinstance(entry, Formula) else set()
    suspects = [name for name in rebound if name in needed or rebinding.read_by_this_cell(name)]
    if not suspects:
        return mark
    trouble = mark.remarks if mark.right is None else ()
    again = "Run the cell again, with any cell above that your answer uses."
    return Mark(None, [*trouble, f"The likely cause: {rebinding.cause(suspects)}.", again])


def progress(chapter: int) -> Table:
    """Show which of a chapter's exercises you have solved.

    The record is kept in a hidden file beside the notebooks.

    Parameters
    ----------
    chapter : int
        The chapter's number.

    Returns
    -------
    Table
        A row for each exercise: solved, tried or not tried.

    Raises
    ------
    InputError
        If the chapter has no exercises.

    Examples
    --------
    >>> len(progress(0).rows)
    3
    """
    if chapter not in tuple(marking.CHAPTERS):
        listed = ", ".join(map(str, marking.CHAPTERS))
        raise InputError(f"the chapters with exercises are {listed}, not {quoted(chapter)}")
    tried = record.attempts()
    rows = [(entry.title, _STATUS[tried.get(entry.id)]) for entry in marking.CHAPTERS[chapter]]
    solved = sum(status == _STATUS[True] for _, status in rows)
    return Table(f"Chapter {chapter}: {solved} of {len(rows)} solved", (), rows)
