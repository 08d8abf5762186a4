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
