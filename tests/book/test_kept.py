"""What the browser keeps of a reader's work."""

import json
from pathlib import Path

import pytest
from in_the_book import add_cell, box_of, cell_with_a_result, run, submit
from playwright.sync_api import expect

pytestmark = pytest.mark.book
PROGRESS = "powerinv-sym.progress"


def store(page, key, record):
    page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, json.dumps(record)])
    page.reload()


def test_the_right_answer_is_kept_and_a_wrong_one_never_looks_right(visit):
    page = visit("00_start_here")
    box = box_of(page, "weekly-orders")
    assert submit(box, "150") == "✓ Right."
    page.reload()
    assert box.get_attribute("data-right") == "true"
    box.locator("input").fill("600")
    assert "✓" not in box.inner_text()
    assert "Not yet" in submit(box, "600")
    page.reload()
    assert box.locator("input").input_value() == "600"
    assert box.get_attribute("data-right") != "true"
    assert "✓" not in box.inner_text()
    assert box.locator(".earlier").inner_text().split()[-2:] == ["with:", "150"]


def test_text_is_kept_as_it_is_typed(visit):
    page = visit("01_power_demand")
    cell, box = cell_with_a_result(page), box_of(page, "half-time")
    cell.locator("textarea").fill("2 + 2")
    for code in ("first", "second"):
        add_cell(cell).locator("textarea").fill(code)
    box.locator("input").press_sequentially("tau/")
    page.locator("a.right-next").click()
    for come_back in (page.go_back, page.reload):
        come_back()
        codes = [field.input_value() for field in page.locator(".changed textarea").all()]
        assert codes == ["2 + 2", "second", "first"]  # Each went right below the cell.
        assert box.locator("input").input_value() == "tau/"
        assert cell.get_by_text("out of date").is_visible()
    assert not page.workers


def test_a_change_to_a_cell_that_a_later_edition_lacks_is_not_lost(visit):
    page, record = visit("01_power_demand"), {"format": 1, "fields": {"0-1": {"text": "2 + 2"}}}
    store(page, "powerinv-sym.typed.notebooks/01_power_demand", record)
    assert page.locator("textarea").last.input_value() == "2 + 2"


def test_answers_stored_with_the_progress_go_back_into_their_exercises(visit):
    page = visit("02_inventory_level")
    working = "S - D (t/tau)^(1/n)\n" + r"S - D (t/\tau)^{1/n}"
    answers = {
        "level-by-hand": "600",
        "level-working": working,
        "level-function": "def level_at(t, m, D, tau, n):\n    return 0",
        "falling-rate": "answer = m*D - sp.integrate(2*D/tau * (1 - u/tau), (u, 0, t))",
    }
    exercises = {
        id: {"answer": text, "solved": id == "level-by-hand"} for id, text in answers.items()
    }
    store(page, PROGRESS, {"format": 1, "exercises": exercises})
    box = box_of(page, "level-by-hand")
    assert box.locator("input").input_value() == answers.pop("level-by-hand")
    assert "solved this one before" in box.inner_text()
    assert box.get_attribute("data-right") != "true"
    for id, text in answers.items():
        assert text in box_of(page, id).locator("textarea").input_value()
    expect(page.locator("[data-progress]")).to_contain_text("solved 1 of")
    assert run(box_of(page, "falling-rate").locator("[data-cell]")).startswith("✓ Right.")
    assert "Not yet" in run(box_of(page, "level-function").locator("[data-cell]"))
    assert ": 2 of " in run(page.locator("[data-cell]", has_text="progress(2)"))
    box.locator("input").fill("")
    page.reload()
    assert box.locator("input").input_value() == ""


def test_stored_progress_and_typed_text_open_whole(visit):
    page = visit("01_power_demand")
    released = Path(__file__).parents[1] / "released" / "0f93431" / "local_storage.json"
    for key, record in json.loads(released.read_bytes()).items():
        store(page, key, record)
    codes = [field.input_value() for field in page.locator(".changed textarea").all()]
    assert codes == ["2 + 2", "my_own = 5"]
    assert box_of(page, "last-quarter").locator("input").input_value() == "17"
    assert box_of(page, "half-time").locator("input").input_value() == "tau/2^n"
    assert box_of(page, "half-time").get_attribute("data-right") == "true"


def test_a_record_of_a_later_format_is_left_alone_and_the_reader_is_told(visit):
    page, later = visit("00_start_here"), {"format": 2, "exercises": ["kept"]}
    store(page, PROGRESS, later)
    assert submit(box_of(page, "weekly-orders"), "150") == "✓ Right."
    expect(page.locator(".strip")).to_contain_text("not keeping your work")
    assert json.loads(page.evaluate("key => localStorage.getItem(key)", PROGRESS)) == later
