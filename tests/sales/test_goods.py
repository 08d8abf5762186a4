"""Items, quantities and refunds."""

import pytest

from powerinv_sym import InputError


def rows(header, *cells, separator=";"):
    """A log with a row for each of `cells`, each on a day of its own."""
    dated = (f"2024-03-{day:02} 10:00{separator}{cell}" for day, cell in enumerate(cells, 1))
    return [f"time{separator}{header}", *dated]


def test_items_match_without_case_or_spare_spaces(fit):
    log = rows("item", "Rye bread", " RYE  BREAD ", "Rye bread", "Rye bread roll", "NA")
    assert (fit(log, " rye bread").item, fit(log, "rye bread").units) == ("Rye bread", 3)
    assert fit(log, "NA").units == 1


def test_an_unknown_item_gets_suggestions(fit, lines):
    with pytest.raises(InputError, match="no item 'Bred'; did you mean 'Bread'"):
        fit(lines, "Bred")
    with pytest.raises(InputError, match="there are 'Bread', 'Crème brûlée'"):
        fit(lines, "Pizza")
    with pytest.raises(InputError, match="names no items"):
        fit(rows("qty", 1, 2))


def test_the_item_column_is_found_by_the_item(fit):
    log = rows("pay;group;sort", "card;Bakery;Bread", "cash;Bread;Bun", "card;Bakery;Bun")
    assert fit(log, "Bun").columns["item"] == "sort"
    with pytest.raises(InputError, match="occurs under 'group', 'sort'"):
        fit(log, "Bread")
    assert fit(log, "Bread", item_column="group").units == 1


def test_a_plain_item_heading_beats_a_category(fit):
    assert fit(rows("Item category;Item", "Bread;Bread", "Bread;Bun")).units == 1


def test_an_item_may_be_a_code(fit):
    assert fit(rows("product_id;qty", "1001;2", "1002;3"), "1002").units == 3


@pytest.mark.parametrize("name", ["QTY", "Units Sold", "transaction_qty", "Quantité", "Menge (kg)"])
def test_the_quantity_is_found_under_its_usual_headings(fit, name):
    assert fit(rows(f"Receipt no;{name};Unit price", "1;2;3", "2;5;3"), None).units == 7


def test_prices_and_numbers_of_receipts_are_no_quantities(fit):
    assert fit(rows("ticket;item;price;amount", "1;Bread;2;2,50", "2;Bread;3;3,10")).units == 2


def test_a_column_that_may_count_units_needs_a_choice(fit):
    log = rows("item;amount", "Bread;2", "Bread;1")
    with pytest.raises(InputError, match=r"could be under 'amount'.*--count-rows"):
        fit(log)
    assert (fit(log, quantity_column="amount").units, fit(log, count_rows=True).units) == (3, 2)


@pytest.mark.parametrize(
    ("cells", "units"),
    [
        (["1,250", "0,5"], 1.75),
        (["1,250", "0.5"], 1250.5),
        (["1.250", "1.000,5"], 2250.5),
        (["1\u00a0250", "2e1", "２"], 1272),
        (["3", "(1)", "1-", "−1"], 3),
    ],
)
def test_one_decimal_mark_for_the_column(fit, cells, units):
    assert fit(rows("qty", *cells), None).units == units


def test_an_ambiguous_decimal_mark_is_settled_or_asked_for(fit):
    with pytest.raises(InputError, match=r"row 2 .* could be 1.25 or 1250.*--decimal"):
        fit(rows("qty", "1.250", "2"), None)
    assert fit(rows("qty", "1.250", "2"), None, decimal=",").units == 1252
    assert fit(rows("qty;price", "1.250;0,99"), None).units == 1250
    assert fit(rows("qty", "1.250", separator=","), None).units == 1.25


@pytest.mark.parametrize(
    ("header", "sale", "refund"),
    [
        ("qty", "1", "-1"),
        ("Net sales", "£2.50", "-£2.50"),
        ("qty;Event type", "1;Sale", "1;Refund"),
    ],
)
def test_refunds_are_left_out_and_make_no_trading_day(fit, header, sale, refund):
    kept = fit(rows(f"item;{header}", f"Bread;{sale}", f"Bread;{sale}", f"Bread;{refund}"))
    assert (kept.units, kept.periods, kept.left_out) == (2, 2, {"refunds": 1})


def test_a_discount_is_no_refund(fit):
    assert fit(rows("item;Total discount", "Bread;-0.50", "Bread;0.00", "Bread;0.00")).units == 3


def test_a_log_of_refunds_alone_is_refused(fit):
    with pytest.raises(InputError, match=r"no sale.*refunds: 2"):
        fit(rows("qty", -1, -2), None)


def test_a_column_for_each_product(fit):
    log = rows("receipt;Name;Bread;Cake", "1;Al;2;", "2;Al;;1", "3;Jo;0;0", "4;Jo;1;3", "5;Jo;-1;0")
    bread = fit(log, " bread")
    assert (bread.item, bread.units, bread.periods) == ("Bread", 3, 3)
    assert bread.left_out == {"refunds": 1, "zero quantity": 1, "other items": 1}
    with pytest.raises(InputError, match="did you mean 'Cake'"):
        fit(log, "Cakes")
    with pytest.raises(InputError, match="'Bread', 'Cake': name the column with --item "):
        fit(log, None)


@pytest.mark.parametrize(
    ("header", "sale", "void"),
    [
        ("item;Void?", "Bread;FALSE", "Bread;TRUE"),
        ("item;is_voided", "Bread;0", "Bread;1"),
        ("item;Storno", "Bread;Nein", "Bread;Ja"),
        ("item;Voided", "Bread;否", "Bread;是"),
        ("item;Void reason", "Bread;", "Bread;Keyed twice"),
        ("item;Annulé", "Bread;Non", "Bread;Oui"),
        ("item;Status", "Bread;partially_refunded", "Bread;Voided by manager"),
        ("item;Status", "Bread;Not voided", "Bread;Cancelado"),
        ("item", "Bread", "Bread (Voided)"),
        ("Vare", "Bread", "VOID - Bread"),
    ],
)
@pytest.mark.parametrize("item", ["Bread", None])
def test_voids_are_left_out_and_counted(fit, header, sale, void, item):
    kept = fit(rows(header, sale, void, sale), item)
    assert (kept.units, kept.periods, kept.left_out) == (2, 2, {"refunds": 1})


def test_what_only_looks_like_a_void_is_counted(fit):
    assert fit(rows("item;Return customer", "Bread;TRUE", "Void filler;FALSE"), None).units == 2


@pytest.mark.parametrize("step", [1, -1])
def test_a_status_on_an_orders_first_line_holds_for_the_rest(fit, step):
    lines = ["A1;paid;1", "A1;;2", "A2;voided;4", "A2;;8", "A2;;16", "A3;paid;32"][::step]
    kept = fit(rows("Name;Financial status;qty", *lines), None)
    assert (kept.units, kept.left_out) == (35, {"refunds": 3})


def test_a_void_among_blank_statuses_holds_for_its_own_line(fit):
    lines = ["A1;;1", "A2;void;2", "A2;;4", "A3;;8", "A4;refund;16"]
    assert fit(rows("order;status;qty", *lines), None).units == 13


@pytest.mark.parametrize(
    "amounts",
    [
        ("1.59", "0.48", "1.22"),
        (120, 240, 165),
        (1, 3, 1),
        (1, 1, 1, 1, 1, 0.5),
        (2.5, 2.5, 2.5, 2.5, 7.5),
    ],
)
@pytest.mark.parametrize("heading", ["销量", "Mängd", "Number of loaves"])
def test_a_column_that_could_be_the_quantity_is_never_ignored(fit, heading, amounts):
    log = rows(
        f"品名;单价;{heading};单据ID",
        *(f"Bread;2.5;{a};{9 - i * i}" for i, a in enumerate(amounts)),
    )
    with pytest.raises(InputError, match=f"could be under '{heading}': .*--quantity-column"):
        fit(log)
    assert fit(log, quantity_column=heading).units == pytest.approx(sum(map(float, amounts)))


def test_a_weight_is_read(fit):
    assert fit(rows("item;Net weight;Price", "Bread;1.5;100", "Bread;0.25;100")).units == 1.75


def test_a_unit_in_every_cell_is_set_aside_and_a_mix_of_units_is_refused(fit):
    assert fit(rows("item;Weight", "Bread;1,5 kg", "Bread;0,25 kg")).units == 1.75
    assert fit(rows("item;qty", "Bread;2 pcs", "Bread;3pcs")).units == 5
    with pytest.raises(InputError, match="500 g"):
        fit(rows("item;Weight", "Bread;500 g", "Bread;1.5 kg"))


@pytest.mark.parametrize("unit", ["", " oz"])
def test_a_weight_that_belongs_to_the_item_is_no_quantity(fit, unit):
    sales = [f"Bread;16{unit}", f"Bun;3{unit}"] * 3
    assert fit(rows("item;Weight", *sales)).units == 3


def test_prices_and_ids_in_any_language_raise_no_question(fit):
    sales = [("Bread", 28.5), ("Bun", 35), ("Bread", 28.5), ("Bun", 35), ("Bread", 28.5)]
    lines = [
        f"{500 + i};{item};{price};{7000000 + i * i % 3};{i}.5"
        for i, (item, price) in enumerate(sales)
    ]
    assert fit(rows("Kvittering;Vare;Pris;Kort;Beløb €", *lines)).units == 3


@pytest.mark.parametrize(
    "values",
    [
        (4821, 1077, 9310, 2256),
        (101, 107, 102, 101),
        (50213, 18977, 93021, 44410),
        (30, 30, 30, 27),
    ],
)
def test_codes_and_a_discounted_price_raise_no_question(fit, values):
    assert fit(rows("item;Kenttä", *(f"Bread;{value}" for value in values))).units == 4


def test_equal_candidates_need_no_question(fit):
    assert fit(rows("Qty;Count", "2.0;2", "3.0;3"), None).units == 5
    with pytest.raises(InputError, match="'Qty', 'Count'"):
        fit(rows("Qty;Count", "2.0;2", "3.0;4"), None)


def test_an_item_is_used_or_pointed_to_wherever_it_stands(fit):
    assert fit(rows("SKU;Navn;Antal", ";Bread;2", ";Bun;3")).units == 2
    assert fit(rows("货号;qty", "41000017;2", "41000523;3"), "41000523").units == 3
    log = rows("SKU;Navn;Antal", "B-1;Bread;2", "B-2;Bun;3")
    with pytest.raises(InputError, match=r"only under 'Navn'.*--item-column"):
        fit(log)
    with pytest.raises(InputError, match=r"only under 'Navn'$"):
        fit(log, item_column="SKU")


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"time_column": "day"}, "--time-column"),
        ({"encoding": "ascii"}, "--encoding"),
        ({}, "--item"),
    ],
)
def test_advice_repeats_no_option_that_was_given(fit, options, flag):
    with pytest.raises(InputError) as refusal:
        fit(rows("day;Quantité", "2024-03-01;2"), "Bread" if not options else None, **options)
    assert flag not in str(refusal.value)
