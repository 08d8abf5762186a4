"""The form that fits a reader's own sales log."""

from typing import Any

import ipywidgets

import powerinv_sym
from powerinv_sym.course import bakery
from powerinv_sym.course.figures import view
from powerinv_sym.course.figures.canvas import Canvas
from powerinv_sym.course.figures.fit import FIT
from powerinv_sym.course.log_report import COSTS, log_report
from powerinv_sym.errors import InputError, option
from powerinv_sym.printing.markup import escape_markdown

_DATE_ORDERS = {"find out": None, "day first": "dmy", "month first": "mdy", "year first": "ymd"}
_DECIMALS = {"find out": None, "point": ".", "comma": ","}
_ROLES = ("time", "date", "item", "quantity")


def _field_style(label: str) -> dict[str, Any]:
    """Return the label, width and style that every field of the form is given."""
    layout = {"width": "300px", "flex": "none"}
    return {"description": label, "layout": layout, "style": {"description_width": "10em"}}


def _text_field(label: str, if_blank: str = "") -> Any:
    return ipywidgets.Text(placeholder=if_blank, continuous_update=False, **_field_style(label))


def _reading_fields() -> dict[str, Any]:
    """Build a field for each option of `fit_sales` that a message can ask for, by its name."""
    return {
        **{f"{role}_column": _text_field(f"{role} column", "find out") for role in _ROLES},
        "date_order": ipywidgets.Dropdown(options=_DATE_ORDERS, **_field_style("dates")),
        "decimal": ipywidgets.Dropdown(options=_DECIMALS, **_field_style("decimal mark")),
        "encoding": _text_field("encoding", "find out"),
        "sheet": _text_field("sheet", "find out"),
        "where": _text_field("where", "Status=Paid; Type=Sale"),
        "count_rows": ipywidgets.Checkbox(**_field_style("count rows")),
        "skip_unreadable": ipywidgets.Checkbox(**_field_style("skip unreadable rows")),
    }


class _Form:
    """An upload button, the options of a fit, and the costs."""

    def __init__(self) -> None:
        from powerinv_sym.course.figures.file_button import FileButton  # Only this figure needs it.

        self._upload = FileButton(lambda: self.view.refresh())
        self._canvas, self._report = Canvas(FIT), ipywidgets.HTML()
        main = {"item": _text_field("item", "all items")}
        main |= {name: _text_field(name, "HH:MM") for name in ("opens", "closes")}
        self._reading = _reading_fields()
        self._options = main | self._reading
        self._costs = {name: _text_field(cost.label) for name, cost in COSTS.items()}
        with_units = [
            view.side_by_side([field, ipywidgets.Label(COSTS[name].unit)])
            for name, field in self._costs.items()
        ]
        self._folded = ipywidgets.Accordion(
            [view.side_by_side([*self._reading.values()])], titles=["How to read the log"]
        )
        rows = [self._upload, view.side_by_side([*main.values()]), *with_units, self._folded]
        self.view: view.View = view.View(FIT.alt, self._refit, ipywidgets.VBox(rows), self._report)
        for field in (self._options | self._costs).values():
            field.observe(self.view.refresh, "value")

    def _refit(self) -> bytes | str:
        """Fit the log with the form's values, fill in the report, and return the picture."""
        self._report.value = ""  # The last results would pass for this log's.
        if self._upload.arriving:
            return f"Reading {escape_markdown(self._upload.name)} …"
        options = _filled_in_values(self._options)
        if self._upload.name:
            log = self._upload.file()
        else:  # The bakery's hours are for its own log alone.
            log = bakery.simulated_log()
            options = {"opens": bakery.OPENS, "closes": bakery.CLOSES} | options
        arguments: dict[str, Any] = options | {"where": _split_conditions(options.get("where", ""))}
        try:
            fit = powerinv_sym.fit_sales(log, **arguments)
        except InputError as error:
            raise InputError(self._reword_for_form(str(error))) from None
        picture, source = self._canvas.png(fit=fit), self._upload.name or "the simulated log"
        self._report.value = log_report(source, fit, options, _filled_in_values(self._costs))
        return picture

    def _reword_for_form(self, message: str) -> str:
        """Name the form's fields in a message in place of the command's flags, and unfold them."""

        if any(option(name) in message for name in self._reading):
            self._folded.selected_index = 0
        for name, field in self._options.items():
            message = message.replace(option(name), f"the field “{field.description}”")
        return message.replace("--where ", "")


def _filled_in_values(fields: dict[str, Any]) -> dict[str, Any]:
    values = {name: field.value for name, field in fields.items()}
    texts = {name: value.strip() for name, value in values.items() if isinstance(value, str)}
    return {name: value for name, value in (values | texts).items() if value}


def _split_conditions(text: str) -> list[str]:
    """Split "Status=Paid; 'Sale type=Cash'" into its conditions, without their quotes."""
    parts = (part.strip() for part in text.split(";"))
    return [part[1:-1] if part[0] == part[-1] == "'" else part for part in parts if part]


def own_log_form() -> view.View:
    """Build the form that fits an uploaded log. Until a file comes, it fits the simulated log."""
    return _Form().view
