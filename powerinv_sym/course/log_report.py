"""The report of chapter 11's form. It is saved with the notebook, so it repeats what was typed."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from powerinv_sym.course.typed_numbers import number_in_form
from powerinv_sym.errors import InputError, quoted
from powerinv_sym.models.random_demand.model import LEAD_TIME
from powerinv_sym.numeric.arguments import Argument
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.numeric.parameters import PARAMETERS
from powerinv_sym.printing.tables import Table, Tabular

if TYPE_CHECKING:
    from powerinv_sym.sales.results import Fit


class CostField(NamedTuple):
    """An argument of `Fit.policy`, as the form names it."""

    argument: Argument
    label: str
    unit: str


COSTS = {
    "h": CostField(PARAMETERS["h"], "holding cost h", "to keep one item for a trading day"),
    "w": CostField(PARAMETERS["w"], "backlogging cost w", "to be a trading day late with one item"),
    "A": CostField(PARAMETERS["A"], "ordering cost A", "for each order, in the same money"),
    "lead_time": CostField(LEAD_TIME, "lead time", "whole trading days; 0 if blank"),
}


def log_report(
    source: str, fit: "Fit", options: Mapping[str, object], costs: Mapping[str, str]
) -> str:
    """Write in HTML the fields that were filled in, the fit, and the policy if there is one."""
    typed = [(name.replace("_", " "), value, "") for name, value in options.items()]
    typed += [(COSTS[name].label, text, COSTS[name].unit) for name, text in costs.items()]
    parts: list[Table | Tabular] = [Table(f"Read {source}.", (), typed)]
    if "opens" not in options and "closes" not in options:
        parts.append(Table(_missing_hours_note(fit), (), []))
    elif doubt := fit._doubt_about_hours():
        parts.insert(0, Table(f"Careful: {doubt}.", (), []))
    parts += [fit, _policy_or_note(fit, costs)]
    return "".join(part._repr_html_() for part in parts)


def _missing_hours_note(fit: "Fit") -> str:
    """Word the note that no trading hours were given, with the times that the sales span."""
    from powerinv_sym.sales.reading.times.hours import format_clock
    from powerinv_sym.sales.reading.times.timestamps import DAY

    times = [day[:, 0] for day in fit.daily_sales if len(day)]
    first, last = min(day[0] for day in times), max(day[-1] for day in times)
    start, end = (format_clock(round(time * DAY) // 60 * 60) for time in (first, last))
    return (
        f"No hours were given, so n is for a day of 24 hours. These sales run from {start} to "
        f"{end}: fill in when the shop opens and closes."
    )


def _typed_number(name: str, text: str) -> str:
    """Read one of the `COSTS`. The form's period is a day, so a lead time may be "2 days"."""
    field = COSTS[name]
    bare = re.sub(r"(?i)\s*(?:trading )?days?$", "", text) if name == "lead_time" else text
    if exact_number(number := number_in_form(field.argument, bare)) is None:
        advice = (
            "" if name == "lead_time" else ". Give all three costs in one unit, as in 0.05 or 20"
        )
        raise InputError(f"the {field.label} must be a number alone, not {quoted(text)}{advice}")
    return number


def _policy_or_note(fit: "Fit", costs: Mapping[str, str]) -> Table | Tabular:
    """Return the policy for the typed costs, or a note that says why there is none."""
    if missing := [name for name in "hwA" if name not in costs]:
        return Table(f"For a policy, fill in {' and '.join(missing)}.", (), [])
    try:
        numbers = {name: _typed_number(name, text) for name, text in costs.items()}
        return fit.policy(**numbers)
    except InputError as error:
        return Table(f"There is no policy: {error}.", (), [])
