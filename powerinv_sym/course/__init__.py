"""What the notebooks import: figures, widgets, checks and exercises.

Students keep copies of the notebooks, so every name here stays, and so does every figure name,
claim id and exercise id that a notebook has ever used.
"""

from typing import TYPE_CHECKING

from powerinv_sym.lazy import exports

if TYPE_CHECKING:
    from powerinv_sym.course.bakery import bakery_hours, replay, simulated_log
    from powerinv_sym.course.checks import compare_example, confirm, example, table, verdict
    from powerinv_sym.course.exercises.marking import exercise, progress
    from powerinv_sym.course.widgets import figure

__all__ = [
    "bakery_hours",
    "compare_example",
    "confirm",
    "example",
    "exercise",
    "figure",
    "progress",
    "replay",
    "simulated_log",
    "table",
    "verdict",
]

__getattr__ = exports(
    __name__,
    {
        "bakery": ["bakery_hours", "replay", "simulated_log"],
        "checks": ["compare_example", "confirm", "example", "table", "verdict"],
        "exercises.marking": ["exercise", "progress"],
        "widgets": ["figure"],
    },
)


def __dir__() -> list[str]:
    return __all__
