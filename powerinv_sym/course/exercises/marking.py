"""Marking an answer, and the feedback that a student reads."""

from typing import Any

from powerinv_sym.course.chapters import by_chapter
from powerinv_sym.course.exercises.kinds.answers import Unanswered
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.notes import Note
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.markup import literal
from powerinv_sym.printing.typesetting import typeset

CHAPTERS: dict[int, list[Exercise]] = by_chapter(__package__, "EXERCISES")
EXERCISES = {entry.id: entry for entries in CHAPTERS.values() for entry in entries}
HEADLINES = {True: "✓ Right.", False: "✗ Not yet.", None: "? This could not be marked."}
_PROMPT = "When you are ready, replace the three dots with your answer and run the cell."


def find(id: str) -> Exercise:
    """The exercise of this name."""
    if not isinstance(id, str) or id not in EXERCISES:
        raise InputError(
            f"there is no exercise {quoted(id)}; keep the name that the cell came with"
        )
    return EXERCISES[id]


def mark(entry: Exercise, answer: Any) -> Mark | None:
    """The mark for any answer at all, or None if there is no answer yet."""
    try:
        return None if answer is ... else entry.mark(answer)
    except Unanswered:
        return None
    except InputError as error:
        message = str(error)
        return Mark(None, [f"The trouble: {message}{'' if message.endswith('?') else '.'}"])


def feedback(entry: Exercise, result: Mark | None, *more: str) -> Note:
    """The mark and any `more` sentences, with the hints and the worked solution folded below."""
    if result is None:
        headline = in_markdown = _PROMPT
        remarks = list(more)
    else:
        headline = HEADLINES[result.right]
        in_markdown, remarks = f"**{headline}**", [*result.remarks, *more]
    blocks = [" ".join([in_markdown, *map(literal, remarks)])]
    if entry.title and not entry.id:  # A chapter states the title of its own exercise.
        blocks.insert(0, f"**{literal(entry.title)}**")
    if result and result.read_as:
        blocks.append(f"Read as $\\displaystyle {typeset(result.read_as)}$")
    blocks.append(_help(entry, with_hints=not (result and result.right)))
    return Note(" ".join([headline, *remarks]), "\n\n".join(blocks))


def _folded(summary: str, body: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"


def _help(entry: Exercise, with_hints: bool) -> str:
    """Each fold holds the next, so that they open one at a time."""
    folds = _folded(
        "Worked solution", f"{entry.reasoning}\n\n```python\n{entry.worked_code()}\n```"
    )
    for number, hint in reversed([*enumerate(entry.hints if with_hints else (), 1)]):
        folds = _folded(f"Hint {number}", f"{hint}\n\n{folds}")
    return folds
