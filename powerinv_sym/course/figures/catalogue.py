"""`figure`: a figure of the course, with its sliders."""

from collections.abc import Callable
from functools import cache
from typing import Any

import ipywidgets

from powerinv_sym.course.chapters import by_chapter
from powerinv_sym.course.figures import view
from powerinv_sym.course.figures.any_model import policy_scene
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Canvas, Choice, Count, Scene, stop_label
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.interface import Model
from powerinv_sym.numeric.parameters import Parameters

FIGURES: dict[str, Scene | ForAnyShop | Callable[[], view.View]] = {
    name: entry
    for entries in by_chapter(__package__, "FIGURES").values()
    for name, entry in entries.items()
}
_FOR_ANY_MODEL = "policy"
FIGURES[_FOR_ANY_MODEL] = lambda: _view_with_sliders(policy_scene())


@cache
def scenes() -> dict[str, Scene]:
    """Build every drawn figure's scene for the bicycle shop, by name. This takes seconds."""
    return {
        name: entry.scene(None) if isinstance(entry, ForAnyShop) else entry
        for name, entry in FIGURES.items()
        if isinstance(entry, Scene | ForAnyShop)
    }


def _slider_widget(control: Choice | Count, scene: Scene) -> Any:
    label = scene.wording(control.label)
    look = {"description": label, "style": view.WIDE_LABEL, "layout": {"width": "420px"}}
    if isinstance(control, Count):
        return ipywidgets.IntSlider(control.start, min=1, max=control.most(scene.start()), **look)
    options = [(stop_label(value), value) for value in control.values]
    return ipywidgets.SelectionSlider(options=options, value=control.start, **look)


def _view_with_sliders(scene: Scene) -> view.View:
    canvas = Canvas(scene)
    sliders = {name: _slider_widget(control, scene) for name, control in scene.controls.items()}

    def slider_values() -> dict[str, Any]:
        return {name: slider.value for name, slider in sliders.items()}

    controls = view.side_by_side([*sliders.values()]) if sliders else None
    shown = view.View(
        scene.wording(scene.alt),
        lambda: canvas.png(**slider_values()),
        controls,
        save=lambda path: Canvas(scene).save(path, **slider_values()),
    )

    def redraw_after_move(change: Any) -> None:
        asked = slider_values()
        for name, control in scene.controls.items():
            if isinstance(control, Count):
                sliders[name].max = control.most(asked)
        # If a new maximum pulled a slider down, that move has redrawn the picture already.
        if slider_values() == asked:
            shown.refresh()

    for slider in sliders.values():
        slider.observe(redraw_after_move, "value")
    return shown


def figure(name: str, shop: Parameters | None = None, model: Model | None = None) -> view.View:
    """Show one of the course's figures. Its sliders work in a running notebook.

    Parameters
    ----------
    name : str
        The figure's name, such as "level".
    shop : Parameters, optional
        A shop of your own, in place of the bicycle shop. Most figures can take one.
    model : Losses, Production, CustomModel, ContinuousCycle, RandomDemand or Pricing, optional
        A model beyond the paper. The figure "policy" draws the optimum of any.

    Returns
    -------
    View
        The figure. End a cell with it to show it, or call its `savefig`.

    Raises
    ------
    InputError
        If there is no such figure, or it cannot show this shop. The message lists those that can.

    Examples
    --------
    >>> figure("level").alt
    'Net stock through one cycle, with stock shaded above zero and backlog below.'
    """
    if name not in tuple(FIGURES):
        known = ", ".join(FIGURES)
        raise InputError(f"there is no figure {quoted(name)}; the figures are {known}")
    if name == _FOR_ANY_MODEL:
        return _view_with_sliders(policy_scene(shop, model))
    if model is not None:
        raise InputError(f"the figure {quoted(name)} takes no model; only {_FOR_ANY_MODEL} does")
    entry = FIGURES[name]
    if isinstance(entry, ForAnyShop):
        return _view_with_sliders(entry.scene(shop))
    if shop is not None:
        able = ", ".join(name for name, other in FIGURES.items() if isinstance(other, ForAnyShop))
        raise InputError(
            f"the figure {quoted(name)} takes no shop; those that do are {able}, {_FOR_ANY_MODEL}"
        )
    return _view_with_sliders(entry) if isinstance(entry, Scene) else entry()
