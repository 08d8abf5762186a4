import re

import pytest

from powerinv_sym import InputError
from powerinv_sym.course import figure
from powerinv_sym.course.figures.catalogue import scenes


def curves(svg):
    return re.findall(r'<path d="(.*?)"', svg, re.DOTALL)


@pytest.mark.parametrize(
    ("name", "opening"), [("a.pdf", b"%PDF"), ("a.SVG", b"<?xml"), ("a.png", b"\x89PNG")]
)
def test_the_suffix_gives_the_format(tmp_path, name, opening):
    figure("policy").savefig(tmp_path / name)
    saved = (tmp_path / name).read_bytes()
    assert saved.startswith(opening)
    assert b"/Type3" not in saved and b"/Subtype /Image" not in saved and b"<image" not in saved


def test_a_saved_figure_has_its_axes_and_sliders_values_but_no_question(tmp_path):
    shown = figure("level")
    before = shown.still
    shown.savefig(str(tmp_path / "first.svg"))
    shown.refresh()
    assert shown.still == before
    shown._controls.children[0].value += 1
    shown.savefig(tmp_path / "moved.svg")
    first, moved = ((tmp_path / name).read_text() for name in ("first.svg", "moved.svg"))
    assert "net stock" in first and "? -->" not in first and "Drawn for" not in first
    shown._controls.children[0].value -= 1
    shown.savefig(tmp_path / "back.svg")
    assert curves((tmp_path / "back.svg").read_text()) == curves(first) != curves(moved)


@pytest.mark.slow
def test_every_drawing_can_be_saved(tmp_path):
    for name, scene in scenes().items():
        figure(name).savefig(tmp_path / "figure.svg")
        text = (tmp_path / "figure.svg").read_text()
        assert "<path" in text and scene.wording(scene.title) not in text


@pytest.mark.parametrize(
    ("name", "message"), [("a.jpg", "must end in"), ("a", "must end in"), ("no/a.pdf", "written")]
)
def test_a_path_that_cannot_be_used_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        figure("policy").savefig(tmp_path / name)
    assert not [*tmp_path.iterdir()]
