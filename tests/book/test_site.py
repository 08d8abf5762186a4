"""The built book's pages: sliders, links, search, and the layout on a phone."""

import re

import pytest
from bs4 import BeautifulSoup
from in_the_book import PHONE, box_of, submit
from playwright.sync_api import expect
from stored import CODE, NOTEBOOKS

from book.serving import SITE
from powerinv_sym.course.figures.catalogue import scenes

pytestmark = pytest.mark.book
TOO_WIDE = """() => [...document.querySelectorAll('article *')].filter(part =>
    part.scrollWidth > part.clientWidth + 2 && getComputedStyle(part).overflowX == 'auto'
    && !(part.nextElementSibling?.matches('.scroll-sign')
        && part.nextElementSibling.getBoundingClientRect().top
        > part.getBoundingClientRect().bottom - 2)
).map(part => part.outerHTML.slice(0, 200))"""


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_slider_changes_its_picture_and_nothing_is_cut_off(visit, name):
    page = visit(name)
    shown = [
        s
        for s in scenes()
        if scenes()[s].controls
        for cell in CODE[name]
        if f'figure("{s}"' in cell
    ]
    figures = page.locator("[data-figure]").all()
    assert sorted(figure.get_attribute("data-figure") for figure in figures) == sorted(shown)
    for figure in figures:
        sliders, picture = figure.locator("input").all(), figure.locator("img")
        assert len(sliders) == len(scenes()[figure.get_attribute("data-figure")].controls)
        for slider in sliders:
            seen = set()
            for key in ("End", "Home", "End"):  # With k at its end, m has room to move.
                slider.press(key)
                picture.evaluate("picture => picture.decode()")
                seen.add(page.request.get(picture.evaluate("p => p.currentSrc")).body())
            assert len(seen) > 1
    page.evaluate("MathJax.startup.promise.then(() => 0)")
    assert "run the cell" not in "".join(page.locator(".box").all_inner_texts())
    expect(page.locator("[data-mjx-error]")).to_have_count(0)
    assert page.locator(".scroll-sign:visible").count() == 0
    for width in (1280, 375):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_timeout(300)
        assert page.evaluate(TOO_WIDE) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("name", ["00_start_here", "12_goods_that_spoil"])
def test_on_a_phone_a_figure_is_on_the_screen_with_its_sliders(visit, name):
    for figure in visit(name, viewport=PHONE).locator("[data-figure]").all():
        picture, seen = figure.locator("img"), set()
        for key in ("Home", "End"):
            figure.locator("input").first.press(key)
            figure.page.wait_for_timeout(300)
            picture.evaluate("picture => picture.decode()")
            seen.add(picture.evaluate("p => p.currentSrc"))
        assert len(seen) == 2
        sliders, drawn = figure.locator(".sliders").bounding_box(), picture.bounding_box()
        assert drawn["x"] + drawn["width"] <= PHONE["width"]
        assert drawn["y"] + drawn["height"] - sliders["y"] <= PHONE["height"]
        assert drawn["width"] / picture.evaluate("p => p.naturalWidth") > 0.6  # Letters of 8 px.


def test_printing_a_page_shrinks_a_wide_formula(visit):
    page = visit("05_theorems", viewport=PHONE)
    formula = page.locator("div.math svg[style*=min-width]").first
    expect(formula).not_to_have_css("min-width", "0px")
    page.emulate_media(media="print")
    expect(formula).to_have_css("min-width", "0px")


def test_the_home_page_has_a_picture(visit):
    picture = visit("index").locator("article img")
    expect(picture).to_have_attribute("alt", scenes()["problem"].alt)
    assert picture.evaluate("p => p.decode().then(() => p.naturalWidth)") > 0


def test_every_mention_links_to_its_target(site):
    pages = {
        path.resolve(): BeautifulSoup(path.read_bytes(), "html.parser")
        for path in SITE.rglob("*.html")
    }
    anchors = {
        path: {tag["id"]: tag for tag in page.select("[id]")} for path, page in pages.items()
    }
    equations, others = set(), set()
    for path, page in pages.items():
        for link in page.select("a.mention"):
            address, _, anchor = link["href"].partition("#")
            target, words = (path.parent / address).resolve(), link.get_text().strip()
            if number := re.fullmatch(r"\((\d+)\)", words):
                code = anchors[target][anchor].find_next(class_="cell_input").get_text()
                derived = "12" if number[1] == "13" else number[1]  # It is to minimise (12).
                assert re.search(rf"(confirm|equation)\(\s*{derived}\b", code), words
                equations.add(int(number[1]))
            elif anchor:
                assert anchors[target][anchor].h2.get_text().startswith(words)
                others.add("claim")
            else:
                assert pages[target].article.h1 and int(target.stem[:2]) == int(words.split()[-1])
                others.add("chapter")
    assert equations >= {1, 12, 21, 29}
    assert others == {"claim", "chapter"}


def test_without_javascript_a_page_is_readable_and_says_what_is_missing(visit):
    page = visit("03_cost", java_script_enabled=False)
    text = page.locator("article").inner_text()
    assert "only with JavaScript" in text
    assert "\\frac" not in text
    expect(page.locator("math[display=block]").first).to_be_visible()
    expect(page.locator(".number", has_text="(12)")).to_be_visible()
    expect(page.locator(".box form:visible")).to_have_count(0)


@pytest.mark.parametrize(
    "missing", ["pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "packages.zip"]
)
def test_if_python_does_not_load_the_page_says_so(visit, missing):
    page = visit("00_start_here")
    page.context.route(f"**/{missing}", lambda route: route.fulfill(status=404))
    assert "could not be loaded" in submit(box_of(page, "weekly-orders"), "150")


def set_slider(figure, label, value):
    """With the keyboard, one stop at a time from the left."""
    slider = figure.get_by_label(label)
    slider.press("Home")
    for _ in range(int(slider.get_attribute("max"))):
        if slider.get_attribute("aria-valuetext") != value:
            slider.press("ArrowRight")


def shown(figure):
    return [slider.get_attribute("aria-valuetext") for slider in figure.locator("input").all()]


@pytest.mark.parametrize(
    ("name", "moves", "values"),
    [
        ("09_exact_method", {"index n": "3", "λ": "400"}, ["400", "3"]),
        ("03_cost", {"cycle k": "5", "stock m": "1"}, ["5", "1", "1/2"]),
        ("03_cost", {"stock m": "1", "cycle k": "3"}, ["3", "1", "1/2"]),
        ("02_inventory_level", {"index n": "3", "stock m": "3"}, ["5", "3", "3"]),
        ("10_beyond_the_model", {"holding": "2", "backlogging": "4"}, ["1/2", "2", "4"]),
    ],
)
def test_a_setting_that_the_text_uses_can_be_shown(visit, name, moves, values):
    figure = visit(name).locator("[data-figure]").first
    for label, value in moves.items():
        set_slider(figure, label, value)
    assert shown(figure) == values


def test_the_last_step_of_the_algorithm_is_the_sliders_end(visit):
    figure = visit("06_algorithm").locator("[data-figure]")
    for case in ("Example 1", "Example 2", "Example 3"):
        set_slider(figure, "parameters", case)
        figure.locator("input").last.press("End")
        last = shown(figure)
        figure.locator("input").last.press("ArrowRight")
        assert shown(figure) == last
        assert last[0] == case


def test_a_forced_move_stays_announced_until_that_slider_is_moved(visit):
    figure = visit("09_exact_method").locator("[data-figure]")
    figure.get_by_label("index n").press("End")
    for _ in range(3):
        figure.get_by_label("λ").press("ArrowLeft")
    assert "moved pattern index n to 3." in figure.get_by_role("status").inner_text()
    set_slider(figure, "λ", "450")
    figure.get_by_label("index n").press("ArrowLeft")
    assert figure.locator("[role=status]").inner_text() == ""


def test_a_picture_that_is_still_loading_says_so(visit):
    figure, held = visit("01_power_demand").locator("[data-figure]"), []
    figure.page.route("**/_frames/**", lambda route: held.append(route))
    figure.locator("input").press("End")
    expect(figure.get_by_text("Loading …")).to_be_visible()
    expect(figure.locator("img")).to_have_css("opacity", "0.25")
    held.pop().continue_()
    expect(figure.locator("img")).to_have_css("opacity", "1")
    expect(figure).not_to_contain_text("Loading")


@pytest.mark.parametrize("name", ["12_goods_that_spoil", "15_a_model_of_your_own"])
def test_another_models_equation_does_not_link_to_the_papers(site, name):
    page = BeautifulSoup((SITE / f"notebooks/{name}.html").read_bytes(), "html.parser")
    assert page.article.find(string=re.compile(r"[a-z] \(\d+\)"))
    for link in page.select("a.mention[href*='#equation-']"):
        before = "".join(part.get_text() for part in reversed([*link.previous_siblings]))
        assert re.search("paper['’]s", before[-40:]), link.parent


def test_a_term_links_to_its_row_of_the_glossary(visit):
    page = visit("04_continuous_optimum")
    term = page.locator("a.term").first
    word = term.inner_text()[:4]
    term.click()
    expect(page.locator("#glossary td:target")).to_contain_text(word, ignore_case=True)


@pytest.mark.parametrize("query", ["certificate", "holding cost", "policy", "hessian"])
def test_search_shows_neither_latex_nor_a_private_module(visit, query):
    page = visit("search")
    page.goto(f"{page.url}?q={query}")
    expect(page.locator("#search-results")).to_contain_text("Search finished")
    page.wait_for_load_state("networkidle")
    assert page.locator("#search-results .context").count() > 1
    assert not re.findall(r"\\[(\[a-z].{9}", page.locator("#search-results").inner_text())
    assert "System Settings" not in page.locator("#search-results").inner_text()
    titles = page.locator("#search-results li > a").all_inner_texts()
    assert [title for title in titles if "powerinv_sym." in title] == []
    icon = page.locator(".bd-search-container form i").first.bounding_box()
    text_starts = page.locator(".bd-search-container input").evaluate(
        "box => box.getBoundingClientRect().x + parseFloat(getComputedStyle(box).paddingLeft)"
    )
    assert icon["x"] + icon["width"] <= text_starts


def test_on_a_phone_the_contents_close_and_a_slider_can_be_hit(visit):
    page = visit("03_cost", viewport=PHONE)
    page.locator(".secondary-toggle:visible").click()
    page.locator("dialog[open]").get_by_role("link").last.click()
    assert page.locator("dialog[open]").count() == 0
    assert page.locator(".sliders input").first.bounding_box()["height"] >= 32


def test_on_a_phone_the_reference_shows_its_last_columns(visit):
    page = visit("reference", viewport=PHONE)
    page.evaluate("MathJax.startup.promise.then(() => 0)")
    edges = [cell.bounding_box() for cell in page.locator("article th:last-child").all()]
    assert len(edges) >= 3
    assert max(edge["x"] + edge["width"] for edge in edges) <= PHONE["width"] - 10
