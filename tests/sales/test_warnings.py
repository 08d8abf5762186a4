"""What a report says first, where the hours or the kinds of row may be wrong."""

import pandas as pd
import pytest

from powerinv_sym import fit_sales
from powerinv_sym.course import simulated_log
from powerinv_sym.course.log_report import log_report


@pytest.mark.parametrize(
    ("opens", "closes", "words"),
    [
        ("8", "6", "08:00 to 06:00 runs overnight, and is a trading day of 22 hours"),
        ("8", "23", "and 23:00"),
        ("0", "24", "no sale falls between 00:00 and 08:0"),
        ("8", "18", "sold within the hours"),
    ],
)
def test_doubtful_hours_come_first(opens, closes, words):
    fit = fit_sales(simulated_log(), "Bread", opens, closes)
    assert words in str(fit).splitlines()[1]


def test_unknown_kinds_of_row_are_named_beside_the_count():
    times = [f"2025-01-0{day} 10:00" for day in range(1, 7)]
    log = pd.DataFrame({"time": times, "Type": ["Salg", "Salg", "Gebyr"] * 2})
    assert "has 2 values that we do not know" in str(fit_sales(log)).splitlines()[2]
    assert "do not know" in str(fit_sales(log.assign(Shop=[*"AAABBB"]), where={"Shop": ["A"]}))
    assert "do not know" not in str(fit_sales(log, where={"Type": ["Salg"]}))
    assert "do not know" not in str(fit_sales(log.rename(columns={"Type": "Payment type"})))


def test_the_form_takes_a_lead_time_in_days_and_explains_a_cost_with_a_unit():
    fit, costs = fit_sales(simulated_log(), "Bread", "8", "18"), {"h": "1", "w": "4", "A": "20"}
    assert "The (s, S) rule" in log_report("log", fit, {}, costs | {"lead_time": "2 days"})
    assert "holding cost h must be a number alone" in log_report(
        "log", fit, {}, costs | {"h": "5p"}
    )
