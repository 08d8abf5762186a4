"""A figure laid out for a phone: its panels one above another, and its title wrapped."""

from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes

from powerinv_sym.course.figures.canvas import Canvas, Scene

# In inches.
_WIDTH, _LEFT, _RIGHT = 5.0, 0.8, 0.2
_TITLE, _CAPTION, _UNDER_PANEL = 0.5, 0.6, 0.6
_ONE_PANEL, _EACH_OF_SEVERAL = 3.1, 2.3


def narrow_canvas(scene: Scene) -> Canvas:
    """Lay out a scene for a phone, with its panels stacked and its letters at their usual size."""

    def draw(*panels: Axes, **values: Any) -> str:
        caption = scene.draw(*panels, **values)
        for axes in panels:
            for label in axes.texts:
                label.set_wrap(True)  # Or one that starts near the edge is cut off.
        return caption

    canvas = Canvas(replace(scene, draw=draw), states_settings=False)
    count = len(canvas.axes)
    panel = _ONE_PANEL if count == 1 else _EACH_OF_SEVERAL
    height = _TITLE + _CAPTION + count * (panel + _UNDER_PANEL)
    canvas.figure.set_size_inches(_WIDTH, height)
    for below, axes in enumerate(reversed(canvas.axes)):
        bottom = _UNDER_PANEL + below * (panel + _UNDER_PANEL)
        width = _WIDTH - _LEFT - _RIGHT
        axes.set_position((_LEFT / _WIDTH, bottom / height, width / _WIDTH, panel / height))
    title, caption = canvas.figure.texts
    title.set(y=1 - 0.05 / height, wrap=True)
    caption.set(y=1 - _TITLE / height, wrap=True)
    return canvas
