from io import BytesIO

import pytest

from powerinv_sym import InputError, fit_sales
from powerinv_sym.course import figure, replay, simulated_log
from powerinv_sym.course.figures.canvas import Canvas
from powerinv_sym.course.figures.fit import FIT

NAME = r"<b>$\frac$ & co"
LOG = f"time;item\n2025-01-01 09:00;{NAME}\n2025-01-02 12:00;{NAME}\n".encode()


@pytest.fixture
def parts():
    view = figure("own-log")
    controls, picture, _, page = view.widget.children
    upload, row = controls.children

    def send(name, content, size=None):
        upload._receive(upload, {"name": name, "size": size or len(content)}, [])
        assert (page.value, picture.layout.display) == ("", "none")
        for piece in (content[:9], content[9:]):
            upload._receive(upload, {}, [memoryview(piece)])
        upload._receive(upload, {"done": True}, [])
        return view.still

    return send, {field.description: field for field in row.children}, picture, page


def test_an_uploaded_log_is_fitted_and_its_text_stays_text(parts):
    send, fields, picture, page = parts
    before = picture.value
    send("<i>.csv", LOG)
    fields["item"].value = NAME
    assert picture.value != before
    assert "Read &lt;i&gt;.csv" in page.value
    assert "&lt;b&gt;" in page.value
    assert ">0.25<" in page.value


def test_three_costs_add_the_policy(parts):
    _, fields, _, page = parts
    fields["h"].value, fields["w"].value = "0.2", "0.4"
    assert "Policy" not in page.value
    fields["A"].value = "20"
    assert "Policy" in page.value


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
