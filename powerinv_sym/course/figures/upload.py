"""The widget that fits a reader's own sales log."""

from html import escape
from io import BytesIO
from typing import Any

import ipywidgets

import powerinv_sym
from powerinv_sym.course import bakery
from powerinv_sym.course.figures import view
from powerinv_sym.course.figures.canvas import Canvas
from powerinv_sym.course.figures.fit import FIT
from powerinv_sym.errors import InputError

_DATE_ORDERS = {"find out": None, "day first": "dmy", "month first": "mdy", "year first": "ymd"}


def own_log() -> view.View:
    """An upload button and the options of a fit. Until a file comes, it fits the simulated log."""
    upload = ipywidgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx", description="Your log")
    texts = {"item": "", "opens": bakery.OPENS, "closes": bakery.CLOSES, "h": "", "w": "", "A": ""}
    look = {"continuous_update": False, "layout": {"width": "240px"}}
    fields = {name: ipywidgets.Text(text, description=name, **look) for name, text in texts.items()}
    fields["item"].placeholder = "all items"
    order = ipywidgets.Dropdown(options=_DATE_ORDERS, description="dates", layout=look["layout"])
    canvas, picture, page = Canvas(FIT), view.image(b""), ipywidgets.HTML()

    def refit(change: Any = None) -> None:
        given = {name: field.value.strip() for name, field in fields.items()}
        costs = {name: given.pop(name) for name in "hwA"}
        log = BytesIO(upload.value[0]["content"]) if upload.value else bakery.simulated_log()
        try:
            fit = powerinv_sym.fit_sales(
                log, given.pop("item") or None, **given, date_order=order.value
            )
            tables = [fit, fit.policy(**costs)] if all(costs.values()) else [fit]
        except InputError as error:
            picture.layout.display = "none"  # The last picture would pass for this log's.
            page.value = f"<p><b>Cannot fit this:</b> {escape(str(error))}</p>"
            return
        source = escape(upload.value[0]["name"]) if upload.value else "the simulated log"
        picture.value, picture.layout.display = canvas.png(fit=fit), None
        page.value = f"<p>Read {source}.</p>" + "".join(table._repr_html_() for table in tables)

    refit()
    for control in (upload, order, *fields.values()):
        control.observe(refit, "value")
    controls = view.rows_of([*fields.values(), order])
    parts = [upload, controls, picture, page, view.for_screen_readers(FIT.alt)]
    return view.View(FIT.alt, picture.value, ipywidgets.VBox(parts))
