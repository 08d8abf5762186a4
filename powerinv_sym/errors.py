"""The one error that bad input raises, and helpers for its messages."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

_MOST_VALUES = 100


class InputError(ValueError):
    """Bad input. The message names the value and says what is allowed.

    In a notebook it shows as its message alone, with no traceback.

    Examples
    --------
    >>> from powerinv_sym import derive
    >>> try:
    ...     derive().equation(30)
    ... except InputError as error:
    ...     print(error)
    the equation number must be 1 to 29, not 30
    """

    def _render_traceback_(self) -> list[str]:
        """Give IPython the message alone, since our source is no help with a fault in the input."""
        return [f"InputError: {self}"]


def quoted(value: object, limit: int = 60) -> str:
    """Return the repr of a user's value, cut short enough for a message."""
    try:
        text = repr(value)
    except Exception:  # An integer too long to print, or an object with a broken __repr__.
        text = f"<{type(value).__name__}>"
    return text if len(text) <= limit else text[: limit - 3] + "..."


def one_or_several(name: str, given: Any) -> list[Any]:
    """List the values of an argument that takes one value, or a sequence of up to 100."""
    if isinstance(given, str | bytes | bytearray | Mapping) or not isinstance(given, Iterable):
        return [given]
    with suppress(TypeError):  # A numpy array with no dimension cannot be iterated.
        if 1 <= len(values := [*islice(given, _MOST_VALUES + 1)]) <= _MOST_VALUES:
            return values
    raise InputError(f"{name} must be a list of 1 to {_MOST_VALUES} values, not {quoted(given)}")


def option(name: str) -> str:
    """Name an option for a message, both as the command's flag and as Python's keyword."""
    return f"--{name.replace('_', '-')} ({name}= in Python)"
