"""The built book in a browser. Build it first: python scripts/build_book.py --pdf"""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from stored import NOTEBOOKS

from book.serving import QUIET_BROWSER, SITE, served


@pytest.fixture(scope="module")
def site(require):
    expect.set_options(timeout=120_000)
    require((SITE / "_python").exists(), "the live book has not been built")
    with served(SITE, []) as address, sync_playwright() as playwright:
        yield (
            address,
            playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=QUIET_BROWSER
            ),
        )


@pytest.fixture
def visit(site):
    """Opens a page. No request may leave the site, and no script may fail."""
    (address, browser), contexts, faults = site, [], []

    def open_page(name, caches_pages=False, **options):
        """Playwright turns the back/forward cache off, unless the test `caches_pages`."""
        used = browser
        if caches_pages:
            used = browser.browser_type.launch(
                executable_path=shutil.which("chromium"),
                args=QUIET_BROWSER,
                ignore_default_args=["--disable-back-forward-cache"],
            )
        contexts.append(context := used.new_context(**options))
        context.set_default_timeout(120_000)  # A busy machine typesets a long chapter slowly.
        context.route(
            lambda url: not url.startswith(address),
            lambda r: (faults.append(r.request.url), r.abort()),
        )
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.goto(f"{address}{f'notebooks/{name}' if name in NOTEBOOKS else name}.html")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
