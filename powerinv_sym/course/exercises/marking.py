"""`exercise` and `progress`: what a student sees."""

from typing import Any

from powerinv_sym.course.chapters import by_chapter
from powerinv_sym.course.exercises.kinds.base import Exercise, Mark, Unanswered
from powerinv_sym.course.notes import Note, literal
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.tables import Table

CHAPTERS: dict[int, list[Exercise]] = by_chapter(__package__, "EXERCISES")
EXERCISES = {entry.id: entry for entries in CHAPTERS.values() for entry in entries}
_HEADLINES = {True: "✓ Right.", False: "✗ Not yet.", None: "? This could not be marked."}
_status: dict[str, str] = {}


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


def _mark(entry: Exercise, answer: Any) -> Mark:
    if answer is ...:
        raise Unanswered
    try:
        return entry.mark(answer)
    except InputError as error:
        message = str(error)
        return Mark(None, [f"The trouble: {message}{'' if message.endswith('?') else '.'}"])


def exercise(id: str, answer: Any = ...) -> Note:
    """Mark `answer`, and offer the hints and the worked solution.

    >>> exercise("weekly-orders", 150)
    ✓ Right.
    """
    if not isinstance(id, str) or id not in EXERCISES:
        raise InputError(
            f"there is no exercise {quoted(id)}; keep the name that the cell came with"
        )
    entry = EXERCISES[id]
    try:
        mark = _mark(entry, answer)
    except Unanswered:
        prompt = "When you are ready, replace the three dots with your answer and run the cell."
        return Note(prompt, f"{prompt}\n\n{_help(entry, with_hints=True)}")
    if _status.get(id) != "✓ solved":
        _status[id] = "✓ solved" if mark.right else "tried"
    headline = _HEADLINES[mark.right]
    blocks = [" ".join([f"**{headline}**", *map(literal, mark.remarks)])]
    blocks += [f"Read as $\\displaystyle {mark.read_as}$"] * bool(mark.read_as)
    blocks.append(_help(entry, with_hints=not mark.right))
    return Note(" ".join([headline, *mark.remarks]), "\n\n".join(blocks))


def progress(chapter: int) -> Table:
    """Which of a chapter's exercises you have solved since the kernel started."""
    if chapter not in tuple(CHAPTERS):
        listed = ", ".join(map(str, CHAPTERS))
        raise InputError(f"the chapters with exercises are {listed}, not {quoted(chapter)}")
    rows = [(entry.title, _status.get(entry.id, "not tried")) for entry in CHAPTERS[chapter]]
    solved = sum(status == "✓ solved" for _, status in rows)
    return Table(f"Chapter {chapter}: {solved} of {len(rows)} solved", (), rows)
