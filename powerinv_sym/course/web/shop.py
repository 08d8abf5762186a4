"""The tool that solves a reader's shop. Its fields are parsed, and never run."""

import re
from collections.abc import Mapping
from typing import Any

from powerinv_sym import InputError, Parameters
from powerinv_sym.course.exercises.kinds.answers import number_readings
from powerinv_sym.course.web.chart import stock_chart
from powerinv_sym.course.web.level import CannotDraw
from powerinv_sym.errors import quoted
from powerinv_sym.models.catalogue import model_arguments, model_with
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.models.paper_model import PAPER_MODEL
from powerinv_sym.models.solving import optimum
from powerinv_sym.numeric.arguments import Argument
from powerinv_sym.numeric.exact_numbers import exact_number
from powerinv_sym.numeric.parameters import PARAMETERS
from powerinv_sym.numeric.policy import Policy
from powerinv_sym.tables import Tabular, show

_PERCENT = re.compile(r"%|per ?cent")
# The argument that causes a loss, and the one that gives its cost.
_COST_OF = {"waiting_share": "lost_sale_cost", "decay": "waste_cost"}


def solve(**fields: str) -> dict[str, Any]:
    """The best policy, with its stock curve and its tables."""
    arguments = PARAMETERS | model_arguments()
    typed = {name: fields[name].strip() for name in arguments if fields.get(name, "").strip()}
    if blank := [name for name in PARAMETERS if name not in typed]:
        raise InputError(f"fill in {', '.join(blank)}")
    values = {name: _plain(arguments[name], text) for name, text in typed.items()}
    p = Parameters(**{name: values[name] for name in PARAMETERS})
    model = model_with({name: value for name, value in values.items() if name not in PARAMETERS})
    notes = [*_readings(typed, values), *_blank_costs(values)]
    try:
        found = optimum(p, "allow_zero_stock" in fields, model)
    except InputError as error:  # A cost that was left blank may be the cause.
        return {"text": " ".join([f"The trouble: {error}.", *notes])}
    if isinstance(found, NoBestCycle):
        return {"text": " ".join([found.reason, *notes])}
    try:
        curve = stock_chart(p, found, model) if isinstance(found, Policy) else None
    except CannotDraw:
        curve = None
        notes.append("The stock curve cannot be computed for these values.")
    decisions = (model or PAPER_MODEL).decisions.taken_in(found)
    headline = (
        f"The best policy is ({', '.join(decisions)}) = "
        f"({', '.join(map(show, decisions.values()))}). "
        f"It costs {show(found.cost)} per unit time."
    )
    tables = [_cells(each) for each in (found, found.certificate) if each]
    return {"text": " ".join([headline, *notes]), "curve": curve, "tables": tables}


def _plain(argument: Argument, text: str) -> str:
    """A number such as "0,5", "50%" or "$600", as Python writes it. Other text stays as it is."""
    if exact_number(text) is not None:
        return text
    try:
        readings = number_readings(text)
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


def _readings(typed: Mapping[str, str], values: Mapping[str, str]) -> list[str]:
    return [
        f"{quoted(text)} was read as {values[name]}."
        for name, text in typed.items()
        if text != values[name]
    ]


def _blank_costs(values: Mapping[str, str]) -> list[str]:
    costs = [model_arguments()[cost] for cause, cost in _COST_OF.items() if cause in values]
    return [
        f"You left the {cost.meaning} blank, so it was taken as {cost.default}."
        for cost in costs
        if cost.name not in values
    ]


def _cells(result: Tabular) -> dict[str, Any]:
    table = result._table()
    rows = [[show(cell) for cell in row] for row in table.rows]
    return {"title": table.title, "header": table.header, "rows": rows}
