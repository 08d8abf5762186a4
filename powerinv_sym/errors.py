"""The one error that bad input raises."""


class InputError(ValueError):
    """Bad input. The message names the value and says what is allowed."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, short enough for a message whatever it is."""
    try:
        text = repr(value)
    except Exception:  # An integer too long to print, or an object with a broken __repr__.
        text = f"<{type(value).__name__}>"
    return text if len(text) <= limit else text[: limit - 3] + "..."
