"""Which rows are sales: decided where that is certain, and asked where it is not."""

import json
import re
import shlex

import pandas as pd
import pytest

from powerinv_sym import InputError, fit_sales
from powerinv_sym.cli import main


def rows(header, *cells):
    """A simulated log with a row for each of `cells`, each on a day of its own."""
    dated = (f"2024-03-{day:02} 10:00;{cell}" for day, cell in enumerate(cells, 1))
    return [f"time;{header}", *dated]


@pytest.mark.parametrize(
    ("header", "sale", "other"),
    [
        ("Status", "Paid", "Failed"),
        ("Payment status", "Approved", "DECLINED"),
        ("Refund", "", "Full"),
        ("Refund", "0.00", "$2.50"),
        ("Cancelled at", "", "2024-04-01"),
        ("Decline reason", "", "no_funds"),
        ("Voided by", "", "Fred"),
        ("Payment type", "Cash", "Refund"),
        ("Price incl. VAT", "3.50", "-3.50"),
        ("Line subtotal", "3.50", "-3.50"),
        ("Betrag", "3,50", "3,50-"),
        ("Refund status", "", "Full"),
        ("Return status", "Not returned", "Returned"),
        ("Gross;qty", "5.00;1", "-9.00;"),
    ],
)
def test_what_is_certainly_no_sale_is_left_out(fit, header, sale, other):
    found = fit(rows(header, sale, other, sale), None)
    assert (found.units, found.periods, found.left_out) == (2, 2, {"refunds": 1})


@pytest.mark.parametrize(
    ("header", "sale", "other"),
    [
        ("Status", "Paid", "Pending"),
        ("Order status", "Completed", "On hold"),
        ("Статус", "Оплата", "Возврат"),
        ("Type", "Sale", "Payout"),
        ("Refund", "", "Partial"),
        ("Refund", "no", "Failed?!x"),
        ("Voided", "Hayır", "Evet"),
        ("Captured", "true", "false"),
        ("Outcome", "Accepted", "Declined"),
        ("Сумма, ₽", "150,00", "-150,00"),
        ("Belopp", "35,00 kr", "-35,00 kr"),
        ("Transaktionsstatus", "Erfolgreich", "Fehlgeschlagen"),
        ("Refund reason", "", "Wrong item"),
        ("Paid", "1", "0"),
        ("Tutar", "₺150", "-₺150"),
    ],
)
def test_a_doubt_is_a_question_and_its_advice_answers_it(fit, header, sale, other):
    log = rows(header, sale, other, sale)
    with pytest.raises(InputError, match=r"sales\?") as question:
        fit(log, None, count_rows=True)
    advice = re.findall(r"--where ('.*?'|\w+=[^\s,]*)", str(question.value))
    some, everything = (shlex.split(condition) for condition in advice)
    kept = fit(log, None, count_rows=True, where=some)
    assert (kept.units, kept.periods, kept.left_out) == (2, 2, {"not selected": 1})
    assert fit(log, None, count_rows=True, where=everything).units == 3


def test_mostly_negative_takings_are_a_question_too(fit):
    with pytest.raises(InputError, match="negative amount"):
        fit(rows("Price", "-2.5", "-2.5", "2.5"), None)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ["Оплата", "Оплата", "Оплата"]),
        ("Status", ["Paid", "Closed", ""]),
        ("Type", ["Coffee", "Tea", "Tea"]),
        ("cash_type", ["card", "cash", "card"]),
        ("Order type", ["Dine in", "Takeaway", "Dine in"]),
        ("Loyalty status", ["Gold", "Silver", "Gold"]),
        ("Customer type", ["New", "Return", "New"]),
        ("Cancellable", ["Yes", "Yes", "No"]),
        ("Coupon amount", ["0.00", "-0.50", "0.00"]),
        ("State", ["CA", "NY", "CA"]),
        ("Скидка, ₽", ["0", "-5,50", "0"]),
        ("Temperature", ["-3.5", "4.5", "1.5"]),
        ("Price", ["-2.5", "-2.5", "-3.5"]),
    ],
)
def test_what_only_describes_a_sale_raises_no_question(fit, header, cells):
    assert fit(rows(header, *cells), None).units == 3


def test_the_report_lists_each_value_and_whether_it_was_counted(fit):
    found = fit(rows("Status;Shop;id", "Paid;A;a", "Failed;A;b", "Paid;B;c", "Paid;B;d"), None)
    assert found.kinds["Status"] == {
        "Paid": {"rows": 3, "counted": 3},
        "Failed": {"rows": 1, "counted": 0},
    }
    shown = " ".join(str(found).split())
    assert "Status Paid 3 rows, counted Status Failed 1 row, not counted" in shown
    assert "Shop A 2 rows, 1 counted" in shown


SHOPS = rows("Status;Shop;qty", "Paid;A;1", "Open;A;2", "Paid;B;4", "Refunded;A;8", ";A;16")


@pytest.mark.parametrize(
    ("where", "units"),
    [
        ("status= PAID", 5),
        (["Status=Paid", "Status=Open"], 7),
        (["Status=Paid", "Shop=A"], 1),
        ({"Status": ["Paid", "Refunded"], "Shop": "A"}, 9),
        ({"Status": ""}, 16),
        ({"Shop": "B"}, 4),
    ],
)
def test_values_of_one_column_add_up_and_columns_narrow(fit, where, units):
    assert fit(SHOPS, None, where=where).units == units


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ("Status", "COLUMN=VALUE"),
        (3, "COLUMN=VALUE"),
        ("=Paid", "heading of a column"),
        ("Stats=Paid", "did you mean 'Status'"),
        ("Status=Payd", "did you mean 'Paid'"),
        ({"Status": []}, "no value"),
        (["Status=Open", "Shop=B"], "every row was left out"),
    ],
)
def test_a_bad_condition_is_refused(fit, where, cause):
    with pytest.raises(InputError, match=cause):
        fit(SHOPS, None, where=where)


def test_a_selected_status_holds_for_all_the_lines_of_its_order(fit):
    lines = ["A1;paid;1", "A1;;2", "A2;pending;4", "A2;;8", "A3;paid;16"]
    assert (
        fit(rows("Name;Financial status;qty", *lines), None, where="Financial status=paid").units
        == 19
    )


def test_a_dataframe_is_selected_by_its_own_values():
    times = ["2024-03-01 09:00", "2024-03-02 12:00"]
    log = pd.DataFrame({"time": times, "qty": [1, 2], "captured": [True, False]})
    assert fit_sales(log, where={"captured": True}).units == 1


def test_voids_apply_when_the_item_is_a_column(fit):
    found = fit(rows("Bagel;Muffin;Voided", "1;2;false", "4;3;true", "3;0;false"), "Bagel")
    assert (found.units, found.periods) == (4, 2)


def test_rows_with_no_date_are_skipped_only_on_request(fit, tmp_path, capsys):
    log = [*rows("qty", 1, 2, 4), *[";8"] * 6]
    with pytest.raises(InputError, match="--skip-unreadable"):
        fit(log, None)
    assert fit(log, None, skip_unreadable=True).left_out == {"unreadable": 6}
    flags = ["--skip-unreadable", "--where", "qty=1", "--where", "qty=4", "--where=qty=8", "--json"]
    assert main(["fit", str(tmp_path / "log.csv"), *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["units"], found["left_out"]) == (5, {"not selected": 1, "unreadable": 6})


@pytest.mark.parametrize(
    "header",
    [
        "Taxes;Tips",
        "Gratuity;Total collected",
        "Subtotal;Grand total",
        "Steuerbetrag;Trinkgeld",
        "Total TTC;Taxe",
    ],
)
def test_taxes_tips_and_totals_are_never_offered_as_the_quantity(fit, header):
    assert fit(rows(header, "1;2", "3;1", "2;5"), None).units == 3


def test_amounts_beside_a_currency_are_money(fit):
    log = rows("Amount;Currency;Converted Amount", "7.00;usd;7.00", "12.00;usd;12.00")
    assert fit(log, None).units == 2


def test_a_total_of_goods_may_still_be_the_quantity(fit):
    with pytest.raises(InputError, match="could be under 'Total loaves'"):
        fit(rows("Total loaves", 2, 5, 1), None)


@pytest.mark.parametrize(
    "cells",
    [
        ["1 x Mocha", "2 x Mocha, 1 x Bun"],
        ["Mocha", "Bun", "Mocha, Bun"],
        ["Mocha", "Mocha x2 | Tea x1"],
        ["Mocha (1), Bun (2)"],
        ["['Mocha', 'Bun']"],
        ["Mocha", "2 x Mocha"],
    ],
)
@pytest.mark.parametrize("item", ["Mocha", None])
def test_several_items_in_a_cell_are_refused(fit, cells, item):
    with pytest.raises(InputError, match="holds several items"):
        fit(rows("Description", *cells), item)


def test_a_list_can_be_declared_a_products_name_if_a_row_is_the_item_alone(fit):
    log = rows("Description", "Mocha", "2 x Mocha")
    with pytest.raises(InputError, match=r"say so with --where 'Description=\*'"):
        fit(log, "Mocha")
    assert fit(log, "Mocha", where="Description=*").units == 1
    with pytest.raises(InputError, match=r"a row for each item$"):
        fit(rows("Description", "1 x Mocha", "2 x Mocha"), "Mocha")


def test_a_comma_in_one_items_name_is_no_list(fit):
    log = rows("Item", "Mocha", "Mocha, large", "Tea, large")
    assert (fit(log, "Mocha").units, fit(log, None).units) == (1, 3)


def test_beside_a_quantity_a_list_is_a_products_name(fit):
    assert fit(rows("Item;Qty", "Tea;2", "Bun;1", "Tea + Bun;4", "Tea x 6;8"), "Tea").units == 2


def test_counting_every_value_still_leaves_out_a_void(fit):
    assert fit(rows("Status", "Paid", "Picked up", "Voided"), None, where="Status=*").units == 2


def test_an_order_has_all_its_lines_even_if_every_order_is_paid(fit):
    log = rows("Name;Financial status;qty", "A1;paid;1", "A1;;2", "A2;paid;4", "A2;;8")
    assert fit(log, None, where="Financial status=paid").units == 15


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("Item", f"{count}Tea (Iced)") for count in ("2 x ", "2x", "2 × ", "2 ", "(2) ")),
        *(("Item", f"Tea (Iced){count}") for count in (" x 2", " ×2", " (2)", " (x2)", ": 2")),
        *(("Item", f"Bun{between}Tea (Iced)") for between in (", ", " | ", " + ", " & ", " and ")),
        ("Item", "Scone, Tea (Iced)"),
        ("Item", '"Scone\nTea (Iced)"'),
        ("Item", "Tea (Iced), Tea (Iced)"),
        ("Item", "Tea (Iced), 2 x Scone"),
        ("Item", "2 x Tea (Iced) @ 2.50"),
        ("Item", "Tea (Iced) (£2.50), Bun (£3.00)"),
        ("Item", "Tea (Iced)/Bun"),
        ("Description", "Tea (Iced), Scone"),
        ("Description", "Tea (Iced) - no sugar"),
        ("Beschreibung", "Tea (Iced), Scone"),
    ],
)
def test_counting_rows_does_not_miss_the_item_inside_other_cells(fit, heading, cell):
    with pytest.raises(InputError, match="holds several items"):
        fit(rows(heading, "Tea (Iced)", "Bun", cell), "Tea (Iced)", count_rows=True)


@pytest.mark.parametrize(
    "cell",
    [
        *("2 Teas", "Two Tea", "three teas", "Bun, 2 x Teas", "Bun • Tea", "2 cups of Tea"),
        *("Tea (Qty 2)", "Tea 2x", "x2 Tea", "2pcs Tea", "Tea - 2", "Tea=2", "Scone, Tea 2"),
    ],
)
def test_a_count_in_any_form_does_not_make_another_item(fit, cell):
    with pytest.raises(InputError, match="several items or their count"):
        fit(rows("Item", "Tea", "Bun", cell), "Tea", count_rows=True)


@pytest.mark.parametrize("cell", ["2 x Tea", "Scone, Tea"])
def test_a_column_of_quantities_does_not_hide_an_item_that_is_counted_in_its_cell(fit, cell):
    with pytest.raises(InputError, match="holds several items"):
        fit(rows("Item;Qty", "Tea;1", f"{cell};2"), "Tea")


def test_an_item_with_a_comma_in_its_name_is_found_in_a_list(fit):
    with pytest.raises(InputError, match="as in 'Bun, Tea, large'"):
        fit(rows("Item", "Tea, large", "Bun, Tea, large"), "Tea, large", count_rows=True)


@pytest.mark.parametrize(
    "cell",
    [
        "Iced tea",
        "2 x Steak",
        "Tea 330 ml",
        "Tea, large",
        "Tea (Iced)",
        "Tea & sympathy",
        "VOID - Tea",
        "Tea 1 l",
    ],
)
def test_a_cell_that_holds_none_of_the_item_is_another_item(fit, cell):
    assert fit(rows("Description", "Tea", "Bun", cell), "Tea", count_rows=True).units == 1


@pytest.mark.parametrize(
    "cells", [("0105550101", "(010) 555-0103"), ("0105550105", "(+1) 010 555 0100")]
)
@pytest.mark.parametrize("heading", ["Phone (Billing)", "Puhelin"])
def test_a_phone_number_is_no_negative_amount(fit, heading, cells):
    assert (
        fit(rows(f"{heading};Item", *(f"{c};Soap" for c in [*cells, "0105550102"])), None).units
        == 3
    )


def test_a_phone_number_that_a_spreadsheet_subtracted_is_no_negative_amount(fit):
    assert fit(rows("Phone;Item", "5550101;Soap", "-657;Soap", "5550103;Soap"), None).units == 3


@pytest.mark.parametrize("refund", ["(2.50)", "($2.50)", "$ (1 202.50)", "(2,50) €", "(2.50 USD)"])
def test_an_amount_in_brackets_is_negative(fit, refund):
    assert fit(rows("Price", "2.50", refund, "2.50"), None).left_out == {"refunds": 1}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Asiakas", "first@example.org"),
        ("Note", "Call +1 (010) 555-0103 first"),
        ("Customer name", "First Customer"),
        ("Name", "First Customer"),
        ("Billing address", "1 Example Street"),
    ],
)
def test_the_report_shows_no_personal_details(fit, heading, cell):
    found = fit(rows(f"{heading};Customer type", f"{cell};New", ";New", f"{cell};Old"), None)
    assert [*found.kinds] == ["Customer type"]
    assert cell not in str(found) + found._repr_html_()


def test_the_suggested_items_show_no_personal_details(fit):
    ending = (
        r"there are 'Bun' - if the names look garbled, give --encoding \(encoding= in Python\)$"
    )
    with pytest.raises(InputError, match=ending):
        fit(rows("Tuote;Asiakas", "Bun;first@example.org", "Bun;second@example.org"), "Tea")


@pytest.mark.parametrize("kind", ["Type", "Tyyppi"])
def test_a_ledger_is_asked_for_its_sales_before_its_blank_quantities(fit, kind):
    log = rows(f"{kind};Gross;Quantity", *["Cash Back Bonus;1.00;", "Website Payment;20.00;2"] * 7)
    with pytest.raises(InputError, match=rf"under '{kind}' sales\?.*'{kind}=Website Payment'"):
        fit(log, None)
    assert fit(log, None, where=f"{kind}=Website Payment").units == 14
    with pytest.raises(InputError, match="7 of 14 rows cannot be read"):
        fit(log, None, where=f"{kind}=*")


def test_a_ledger_is_asked_for_its_sales_even_if_one_lacks_its_quantity(fit):
    log = rows("Type;Quantity", *["Transfer;", "Payment;2"] * 6, "Payment;")
    with pytest.raises(InputError, match="'Transfer' under 'Type' sales"):
        fit(log, None)
