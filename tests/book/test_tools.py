"""The page of tools, in a browser."""

from zipfile import ZipFile

import pytest
from in_the_book import PHONE, submit
from matplotlib.colors import to_rgb
from playwright.sync_api import expect

from powerinv_sym.course.figures.style import BACKLOG, STOCK

pytestmark = pytest.mark.book


def test_the_solver_shows_tables_and_the_stock_curve(visit):
    solve = visit("tools", viewport=PHONE).locator("[data-tool=solve]")
    solve.locator("[name=n]").fill("0,5")
    submit(solve, "$600", "[name=A]")
    expect(solve.locator("tr", has_text="256.667").first).to_be_visible()
    expect(solve.locator("pre")).to_have_count(0)
    chart = solve.get_by_role("img", name="highest level is 40 items")
    expect(chart).to_contain_text("net stock I(t) (items)")
    for name, colour in {"stock": STOCK, "backlog": BACKLOG}.items():
        red, green, blue = (round(255 * part) for part in to_rgb(colour))
        expect(chart.locator(f".{name}")).to_have_css("fill", f"rgb({red}, {green}, {blue})")
    # The cycle goes from 40 down to -120, so a quarter of its height is above zero.
    top, height, zero = chart.evaluate(
        """chart => {
            const {y, height} = chart.querySelector('polyline').getBBox();
            return [y, height, Number(chart.querySelector('.zero').getAttribute('y1'))];
        }"""
    )
    assert (zero - top) / height == pytest.approx(1 / 4, abs=1e-3)
    assert solve.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    solve.locator("[name=model]").select_option("custom")
    assert "376.667" in submit(solve, "5 + w v", "[name=backlog_cost]")
    assert "lost sale blank" in submit(solve, "exp(-v/100)", "[name=waiting_share]")
    assert "blank" not in submit(solve, "20", "[name=lost_sale_cost]")
    assert solve.locator(".chart").is_visible()
    assert "<img" in submit(solve, "<img src=x onerror=alert(1)>", "[name=A]")
    expect(solve.locator(".reply img")).to_have_count(0)


def test_the_solve_check_and_steps_forms_each_give_their_replies(visit):
    page = visit("tools")
    solve, check, steps = (
        page.locator(f"[data-tool={name}]") for name in ("solve", "check", "steps")
    )
    assert "256.667" in submit(solve, "600", "[name=A]")
    solve.locator("[name=model]").select_option("production")
    assert "196.952" in submit(solve, "100", "[name=rate]")
    solve.locator("[name=model]").select_option("custom")
    solve.locator("[name=decay]").fill("0.1")
    assert "270.566" in submit(solve, "20", "[name=waste_cost]")
    assert "proved" in submit(check, "18", "[name=number]")
    expect(check.locator(".reply svg")).to_be_visible()
    assert "\\" not in check.locator(".reply").inner_text()
    assert "Different" in submit(check, "kw/h", "[name=formula]")
    assert "mistake is in line 2" in submit(steps, "2m = k\nm = 2k", "[name=lines]")
    by_parts = "∫_0^1 y e^y dy\nnow by parts\n[y e^y]_0^1 - ∫_0^1 e^y dy\n1"
    assert "Every step is proved" in submit(steps, by_parts, "[name=lines]")
    assert "chain rule" in submit(steps, "∫ e^(2y) dy\n= e^(2y) + C", "[name=lines]")
    steps.locator("[name=symbols]").fill("T")
    assert "At T = -" in submit(steps, "sqrt(T^2)\nT", "[name=lines]")
    assert "Assumed: T > 0" in submit(steps, "T > 0", "[name=assume]")


def test_the_solver_form_solves_a_cycle_of_any_length_with_its_sensitivity(visit):
    """For steady demand and no shortages, T is the root of 2A/(hr), which is 3."""
    solve = visit("tools", viewport=PHONE).locator("[data-tool=solve]")
    solve.locator("[name=model]").select_option("continuous")
    for name in ("shortages", "sensitivity"):
        solve.locator(f"[name={name}]").check()
    solve.locator("[name=n]").fill("1")
    assert "(T, t1) = (3, 3). It costs 480 " in submit(solve, "720", "[name=A]")
    expect(solve.get_by_role("img", name="highest level is 120 items")).to_be_visible()
    expect(solve.locator("table", has_text="Sensitivity").locator("tbody tr")).to_have_count(21)
    assert solve.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_the_solver_form_solves_random_demand(visit):
    solve = visit("tools", viewport=PHONE).locator("[data-tool=solve]")
    solve.locator("[name=model]").select_option("random")
    solve.locator("[name=w]").fill("20")
    assert "(s, S) = (72, 173). It costs 416.089 " in submit(solve, "2", "[name=lead_time]")
    expect(solve.get_by_role("img", name="simulated periods")).to_be_visible()


def test_a_reply_belongs_to_the_input_that_is_shown(visit):
    solve = visit("tools").locator("[data-tool=solve]")
    solve.evaluate(
        """box => new MutationObserver(() => (window.seen ??= []).push(box.textContent))
            .observe(box, {subtree: true, childList: true})"""
    )
    solve.locator("[name=A]").press("Enter")
    assert "(k, m) = (5, 2)" in submit(solve, "3", "[name=n]")
    assert "(4, 1)" not in "".join(solve.page.evaluate("seen"))
    assert not solve.get_by_text("out of date").is_visible()
    solve.locator("[name=n]").fill("4")
    assert solve.get_by_text("out of date").is_visible()


def test_what_is_typed_outlives_a_link_and_a_reload(visit):
    page = visit("tools")
    page.locator("[name=A]").fill("75")
    page.locator("[name=allow_zero_stock]").check()
    page.locator("[name=lines]").fill("2y = 4\ny = 2")
    page.get_by_role("link", name="chapter 14").click()
    for come_back in (page.go_back, page.reload):
        come_back()
        assert page.locator("[name=A]").input_value() == "75"
        assert page.locator("[name=allow_zero_stock]").is_checked()
        assert page.locator("[name=lines]").input_value() == "2y = 4\ny = 2"


def test_only_the_chosen_models_fields_count_and_reset_clears_them(visit):
    solve = visit("tools", viewport=PHONE).locator("[data-tool=solve]")
    solve.locator("[name=model]").select_option("random")
    assert "the mean demand is 43.33" in submit(solve, "40", "[name=sd]")
    solve.locator("[name=model]").select_option("paper")
    expect(solve.locator("[name=sd]")).to_be_hidden()
    assert "(k, m) = (5, 2)" in submit(solve, "3", "[name=n]")
    expect(solve.locator(".reply p").first).to_be_in_viewport()
    for button in ("Reset", "Undo"):
        solve.page.get_by_role("button", name=button, exact=True).click()
    assert solve.locator("[name=n]").input_value() == "3"
    solve.get_by_role("button", name="Reset").click()
    solve.page.reload()
    assert [solve.locator(f"[name={name}]").input_value() for name in ("n", "sd")] == ["1/2", ""]


@pytest.mark.parametrize(
    ("field", "text", "model"), [("random", True, "random"), ("decay", "1", "custom")]
)
def test_a_record_with_no_choice_of_model_opens_with_the_model_that_it_implies(
    visit, field, text, model
):
    page, record = visit("tools"), {"format": 1, "fields": {f"solve:{field}": {"text": text}}}
    page.evaluate(
        "it => localStorage.setItem('powerinv-sym.typed.tools', JSON.stringify(it))", record
    )
    page.reload()
    assert page.locator("[name=model]").input_value() == model


def test_the_page_on_installing_has_the_wheel(visit):
    page = visit("docs/install")
    with page.expect_download() as download:
        page.get_by_role("link", name="the course's wheel").click()
    assert "powerinv_sym/notebooks/review.ipynb" in ZipFile(download.value.path()).namelist()
