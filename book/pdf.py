"""The chapters as one PDF to hand out, with the hints and solutions at the back."""

import re
import shutil
from html import escape
from io import BytesIO
from itertools import product
from pathlib import Path

from bs4 import Tag
from matplotlib import get_data_path
from matplotlib.font_manager import FontProperties, findfont
from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader

from book.pages import html
from book.serving import QUIET_BROWSER

# Fonts that matplotlib ships, so that every machine sets the same pages. See `static/pdf.css`.
_FONTS = {"pdf-text": "STIXGeneral", "pdf-heading": "DejaVu Sans", "pdf-code": "DejaVu Sans Mono"}
_BACK = ("solutions", "Hints and solutions")
_SCREEN_ONLY = (
    ".headerlink, noscript, form, source, .why-not, .aside, .on-screen, [data-screen-only]"
)
_TEXT_WIDTH = 627  # In pixels: the page of `static/pdf.css`, less its margins.
_TOO_WIDE = """width => [...document.querySelectorAll('body *:not(svg *, mjx-assistive-mml *)')]
    .filter(part => part.getBoundingClientRect().right > width + 1 || (part.matches('p, pre, div')
        && part.scrollWidth > part.clientWidth + 1 && part.clientWidth))
    .map(part => part.textContent.trim().slice(0, 80))"""
# MathJax scales a formula to the text around it, so it must wait for the fonts.
_MATHJAX_SETTINGS = """MathJax = {
    options: {processHtmlClass: "math", enableMenu: false},
    startup: {pageReady: () => Promise.all([...document.fonts].map(font => font.load()))
        .then(MathJax.startup.defaultPageReady)}}"""
_ON_PAPER = (
    "This is the printed form of a course that runs in Jupyter or in a browser. There, figures "
    "have sliders and exercises are marked. Here, each figure shows one setting of its sliders, "
    "and states it. Answers to the predictions, hints and solutions are at the back."
)


def _unfolded(fold: Tag) -> Tag:
    """Turn a `details` element, and any inside it, into plain text that is always visible."""
    for each in [fold, *fold.select("details")]:
        each.name, summary = "div", each.select("summary")[0]
        summary.name, summary["class"] = "p", "lead"
    return fold


def _link_within(link: Tag) -> None:
    """Point a link at its place in the PDF, or remove it if its page is not in the PDF."""
    page, _, anchor = str(link["href"]).partition("#")
    if anchor.startswith(("equation-", "term-")):
        link["href"] = f"#{anchor}"
    elif Path(page).stem[:2].isdigit() or Path(page).stem in ("reference", "review"):
        link["href"] = f"#{Path(page).stem}"
    else:
        link.unwrap()


def _for_paper(article: Tag) -> Tag:
    """Remove from a page what works only on a screen, and keep its links within the PDF."""
    onward = [each for each in article.select("p") if each.get_text().startswith("Next: ")]
    for extra in [*article.select(_SCREEN_ONLY), *onward]:
        extra.extract()
    for code in article.select(".cell_input"):
        if re.fullmatch(r'figure\("[\w-]+"\)', code.get_text().strip()):
            code.extract()
    for tag in article.select("[id]:not(.anchor, [id^=term-])"):
        del tag["id"]
    for link in article.select('a[href]:not([href^="http"])'):
        _link_within(link)
    for lead in article.find_all(string="Predict, then try."):
        lead.replace_with("Predict.")
    return article


def _chapter(path: Path, pages: dict[str, int]) -> tuple[str, str, str]:
    """Convert a chapter's page into its title, its text, and its hints and solutions."""
    article = _for_paper(html(path.read_text("utf-8")).select("article")[0])
    back, number = [], path.stem[:2].removeprefix("0")
    folds = [fold for fold in article.select("details") if not fold.find_parent("details")]
    for fold in folds:
        box = fold.find_parent(class_="box")
        if box or fold.select("summary")[0].get_text() == "What happens":
            name = f"{number}.{len(back) + 1}"
            link = f'<a href="#back-{name}">{name}</a>'
            number_of_page = pages.get(f"back-{name}", 0)
            pointer = f'<p class="pointer">See {link} at the back, on page {number_of_page}.</p>'
            fold.replace_with(html(pointer))
            title = escape(str(box["data-title"])) if box else "Prediction"
            back.append(f'<h3 id="back-{name}">{name} {title}</h3>{_unfolded(fold)}')
        else:
            _unfolded(fold)
    title = article.select("h1")[0].get_text()
    text = f'<section class="chapter" id="{path.stem}">{article.decode_contents()}</section>'
    return title, text, f"<h2>{escape(title)}</h2>{''.join(back)}" if back else ""


def _font_faces() -> str:
    """The CSS that loads each of the PDF's fonts, in bold and italic too."""
    rules = []
    for name, style, weight in product(_FONTS, ("normal", "italic"), ("normal", "bold")):
        font = FontProperties(_FONTS[name], style=style, weight=weight)
        file = Path(findfont(font, directory=get_data_path(), fallback_to_default=False))
        rules.append(
            f"@font-face {{font-family: {name}; font-style: {style}; font-weight: {weight}; "
            f'src: url("{file.as_uri()}")}}'
        )
    return "\n".join(rules)


def _document(site: Path, pages: dict[str, int]) -> str:
    """Write the whole PDF as HTML. `pages` gives the page of each link's target, if known."""
    chapters = {path.stem: _chapter(path, pages) for path in sorted(site.glob("notebooks/*.html"))}
    entries = [*((id, title) for id, (title, _, _) in chapters.items()), _BACK]
    contents = "".join(
        f'<li><a href="#{id}">{escape(title)}</a><span>{pages.get(id, "")}</span></li>'
        for id, title in entries
    )
    home = html((site / "index.html").read_text("utf-8")).select("article section")[0]
    title = home.select("h1")[0].contents[0]
    styles = (
        f'<link rel="stylesheet" href="../_static/{n}.css">' for n in ("pygments", "book", "pdf")
    )
    return f"""<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">
        <title>{title}</title><style>{_font_faces()}</style>{"".join(styles)}
        <script>{_MATHJAX_SETTINGS}</script>
        <script src="../_static/tex-svg-full.js"></script>
        <h1>{title}</h1>{"".join(map(str, _for_paper(home).select("p")[:2]))}
        <p>{_ON_PAPER}</p>
        <h2>Contents</h2><ol class="contents">{contents}</ol>
        {"".join(text for _, text, _ in chapters.values())}
        <section class="chapter" id="{_BACK[0]}"><h1>{_BACK[1]}</h1>
        {"".join(back for _, _, back in chapters.values())}</section></html>"""


def require_fit(page: Page) -> None:
    """Raise an error if anything is wider than the text, as Chromium would shrink or cut it."""
    if found := page.evaluate(_TOO_WIDE, _TEXT_WIDTH):
        raise RuntimeError(f"these pass the PDF's margin: {found}")


def write_pdf(site: Path, target: Path) -> None:
    """Print the site's chapters to a PDF. A first printing finds the pages for the contents."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    source, pages = site / "notebooks" / "print.htm", dict[str, int]()
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET_BROWSER).new_page()
        page.set_viewport_size({"width": _TEXT_WIDTH, "height": 1000})
        page.emulate_media(media="print")
        for _ in range(2):
            source.write_text(_document(site, pages), "utf-8")
            page.goto(source.resolve().as_uri(), timeout=120_000)
            page.evaluate("MathJax.startup.promise.then(() => 0)")
            require_fit(page)
            printed = page.pdf(
                outline=True, tagged=True, prefer_css_page_size=True, print_background=True
            )
            reader = PdfReader(BytesIO(printed))
            places = reader.named_destinations.items()
            pages = {
                n.lstrip("/"): (reader.get_destination_page_number(d) or 0) + 1 for n, d in places
            }
    source.unlink()
    target.write_bytes(printed)
