"""`figure`: a figure of the course, with its sliders."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from powerinv_sym.course.chapters import by_chapter
from powerinv_sym.course.figures import view
from powerinv_sym.course.figures.canvas import Canvas, Choice, Count, Scene
from powerinv_sym.errors import InputError, quoted

FIGURES: dict[str, Scene | Callable[[], view.View]] = {
    name: entry
    for entries in by_chapter(__package__, "FIGURES").values()
    for name, entry in entries.items()
}
SCENES = {name: entry for name, entry in FIGURES.items() if isinstance(entry, Scene)}


def _slider(control: Choice | Count, start: dict[str, Any]) -> Any:
    look = {"description": control.label, "style": view.WIDE_LABEL, "layout": {"width": "420px"}}
    if isinstance(control, Count):
        return ipywidgets.IntSlider(control.start, min=1, max=control.most(start), **look)
    options = [(str(value), value) for value in control.values]
    return ipywidgets.SelectionSlider(options=options, value=control.start, **look)


def _with_sliders(scene: Scene) -> view.View:
    canvas, start = Canvas(scene), scene.start()
    still = canvas.png(**start)
    if not scene.controls:
        return view.View(scene.alt, still)
    sliders = {name: _slider(control, start) for name, control in scene.controls.items()}
    picture = view.image(still)

    def values() -> dict[str, Any]:
        return {name: slider.value for name, slider in sliders.items()}

    def redraw(change: Any) -> None:
        asked = values()
        for name, control in scene.controls.items():
            if isinstance(control, Count):
                sliders[name].max = control.most(asked)
        if values() == asked:  # Otherwise a new maximum pulled a slider down, which has redrawn.
            picture.value = canvas.png(**asked)

    for slider in sliders.values():
        slider.observe(redraw, "value")
    widget = ipywidgets.VBox(
        [view.rows_of([*sliders.values()]), picture, view.for_screen_readers(scene.alt)]
    )
    return view.View(scene.alt, still, widget)


def figure(name: str) -> view.View:
    """The course's figure of this name. Its controls come alive in a running notebook."""
    if name not in tuple(FIGURES):
        known = ", ".join(FIGURES)
        raise InputError(f"there is no figure {quoted(name)}; the figures are {known}")
    entry = FIGURES[name]
    return _with_sliders(entry) if isinstance(entry, Scene) else entry()
