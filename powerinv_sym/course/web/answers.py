"""Marking what a reader types in an exercise's plain box. It stays text, and is never run."""

import ast
import re
from contextlib import suppress
from typing import Any

from powerinv_sym.algebra.size_limits import require_short
from powerinv_sym.course.exercises import marking
from powerinv_sym.course.web import cells

# A formula as on paper has nothing like sp.diff or total.subs.
_SIGN_OF_CODE = re.compile(r"[\w)]\.[A-Za-z_]{2}")
_USE_THE_CELL = (
    "That looks like Python, and this box takes a formula as on paper. Put it in place of the "
    "three dots in the cell below, which has sympy and the chapter's variables."
)


def mark_typed_answer(id: str, answer: str) -> dict[str, Any]:
    """Mark the text in an exercise's plain box, by running a cell that passes it to `exercise`."""
    require_short(answer)
    value = _unquoted(answer)
    if value in ("", "...", ...):
        return {"right": None, "text": "Fill in your answer first."}
    call = f"exercise({marking.find_exercise(id).id!r}, {value!r})"
    reply = cells.run_cell(f"from powerinv_sym.course import exercise\n{call}")
    if not reply["right"] and _SIGN_OF_CODE.search(answer):
        return {"right": None, "text": _USE_THE_CELL}
    return reply


def _unquoted(text: str) -> Any:
    """Strip "answer =" and the quotes from text that was pasted from a notebook."""
    text = re.sub(r"^\s*answer\s*=", "", text).strip()
    if re.search("[\"']", text):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return ast.literal_eval(text)
    return text
