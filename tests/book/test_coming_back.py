"""What a reader finds after Back, in a second tab, and after Stop, Reset or Undo."""

import pytest
from in_the_book import PHONE, add_cell, box_of, cell_with_a_result, run, submit
from playwright.sync_api import expect

pytestmark = pytest.mark.book
with_and_without_the_cache = pytest.mark.parametrize("caches_pages", [False, True])


def texts(page, selector="textarea"):
    return page.locator(selector).evaluate_all("fields => fields.map(field => field.value)")


def leave_and_return(page):
    """Press Next and then Previous."""
    for link in (".right-next", ".left-prev"):
        with page.expect_navigation():
            page.locator(link).click()


def go_back(page, steps):
    with page.expect_navigation(wait_until="commit"):
        page.evaluate(f"history.go(-{steps})")
    page.wait_for_function("document.readyState == 'complete'")


@with_and_without_the_cache
def test_back_shows_the_latest_answer_and_each_cell_its_own_code(visit, caches_pages):
    page = visit("00_start_here", caches_pages)
    box = box_of(page, "weekly-orders")
    assert submit(box, "150").startswith("✓")
    leave_and_return(page)
    box.locator("[name=answer]").fill("600")
    add_cell(cell_with_a_result(page)).locator("textarea").fill("1 + 1")
    latest = texts(page)
    go_back(page, 2)
    expect(box.locator("[name=answer]")).to_have_value("600")
    expect(box).not_to_have_attribute("data-right", "true")
    assert texts(page) == latest


def test_two_tabs_of_a_chapter_agree(visit):
    page = visit("03_cost")
    other = page.context.new_page()
    other.goto(page.url)
    added = add_cell(cell_with_a_result(other))
    added.locator("textarea").fill("draft")
    expect(page.locator(".own textarea")).to_have_value("draft")
    added.get_by_role("button", name="Delete").click()
    expect(page.locator(".own")).to_have_count(0)


@with_and_without_the_cache
def test_a_slider_and_its_picture_agree_after_back(visit, caches_pages):
    page = visit("01_power_demand", caches_pages)
    figure = page.locator("[data-figure]").first
    first = texts(figure, "input"), figure.locator("img").get_attribute("src")
    figure.locator("input").press("End")
    moved = texts(figure, "input"), figure.locator("img").get_attribute("src")
    with page.expect_navigation():
        page.locator(".right-next").click()
    go_back(page, 1)
    assert (texts(figure, "input"), figure.locator("img").get_attribute("src")) in (first, moved)


def test_sliders_return_to_what_the_reader_chose(visit):
    figure = visit("03_cost").locator("[data-figure=areas]")
    figure.locator("input").first.press("ArrowRight")
    chosen = texts(figure, "input")
    for key in ["ArrowRight"] * 4 + ["ArrowLeft"] * 4:
        figure.get_by_label("index n").press(key)
    assert texts(figure, "input") == chosen


def test_a_tap_on_run_runs_the_cell_that_was_typed_in(visit):
    cell = cell_with_a_result(
        visit("00_start_here", viewport=PHONE, has_touch=True, is_mobile=True)
    )
    cell.locator("textarea").tap()
    cell.locator("textarea").fill("\n" * 15 + "6 * 7")
    cell.get_by_role("button", name="Run").tap()
    expect(cell.locator(".cell_output")).to_contain_text("42")


def test_after_a_reset_the_cells_below_run_again_and_an_old_answer_is_not_marked(visit):
    page = visit("00_start_here")
    stock, answer = cell_with_a_result(page), box_of(page, "eoq-cost").locator("[data-cell]")
    worked = 'answer = total.subs(Q, eoq)\nexercise("eoq-cost", answer)'
    run(stock, "stock = Q - 2 * r * t")
    assert run(answer, worked).startswith("✗")
    stock.get_by_role("button", name="Reset cell").click()
    assert run(answer).startswith("✓")
    assert run(add_cell(answer), 'exercise("eoq-cost", sp.simplify(answer))').startswith("✓")
    assert "'answer' is not defined" in run(answer, worked.replace("answer =", "Answer ="))


def test_undo_is_withdrawn_once_another_tab_has_newer_text(visit):
    page = visit("00_start_here")
    cell, other = cell_with_a_result(page), page.context.new_page()
    cell.locator("textarea").fill("old = 1")
    cell.get_by_role("button", name="Reset cell").click()
    other.goto(page.url)
    cell_with_a_result(other).locator("textarea").fill("new = 2")
    expect(cell.locator("textarea")).to_have_value("new = 2")
    expect(page.get_by_role("button", name="Undo")).to_have_count(0)


def test_a_stop_while_python_loads_leaves_no_cell_out(visit):
    page = visit("00_start_here")
    first = page.locator("[data-cell] textarea").first
    first.fill(first.input_value() + "\n")
    page.get_by_role("button", name="Run all").click()
    page.get_by_role("button", name="Stop").click()
    assert "Error" not in run(cell_with_a_result(page))


def test_an_added_cell_keeps_its_place(visit):
    page = visit("00_start_here")
    first = add_cell(cell_with_a_result(page))
    for cell, text in ((first, "a"), (add_cell(first), "c"), (between := add_cell(first), "b")):
        cell.locator("textarea").fill(text)
    between.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Undo").click()
    assert texts(page, ".own textarea") == ["a", "b", "c"]
    page.reload()
    assert texts(page, ".own textarea") == ["a", "b", "c"]
