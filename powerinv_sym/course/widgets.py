"""`figure`: a figure of the course, with its sliders."""

from typing import Any

import ipywidgets

from powerinv_sym.course import live
from powerinv_sym.course.browser import evidence_browser
from powerinv_sym.course.canvas import Canvas, Choice, Count, Scene
from powerinv_sym.course.scenes import SCENES
from powerinv_sym.course.upload import own_log
from powerinv_sym.errors import InputError, quoted

_OTHERS = {"evidence": evidence_browser, "own-log": own_log}
FIGURES = (*SCENES, *_OTHERS)


def _slider(control: Choice | Count, start: dict[str, Any]) -> Any:
    look = {"description": control.label, "style": live.WIDE_LABEL, "layout": {"width": "420px"}}
    if isinstance(control, Count):
        return ipywidgets.IntSlider(control.start, min=1, max=control.most(start), **look)
    options = [(str(value), value) for value in control.values]
    return ipywidgets.SelectionSlider(options=options, value=control.start, **look)


def _with_sliders(scene: Scene) -> live.View:
    canvas, start = Canvas(scene), scene.start()
    still = canvas.png(**start)
    if not scene.controls:
        return live.View(scene.alt, still)
    sliders = {name: _slider(control, start) for name, control in scene.controls.items()}
    picture = live.image(still)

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
        [live.rows_of([*sliders.values()]), picture, live.for_screen_readers(scene.alt)]
    )
    return live.View(scene.alt, still, widget)


def figure(name: str) -> live.View:
    """The course's figure of this name. Its controls come alive in a running notebook."""
    if name not in FIGURES:
        known = ", ".join(FIGURES)
        raise InputError(f"there is no figure {quoted(name)}; the figures are {known}")
    return _OTHERS[name]() if name in _OTHERS else _with_sliders(SCENES[name])
