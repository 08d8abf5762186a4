"""The pictures behind the book's sliders, drawn by the notebooks' own code."""

import ast
from concurrent.futures import ProcessPoolExecutor
from io import BytesIO
from pathlib import Path
from typing import Any

import nbformat
from PIL import Image

from book.narrow import narrow_canvas
from book.sources import ROOT
from powerinv_sym import Parameters
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Canvas, Choice, Count, Scene, stop_label
from powerinv_sym.course.figures.catalogue import FIGURES, scenes

_FEW_SETTINGS, _MOST_SETTINGS = 70, 200
_USUAL_INDICES = (1, 3)  # With the shop's own, these are the values of n that the course uses.
Call = tuple[str, Parameters | None]
HOME: Call = ("problem", None)


def figure_call(source: str, shops: dict[str, Parameters]) -> Call | None:
    """Find the figure and the shop that a cell shows. A shop that it defines joins `shops`."""
    for node in ast.parse(source).body:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("Parameters"), [], values)):
                shops[name] = Parameters(**{str(v.arg): ast.literal_eval(v.value) for v in values})
            case ast.Expr(ast.Call(ast.Name("figure"), [ast.Constant(str(name))], options)):
                return name, shops[ast.unparse(options[0].value)] if options else None
    return None


def _scene(name: str, shop: Parameters | None) -> Scene:
    entry = FIGURES[name]
    return entry.scene(shop) if isinstance(entry, ForAnyShop) else scenes()[name]


def _every_setting(scene: Scene) -> list[dict[str, Any]]:
    """List each combination of the sliders' values. A slider's end may depend on earlier ones."""
    every: list[dict[str, Any]] = [{}]
    for name, control in scene.controls.items():
        every = [
            values | {name: stop}
            for values in every
            for stop in (
                control.values
                if isinstance(control, Choice)
                else range(1, control.most(values) + 1)
            )
        ]
    return every


def settings_to_draw(scene: Scene) -> list[dict[str, Any]]:
    """Choose the combinations of the sliders' values for which a picture is drawn.

    If there are few, all are drawn. Otherwise an unusual n is drawn only with the other sliders at
    their start. If too many still remain, at most two sliders may have moved.
    """
    every, start = _every_setting(scene), scene.start()
    if len(every) <= _FEW_SETTINGS:
        return every

    def moved(values: dict[str, Any]) -> list[str]:
        return [name for name in start if values[name] != start[name]]

    def has_usual_n(values: dict[str, Any]) -> bool:
        return "n" not in moved(values) or values["n"] in _USUAL_INDICES

    usual = [values for values in every if has_usual_n(values) or moved(values) == ["n"]]
    if len(usual) <= _MOST_SETTINGS:
        return usual
    return [values for values in usual if len(moved(values)) <= 2]


def _last_stop(control: Choice | Count, values: dict[str, Any], stops: list[Any]) -> int:
    """The index of a slider's last stop, while the other sliders have these values."""
    return (control.most(values) if isinstance(control, Count) else len(stops)) - 1


def _save_in_256_colours(png: bytes, path: Path) -> None:
    Image.open(BytesIO(png)).quantize(256, Image.Quantize.FASTOCTREE).save(path)


def _draw_figure_frames(call: Call, folder: Path) -> dict[str, Any]:
    """Write a figure's frames, wide and narrow, and describe them for `sliders.js`."""
    scene = _scene(*call)
    canvas, narrow, settings = Canvas(scene), narrow_canvas(scene), settings_to_draw(scene)
    stops = {name: sorted({values[name] for values in settings}) for name in scene.controls}
    folder.mkdir(parents=True)
    frames = []
    for values in settings:
        place = [stops[name].index(values[name]) for name in stops]
        stem = "-".join(["frame", *map(str, place)])
        _save_in_256_colours(canvas.png(**values), folder / f"{stem}.png")
        _save_in_256_colours(narrow.png(**values), folder / f"{stem}-narrow.png")
        ends = [_last_stop(scene.controls[name], values, stops[name]) for name in stops]
        frames.append([place, canvas.caption.get_text(), ends])
    sliders = [
        {
            "label": scene.wording(control.label),
            "stops": [*map(stop_label, stops[name])],
            "start": stops[name].index(control.start),
        }
        for name, control in scene.controls.items()
    ]
    return {
        "folder": folder.name,
        "sliders": sliders,
        "frames": frames,
        "alt": scene.wording(scene.alt),
    }


def draw_frames(site: Path) -> dict[Call, dict[str, Any]]:
    """Draw the frames of every figure that a notebook or the home page shows, and describe them."""
    calls = {HOME: site / "_frames" / HOME[0]}
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        shops: dict[str, Parameters] = {}
        for cell in nbformat.read(path, 4).cells:
            call = figure_call(cell.source, shops) if cell.cell_type == "code" else None
            if call and call[0] in scenes():
                name, shop = call
                folder = name if shop is None else f"{name}-{len(calls)}"
                calls[call] = site / "_frames" / folder
    with ProcessPoolExecutor() as pool:
        return dict(zip(calls, pool.map(_draw_figure_frames, calls, calls.values()), strict=True))
