"""Turning Sphinx's picture of a notebook into a page of a book."""

import json
import re
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from latex2mathml.converter import convert

from book.forms import exercise_box, tool_box
from book.frames import HOME, Call, figure_call
from book.links import Targets, add_links
from powerinv_sym import Parameters

_NOTES = {
    "evidence": 'In this book, all the claims are on <a href="../evidence.html">one page</a>.',
    "own-log": 'To upload a log, <a href="../docs/install.html">open this as a notebook</a>.',
}
_PHONE = "(max-width: 600px)"
Figures = Mapping[Call, dict[str, Any]]


def html(text: str) -> BeautifulSoup:
    """A page, or a piece of one."""
    return BeautifulSoup(text, "html.parser")


def finish(site: Path, path: Path, figures: Figures, targets: Targets, is_live: bool) -> None:
    """Rewrite one page in place."""
    page = html(path.read_text("utf-8"))
    name = path.relative_to(site).with_suffix("").as_posix()
    _rewrite_cells(page, figures, is_live)
    for article in page.select("article"):
        add_links(article, name, targets)
    if name.startswith("notebooks/"):
        _offer_notebook(page, path.stem)
    for place in page.select("[data-tool]"):
        place.replace_with(html(tool_box(str(place["data-tool"]), is_live)))
    for place in page.select("[data-home-picture]"):
        place.replace_with(_home_picture(figures[HOME]))
    for picture in page.select(".cell_output > :is(img, picture)"):
        picture.wrap(page.new_tag("div", attrs={"class": "picture"}))
    # The theme's icons are in a font too, at a tenth of this script's weight.
    for script in page.select('script[src*="fontawesome"]'):
        script.decompose()
    _maths_without_scripts(page)
    path.write_text(str(page), "utf-8")


def _offer_notebook(page: Tag, stem: str) -> None:
    download = f'<a href="{stem}.ipynb" download>Download this notebook</a>'
    install = '<a href="../docs/install.html">install the course</a>'
    page.select("article h1")[0].insert_after(
        html(f'<p class="aside">{download}. To run it, {install}.</p>')
    )


def _first_frame(frames: dict[str, Any]) -> str:
    """Where the picture is for the sliders' starting values, from the top of the site."""
    place = [str(slider["start"]) for slider in frames["sliders"]]
    return f"_frames/{frames['folder']}/{'-'.join(['frame', *place])}"


def _add_narrow_form(picture: Tag, frame: str) -> None:
    choice = html(f'<picture><source media="{_PHONE}" srcset="{frame}-narrow.png"></picture>')
    picture.wrap(choice.select("picture")[0])


def _home_picture(frames: dict[str, Any]) -> BeautifulSoup:
    frame = _first_frame(frames)
    picture = f'<img src="{frame}.png" alt="{escape(frames["alt"])}">'
    drawing = html(f'<div class="drawing"><div class="picture">{picture}</div></div>')
    _add_narrow_form(drawing.select("img")[0], frame)
    return drawing


def _rewrite_cells(page: Tag, figures: Figures, is_live: bool) -> None:
    shops: dict[str, Parameters] = {}
    for cell in page.select("div.cell"):
        source = cell.select(".cell_input")[0].get_text().strip()
        output = cell.select_one(".cell_output")
        call = figure_call(source, shops)
        if output is None:
            continue
        if id := re.search(r'exercise\("(.*?)"', source):
            _exercise(cell, exercise_box(id[1], source, is_live))
        elif source.startswith("progress("):
            cell.replace_with(html("<p data-progress hidden></p>"))
        elif call:
            _figure(output, call[0], figures.get(call))
        else:
            _display_flowing_formulas(output)
            _number_equations(output, source)


def _exercise(cell: Tag, form: str) -> None:
    box = html(form).select(".box")[0]
    box.append(cell.select("details")[0])
    cell.replace_with(box)


def _figure(output: Tag, name: str, frames: dict[str, Any] | None) -> None:
    if frames and frames["sliders"]:
        output["data-figure"], output["data-frames"] = name, json.dumps(frames)
        output.insert(0, html('<p class="why-not">With JavaScript, this figure has sliders.</p>'))
    elif name in _NOTES:
        output.insert(0, html(f'<p class="aside">{_NOTES[name]}</p>'))
    for picture in output.select("img"):
        del picture["style"], picture["width"], picture["height"]
    for link in output.select("a.image-reference"):
        link.unwrap()
    if frames:
        _add_narrow_form(output.select("img")[0], f"../{_first_frame(frames)}")
    output["class"] = ["cell_output", "drawing"]  # type: ignore[assignment]


def _display_flowing_formulas(output: Tag) -> None:
    """A paragraph of nothing but maths is one formula, in parts that may wrap."""
    for paragraph in output.select("p:has(> span.math)"):
        maths = "".join(part.get_text() for part in paragraph.select("span.math"))
        if "".join(paragraph.get_text().split()) == "".join(maths.split()):
            paragraph.name, paragraph["class"] = "div", "flowing"


def _number_equations(output: Tag, source: str) -> None:
    shown = re.search(
        r"(?:\bconfirm|^derive\(\)\.equation)\((\d+)\b[^\n]*$", source.splitlines()[-1]
    )
    if shown is None:
        return
    for formula in output.select("div.math, div.flowing"):
        row = html(f'<div class="numbered"><span class="number">({shown[1]})</span></div>').div
        assert row
        formula.insert_before(row)
        row.insert(0, formula)


def _maths_without_scripts(page: BeautifulSoup) -> None:
    """MathJax cannot run then, but a browser can set MathML by itself."""
    for formula in page.select(".math"):
        tex = re.sub(
            r"\\(begin|end)\{split\}|\\[Tt]iny|\\displaystyle", "", formula.get_text().strip()[2:-2]
        )
        tex = tex.replace("{aligned}", "{matrix}")
        markup = convert(tex, display="block" if formula.name == "div" else "inline")
        formula.insert_after(html(f"<noscript>{markup}</noscript>"))
    if page.head:
        page.head.append(
            html("<noscript><style>.math { display: none !important }</style></noscript>")
        )
