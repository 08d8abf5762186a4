"""Rows that go on from the order above, in simulated logs of the form that Odoo exports."""

import pandas as pd
import pytest

from powerinv_sym import InputError, fit_sales

ORDERS = [
    "Order,Status,Date,Product,Quantity,Payments",
    "A1,Paid,2024-03-01 09:00,Bread,1,Cash 5.00",
    ",,,Bread,2,Change -1.00",
    ",,,Bun,4,",
    "A2,Cancelled,2024-03-01 11:00,Bun,8,",
    ",,,Bread,16,",
    "A3,Paid,2024-03-02 17:00,Bun,32,Cash 9.00",
    ",,,Bread,64,Card 1.00",
    ",,,,,Change -1.00",
]


def test_a_row_with_only_a_payment_is_no_sale(fit):
    log = ["Estado,Fecha,Total,Pagos"]
    for hour in range(9, 17):
        log += [f"Pagado,2025-03-03 {hour}:15:00,300.0,$ 900.00", ",,,devolver $ -600.00"]
    found = fit(log, None, count_rows=True)
    assert (found.units, found.left_out) == (8, {"continued": 8})


def test_a_further_line_has_its_orders_time_and_status(fit):
    found = fit(ORDERS)
    assert (found.units, found.periods) == (67, 2)
    assert found.mean_time == pytest.approx((3 * 0.1 + 64 * 0.9) / 67)
    assert found.left_out == {"continued": 1, "refunds": 2, "other items": 2}


def test_an_empty_row_within_an_order_does_not_end_it(fit):
    assert fit([*ORDERS[:2], ",,,,,", *ORDERS[2:]]).units == 67


def test_a_dataframe_is_read_alike_and_not_changed(fit, tmp_path):
    from_file = fit(ORDERS)
    frame = pd.read_csv(tmp_path / "log.csv", parse_dates=["Date"])
    assert fit_sales(frame, "Bread", "08:00", "18:00") == from_file
    assert frame["Date"].isna().sum() == 5


@pytest.mark.parametrize(
    "below",
    [
        [",,,,127,"],  # A total with no label.
        [",,,,,", ",,,Bread,83,"],  # A summary, set apart.
        ["A4,Paid,never,Bun,1,", ",,,Bread,1,"],  # The order's own time cannot be read.
    ],
)
def test_what_is_no_line_of_the_order_above_is_not_counted(fit, below):
    found = fit([*ORDERS, *below])
    assert found.units == 67
    assert "unreadable" in found.left_out


def test_a_summary_straight_below_the_only_orders_is_not_counted(fit):
    assert fit([*ORDERS[:2], ORDERS[6], ",,,Bread,1,"]).units == 1


def test_sales_that_lack_only_their_time_are_still_unreadable(fit):
    log = ["time,item,qty", "2024-03-01 09:00,Bread,1", *[",Bread,2"] * 6, "2024-03-02 09:00,Bun,1"]
    with pytest.raises(InputError, match="6 of 8 rows cannot be read"):
        fit(log)
