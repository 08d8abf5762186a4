"""Doing what a reader does in the built book."""

from playwright.sync_api import expect

PHONE = {"width": 375, "height": 667}


def box_of(page, id):
    return page.locator(f'[data-exercise="{id}"]')


def submit(box, text, field="[name=answer]"):
    """Type in a box's form, and give the reply."""
    box.locator(field).fill(text)
    is_long = box.locator(field).evaluate("field => field.type == 'textarea'")
    box.locator(field).press("Control+Enter" if is_long else "Enter")
    expect(box.locator("form")).to_have_attribute("aria-busy", "false")
    return box.locator(".reply").inner_text()


def cell_with_a_result(page):
    """The first live cell that the book gives with a formula under it."""
    name = page.locator("[data-cell]:has(.cell_output .math)").first.get_attribute("data-cell")
    return page.locator(f'[data-cell="{name}"]')


def add_cell(above):
    above.get_by_role("button", name="Add a cell").click()
    name = above.page.locator("[data-cell]:focus-within").get_attribute("data-cell")
    return above.page.locator(f'[data-cell="{name}"]')


def run(cell, code=None):
    """Run a cell, perhaps with other code, and give the text of its output."""
    if code is not None:
        cell.locator("textarea").fill(code)
    cell.locator("textarea").press("Shift+Enter")
    expect(cell).to_have_attribute("aria-busy", "false")
    return cell.locator(".cell_output").inner_text()
