"""The built PDF."""

import re
from statistics import mode

import pytest
from playwright.sync_api import expect
from stored import NOTEBOOKS

from book.serving import SITE
from powerinv_sym.course.exercises.marking import EXERCISES

pytestmark = pytest.mark.book
PDF = SITE.with_name("powerinv-sym.pdf")
MARGIN = 22 / 25.4 * 72  # In points.


@pytest.fixture(scope="module")
def document(require):
    require(PDF.exists(), "the PDF has not been built")
    import pdfplumber  # Only the book's extra has it.

    with pdfplumber.open(PDF) as opened:
        yield opened


@pytest.fixture(scope="module")
def pages(document):
    """The text of each page."""
    return [" ".join(page.extract_text(x_tolerance=1).split()) for page in document.pages]


def title_of(notebook):
    return notebook.cells[0].source.splitlines()[0].removeprefix("# ")


def test_the_text_has_its_full_size(document):
    assert mode(round(letter["size"], 2) for letter in document.pages[0].chars) == 11.25


def test_the_pdf_uses_none_of_the_machines_fonts(document):
    fonts = {letter["fontname"].split("+")[-1] for page in document.pages for letter in page.chars}
    families = {font.split("-")[0] for font in fonts}
    assert families == {"STIXGeneral", "DejaVuSans", "DejaVuSansMono"}


def test_a_line_that_passes_the_margin_fails_the_build(visit):
    from book.pdf import require_fit  # Only the book's extra has its imports.

    page = visit("index")
    page.set_content('<body style="margin: 0"><p style="width: 627px">It fits.</p>')
    require_fit(page)
    page.set_content('<body style="margin: 0"><p style="width: 629px">Too wide.</p>')
    with pytest.raises(RuntimeError, match="Too wide"):
        require_fit(page)


def test_nothing_passes_the_margin(document):
    """A formula is made of curves."""
    for page in document.pages:
        marks = [*(c for c in page.chars if c["text"].strip()), *page.curves, *page.images]
        assert min(mark["x0"] for mark in marks) > MARGIN - 3, page
        assert max(mark["x1"] for mark in marks) < page.width - MARGIN + 3, page


def test_no_page_ends_on_the_caption_of_a_formula(document):
    captions = 0
    for page in document.pages:
        for line in page.search(r"Proved equal to the paper.*:|It reads:"):
            assert any(curve["top"] > line["bottom"] for curve in page.curves), page
            captions += 1
    assert captions >= 10


def test_no_page_is_spent_on_a_link_onward_or_a_column_of_imports(document):
    lines = [line for page in document.pages for line in page.extract_text().splitlines()]
    assert [line for line in lines if re.fullmatch(r"Next: .*|exercise,", line.strip())] == []


def test_each_chapter_has_a_bookmark(document):
    marked = [title for level, title, *_ in document.doc.get_outlines() if level == 1]
    titles = map(title_of, NOTEBOOKS.values())
    assert marked[1:] == [*titles, "Hints and solutions"]


def test_the_site_links_to_the_pdf(visit):
    page = visit("index")
    address = page.locator("article").get_by_text("as a PDF").evaluate("link => link.href")
    assert page.request.get(address).body() == PDF.read_bytes()


def test_the_pdf_asks_nothing_that_paper_cannot_do(pages):
    text = " ".join(pages)
    on_screen = r"upload it|then try\.|\+Enter|Download this|click |(move|drag) the slider"
    assert not re.findall(rf"(?i){on_screen}|runs in Jupyter\.|progress\(\d|shows a form", text)


def test_the_reference_is_in_the_book_and_the_pdf(visit, pages):
    expect(
        visit("index").locator("nav").get_by_role("link", name="Reference", exact=True)
    ).to_have_count(1)
    number = next(number for number, text in enumerate(pages, 1) if text.startswith("Reference "))
    assert f"Reference {number} " in pages[0]


def test_the_pdf_has_contents_and_solutions_at_the_back(pages):
    back = next(number for number, text in enumerate(pages, 1) if text.startswith("Hints and sol"))
    title = title_of(NOTEBOOKS["03_cost"])
    cost = next(number for number, text in enumerate(pages, 1) if text.startswith(title))
    assert f"{title} {cost} " in pages[0]
    assert f"Hints and solutions {back} " in pages[0]
    assert "\\frac" not in "".join(pages).replace(r"\frac{wk}{h+w} + \frac12 - \frac1", "")
    assert "Worked solution" not in "".join(pages[: back - 1])
    assert "".join(pages[back - 1 :]).count("Worked solution") == len(EXERCISES)
