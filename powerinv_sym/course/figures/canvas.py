"""A figure that is built once and redrawn cheaply, and the description of what it shows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from powerinv_sym.course.figures.style import STYLE
from powerinv_sym.printing.tables import format_value


@dataclass(frozen=True)
class Choice:
    """A slider over a few values. Spaced by ratios, they make a log scale."""

    label: str
    values: Sequence[Any]
    start: Any


@dataclass(frozen=True)
class Count:
    """A slider from 1 to `most`, which may depend on the sliders before it."""

    label: str
    most: Callable[[Mapping[str, Any]], int]
    start: int


@dataclass(frozen=True)
class Panel:
    """The fixed part of a pair of axes. `settings` go to `Axes.set`."""

    xlabel: str
    ylabel: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    width: float = 1


@dataclass(frozen=True)
class Scene:
    """A figure's description. `draw(*axes, **values)` adds its curves and returns its caption.

    Every text in it passes through `wording`.
    """

    title: str
    alt: str
    panels: Sequence[Panel]
    draw: Callable[..., str]
    controls: Mapping[str, Choice | Count] = field(default_factory=dict)
    wording: Callable[[str], str] = str

    def start(self) -> dict[str, Any]:
        """The value that each control starts at."""
        return {name: control.start for name, control in self.controls.items()}

    def settings(self, values: Mapping[str, Any]) -> str:
        """State the controls' values in a sentence, for a saved picture that has no sliders."""
        parts = [
            f"{control.label} = {stop_label(values[name])}"
            for name, control in self.controls.items()
        ]
        return self.wording(f"Drawn for {', '.join(parts)}.") if parts else ""


def stop_label(value: Any) -> str:
    """Format a value for a slider. A short fraction, such as 1/2, stays a fraction."""
    return str(value) if len(str(value)) <= 3 else format_value(value)


class Canvas:
    """A scene's figure. Its axes, ticks and labels are painted again only when a limit moves."""

    def __init__(self, scene: Scene, states_settings: bool = True) -> None:
        self.scene, self._states_settings = scene, states_settings
        with matplotlib.style.context(STYLE):
            self.figure = Figure()
            self._agg = FigureCanvasAgg(self.figure)
            widths = [panel.width for panel in scene.panels]
            grid = self.figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)
            self.axes: list[Axes] = list(grid[0])
            for axes, panel in zip(self.axes, scene.panels, strict=True):
                across, up = scene.wording(panel.xlabel), scene.wording(panel.ylabel)
                axes.set(xlabel=across, ylabel=up, **panel.settings)
                axes.set_autoscale_on(False)
                axes.minorticks_off()
            self.figure.text(
                0.012, 0.975, scene.wording(scene.title), va="top", size=12, weight="bold"
            )
            self.caption = self.figure.text(0.012, 0.91, "", va="top", animated=True)
            self.settings = Text(0.012, 0.862, va="top", size=9, color="#555555", animated=True)
            self.figure.add_artist(self.settings)
        self._frame = {artist for axes in self.axes for artist in axes.get_children()}
        self._limits: object = None
        self._background: Any = None

    def _artists_added_by_scene(self) -> list[Artist]:
        return [a for axes in self.axes for a in axes.get_children() if a not in self._frame]

    def draw(self, **values: Any) -> None:
        """Replace the curves by those for these values of the controls."""
        # Contours take their labels with them, so they go first.
        while drawn := self._artists_added_by_scene():
            min(drawn, key=lambda artist: isinstance(artist, Text)).remove()
        for axes in self.axes:
            axes.containers.clear()
        with matplotlib.style.context(STYLE):
            self.caption.set_text(self.scene.wording(self.scene.draw(*self.axes, **values)))
        if self._states_settings:
            self.settings.set_text(self.scene.settings(values))

    def save(self, path: Path, **values: Any) -> None:
        """Write the axes alone to a file, in the format of its suffix. The canvas is then spent."""
        self.draw(**values)
        for text in (*self.figure.texts, self.settings):
            text.remove()
        # Many journals refuse the Type 3 fonts that a PDF would otherwise have.
        with matplotlib.style.context([*STYLE, {"pdf.fonttype": 42}]):
            self.figure.savefig(path, dpi=300, bbox_inches="tight")

    def png(self, **values: Any) -> bytes:
        """Draw the scene for these values of the controls, and return it as a PNG file."""
        self.draw(**values)
        drawn = sorted(self._artists_added_by_scene(), key=Artist.get_zorder)
        for artist in drawn:
            artist.set_animated(True)
        limits = [axes.viewLim.bounds for axes in self.axes]
        with matplotlib.style.context(STYLE):
            if limits == self._limits:
                self._agg.restore_region(self._background)
            else:
                for artist in drawn:  # Images are painted even when they are animated.
                    artist.set_visible(False)
                self._agg.draw()
                self._limits, self._background = limits, self._agg.copy_from_bbox(self.figure.bbox)
            for artist in (*drawn, self.caption, self.settings):
                artist.set_visible(True)
                self.figure.draw_artist(artist)
        pixels = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
        file, about = BytesIO(), PngInfo()
        about.add_text("Software", f"matplotlib {matplotlib.__version__}")
        pixels.convert("RGB").save(file, "png", compress_level=2, pnginfo=about)
        return file.getvalue()
