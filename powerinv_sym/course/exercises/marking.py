"""Marking an answer, and the feedback that a student reads."""

from typing import Any

from powerinv_sym.course.chapters import by_chapter
from powerinv_sym.course.exercises.kinds.answers import Unanswered
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark
from powerinv_sym.course.notes import Note
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.printing.markup import escape_markdown
from powerinv_sym.printing.typesetting import typeset

CHAPTERS: dict[int, list[Exercise]] = by_chapter(__package__, "EXERCISES")
EXERCISES = {entry.id: entry for entries in CHAPTERS.values() for entry in entries}
HEADLINES = {True: "✓ Right.", False: "✗ Not yet.", None: "? This could not be marked."}
PROMPT = "When you are ready, replace the three dots with your answer and run the cell."


def find_exercise(id: str) -> Exercise:
    """Look up an exercise by its id. Raises `InputError` if there is none."""
    if not isinstance(id, str) or id not in EXERCISES:
        raise InputError(
            f"there is no exercise {quoted(id)}; keep the name that the cell came with"
        )
    return EXERCISES[id]


def mark_answer(entry: Exercise, answer: Any) -> Mark | None:
    """Mark an answer, or return None if there is none yet. An unreadable one raises nothing."""
    try:
        return None if answer is ... else entry.mark(answer)
    except Unanswered:
        return None
    except InputError as error:
        message = str(error)
        return Mark(None, [f"The trouble: {message}{'' if message.endswith('?') else '.'}"])


def feedback(entry: Exercise, result: Mark | None, *more: str) -> Note:
    """Write the student's reply: the mark and `more` sentences, above folded hints and solution."""
    if result is None:
        headline = in_markdown = PROMPT
        remarks = list(more)
    else:
        headline = HEADLINES[result.right]
        in_markdown, remarks = f"**{headline}**", [*result.remarks, *more]
    blocks = [" ".join([in_markdown, *map(escape_markdown, remarks)])]
    if entry.title and not entry.id:  # A chapter states the title of its own exercise.
        blocks.insert(0, f"**{escape_markdown(entry.title)}**")
    if result and result.read_as:
        blocks.append(f"Read as $\\displaystyle {typeset(result.read_as)}$")
    blocks.append(_hints_and_solution(entry, with_hints=not (result and result.right)))
    return Note(" ".join([headline, *remarks]), "\n\n".join(blocks))


def folded(summary: str, body: str) -> str:
    """Put some Markdown under a line that opens it."""
    return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"


def _hints_and_solution(entry: Exercise, with_hints: bool) -> str:
    """Fold the hints and the solution one inside another, so that they open one at a time."""
    folds = ""
    if entry.shows_solution:
        code = f"```python\n{entry.worked_code()}\n```"
        if stated := entry.stated_answer():
            code += f"\n\nThe answer is {stated}."
        folds = folded("Worked solution", f"{entry.reasoning}\n\n{code}")
    for number, hint in reversed([*enumerate(entry.hints if with_hints else (), 1)]):
        folds = folded(f"Hint {number}", f"{hint}\n\n{folds}")
    return folds
