import os
from pathlib import Path

import pytest
from playwright.sync_api import expect
from stored import CODE, NOTEBOOKS

from powerinv_sym.course.figures.catalogue import SCENES
from powerinv_sym.paper.audit import EVERYTHING

expect.set_options(timeout=60_000)
ERRORS = '[data-mime-type$="stderr"], [data-mime-type$="error"], mjx-merror, [data-mjx-error]'
ERRORS += ", .jupyter-widgets-error-widget"
TOO_WIDE = """() => [...document.querySelectorAll('.jp-Notebook mjx-math')]
    .filter(math => math.getBoundingClientRect().right
        > math.closest('.jp-Cell').getBoundingClientRect().right)
    .map(math => math.parentElement.textContent)"""


def run(page, command):
    page.evaluate("command => window.jupyterapp.commands.execute(command).then(() => 0)", command)


def open_and_run(open_chapter, name):
    page = open_chapter(name)
    run(page, "notebook:run-all-cells")
    return page


def move_slider(cell):
    picture = cell.locator("img.widget-image")
    expect(picture).to_be_visible(timeout=15_000)
    before = picture.evaluate("image => fetch(image.src).then(r => r.blob()).then(b => b.size)")
    source = picture.get_attribute("src")
    cell.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", source)
    assert picture.evaluate("i => fetch(i.src).then(r => r.blob()).then(b => b.size)") != before


def choose_claim(cell):
    for id in EVERYTHING:
        cell.locator("select").select_option(id)
        expect(cell.locator(".widget-htmlmath strong").first).to_contain_text(f"{id}: ")
        expect(cell).not_to_contain_text("$")  # So all its maths is typeset.
        assert cell.locator(ERRORS).all_text_contents() == []
        assert cell.page.evaluate(TOO_WIDE) == [], id


def upload_log(cell):
    picture = cell.locator("img.widget-image")
    source = picture.get_attribute("src")
    with cell.page.expect_file_chooser() as chooser:
        cell.locator("button.widget-upload").click()
    log = b"time\n2025-01-01 09:00\n2025-01-02 12:00\n"
    chooser.value.set_files({"name": "till.csv", "mimeType": "text/csv", "buffer": log})
    expect(cell).to_contain_text("Read till.csv")
    expect(picture).not_to_have_attribute("src", source)


MOVES = {name: move_slider for name, scene in SCENES.items() if scene.controls}
MOVES |= {"evidence": choose_claim, "own-log": upload_log}


def test_powerinv_lab_opens_chapter_0_on_loopback_behind_a_token(lab, server):
    assert server["hostname"] in ("localhost", "127.0.0.1")
    assert len(server["token"]) >= 32
    expect(lab.locator("h1").first).to_contain_text("Start here")
    # Before anything is run, each widget shows its stored picture.
    expect(lab.locator(".jp-RenderedImage img")).to_have_count(2)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_chapter_runs_cleanly_and_its_widgets_respond(open_chapter, name):
    page = open_and_run(open_chapter, name)
    cells, moved = page.locator(".jp-CodeCell"), 0
    for number, source in enumerate(CODE[name]):
        if move := MOVES.get(source.removeprefix('figure("').removesuffix('")')):
            move(cells.nth(number))
            moved += 1
    assert moved
    expect(page.locator("mjx-container").first).to_be_attached()
    assert page.locator(ERRORS).all_text_contents() == []
    assert page.evaluate(TOO_WIDE) == []
    if folder := os.environ.get("POWERINV_SCREENSHOTS"):
        panel = page.locator(".jp-WindowedPanel-outer")
        page.set_viewport_size({"width": 1280, "height": panel.evaluate("p => p.scrollHeight")})
        panel.evaluate("p => p.scrollTo(0, 0)")
        page.locator(".jp-Notebook").screenshot(path=Path(folder) / f"{name}.png")
        page.set_viewport_size({"width": 1280, "height": 900})


def test_an_exercise_answered_wrongly_then_rightly(open_chapter):
    page = open_and_run(open_chapter, "01_power_demand")
    cell = page.locator(".jp-CodeCell", has_text="half-time")
    output = cell.locator(".jp-OutputArea")

    def answer(formula):
        cell.locator(".cm-content").fill(f'exercise("half-time", "{formula}")')
        run(page, "notebook:run-cell")

    answer("tau/2")
    expect(output).to_contain_text("Not yet. It is right for n = 1")
    expect(output.get_by_text("Hint 2")).to_be_hidden()
    output.get_by_text("Hint 1").click()
    expect(output.get_by_text("Hint 2")).to_be_visible()
    expect(output.get_by_text("Worked solution")).to_be_hidden()
    answer("τ · 0.5^n")
    expect(output).to_contain_text("✓ Right.")
