"""The tool that solves a reader's shop. Its fields are parsed, and never run."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from powerinv_sym import InputError, Parameters
from powerinv_sym.course.typed_numbers import number_in_form
from powerinv_sym.course.web.chart import stock_chart
from powerinv_sym.course.web.level import stock_curve
from powerinv_sym.errors import quoted
from powerinv_sym.models.catalogue import model_arguments, model_from_arguments, model_switches
from powerinv_sym.models.interface import Model, NoBestCycle
from powerinv_sym.models.pricing.policy import PricedPolicy
from powerinv_sym.models.sensitivity import DEFAULT_CHANGES, tabulate_sensitivity
from powerinv_sym.models.solving import checked_model, find_optimum
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.numeric.parameters import PARAMETERS
from powerinv_sym.numeric.policy import Solution
from powerinv_sym.printing.tables import Tabular, format_value

# The argument that causes a loss, and the one that gives its cost.
_COST_OF = {"waiting_share": "lost_sale_cost", "decay": "waste_cost"}


def solve(**fields: str) -> dict[str, Any]:
    """Solve the shop in the form's fields, and return the text, stock curve and tables to show.

    A checkbox is among the fields only if it is ticked. `model` is the choice in the menu.
    """
    arguments = PARAMETERS | model_arguments()
    typed = {name: fields[name].strip() for name in arguments if fields.get(name, "").strip()}
    required = [*PARAMETERS, "rate"] if fields.get("model") == "production" else PARAMETERS
    if blank := [name for name in required if name not in typed]:
        raise InputError(f"fill in {', '.join(blank)}")
    values = {name: number_in_form(arguments[name], text) for name, text in typed.items()}
    p = Parameters(**{name: values[name] for name in PARAMETERS})
    of_model = {name: value for name, value in values.items() if name not in PARAMETERS}
    of_model |= {name: "on" for name in model_switches() if name in (*fields, fields.get("model"))}
    model, with_zero_stock = (
        checked_model(model_from_arguments(of_model)),
        "allow_zero_stock" in fields,
    )
    notes = [
        *_notes_on_readings(typed, values),
        *([] if "demand" in values else _notes_on_costs(values)),
    ]
    try:
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as warned:
            found = find_optimum(p, with_zero_stock, model)
        notes += {f"Careful: {each.message}." for each in warned}
    except InputError as error:  # A cost that was left blank may be the cause.
        return {"text": " ".join([f"The trouble: {error}.", *notes])}
    if isinstance(found, NoBestCycle):
        return {"text": " ".join([found.reason, *notes])}
    try:
        curve = stock_curve(p, model, found)
    except InputError:
        curve = None
        notes.append("The stock curve cannot be computed for these values.")
    tables: list[Tabular | None] = [found, found.certificate]
    if "sensitivity" in fields:
        tables.insert(1, tabulate_sensitivity(p, model, DEFAULT_CHANGES, with_zero_stock))
    return {
        "text": " ".join([*_headline(model, found), *notes]),
        "curve": curve and stock_chart(curve),
        "tables": [_table_as_json(each) for each in tables if each],
    }


def _headline(model: Model[Any], best: Solution) -> Iterator[str]:
    """Yield sentences that give the policy, its cost, and any reason not to rely on it."""
    decisions = model.decisions.values_in(best)
    values = ", ".join(map(format_value, decisions.values()))
    yield f"The best policy is ({', '.join(decisions)}) = ({values})."
    if isinstance(best, PricedPolicy):
        yield f"Its profit is {format_value(best.profit)} per unit time."
    else:
        yield f"It costs {format_value(best.cost)} per unit time."
    if getattr(best, "optimality", "") == "tested":
        yield "It was tested, and not proved optimal."
    if getattr(best, "closing_is_cheaper", False):
        yield (
            "But closing the shop is cheaper: "
            f"that costs {format_value(vars(best)['closing_cost'])}."
        )


def _notes_on_readings(typed: Mapping[str, str], values: Mapping[str, str]) -> list[str]:
    """Say how each number was read, where that differs from what was typed."""
    return [
        f"{quoted(text)} was read as {values[name]}."
        for name, text in typed.items()
        if text != values[name]
    ]


def _notes_on_costs(values: Mapping[str, str]) -> list[str]:
    """Return a note for a loss that has no cost, and for the cost of a loss that never happens."""
    notes = []
    for cause_name, cost_name in _COST_OF.items():
        cause, cost = model_arguments()[cause_name], model_arguments()[cost_name]
        happens = cause.name in values and exact_number(values[cause.name]) != cause.default
        if happens and cost.name not in values:
            notes.append(f"You left the {cost.meaning} blank, so it was taken as {cost.default}.")
        if not happens and cost.name in values:
            label = cause.name.replace("_", " ")
            notes.append(f"The {cost.meaning} has no effect while the {label} is {cause.default}.")
    return notes


def _table_as_json(result: Tabular) -> dict[str, Any]:
    table = result._table()
    rows = [[format_value(cell) for cell in row] for row in table.rows]
    return {"title": table.title, "header": table.header, "rows": rows}
