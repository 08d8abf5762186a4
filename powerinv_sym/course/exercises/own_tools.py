"""`yours_or_ours`: letting a chapter go on with a function that its reader has written."""

from collections.abc import Callable

from powerinv_sym.course.exercises import marking
from powerinv_sym.course.exercises.kinds import Function
from powerinv_sym.errors import InputError, quoted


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
    entry = marking.find(id)
    if not isinstance(entry, Function):
        raise InputError(f"the exercise {quoted(id)} does not ask for a function")
    worked: Callable[..., object] = entry.worked
    mark = marking.mark(entry, function)
    if mark and mark.right:
        print(f"Using your {worked.__name__}.")
        return function
    print(f"Using the course's {worked.__name__}, until yours is right.")
    return worked
