import inspect
from io import BytesIO

import pytest

from powerinv_sym import InputError, fit_sales
from powerinv_sym.course import figure, replay, simulated_log
from powerinv_sym.course.bakery import simulated_fit
from powerinv_sym.course.figures.canvas import Canvas
from powerinv_sym.course.figures.fit import FIT
from powerinv_sym.course.figures.upload import _Form

NAME = r"<b>$\frac$ & co"
LOG = f"time;item\n2025-01-01 09:00;{NAME}\n2025-01-02 12:00;{NAME}\n".encode()


def fields_in(widget):
    fields = {getattr(widget, "description", ""): widget}
    for child in getattr(widget, "children", ()):
        fields |= fields_in(child)
    return fields


@pytest.fixture
def parts():
    view = figure("own-log")
    controls, picture, _, page = view.widget.children
    upload = controls.children[0]

    def send(name, content, size=None):
        upload._receive(upload, {"name": name, "size": size or len(content)}, [])
        assert (page.value, picture.layout.display) == ("", "none")
        for piece in (content[:9], content[9:]):
            upload._receive(upload, {}, [memoryview(piece)])
        upload._receive(upload, {"done": True}, [])
        return view.still

    return send, fields_in(controls), picture, page


def test_an_uploaded_log_is_fitted_and_its_text_stays_text(parts):
    send, fields, picture, page = parts
    before = picture.value
    send("<i>.csv", LOG)
    fields["item"].value, fields["opens"].value, fields["closes"].value = NAME, "8", "18"
    assert picture.value != before
    assert "Read &lt;i&gt;.csv" in page.value
    assert "&lt;b&gt;" in page.value
    assert NAME not in page.value
    assert ">0.25<" in page.value


def test_three_costs_add_the_policy_and_the_report_repeats_them(parts):
    _, fields, _, page = parts
    fields["holding cost h"].value, fields["backlogging cost w"].value = "0,05", "$0.40"
    assert "fill in A." in page.value
    fields["ordering cost A"].value, fields["lead time"].value = "20", "2"
    fitted = simulated_fit().policy(h=0.05, w=0.4, A=20, lead_time=2)
    assert fitted._repr_html_() in page.value
    assert ">0,05<" in page.value
    fields["ordering cost A"].value = "1,200"
    assert "can mean 1200 or 1.2" in page.value
    assert "Sales of all items" in page.value


def test_an_uploaded_log_loses_no_sale_to_the_bakerys_hours(parts):
    send, fields, _, page = parts
    send("late.csv", b"time\n2025-01-01 06:50\n2025-01-01 12:00\n2025-01-02 22:15\n")
    assert "00:00 to 24:00" in page.value
    assert "run from 06:50 to 22:15" in page.value
    assert "left out" not in page.value
    fields["closes"].value = "18:00"
    assert ">33%<" in page.value


@pytest.mark.parametrize(
    ("columns", "cells", "label", "answer"),
    [
        ("time,Qty,Units", ("{},1,2", "{},3,4"), "quantity column", "Units"),
        ("Left,Right", ("{},2025-01-01 10:00", "{},2025-01-02 11:00"), "time column", "Right"),
        ("time,Order status", ("{},Paid", "{},Parked"), "where", "'Order status=*'"),
    ],
)
def test_a_message_asks_for_a_field_that_settles_it(parts, columns, cells, label, answer):
    send, fields, _, page = parts
    rows = [row.replace("{}", f"2025-01-0{day} 09:0{day}") for day, row in enumerate(cells, 1)]
    message = send("log.csv", "\n".join([columns, *rows]).encode()).replace("\\", "")
    assert f"the field “{label}”" in message
    assert "--" not in message
    fields[label].value = answer
    assert "Read log.csv" in page.value


def test_every_option_of_a_fit_has_a_field():
    options = set(inspect.signature(fit_sales).parameters) - {"source", "seed"}
    assert set(_Form()._options) == options


def test_a_bad_log_gets_a_message_in_place_of_the_last_picture(parts):
    send, _, picture, page = parts
    assert "an upload may have 100" in send("huge.csv", b"", size=10**8 + 1)
    assert "only part of cut.csv" in send("cut.csv", LOG, size=999)
    assert "cannot be shown" in send("empty.csv", b"")
    assert page.value == ""
    assert picture.layout.display == "none"
    send("log.csv", LOG)
    assert picture.layout.display is None


def test_an_items_name_is_drawn_as_it_is():
    canvas = Canvas(FIT)
    canvas.png(fit=fit_sales(BytesIO(LOG), NAME))
    assert canvas.caption.get_text().startswith(NAME)


def test_the_simulated_log_says_so_and_never_changes():
    assert simulated_log().readline().startswith(b"Simulated")
    assert simulated_log().read() == simulated_log().read()


def test_replay_wants_a_fit():
    with pytest.raises(InputError, match="fit_sales"):
        replay("sales.csv", h=1, w=1, A=1)
