"""Dates and times in the forms that tills and spreadsheets write."""

import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from powerinv_sym import InputError
from powerinv_sym.sales.reading.times.timestamps import read_stamps


def written(sales, header, form):
    rows = [f"{when.strftime(form)};{item};{units}" for when, item, units in sales]
    return [f"{header};item;quantity", *rows]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%dT%H:%M:%S+05:30",
        "%Y-%m-%d %H:%M:%S -0800",
        "%Y-%m-%d %H:%M CEST",
        "%Y/%m/%d %H:%M",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M%S",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y, %I:%M\u202f%p",
        "%d-%m-%y %H:%M",
        "%y-%m-%d %H:%M",
        "%d.%m.%Y %H.%M",
        "%d/%m/%Y %Hh%M",
        "%d-%b-%y %H:%M",
        "%d %B %Y at %I:%M%p",
        "%d. März %Y %H:%M Uhr",
        "%A, %B %d, %Y %I:%M %p",
        "%a %b %d %H:%M:%S %Y",
        "%H:%M %d/%m/%Y",
    ],
)
def test_a_timestamp_column_is_read_in_each_format(fit, sales, is_bread, form):
    bread = fit(written(sales, "When", form))
    assert is_bread(bread)
    assert [len(day) for day in bread.daily_sales] == [2, 0, 2, 1]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        (" DATE ;Time", "%d/%m/%Y;%H:%M:%S"),
        ("a;b", "%I:%M %p;%b %d %Y"),
        ("date;time", "%Y%m%d;%H.%M"),
        ("date;time", "%Y-%m-%d 00:00:00;1899-12-30 %H:%M:%S"),
        ("date;time;half", "%Y-%m-%d;%I:%M;%p"),
        ("date;datetime", "%Y-%m-%d;%Y-%m-%d %H:%M"),
        ("date;time;stamp", "%Y-%m-%d;%H:%M;%Y-%m-%d %H:%M:%S"),
        ("exported;date;time", "2024-04-01 09:30;%Y-%m-%d;%H:%M"),
    ],
)
def test_a_date_and_a_time_may_stand_in_several_columns(fit, sales, is_bread, header, form):
    assert is_bread(fit(written(sales, header, form)))


def test_dates_and_times_need_no_leading_zeros(fit, sales, is_bread):
    lines = written(sales, "time", "%m/%d/%y %H:%M")
    assert is_bread(fit([re.sub(r"(?<![\d:])0(?=\d)", "", line) for line in lines]))


def test_spreadsheet_serial_numbers(fit, sales, is_bread):
    days = [((when - datetime(1899, 12, 30)) / timedelta(1), i, q) for when, i, q in sales]
    assert is_bread(fit(["time,item,qty", *(f"{d:.6f},{i},{q}" for d, i, q in days)]))
    assert is_bread(fit(["date,time,item,qty", *(f"{d // 1},{d % 1},{i},{q}" for d, i, q in days)]))


def test_an_offset_that_changes_keeps_the_wall_clock(fit):
    spring = fit(["time", "2024-03-30T09:00+01:00", "2024-03-31T09:00+02:00"], None)
    assert spring.mean_time == pytest.approx(0.1)


def test_stamps_agree_with_pandas_across_blocks():
    ticks = np.random.default_rng(0).integers(10**12, size=40_000)
    moments = pd.Series(pd.to_datetime(ticks, unit="ms"))
    stamps = read_stamps(moments.dt.strftime("%d %b %Y %I:%M:%S.%f %p"))
    assert stamps.dates.tolist() == moments.dt.strftime("%Y%m%d").astype(int).tolist()
    assert np.allclose(stamps.seconds, ticks % 86_400_000 / 1000, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    "cell", ["10:60", "24:01", "13:00 AM", "10:00-11:00", "15:30.0", "PM 3:15"]
)
def test_an_invalid_time_of_day_is_unreadable(cell):
    assert np.isnan(read_stamps(pd.Series([cell])).seconds[0])


def test_one_late_row_decides_the_order_of_all(fit):
    rows = ["time", *["01/02/2024 22:00", "02/02/2024 02:00"] * 500]
    assert fit([*rows, "13/02/2024 22:00"], None, "20:00", "04:00").periods == 2
    assert fit([*rows, "02/13/2024 22:00"], None, "20:00", "04:00").periods == 3


def test_an_open_order_is_asked_for_only_where_it_changes_the_result(fit):
    rows = ["time", "01/02/2024 22:00", "02/02/2024 02:00", "02/01/2024 23:00"]
    by_day = [fit(rows, None, "00:00", "24:00", date_order=o) for o in (None, "dmy", "mdy")]
    assert by_day[0] == by_day[1] == by_day[2]
    with pytest.raises(InputError, match=r"row 2 .* could be dmy or mdy.*--date-order"):
        fit(rows, None, "20:00", "04:00")
    rows.pop()
    assert fit(rows, None, "20:00", "04:00", date_order="dmy").periods == 1
    assert fit(rows, None, "20:00", "04:00", date_order="mdy").periods == 2


def test_both_orders_in_one_log_are_refused(fit):
    with pytest.raises(InputError, match=r"day-first in row 2 .* month-first in row 3"):
        fit(["time", "13/02/2024 10:00", "02/14/2024 10:00"], None)


def test_two_timestamps_need_a_choice(fit):
    rows = ["ordered,collected", *(f"2024-03-0{d} 09:0{d},2024-03-0{d} 13:0{d}" for d in (1, 2))]
    with pytest.raises(InputError, match="'ordered', 'collected': choose one with --time-column"):
        fit(rows, None)
    assert fit(rows, None, time_column="Collected").mean_time == pytest.approx(0.5025)
    with pytest.raises(InputError, match="no column 'colected'; did you mean 'collected'"):
        fit(rows, None, time_column="colected")


@pytest.mark.parametrize(
    ("form", "message"),
    [("%Y-%m-%d", "no time of day"), ("%Y-%m-%d 00:00:00", "no time of day"), ("%H:%M", "no date")],
)
def test_half_a_timestamp_is_refused(fit, sales, form, message):
    with pytest.raises(InputError, match=message):
        fit(written(sales, "date", form))


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Hour", "{}"),
        ("时段", "{}"),
        ("Tunti", "{:02}:00-{:02}:00"),
        ("hour", "{:02}:00"),
        ("Zeit", "{}h"),
    ],
)
def test_hourly_totals_are_put_in_the_middle_of_their_hour(fit, heading, form):
    counts = {8: 3, 9: 1, 10: 0, 11: 4, 18: 7}
    lines = [
        f"2024-03-0{d},{n},{form.format(h, h + 1)}"
        for d in (1, 2)
        for h, n in counts.items()
        if h < 12 or d > 1
    ]
    found = fit([f"date,count,{heading}", *lines], None)
    assert (found.units, found.outside, found.periods) == (16, 7, 2)
    assert found.mean_time == pytest.approx((3 * 0.05 + 0.15 + 4 * 0.35) / 8)
    assert "middle of its hour" in str(found)


def test_hours_from_1_to_24_are_named_by_their_ends(fit):
    found = fit(["date,hour,qty", "2024-03-01,1,1", "2024-03-01,24,1"], None, "00:00", "24:00")
    assert (found.periods, found.mean_time) == (1, 0.5)


def test_a_line_number_is_not_taken_for_an_hour(fit):
    with pytest.raises(InputError, match="no time of day"):
        fit(["date,Zeile,qty", *(f"2024-03-01,{line},2" for line in range(1, 9))], None)


def test_times_on_the_hour_are_hourly_under_any_heading(fit):
    lines = [f"0{day}.03.2024;{hour}:00;2" for day in (1, 2) for hour in range(8, 18)]
    assert fit(["Datum;Stunde;Anzahl", *lines], None, date_order="dmy").n == pytest.approx(1)


def test_hours_of_a_12_hour_clock_are_refused(fit):
    with pytest.raises(InputError, match="12-hour"):
        fit(["date,hour,qty", *(f"2024-03-01,{hour},2" for hour in (11, 12, 1))], None)
