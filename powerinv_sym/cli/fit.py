"""Estimate D and n from a sales log, and find the policy and the (s, S) rule for them."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from powerinv_sym.cli.solve import policy_json
from powerinv_sym.errors import InputError
from powerinv_sym.models.random_demand.model import LEAD_TIME
from powerinv_sym.numeric.parameters import PARAMETERS

if TYPE_CHECKING:
    from powerinv_sym.sales.results import Fit, FittedPolicy

_COSTS = {
    "h": "holding cost per unit and trading day",
    "w": "backlogging cost per unit and trading day",
    "A": "cost of an order",
}
_READING = {
    "time_column": ("NAME", "the column of times or timestamps"),
    "date_column": ("NAME", "the column of dates"),
    "item_column": ("NAME", "the column of item names"),
    "quantity_column": ("NAME", "the column of quantities"),
    "date_order": ("ORDER", "dmy, mdy or ymd, for dates such as 01/02/24"),
    "decimal": ("MARK", "'.' or ',', for quantities such as 1,250"),
    "encoding": ("NAME", "the encoding of a text file, such as cp1250"),
    "sheet": ("NAME", "the sheet of a workbook"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "log", type=Path, metavar="LOG", help="a CSV, TSV or xlsx file of up to 500 MB"
    )
    parser.add_argument("--item", metavar="NAME", help="an item or its column (default: all items)")
    for name, default, end in (("opens", "00:00", "start"), ("closes", "24:00", "end")):
        meaning = f"the {end} of the trading day (default: {default})"
        parser.add_argument(f"--{name}", default=default, metavar="HH:MM", help=meaning)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="seed of the resampling")
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw observed against fitted demand"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    costs = parser.add_argument_group("costs", "Give all three to get the policy and the rule.")
    for name, meaning in _COSTS.items():
        costs.add_argument(f"--{name}", metavar="X", help=meaning)
    costs.add_argument(
        "--lead-time", metavar="L", help="trading days from an order to its delivery (default: 0)"
    )
    reading = parser.add_argument_group("reading", "Needed only where the log leaves doubt.")
    for name, (metavar, meaning) in _READING.items():
        reading.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=meaning)
    reading.add_argument("--count-rows", action="store_true", help="take each row as one unit")
    reading.add_argument(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="count only the rows with this value; it may be repeated",
    )
    reading.add_argument(
        "--skip-unreadable",
        action="store_true",
        help="go on without the rows that have no valid date, time or quantity",
    )


def _checked_costs(arguments: Namespace) -> dict[str, Any]:
    """Return all three costs or none, and any lead time, checked before a long log is read."""
    given = {name: value for name in _COSTS if (value := getattr(arguments, name)) is not None}
    missing = [f"--{name}" for name in _COSTS if name not in given]
    if missing and (given or arguments.lead_time is not None):
        raise InputError(f"a policy needs all of --h, --w and --A: add {' and '.join(missing)}")
    checked = {name: PARAMETERS[name].checked(value) for name, value in given.items()}
    if arguments.lead_time is not None:
        checked["lead_time"] = LEAD_TIME.checked(arguments.lead_time)
    return checked


def _json_report(fit: "Fit", fitted: "FittedPolicy | None") -> dict[str, Any]:
    result = {field.name: getattr(fit, field.name) for field in fields(fit) if field.repr}
    if fitted:
        for name in ("policy", "at_low_n", "at_high_n"):
            result[name] = policy_json(getattr(fitted, name))
        result["changes"], result["replayed"] = fitted.changes, fitted.replayed
        result["order_level"] = fitted.order_level
        result["rule"] = asdict(fitted.rule) if fitted.rule else None
    return result


def run(arguments: Namespace) -> int:
    costs = _checked_costs(arguments)
    from powerinv_sym import fit_sales

    names = ("item", "opens", "closes", "seed", "count_rows", "where", "skip_unreadable", *_READING)
    fit = fit_sales(arguments.log, **{name: getattr(arguments, name) for name in names})
    fitted = fit.policy(**costs) if costs else None
    if arguments.plot is not None:
        from powerinv_sym.course.figures.fit import save_fit_figure

        save_fit_figure(fit, arguments.plot)
    tables = [fit, fitted] if fitted else [fit]
    print(
        json.dumps(_json_report(fit, fitted)) if arguments.json else "\n\n".join(map(str, tables))
    )
    return 0
