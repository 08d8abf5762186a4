import os
from pathlib import Path

import pytest
from playwright.sync_api import expect
from stored import CHAPTER_NAMES, CODE, NOTEBOOKS

from powerinv_sym.auditing.audit import audit_ids
from powerinv_sym.course.figures.catalogue import scenes

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)
ERRORS = '[data-mime-type$="stderr"], [data-mime-type$="error"], mjx-merror, [data-mjx-error]'
ERRORS += ", .jupyter-widgets-error-widget"
TOO_WIDE = """() => [...document.querySelectorAll('.jp-Notebook mjx-math, .jp-Notebook .cm-line')]
    .filter(part => {
        const range = document.createRange();
        range.selectNodeContents(part);
        const box = part.closest('.cm-scroller, .jp-RenderedHTMLCommon, .jp-OutputArea-output');
        return range.getBoundingClientRect().right > box.getBoundingClientRect().right + 1;
    })
    .map(part => part.textContent || part.parentElement.textContent)"""


def run(page, command):
    page.evaluate("command => window.jupyterapp.commands.execute(command).then(() => 0)", command)


def open_and_run(open_chapter, name):
    page = open_chapter(name)
    run(page, "notebook:expand-all-headings")
    run(page, "notebook:run-all-cells")
    return page


def move_slider(cell):
    picture = cell.locator("img")
    source = picture.get_attribute("src")
    cell.locator(".noUi-handle, .ui-slider-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", source)


def choose_claim(cell):
    for id in audit_ids():
        cell.locator("select").select_option(id)
        expect(cell.locator(".jp-RenderedMarkdown strong").first).to_contain_text(f"{id}: ")
        expect(cell).not_to_contain_text("$")  # So all its maths is typeset.
        assert cell.locator(ERRORS).all_text_contents() == []
        assert cell.page.evaluate(TOO_WIDE) == [], id
    cell.locator("select").select_option("step-11")


def upload(cell, file):
    with cell.page.expect_file_chooser() as chooser:
        cell.locator("button.widget-upload").click()
    chooser.value.set_files(file)


def upload_log(cell):
    source = cell.locator("img").get_attribute("src")
    log = b"time\n2025-01-01 09:00\n2025-01-02 12:00\n"
    upload(cell, {"name": "till.csv", "mimeType": "text/csv", "buffer": log})
    expect(cell).to_contain_text("Read till.csv")
    expect(cell.locator("img")).not_to_have_attribute("src", source)


MOVES = {name: move_slider for name, scene in scenes().items() if scene.controls}
MOVES |= {"evidence": choose_claim, "own-log": upload_log}


def test_powerinv_lab_opens_chapter_0_on_loopback_behind_a_token(lab, server):
    assert server["hostname"] in ("localhost", "127.0.0.1")
    assert len(server["token"]) >= 32
    expect(lab.locator("h1").first).to_contain_text("Start here")
    # Before anything is run, each widget shows its stored picture.
    expect(lab.locator(".jp-RenderedImage img")).to_have_count(4)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_chapter_runs_cleanly_and_its_widgets_respond(open_chapter, name):
    page = open_and_run(open_chapter, name)
    cells, moved = page.locator(".jp-CodeCell"), 0
    for number, source in enumerate(CODE[name]):
        if move := MOVES.get(source.removeprefix('figure("').removesuffix('")')):
            move(cells.nth(number))
            moved += 1
    assert moved or name not in CHAPTER_NAMES
    expect(page.locator("mjx-container").first).to_be_attached()
    assert page.locator(ERRORS).all_text_contents() == []
    page.set_viewport_size({"width": 900, "height": 900})
    page.wait_for_function("document.querySelector('.jp-Notebook').clientWidth < 700")
    too_wide = page.evaluate(TOO_WIDE)
    page.set_viewport_size({"width": 1280, "height": 900})
    assert too_wide == []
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


def test_a_saved_chapter_shows_its_pictures_after_a_restart_and_on_the_next_day(open_chapter):
    page = open_and_run(open_chapter, "02_inventory_level")
    cell = page.locator(".jp-CodeCell", has_text='figure("level")')
    move_slider(cell)
    moved = cell.locator("img").get_attribute("src")
    run(page, "docmanager:save")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    for _ in ("after the restart", "reopened with a new kernel"):
        expect(cell.locator("img")).to_have_attribute("src", moved)
        expect(cell.locator("img")).to_be_visible()
        page.wait_for_timeout(1500)  # A widget takes a moment to find that it has no model.
        expect(page.locator(".jp-Notebook")).not_to_contain_text("widget")
        open_chapter("02_inventory_level")


def test_numbers_put_in_symbols_names_do_not_spoil_the_next_exercise(open_chapter):
    page = open_and_run(open_chapter, "02_inventory_level")

    def run_in(id, code):
        cell = page.locator(".jp-CodeCell", has_text=id)
        cell.locator(".cm-content").fill(code)
        run(page, "notebook:run-cell")
        return expect(cell.locator(".jp-OutputArea"))

    by_hand = "D=40; tau=1; n=3; m=3; t=1.125; answer = (m-1)*D - D*(t-tau)**(1/n)"
    said = run_in("level-by-hand", f'{by_hand}; exercise("level-by-hand", answer)')
    said.to_contain_text("✓ Right. (D, tau, n, m, t are symbols again")
    formula = 'exercise("mid-period", (m - i + 1)*D - D/2**(1/n))'
    run_in("mid-period", formula).to_contain_text("✓ Right.")
    run_in("mid-period", "k = 5  # mid-period").to_contain_text("symbols import k")


def test_the_report_on_a_log_is_saved_with_what_was_typed(open_chapter):
    page = open_and_run(open_chapter, "11_from_sales_to_policy")
    cell = page.locator(".jp-CodeCell", has_text="own-log")
    expect(cell).to_contain_text("Read the simulated log")
    upload_log(cell)
    costs = {"holding cost h": "0,05", "backlogging cost w": "0.4", "ordering cost A": "20"}
    for label, text in costs.items():
        cell.get_by_label(label).fill(text)
        cell.get_by_label(label).press("Enter")
    expect(cell).to_contain_text("The (s, S) rule")
    with page.expect_response(lambda reply: reply.request.method == "PUT" and "11_" in reply.url):
        cell.get_by_label("ordering cost A").press("Control+s")
    open_chapter("11_from_sales_to_policy")
    for text in ("Read till.csv", "0,05", "Policy, with time", "The (s, S) rule"):
        expect(cell).to_contain_text(text)
    expect(cell.locator("img")).to_be_visible()


def test_a_large_upload_is_read_and_a_larger_or_bad_one_is_refused(open_chapter, tmp_path):
    page = open_and_run(open_chapter, "11_from_sales_to_policy")
    cell, log = page.locator(".jp-CodeCell", has_text="own-log"), tmp_path / "large.csv"
    lines = [f"2025-01-{1 + i % 20:02} {9 + i % 7:02}:10,{'bun' * 40}\n" for i in range(90_000)]
    log.write_text("time,item\n" + "".join(lines))
    assert log.stat().st_size > 12e6
    upload(cell, log)
    expect(cell).to_contain_text("Read large.csv")
    expect(cell).to_contain_text("4500")
    for size, refusal in ((10**8 + 1, "an upload may have 100"), (3, "cannot be shown")):
        os.truncate(log, size)
        upload(cell, log)
        expect(cell).to_contain_text(refusal)
        expect(cell.locator("img, table")).to_have_count(0)
