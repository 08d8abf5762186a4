"""The built book, in a browser. Run `python scripts/build_book.py` first."""

import shutil
from pathlib import Path
from time import perf_counter

from playwright.sync_api import Browser, sync_playwright

from benchmarks.timing import MB
from book.rehearsal import Ask, Request, code_cells, like_the_page
from book.serving import QUIET_BROWSER, SITE, served
from powerinv_sym.course.exercises.kinds import Function, ShownWorking
from powerinv_sym.course.exercises.marking import EXERCISES

_ASK_EACH = "async requests => { for (const request of requests) await python.ask(request) }"


def _marking_requests() -> list[Request]:
    """List requests to mark the worked answer and a wrong one, for each exercise with a box."""
    return [
        {"tool": "mark", "id": id, "answer": answer}
        for id, entry in EXERCISES.items()
        if not isinstance(entry, Function | ShownWorking)
        for answer in (str(entry.worked), "7")
    ]


def _chapter_3_requests() -> list[Request]:
    (notebook,) = SITE.glob("notebooks/03_*.ipynb")
    return [{"tool": "run", "source": cell.source} for cell in code_cells(notebook)]


def _time_ratio_to_cpython(
    requests: list[Request], browser: Browser, address: str, ask: Ask
) -> float:
    """Divide the requests' time in the page by that in CPython, with start-up. Best of 3."""
    ours, theirs = [], []
    for _ in range(3):
        page = browser.new_page()
        page.goto(f"{address}tools.html", wait_until="networkidle")
        start = perf_counter()
        page.evaluate(_ASK_EACH, requests)
        ours.append(perf_counter() - start)
        page.close()
        start = perf_counter()
        ask(requests)
        theirs.append(perf_counter() - start)
    return min(ours) / min(theirs)


def measure() -> list[tuple[str, float, float]]:
    """Measure the speed of the page's Python, and the size of what is sent."""
    sent: list[Path] = []

    def megabytes() -> float:
        return sum(path.stat().st_size for path in sent if "tex-svg" not in path.name) / MB

    with served(SITE, sent) as address, sync_playwright() as playwright, like_the_page() as ask:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=QUIET_BROWSER
        )
        weights = []
        for chapter in sorted(SITE.glob("notebooks/*.html")):
            sent.clear()
            page = browser.new_page()
            page.goto(f"{address}notebooks/{chapter.name}", wait_until="networkidle")
            weights.append(megabytes())
            page.close()
        marking = _time_ratio_to_cpython(_marking_requests(), browser, address, ask)
        chapter_3 = _time_ratio_to_cpython(_chapter_3_requests(), browser, address, ask)
    python = sum(path.stat().st_size for path in (SITE / "_python").iterdir()) / MB
    return [
        ("chapter 3 in the page / in CPython", chapter_3, 5),
        ("marking in the page / in CPython", marking, 5),
        ("heaviest chapter beside MathJax, in MB", max(weights), 2),
        ("Python, in MB", python, 25),
    ]
