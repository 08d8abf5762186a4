import random
from io import BytesIO
from itertools import product

import ipywidgets
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image
from sweeps import sweep

from powerinv_sym import InputError, Parameters, solve, solve_free_level
from powerinv_sym.course import example, figure
from powerinv_sym.course.figures import curves
from powerinv_sym.course.figures.any_shop import ForAnyShop
from powerinv_sym.course.figures.canvas import Canvas, Count
from powerinv_sym.course.figures.catalogue import FIGURES, scenes

LIVE = [name for name, scene in scenes().items() if scene.controls]
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def settings(scene):
    """Every setting of the sliders."""
    found = [{}]
    for name, control in scene.controls.items():
        found = [
            values | {name: value}
            for values in found
            for value in (
                range(1, control.most(values) + 1) if isinstance(control, Count) else control.values
            )
        ]
    return found


def pixels(png):
    return np.asarray(Image.open(BytesIO(png)))


def drawn(name, **values):
    canvas = Canvas(scenes()[name])
    canvas.draw(**scenes()[name].start() | values)
    return canvas


def controls(view):
    return view.widget.children[0].children


def assert_finite(canvas, values):
    assert "nan" not in canvas.caption.get_text(), values
    for axes in canvas.axes:
        assert all(np.isfinite(line.get_xydata()).all() for line in axes.lines), values


def assert_text_fits(canvas, values):
    texts = [canvas.caption, canvas.settings]
    texts += [text for axes in canvas.axes for text in axes.texts]
    for box in map(Text.get_window_extent, filter(Text.get_text, texts)):
        assert all(canvas.figure.bbox.contains(*corner) for corner in box.corners()), values


@pytest.mark.slow
@pytest.mark.parametrize("name", LIVE)
def test_every_setting_of_the_sliders_draws_finite_curves(name):
    canvas = Canvas(scenes()[name])
    for values in settings(scenes()[name]):
        canvas.draw(**values)
        assert_finite(canvas, values)


@pytest.mark.parametrize("name", LIVE)
def test_the_first_and_the_last_setting_draw_finite_curves(name):
    canvas, every = Canvas(scenes()[name]), settings(scenes()[name])
    for values in (every[0], every[-1]):
        canvas.draw(**values)
        assert_finite(canvas, values)


@pytest.mark.parametrize("name", sweep(scenes(), quick=["level", "contours", "bakery"]))
def test_a_redrawn_picture_is_the_fresh_one_and_its_text_fits(name):
    scene, canvas = scenes()[name], Canvas(scenes()[name])
    every = settings(scene)
    for values in [every[0], every[-1], *random.Random(0).choices(every, k=4), scene.start()]:
        picture = canvas.png(**values)
        assert_text_fits(canvas, values)
    assert (pixels(picture) == pixels(Canvas(scene).png(**scene.start()))).all()


@pytest.mark.parametrize("name", sweep(LIVE, quick=["demand", "level", "contours"]))
def test_each_slider_changes_the_picture(name):
    view = figure(name)
    picture = view.widget.children[1]
    for slider in controls(view):
        before = picture.value
        if isinstance(slider, ipywidgets.IntSlider):
            slider.value += 1 if slider.value < slider.max else -1
        else:
            slider.index += 1
        assert picture.value != before


@pytest.mark.parametrize("name", ["level", "areas"])
def test_m_never_exceeds_k(name):
    k, m, _ = controls(figure(name))
    for k.value, m.value in product((6, 1, 3), (6, 2)):
        assert 1 <= m.value <= k.value


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("contours", {}, "(4.73, 1.41), lies inside"),
        ("contours", {"D": 400}, "0.32), lies outside"),
        ("contours", {"D": 8000}, "(22) fails"),
        ("profile", {"A": 15}, "convex"),
        ("profile", {"A": 7.5}, "straight line"),
        ("profile", {"A": 3.75}, "concave"),
        ("steps", {"move": 12}, "stop. Best so far (ringed): (5, 2)"),
        ("map", {"n": 3}, "the shop, at 5, 2"),
        ("piles", {"level": 260}, "(4, 1). A trial at its average takes the same weeks"),
        ("piles", {"level": 270}, "(6, 2). A trial at its average would take other"),
    ],
)
def test_a_caption_says_what_the_values_give(name, values, words):
    assert words in drawn(name, **values).caption.get_text()


@pytest.mark.parametrize(("D", "h", "w"), [(10, 1, 1), (40, 4, 2), (10_000, 16, 1)])
def test_the_drawn_savings_are_the_solvers(D, h, w):
    p = example(1).replace(D=D, h=h, w=w)
    assert curves.free_level_cost(p, [D], longest=40) == pytest.approx([solve_free_level(p).cost])
    assert curves.optima(p, D=[D]).cost == pytest.approx([solve(p).cost])


def test_a_picture_says_what_its_sliders_were():
    scene = scenes()["level"]
    canvas = Canvas(scene)
    picture = canvas.png(**scene.start() | {"k": 3})
    said = "Drawn for weeks in a cycle k = 3, weeks with stock m = 2, pattern index n = 1/2."
    assert canvas.settings.get_text() == said
    assert picture != Canvas(scene, states_settings=False).png(**scene.start() | {"k": 3})
    assert drawn("problem").settings.get_text() == ""


def test_the_evidence_browser_shows_the_chosen_claim():
    view = figure("evidence")
    brief, steps = view.still.split("<details>")
    assert "197.778" in brief
    assert len(brief) < 1000 < len(steps)
    view.widget.children[0].value = "theorem-1"
    assert "theorem-1: proved" in view.still


def test_an_error_while_drawing_takes_the_pictures_place_as_text(monkeypatch):
    view = figure("demand")
    (slider,), picture = controls(view), view.widget.children[1]
    with monkeypatch.context() as broken:
        broken.setattr(curves, "share_sold", lambda *given: {}["<b>$x$"])
        slider.index += 1
    assert "KeyError" in view.still
    assert "<b>" not in view.still
    assert picture.layout.display == "none"
    slider.index += 1
    assert bytes(picture.value).startswith(b"\x89PNG")


OWN_SHOPS = [
    Parameters(D=12, tau=7, n=2.5, h=0.05, w=0.2, A=90),
    Parameters(D=5e6, tau="1/365", n=1, h=30, w=9, A=0.5),
    Parameters(D=0.01, tau=1, n="1/40", h=1, w=900, A=0),
]


@pytest.mark.parametrize(
    "name", [n for n, entry in FIGURES.items() if isinstance(entry, ForAnyShop)]
)
@pytest.mark.parametrize("shop", OWN_SHOPS, ids=["slow", "fast", "free orders"])
def test_a_figure_for_another_shop_draws_and_speaks_of_no_bicycles(name, shop):
    if name == "map" and not shop.A:
        with pytest.raises(InputError, match="A must be above 0"):
            figure(name, shop=shop)
        return
    scene = FIGURES[name].scene(shop)
    canvas, every = Canvas(scene), settings(scene)
    for values in (every[0], every[-1], scene.start()):
        canvas.draw(**values)
        words = " ".join(text.get_text() for text in canvas.figure.findobj(Text))
        assert not any(word in words for word in ("bicycle", "week", "dollar", "nan"))


@pytest.mark.parametrize(
    ("name", "shop", "message"),
    [
        ("bakery", example(1), "those that do are model, demand"),
        ("model", {"D": 1}, "must be Parameters"),
        ("model", example(1).replace(A=1e12), "this figure can show 100"),
    ],
)
def test_a_shop_that_cannot_be_drawn_is_refused(name, shop, message):
    with pytest.raises(InputError, match=message):
        figure(name, shop=shop)


def test_an_unknown_figure_lists_the_known_ones():
    with pytest.raises(InputError, match="contours"):
        figure("contour")
