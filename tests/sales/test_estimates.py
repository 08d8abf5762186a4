"""The estimates, their interval and the policy, on invented and simulated logs."""

from datetime import time

import numpy as np
import pandas as pd
import pytest

from powerinv_sym import InputError, Parameters, fit_sales, solve


def simulated(n, days, seed, per_day=20):
    """A simulated log of the power pattern, whose cumulative share is x ** (1 / n)."""
    random = np.random.default_rng(seed)
    offsets = np.repeat(np.arange(days), per_day) + random.random(days * per_day) ** n
    return pd.DataFrame({"time": pd.Timestamp("2024-01-01") + pd.to_timedelta(offsets, unit="D")})


def test_a_fit_follows_the_documented_definitions(fit, lines, is_bread):
    bread = fit(lines)
    assert is_bread(bread)
    assert (bread.item, bread.opens, bread.closes, bread.D) == ("Bread", "08:00", "18:00", 6.5 / 4)
    assert bread.n == pytest.approx((1 - bread.mean_time) / bread.mean_time)
    assert bread.left_out == {"other items": 3, "outside the hours": 1}
    assert bread.columns == {"date": "time", "time": "time", "item": "item", "quantity": "quantity"}


def test_all_items_and_the_whole_day_by_default(sales):
    whole = fit_sales(pd.DataFrame(sales, columns=["time", "item", "qty"]))
    assert (whole.item, whole.opens, whole.closes) == (None, "00:00", "24:00")
    assert (whole.units, whole.outside, whole.periods) == (15.5, 0, 5)


def test_daily_sales_has_every_trading_day_in_order(fit, lines):
    days = fit([lines[0], *reversed(lines[1:])]).daily_sales
    expected = [[[0.1, 2], [0.5, 1]], [], [[0, 1], [1, 1]], [[0.4, 1.5]]]
    assert [day.tolist() for day in days] == expected


def test_the_curve_is_the_share_sold_by_each_time(fit, lines):
    share = dict(zip(*fit(lines).curve, strict=True))
    sold = [share[x] * 6.5 for x in (0, 0.095, 0.1, 0.4, 0.995, 1)]
    assert sold == pytest.approx([1, 1, 3, 4.5, 5.5, 6.5])


@pytest.mark.parametrize(
    ("opens", "closes", "periods", "mean_time"),
    [("20:00", "04:00", 1, 0.5), ("20:00", "20:00", 1, 1 / 6), ("00:00", "24:00", 2, 0.5)],
)
def test_trading_hours_may_run_past_midnight(fit, opens, closes, periods, mean_time):
    night = fit(["time", "2024-03-31 22:00", "2024-04-01 02:00"], None, opens, closes)
    assert (night.periods, night.mean_time) == (periods, pytest.approx(mean_time))


def test_midnight_belongs_to_the_day_that_closes_then(fit):
    late = fit(["time", "2024-03-01 18:00", "2024-03-02 00:00"], None, "12:00", "24:00")
    assert (late.periods, late.mean_time) == (1, 0.75)


@pytest.mark.parametrize(("opens", "closes"), [("8", "6pm"), (time(8), time(18)), (8, "18:00:00")])
def test_trading_hours_may_be_written_in_other_forms(fit, lines, opens, closes):
    assert fit(lines, "Bread", opens, closes) == fit(lines)


@pytest.mark.parametrize("n", [0.5, 1, 3])
def test_a_simulated_pattern_is_recovered(n):
    assert fit_sales(simulated(n, days=300, seed=1)).n == pytest.approx(n, rel=0.06)


def test_the_interval_has_the_width_that_the_delta_method_gives():
    low, high = fit_sales(simulated(1, days=400, seed=2)).n_interval
    # For n = 1 a sale's time has variance 1/12, and n changes 4 times as fast as the mean time.
    assert high - low == pytest.approx(2 * 1.96 * 4 / np.sqrt(12 * 8000), rel=0.15)


def test_whole_days_are_resampled():
    log = simulated(2, days=30, seed=3)
    tripled = pd.concat([log] * 3)
    assert fit_sales(tripled).n_interval == pytest.approx(fit_sales(log).n_interval)


def test_the_seed_fixes_the_interval():
    log = simulated(2, days=30, seed=4)
    assert fit_sales(log, seed=5).n_interval == fit_sales(log, seed=5).n_interval
    assert fit_sales(log, seed=5).n_interval != fit_sales(log, seed=6).n_interval


def test_one_day_gives_no_interval():
    day = fit_sales(simulated(2, days=1, seed=5))
    assert day.n_interval == (1e-15, 1e15)
    assert "no interval" in str(day)


def test_a_day_with_every_sale_at_an_end_keeps_the_interval_finite(fit):
    ends = fit(["time", "2024-03-01 08:00", "2024-03-02 18:00"], None)
    assert (ends.n, ends.n_interval) == (1, (1e-15, 1e15))
    assert ends.policy(h=1, w=1, A=10).policy.k > 1


def test_the_policy_changes_exactly_where_some_n_in_the_interval_changes_it():
    fit = fit_sales(simulated(1.5, days=4, seed=6, per_day=5))
    verdicts = set()
    for A in range(5, 100, 5):
        fitted = fit.policy(h=1, w=2, A=A)
        p = Parameters(D=fit.D, tau=1, n=fit.n, h=1, w=2, A=A)
        across = [solve(p.replace(n=n)) for n in np.linspace(*fit.n_interval, 9)]
        assert (fitted.parameters, fitted.policy) == (p, solve(p))
        assert fitted.changes == (len({(best.k, best.m) for best in across}) > 1)
        assert ("high end" in str(fitted)) == fitted.changes
        verdicts.add(fitted.changes)
    assert verdicts == {True, False}


def test_an_items_name_is_escaped_in_the_report(fit, lines):
    name = "<b>$1 bun$</b>"
    marked = fit([line.replace("Bread", name) for line in lines], name)
    assert name in str(marked)
    assert "&lt;b&gt;<span>$</span>1 bun" in marked._repr_html_()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"opens": "25:00"}, "opens must be a time"),
        ({"closes": "2024-03-01 18:00"}, "closes must be a time"),
        ({"opens": None}, "opens must be a time"),
        ({"seed": -1}, "seed must be"),
        ({"item": " "}, "item must be text"),
        ({"date_order": "day"}, "dmy, mdy or ymd"),
        ({"decimal": ";"}, "decimal must be"),
        ({"encoding": "base64"}, "encoding must be"),
        ({"count_rows": "no"}, "True or False"),
        ({"count_rows": True, "quantity_column": "quantity"}, "cannot go with"),
        ({"sheet": "March"}, "is for a workbook"),
        ({"opens": "02:00", "closes": "03:00"}, "no sale of 'Bread'.* only from 07:30 to 18:00"),
        ({"opens": "09:00", "closes": "09:30"}, "very opening, 09:00"),
        ({"opens": "17:00"}, "very closing, 18:00"),
    ],
)
def test_bad_options_of_a_fit_are_refused(fit, lines, options, message):
    with pytest.raises(InputError, match=message):
        fit(lines, **options)
