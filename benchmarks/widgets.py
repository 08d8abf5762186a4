"""How much quicker a slider step is than building its figure afresh."""

from itertools import cycle
from typing import Any

from benchmarks.timing import best_times
from powerinv_sym.course import figure
from powerinv_sym.course.figures.canvas import Canvas
from powerinv_sym.course.figures.catalogue import scenes


def _step_times(name: str, index: int) -> list[float]:
    """Mean seconds for a step of one slider over its range, and for the same figures afresh.

    A step is timed as the kernel meets it: from setting the widget's value to the finished PNG.
    The baseline makes only the matplotlib figure and its PNG, with no widget. Best of 3.
    """
    scene, view = scenes()[name], figure(name)
    slider: Any = view.widget.children[0].children[index]
    control = [*scene.controls][index]
    values = [value for _, value in slider.options] if hasattr(slider, "options") else None
    values = values or [*range(slider.min, slider.max + 1)]
    stops = values[:: 1 + len(values) // 12]
    moves, builds = cycle(stops), cycle(stops)

    def step() -> None:
        slider.value = next(moves)

    def afresh() -> None:
        Canvas(scene).png(**scene.start() | {control: next(builds)})

    return best_times(step, afresh, rounds=3, number=len(stops))


def measure() -> list[tuple[str, float, float]]:
    """Time each figure's worst slider against drawing the figure afresh, the slowest first."""
    rows = []
    for name, scene in scenes().items():
        times = [_step_times(name, index) for index in range(len(scene.controls))]
        if times:
            step, afresh = max(times, key=lambda pair: pair[0] / pair[1])
            rows.append((f"{name}: a step ({step * 1000:.0f} ms) / afresh", step / afresh, 0.7))
    return sorted(rows, key=lambda row: -row[1])
