"""Turning Sphinx's picture of a notebook into a page of a book."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any
from zlib import crc32

from bs4 import BeautifulSoup, Tag
from latex2mathml.converter import convert

from book.forms import exercise_box, tool_box
from book.frames import HOME, Call, figure_call
from book.glossary import Glossary
from book.links import Targets, add_links
from book.punctuation import keep_punctuation_with_formulas
from book.rehearsal import Cell
from powerinv_sym import Parameters

_IN_JUPYTER = '<a href="../docs/install.html">runs in Jupyter</a>'
_NOTES = {
    "evidence": (
        f"This menu {_IN_JUPYTER}. "
        'In this book, all the claims are on <a href="../evidence.html">one page</a>.'
    ),
    "own-log": f"This cell {_IN_JUPYTER}, where it takes a log of your own.",
}
PDF_NAME = "powerinv-sym.pdf"
_PHONE = "(max-width: 600px)"
Figures = Mapping[Call, dict[str, Any]]


def html(text: str) -> BeautifulSoup:
    """Parse a page, or a piece of one."""
    return BeautifulSoup(text, "html.parser")


@dataclass(frozen=True)
class Book:
    """The data that pages are made from. `cells` has each notebook's, or none without Python."""

    site: Path
    figures: Figures
    targets: Targets
    glossary: Glossary
    cells: Mapping[str, Sequence[Cell]]
    has_pdf: bool


def finish(path: Path, book: Book) -> None:
    """Rewrite one of Sphinx's pages in place, adding live cells, sliders, links and tools."""
    page = html(path.read_text("utf-8"))
    name = path.relative_to(book.site).with_suffix("").as_posix()
    if name.startswith("notebooks/"):
        _name_cells(page, book.cells.get(path.stem, ()))
        _rewrite_cells(page, book.figures, is_live=bool(book.cells))
        _add_notebook_download_link(page, path.stem)
    for article in page.select("article"):
        add_links(article, name, book.targets)
        book.glossary.add_links(article, name)
        keep_punctuation_with_formulas(article)
    if name == "docs/install":
        _add_wheel_link(page, book.site)
    if book.has_pdf:
        _add_pdf_links(page, name)
    for place in page.select("[data-tool]"):
        place.replace_with(html(tool_box(str(place["data-tool"]), is_live=bool(book.cells))))
    for place in page.select("[data-home-picture]"):
        place.replace_with(_home_picture(book.figures[HOME]))
    for picture in page.select(".cell_output > :is(img, picture)"):
        picture.wrap(page.new_tag("div", attrs={"class": "picture"}))
    # The theme's icons are in a font too, at a tenth of this script's weight.
    for script in page.select('script[src*="fontawesome"]'):
        script.decompose()
    _add_mathml(page)
    path.write_text(str(page), "utf-8")


def _add_notebook_download_link(page: Tag, stem: str) -> None:
    download = f'<a href="{stem}.ipynb" download>Download this notebook</a>'
    install = '<a href="../docs/install.html">install the course</a>'
    page.select("article h1")[0].insert_after(
        html(f'<p class="aside" data-chapter="{stem}">{download}. To open it, {install}.</p>')
    )


def _add_wheel_link(page: Tag, site: Path) -> None:
    (wheel,) = (path.name for path in site.glob("*.whl"))
    steps = f"<pre>pip install {wheel}\npowerinv lab</pre>"
    link = f'<a href="../{wheel}" download>the course\'s wheel</a>'
    page.select("article h1")[0].insert_after(
        html(f"<div><p>Download {link}. Then run this in the same folder:</p>{steps}</div>")
    )


def _add_pdf_links(page: Tag, name: str) -> None:
    """Link to the PDF at the end of the contents, and on the home page."""
    address = "../" * name.count("/") + PDF_NAME
    for contents in page.select(".bd-sidenav")[-1:]:
        link = f'<a class="reference" href="{address}">The course as a PDF</a>'
        contents.append(html(f'<li class="toctree-l1">{link}</li>'))
    if name == "index":
        link = f'<a href="{address}">the course as a PDF</a>'
        page.select("#chapters")[0].insert_before(html(f"<p>To read on paper, take {link}.</p>"))


def _name_cells(page: Tag, cells: Sequence[Cell]) -> None:
    """Name each cell for `static/cells.js`.

    A reader's changes are kept under that name. It comes from the cell's code, so that in a later
    edition they cannot land in another cell.
    """
    if not cells:
        return
    seen = Counter[str]()
    for part, cell in zip(page.select("div.cell"), cells, strict=True):
        seen[cell.source] += 1
        name = f"{crc32(cell.source.encode()):08x}-{seen[cell.source]}"
        if cell.checksum is None:
            part["data-in-jupyter"] = name
            part.select(".cell_input")[0].insert_after(_jupyter_note(cell.source))
        else:
            part["data-cell"], part["data-checksum"] = name, str(cell.checksum)


def _jupyter_note(source: str) -> BeautifulSoup:
    """Write the note that says that this cell runs only in Jupyter."""
    usual = f"This cell {_IN_JUPYTER}. What it shows here was made beforehand."
    note = next((note for name, note in _NOTES.items() if f'figure("{name}"' in source), usual)
    return html(f'<p class="aside">{note}</p>')


def _first_frame(frames: dict[str, Any]) -> str:
    """The path, from the top of the site, of the picture for the sliders' starting values."""
    place = [str(slider["start"]) for slider in frames["sliders"]]
    return f"_frames/{frames['folder']}/{'-'.join(['frame', *place])}"


def _add_phone_picture(picture: Tag, frame: str) -> None:
    choice = html(f'<picture><source media="{_PHONE}" srcset="{frame}-narrow.png"></picture>')
    picture.wrap(choice.select("picture")[0])


def _home_picture(frames: dict[str, Any]) -> BeautifulSoup:
    frame = _first_frame(frames)
    picture = f'<img src="{frame}.png" alt="{escape(frames["alt"])}">'
    drawing = html(f'<div class="drawing"><div class="picture">{picture}</div></div>')
    _add_phone_picture(drawing.select("img")[0], frame)
    return drawing


def _rewrite_cells(page: Tag, figures: Figures, is_live: bool) -> None:
    """Give an exercise its box, a figure its sliders, and an equation its number."""
    shops: dict[str, Parameters] = {}
    for cell in page.select("div.cell"):
        source = cell.select(".cell_input")[0].get_text().strip()
        output = cell.select_one(".cell_output")
        call = figure_call(source, shops)
        if output is None:
            continue
        if id := re.search(r'exercise\("(.*?)"', source):
            _wrap_exercise(cell, output, exercise_box(id[1], source, is_live))
        elif source.startswith("progress("):
            cell["data-screen-only"] = ""
            output.clear()
            output.append(html("<p data-progress></p>"))
        elif call:
            if call[0] in _NOTES:
                cell["data-screen-only"] = ""
            _prepare_figure(output, call[0], figures.get(call))
        else:
            _display_flowing_formulas(output)
            _number_equations(output, source)


def _wrap_exercise(cell: Tag, output: Tag, form: str) -> None:
    """Put an exercise's cell in its box, with the hints outside, where marking leaves them open."""
    box, hints = html(form).select(".box")[0], output.select("details")[0].extract()
    output.clear()
    if re.match(
        r"answer = [\w(=., )]*\nexercise", cell.select(".cell_input")[0].get_text().strip()
    ):
        cell["data-screen-only"] = ""  # It gives nothing to start from.
    cell.wrap(box).append(hints)


def _prepare_figure(output: Tag, name: str, frames: dict[str, Any] | None) -> None:
    """Let a stored picture fit the page, and tell `static/sliders.js` of its other frames."""
    if frames and frames["sliders"]:
        output["data-figure"], output["data-frames"] = name, json.dumps(frames)
        output.insert(0, html('<p class="why-not">With JavaScript, this figure has sliders.</p>'))
    for picture in output.select("img"):
        del picture["style"], picture["width"], picture["height"]
    for link in output.select("a.image-reference"):
        link.unwrap()
    if frames:
        _add_phone_picture(output.select("img")[0], f"../{_first_frame(frames)}")
    output["class"] = ["cell_output", "drawing"]  # type: ignore[assignment]


def _display_flowing_formulas(output: Tag) -> None:
    """Display each paragraph that has only maths as one formula, whose parts may wrap."""
    for paragraph in output.select("p:has(> span.math)"):
        maths = "".join(part.get_text() for part in paragraph.select("span.math"))
        if "".join(paragraph.get_text().split()) == "".join(maths.split()):
            paragraph.name, paragraph["class"] = "div", "flowing"


def _number_equations(output: Tag, source: str) -> None:
    """Put its number beside the equation that a cell's last line shows."""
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


def _add_mathml(page: BeautifulSoup) -> None:
    """Add each formula as MathML, which a browser can set when MathJax cannot run."""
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
