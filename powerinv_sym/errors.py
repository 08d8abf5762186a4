"""The one error that bad input raises."""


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
        return [f"{type(self).__name__}: {self}"]


def quoted(value: object, limit: int = 60) -> str:
    """Return the repr of a user's value, cut short enough for a message."""
    try:
        text = repr(value)
    except Exception:  # An integer too long to print, or an object with a broken __repr__.
        text = f"<{type(value).__name__}>"
    return text if len(text) <= limit else text[: limit - 3] + "..."


def option(name: str) -> str:
    """Name an option for a message, both as the command's flag and as Python's keyword."""
    return f"--{name.replace('_', '-')} ({name}= in Python)"
