"""Counting the brackets in a text, and cutting it outside them."""

import re
from itertools import accumulate

from powerinv_sym.errors import InputError

_CHANGES = dict.fromkeys("([{⟦", 1) | dict.fromkeys(")]}⟧", -1)


def bracket_depths(text: str) -> list[int]:
    """Count the brackets that are open after each character.

    >>> bracket_depths("a(b)")
    [0, 1, 1, 0]
    """
    return list(accumulate(_CHANGES.get(character, 0) for character in text))


def end_of_bracket(text: str, start: int) -> int:
    """Return the index just past the bracket that closes the one at `start`."""
    levels = bracket_depths(text[start:])
    if 0 not in levels:
        raise InputError(f"the brackets do not match: a {text[start]} is never closed")
    return start + levels.index(0) + 1


def split_outside_brackets(pattern: str, text: str) -> tuple[list[str], list[str]]:
    """Split `text` where `pattern` matches outside all brackets. Return pieces and separators.

    >>> split_outside_brackets("=", "f(a=1) = b")
    (['f(a=1)', 'b'], ['='])
    """
    levels, pieces, separators, start = bracket_depths(text), [], [], 0
    for found in re.finditer(pattern, text):
        if levels[found.start()] == 0:
            pieces.append(text[start : found.start()].strip())
            separators.append(found[0].strip())
            start = found.end()
    return [*pieces, text[start:].strip()], separators
