"""The workings that the tests hold. Their expected results are model-labelled.

`workings` and `typical` are as students type them. `verdicts` are at the edges of the rules for a
verdict, and `kinds` at those of the table of kinds. `pages` and `textbook` are in the style of the
literature. Each of the `false_workings` has a mistake.
"""

import json
import re
from pathlib import Path

import pytest

from powerinv_sym import InputError, check_steps

# The quick run has one in so many of each file's cases.
QUICK_SHARES = {
    "workings": 5,
    "typical": 6,
    "verdicts": 3,
    "kinds": 4,
    "pages": 6,
    "textbook": 22,
    "false_workings": 8,
}


def stored_workings():
    """Every case, as a parameter for pytest."""
    return [
        pytest.param(
            json.loads(line),
            id=f"{name}-{number + 1}",
            marks=[pytest.mark.slow] if number % share else [],
        )
        for name, share in QUICK_SHARES.items()
        for number, line in enumerate(
            Path(__file__).with_name(f"{name}.jsonl").read_bytes().splitlines()
        )
    ]


def options_of(case):
    return {name: case[name] for name in ("assume", "paper") if name in case}


NONSENSE = r"decimal \d|factor of 0\b|Assumed: [-\d./]+ [<>=]|\bnan\b|\bzoo\b|Dummy|_slack"


def outcome(lines, **options):
    try:
        working = check_steps(lines, **options)
    except InputError:
        return "refused", None
    assert not re.search(NONSENSE, " ".join([working.reason, *working.basis]))
    if working:
        return "holds", None
    return "wrong" if working.first_wrong else "undecided", working.first_wrong
