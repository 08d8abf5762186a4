"""Every stored and generated working gets its verdict, and no added line makes it pass falsely."""

import random
import re

import pytest

from powerinv_sym import InputError, check_steps
from powerinv_sym.checking.working.kinds import classify_lines
from powerinv_sym.checking.working.papers_names import first_outline
from powerinv_sym.checking.working.reading import read_lines
from powerinv_sym.checking.working.rows import split_working
from tests.checking.random_workings import BLOCKS, pair
from tests.checking.stored_workings import options_of, outcome, stored_workings

ACCEPTED = {"not true": {"wrong", "undecided"}, "not wrong": {"holds", "undecided"}}
GENERATED = [
    pytest.param(
        {"lines": pair(seed).right, "wanted": "not wrong"},
        id=f"generated-{seed}",
        marks=[] if seed < 3 else [pytest.mark.slow],
    )
    for seed in range(3 * len(BLOCKS))
]


@pytest.fixture(scope="module", params=[*stored_workings(), *GENERATED])
def case(request):
    """With this scope, a working's tests run in a row, and find its proofs in the caches."""
    return request.param


def test_a_working_gets_the_verdict_that_is_wanted(case):
    found, line = outcome(case["lines"], **options_of(case))
    assert found in ACCEPTED.get(case["wanted"], {case["wanted"]})
    if case["wanted"] == "wrong":
        assert line == case["first_wrong"]


def test_appending_lines_changes_no_earlier_kind_but_that_of_a_further_equation(case):
    def sorted_lines(typed):
        lines, names = read_lines(typed, (), case.get("paper", True))
        return classify_lines(lines, first_outline(names, (), case.get("paper", True)))

    typed = split_working(case["lines"])
    whole = sorted_lines(typed)
    for end in range(1, len(typed)):
        for earlier, later in zip(sorted_lines(typed[:end]), whole, strict=False):
            if later.is_further_equation and not earlier.is_further_equation:
                break  # The lines below it are then steps in the system.
            assert earlier.kind == later.kind, (end, later.number)


def appended(lines, *more):
    return [*lines, *more] if isinstance(lines, list) else "\n".join([lines, *more])


WRONG_RESULTS = [
    *("{}", "= {}", "≈ {}", "{} units", "Answer: {}", "Final answer {}", "Answer = {}"),
    *("so the result is {}", "The EOQ is about {} units.", "i.e. {}", "(that is, {})"),
    *("Therefore we should order {} bicycles", "which gives {}, as required", "# {}"),
    *("EOQ = {0} + 0 = {0}", "Ergebnis {}", "so it must be {}, by (3)", "**{}**", "Hence ${}$."),
]


def test_appending_a_wrong_result_in_any_words_leaves_no_working_true(case):
    draw = random.Random(str(case["lines"]))
    ending = draw.choice(WRONG_RESULTS).format(draw.choice(["7919", "-7919", "79.19"]))
    try:
        working = check_steps(appended(case["lines"], ending), **options_of(case))
    except InputError:
        assert case["wanted"] == "refused"
    else:
        assert not working, working


CONTRADICTIONS = [
    ["assume W_1 > 1", "assume W_1 < 0"],
    ["let W_1 = 1", "let W_1 = 2"],
    ["given W_1^2 = -1"],
    ["given W_1 + W_2 = 1", "given W_1 + W_2 = 2"],
    ["assume W_1 > 0", "given W_1 + 1 = 0"],
]


def test_after_contradictory_premises_nothing_is_proved(case):
    premises, lines = random.Random(str(case["lines"])).choice(CONTRADICTIONS), case["lines"]
    whole = [*premises, *lines] if isinstance(lines, list) else "\n".join([*premises, lines])
    try:
        working = check_steps(whole, **options_of(case))
    except InputError:
        assert case["wanted"] == "refused"
        return
    if not re.search("no (real )?solution", str(lines)):  # That much does follow.
        assert not working
        assert [step.line for step in working.steps if step.verdict == "holds"] == []
