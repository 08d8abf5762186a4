"""Settings for the whole test run, doctests and notebooks included."""

import os
from collections.abc import Callable

import pytest


@pytest.fixture(scope="session")
def require() -> Callable[[object, str], None]:
    """Skip a test whose outside program is missing; in CI, which installs them all, fail it."""

    def check(present: object, reason: str) -> None:
        if not present:
            (pytest.fail if os.environ.get("POWERINV_REQUIRE_ALL") else pytest.skip)(reason)

    return check


@pytest.fixture(autouse=True)
def _a_new_student(monkeypatch: pytest.MonkeyPatch, request: pytest.FixtureRequest) -> None:
    """Keep each test's progress to itself, and out of the checkout."""
    from powerinv_sym.course.exercises import record

    monkeypatch.setattr(record, "_unsaved", {})
    if not request.node.get_closest_marker("keeps_progress"):
        monkeypatch.setattr(record, "_record_paths", list)
