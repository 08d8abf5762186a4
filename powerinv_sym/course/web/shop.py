"""The tool that solves a reader's shop. Its fields are parsed, and never run."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from powerinv_sym import InputError, Parameters
from powerinv_sym.course.exercises.kinds.answers import number_readings
from powerinv_sym.course.web.chart import stock_chart
from powerinv_sym.course.web.level import stock_curve
from powerinv_sym.errors import quoted
from powerinv_sym.models.catalogue import model_arguments, model_switches, model_with
from powerinv_sym.models.interface import Model, NoBestCycle
from powerinv_sym.models.one_customer.arguments import FormulaIn
from powerinv_sym.models.sensitivity import USUAL_CHANGES, sensitivity_of
from powerinv_sym.models.solving import checked_model, optimum
from powerinv_sym.numeric.arguments import Argument, Range
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.numeric.parameters import PARAMETERS
from powerinv_sym.numeric.policy import Solution
from powerinv_sym.tables import Tabular, show

_PERCENT = re.compile(r"%|per ?cent")
_MIXED_NUMBER = re.compile(r"(\d+)(?:\s*([¼-¾⅐-⅞])|\s+(\d+\s*[/⁄]\s*\d+))")
_TWO_NUMBERS = re.compile(r"\d\s+(?!\d{3}\b)[\d.]")  # But "1 200" is one.
_ENDS_IN_A_UNIT = re.compile(r"[\d\s./,]+(?:hour|day|week|month|year|period)s?", re.IGNORECASE)
# The argument that causes a loss, and the one that gives its cost.
_COST_OF = {"waiting_share": "lost_sale_cost", "decay": "waste_cost"}


def solve(**fields: str) -> dict[str, Any]:
    """The best policy, with its stock curve and its tables. A field for a tick is there if set."""
    arguments = PARAMETERS | model_arguments()
    typed = {name: fields[name].strip() for name in arguments if fields.get(name, "").strip()}
    if blank := [name for name in PARAMETERS if name not in typed]:
        raise InputError(f"fill in {', '.join(blank)}")
    values = {name: _plain(arguments[name], text) for name, text in typed.items()}
    p = Parameters(**{name: values[name] for name in PARAMETERS})
    of_model = {name: value for name, value in values.items() if name not in PARAMETERS}
    of_model |= {name: fields[name] for name in model_switches() if name in fields}
    model, with_zero_stock = checked_model(model_with(of_model)), "allow_zero_stock" in fields
    notes = [*_readings(typed, values), *_about_costs(values)]
    try:
        found = optimum(p, with_zero_stock, model)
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
        tables.insert(1, sensitivity_of(p, model, USUAL_CHANGES, with_zero_stock))
    return {
        "text": " ".join([*_headline(model, found), *notes]),
        "curve": curve and stock_chart(curve),
        "tables": [_cells(each) for each in tables if each],
    }


def _headline(model: Model[Any], best: Solution) -> Iterator[str]:
    decisions = model.decisions.taken_in(best)
    values = ", ".join(map(show, decisions.values()))
    yield f"The best policy is ({', '.join(decisions)}) = ({values})."
    yield f"It costs {show(best.cost)} per unit time."
    if getattr(best, "optimality", "") == "tested":
        yield "It was tested, and not proved optimal."
    if getattr(best, "closing_is_cheaper", False):
        yield f"But closing the shop is cheaper: that costs {show(vars(best)['closing_cost'])}."


def _plain(argument: Argument, text: str) -> str:
    """A number such as "0,5", "50%" or "$600", as Python writes it. Other text stays as it is."""
    takes_a_number = isinstance(argument.allowed, Range | FormulaIn)
    if exact_number(text) is not None or not takes_a_number:
        return text
    if "period" in argument.unit and _ENDS_IN_A_UNIT.fullmatch(text):
        raise InputError(
            f"{argument.name} is counted in {argument.unit}, and {quoted(text)} may be another "
            "number of them. Write the number alone"
        )
    number = _MIXED_NUMBER.sub(_as_a_sum, text)
    if _TWO_NUMBERS.search(number):
        return text  # They would be multiplied.
    try:
        readings = number_readings(number)
    except InputError:
        return text  # It may be a formula. If it cannot be, the argument says what it takes.
    if _PERCENT.search(text):
        readings = [reading / 100 for reading in readings]
    spellings = [f"{reading:.15g}" for reading in readings]
    if len(spellings) > 1:
        raise InputError(
            f"{argument.name} ({argument.meaning}) is {quoted(text)}, which can mean "
            f"{' or '.join(spellings)}. Write the one that you mean"
        )
    return spellings[0]


def _as_a_sum(mixed: re.Match[str]) -> str:
    """For "1½" or "1 1/2" it is "(1 + 1/2)"."""
    fraction = unicodedata.normalize("NFKC", mixed[2] or mixed[3]).replace("⁄", "/")
    return f"({mixed[1]} + {fraction})"


def _readings(typed: Mapping[str, str], values: Mapping[str, str]) -> list[str]:
    return [
        f"{quoted(text)} was read as {values[name]}."
        for name, text in typed.items()
        if text != values[name]
    ]


def _about_costs(values: Mapping[str, str]) -> list[str]:
    """A note for a loss that has no cost, and for the cost of a loss that never happens."""
    notes = []
    for cause_name, cost_name in _COST_OF.items():
        cause, cost = model_arguments()[cause_name], model_arguments()[cost_name]
        happens = cause.name in values and exact_number(values[cause.name]) != cause.default
        if happens and cost.name not in values:
            notes.append(f"You left the {cost.meaning} blank, so it was taken as {cost.default}.")
        if not happens and cost.name in values:
            notes.append(
                f"The {cost.meaning} has no effect while the {cause.meaning} is {cause.default}."
            )
    return notes


def _cells(result: Tabular) -> dict[str, Any]:
    table = result._table()
    rows = [[show(cell) for cell in row] for row in table.rows]
    return {"title": table.title, "header": table.header, "rows": rows}
