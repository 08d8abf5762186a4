"""The live cells, in the page's own Python."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from in_the_book import PHONE, add_cell, box_of, cell_with_a_result, run, submit
from playwright.sync_api import expect
from stored import CHAPTER_NAMES, NOTEBOOKS

from book.serving import SITE
from powerinv_sym.course.exercises.kinds import Function, Numbers, ShownWorking
from powerinv_sym.course.exercises.marking import CHAPTERS

pytestmark = pytest.mark.book
LISTEN = """() => {
    window.replies = [];
    document.addEventListener('replied', ({detail}) => replies.push(detail));
}"""


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def live_or_not(name):
    """Each code cell of a notebook, and whether the book has made it live."""
    page = BeautifulSoup((SITE / f"notebooks/{name}.html").read_bytes(), "html.parser")
    marks = [cell.has_attr("data-cell") for cell in page.select("div.cell")]
    return [*zip(code_cells(NOTEBOOKS[name]), marks, strict=True)]


def content(outputs):
    """What is printed, and each value as it is shown. Plain text has a float's last bit too."""
    printed = "".join(output.get("text", "") for output in outputs)
    values = [output.get("data", output) for output in outputs if "text" not in output]
    return printed, [
        {k: v for k, v in each.items() if k != "text/plain"} or each for each in values
    ]


def mark_every_exercise(page, chapter):
    for entry in CHAPTERS.get(chapter, []):
        box = box_of(page, entry.id)
        call = box.locator("textarea").input_value().splitlines()[-1]
        reply = run(box.locator("[data-cell]"), f"{entry.worked_code()}\n{call}")
        assert reply.startswith("✓ Right."), entry.id
        if not isinstance(entry, Function | ShownWorking):
            typed = str(entry.worked) if entry.is_done_in_sympy else entry.worked_code()[9:]
            assert submit(box, typed).startswith("✓ Right."), entry.id
        if isinstance(entry, Numbers):
            diagnosis, mistake = next(iter(entry.mistakes.items()))
            values = mistake() if len(entry.names) > 1 else [mistake()]
            assert diagnosis in submit(box, "; ".join(str(float(value)) for value in values))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_live_cell_gives_its_stored_output_and_each_worked_answer_is_right(visit, name):
    page, live = visit(name), [cell for cell, is_live in live_or_not(name) if is_live]
    page.evaluate(LISTEN)
    page.get_by_role("button", name="Run all").click()
    page.wait_for_function(f"replies.length == {len(live)}", timeout=600_000)
    for cell, found in zip(live, page.evaluate("replies"), strict=True):
        assert found["text"] == cell.source
        assert content(found["reply"]["outputs"]) == content(cell.outputs), cell.source
    if name in CHAPTER_NAMES:
        mark_every_exercise(page, int(name[:2]))
    expect(page.locator("[data-mjx-error]")).to_have_count(0)


def test_nine_in_ten_of_the_papers_cells_that_draw_nothing_are_live(site):
    cells = [pair for name in CHAPTER_NAMES[:8] for pair in live_or_not(name)]
    marks = [is_live for cell, is_live in cells if "image/png" not in str(cell.outputs)]
    assert sum(marks) >= 0.9 * len(marks) > 100


def test_the_cells_above_run_first_and_once(visit):
    page = visit("03_cost")
    assert not page.workers
    drawing = page.locator("[data-in-jupyter]").first
    expect(drawing).to_contain_text("runs in Jupyter")
    counter = add_cell(page.locator("[data-cell]").first)
    counter.locator("textarea").fill("runs = globals().get('runs', 0) + 1")
    mine = add_cell(drawing)
    mine.locator("textarea").fill("runs, sp.sqrt(9)")
    mine.get_by_role("button", name="Run").click()
    expect(page.locator(".strip")).to_contain_text(re.compile(r"cells above: \d+ of \d+"))
    expect(mine.locator(".cell_output")).to_have_text("(1, 3)")
    assert run(mine) == "(1, 3)"
    assert drawing.locator("img").is_visible()
    assert "It runs in Jupyter." in run(mine, "import matplotlib.pyplot as plt; plt.plot([1])")
    assert run(mine, "x = 1\nx / 0") == "ZeroDivisionError in line 2: division by zero"
    assert run(mine, "'<img src=x>'") == "'<img src=x>'"
    run(mine, "sp.sqrt(2)")
    expect(mine.locator(".cell_output svg")).to_be_visible()
    mine.locator("textarea").fill("sp.sqrt(3)")
    assert mine.get_by_text("out of date").is_visible()


def test_an_exercise_has_the_chapters_variables_and_a_plain_box_runs_nothing(visit):
    page = visit("00_start_here")
    box = box_of(page, "weekly-orders")
    code = "sp.Rational(example(1).A, 4)"
    assert "the cell below" in submit(box, code)
    assert "<img" in submit(box, "<img src=x onerror=alert(1)>")
    expect(page.locator(".reply img")).to_have_count(0)
    box.get_by_text("Hint 1").press("Enter")
    assert run(box.locator("[data-cell]"), f'exercise("weekly-orders", {code})') == "✓ Right."
    assert box.get_by_text("Hint 2").is_visible()
    assert box.get_attribute("data-right") != "true"
    box.locator("input").fill("")
    assert box.get_attribute("data-right") == "true"


@pytest.mark.parametrize(
    ("id", "code"),
    [
        (
            "one-sale",
            "kept = sp.integrate(h * sp.exp(-theta * u), (u, 0, t))\n"
            "answer = (kept + c_s) * sp.exp(theta * t) - c_s",
        ),
        ("longest-wait", "answer = sp.limit((w * v + pi * v / tau) / (1 + v / tau), v, sp.oo)"),
    ],
)
def test_an_integral_and_a_limit_are_marked_once_the_cell_has_its_last_line(visit, id, code):
    cell = box_of(visit("15_a_model_of_your_own"), id).locator("[data-cell]")
    call = f'exercise("{id}", answer)'
    assert run(cell, code) == f"To have it marked, end the cell with {call}"
    assert run(cell, f"{code}\n{call}").startswith("✓ Right.")


def test_stop_ends_a_loop_which_then_does_not_block_the_cells_below(visit):
    page = visit("00_start_here")
    loop = add_cell(page.locator("[data-cell]").first)
    loop.locator("textarea").fill("while True: pass")
    loop.locator("textarea").press("Shift+Enter")
    expect(page.locator(".strip")).to_contain_text("Running this cell")
    page.get_by_role("button", name="Stop").click()
    expect(loop).to_contain_text("Stopped")
    assert run(add_cell(loop), "print(sp.sqrt(81))").strip() == "9"
    expect(page.locator(".strip")).to_be_empty()


def test_reset_puts_back_the_code_forgets_the_variables_and_can_be_undone(visit):
    page = visit("00_start_here")
    first = page.locator("[data-cell]").first
    original = first.locator("textarea").input_value()
    run(first, "mine = 7")
    add_cell(first).locator("textarea").fill("mine + 1")
    box_of(page, "weekly-orders").locator("input").fill("140")
    page.get_by_role("button", name="Reset", exact=True).click()
    assert first.locator("textarea").input_value() == original
    assert page.locator(".own").count() == 0
    assert box_of(page, "weekly-orders").locator("input").input_value() == "140"
    page.get_by_role("button", name="Undo").click()
    assert first.locator("textarea").input_value() == "mine = 7"
    assert page.locator(".own textarea").input_value() == "mine + 1"
    assert "NameError" in run(first, "mine")


def test_a_cell_is_usable_by_keyboard_and_on_a_phone(visit):
    page = visit("01_power_demand", viewport=PHONE, has_touch=True, is_mobile=True)
    cell = box_of(page, "fit-index").locator("[data-cell]")
    field = cell.locator("textarea")
    field.fill("")
    field.press_sequentially("def index(x, share):\nshare = 1\nreturn " + "x + " * 20 + "0")
    assert field.input_value().startswith("def index(x, share):\n    share = 1\n    return x")
    assert field.evaluate("field => field.scrollHeight <= field.clientHeight")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    field.press("Tab")
    expect(cell.get_by_role("button", name="Run")).to_be_focused()


def downloaded(page):
    with page.expect_download() as download:
        page.get_by_text("Download this notebook").click()
    notebook = nbformat.read(download.value.path(), 4)
    nbformat.validate(notebook)
    return notebook


def test_the_download_has_the_readers_changes(visit):
    page, stored = visit("01_power_demand"), NOTEBOOKS["01_power_demand"]
    assert downloaded(page) == stored
    wanted = [cell.source for cell in code_cells(stored)]
    field, drawing = cell_with_a_result(page).locator("textarea"), page.locator("[data-in-jupyter]")
    wanted[wanted.index(field.input_value())] = "2 + 2"
    field.fill("2 + 2")
    wanted.insert(wanted.index(drawing.first.locator("pre").inner_text().strip()) + 1, "# mine")
    add_cell(drawing.first).locator("textarea").fill("# mine")
    call = 'exercise("half-time", answer)'
    wanted[wanted.index(f"answer = ...\n{call}")] = f'answer = "\\\\tau/2^n"\n{call}'
    box_of(page, "half-time").locator("input").fill(r"\tau/2^n")
    cells = code_cells(downloaded(page))
    assert [cell.source for cell in cells] == wanted
    assert cells[wanted.index("2 + 2")].outputs == []
