"""`exercise`, `progress` and `yours_or_ours`: marking in a notebook, with its record."""

from collections.abc import Callable

from powerinv_sym.algebra.reading import carets
from powerinv_sym.course import rebinding
from powerinv_sym.course.exercises import marking, record
from powerinv_sym.course.exercises.kinds import Formula, Function
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.exercises.question import Question
from powerinv_sym.course.notes import Note
from powerinv_sym.course.problems.practice import PracticeProblem
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.tables import Table

_STATUS = {True: "✓ solved", False: "tried", None: "not tried"}


def exercise(id: str | Question | PracticeProblem, answer: object = ...) -> Note:
    """Mark an answer, and offer the hints and the worked solution.

    If the same cell has set a symbol's name to a plain number, as in `D = 40`, the name gets its
    symbol back, so that the cells below still work. No other variable is changed.

    Parameters
    ----------
    id : str, Question or PracticeProblem
        The exercise's name, as it stands in the cell, a `Question` of your own, or a problem from
        `practice`.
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
    if isinstance(id, PracticeProblem):
        return id._reply(answer)
    entry = id._entry if isinstance(id, Question) else marking.find_exercise(id)
    mark, rebound = marking.mark_answer(entry, answer), rebinding.rebound_names()
    if mark and not isinstance(answer, str):
        mark = _withhold_if_rebound(mark, entry, rebound)
    if mark and entry.id:
        record.add(entry.id, bool(mark.right))
    restored = rebinding.restore_numbers(rebound)
    notes = []
    if mark and _needs_caret_advice(mark):
        notes.append(carets.ADVICE)
    if restored:
        are_symbols = "are symbols" if len(restored) > 1 else "is a symbol"
        notes.append(f"({', '.join(restored)} {are_symbols} again, for the cells below.)")
    if kept := [name for name in rebound if name not in restored]:
        notes.append(rebinding.warn_once(kept))
    return marking.feedback(entry, mark, *notes)


def _needs_caret_advice(mark: Mark) -> bool:
    """Whether a wrong answer may come from ^, which between integers or symbols raises nothing."""
    is_told = carets.ADVICE in " ".join(mark.remarks)
    return not mark.right and not is_told and rebinding.cell_has_caret()


def _withhold_if_rebound(mark: Mark, entry: Exercise, rebound: list[str]) -> Mark:
    """Replace the mark by an explanation, if the answer may use a name that has lost its symbol."""
    # A formula is built from the symbols. In any other answer, numbers were put in on purpose.
    if not rebound or mark.right or (mark.right is False and not isinstance(entry, Formula)):
        return mark
    needed = set(map(str, entry.reference().free_symbols)) if isinstance(entry, Formula) else set()
    suspects = [
        name for name in rebound if name in needed or rebinding.is_read_by_running_cell(name)
    ]
    if not suspects:
        return mark
    trouble = mark.remarks if mark.right is None else ()
    again = "Run the cell again, with any cell above that your answer uses."
    return Mark(None, [*trouble, f"The likely cause: {rebinding.describe(suspects)}.", again])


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
    tried = record.solved_by_exercise()
    rows = [(entry.title, _STATUS[tried.get(entry.id)]) for entry in marking.CHAPTERS[chapter]]
    solved = sum(status == _STATUS[True] for _, status in rows)
    return Table(f"Chapter {chapter}: {solved} of {len(rows)} solved", (), rows)


def yours_or_ours(id: str, function: Callable[..., object]) -> Callable[..., object]:
    """Give back your function if it solves the exercise, and otherwise the worked solution.

    So the cells below an exercise run before you have solved it, and run your code afterwards.
    A printed line says which function you got. Your record of progress is not changed.

    Parameters
    ----------
    id : str
        The name of an exercise that asks for a function.
    function : callable
        Your answer to it, finished or not.

    Returns
    -------
    callable
        A function that passes the exercise's tests.

    Raises
    ------
    InputError
        If there is no exercise of that name, or it does not ask for a function.

    Examples
    --------
    >>> index = yours_or_ours("fit-index", lambda x, share: ...)
    Using the course's index, until yours is right.
    >>> float(index(0.5, 0.25))
    0.5
    """
    entry = marking.find_exercise(id)
    if not isinstance(entry, Function):
        raise InputError(f"the exercise {quoted(id)} does not ask for a function")
    worked: Callable[..., object] = entry.worked
    mark = marking.mark_answer(entry, function)
    if mark and mark.right:
        print(f"Using your {worked.__name__}.")
        return function
    print(f"Using the course's {worked.__name__}, until yours is right.")
    return worked
