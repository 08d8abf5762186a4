"""Showing how far a long job has come, in a terminal, a log or a notebook."""

import sys
from collections.abc import Callable, Iterator, Sequence
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")
_SECONDS_BETWEEN_LINES = 2  # In a log, where a line cannot be rewritten.
_SECONDS_BETWEEN_UPDATES = 0.1


def with_progress(items: Sequence[Item], verb: str, delay: float = 1.5) -> Iterator[Item]:
    """Yield the items. From `delay` seconds on, show a count such as "Solving 3 of 24"."""
    due, show = monotonic() + delay, None
    try:
        for number, item in enumerate(items, 1):
            if monotonic() >= due:
                if show is None:
                    show, pause = _open_display()
                show(f"{verb} {number} of {len(items)}")
                due = monotonic() + pause
            yield item
    finally:
        if show is not None:
            show("")


def _open_display() -> tuple[Callable[[str], object], float]:
    """Return a function that shows a text in place of the last, and the seconds between calls."""
    ipython = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    if hasattr(shell, "kernel"):
        from IPython.display import display

        # It opens and ends empty, so a saved notebook does not depend on the machine's speed.
        output = display({}, raw=True, display_id=True)
        return (
            lambda text: output.update({"text/plain": text} if text else {}, raw=True),
            _SECONDS_BETWEEN_UPDATES,
        )
    if sys.stderr.isatty():
        return lambda text: _print(f"{text:40}\r"), _SECONDS_BETWEEN_UPDATES
    if shell is not None:  # The book's page shows a cell's outputs only when the cell has ended.
        return lambda text: None, _SECONDS_BETWEEN_LINES
    return lambda text: _print(text and f"{text}\n"), _SECONDS_BETWEEN_LINES


def _print(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)
