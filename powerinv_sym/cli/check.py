"""Compare a formula with the derived right side of an equation."""

import json
import re
from argparse import ArgumentParser, Namespace

from powerinv_sym.cli.model_flags import add_model_flags, model_values
from powerinv_sym.models.catalogue import model_from_arguments
from powerinv_sym.models.random_demand.model import RandomDemand
from powerinv_sym.numeric.arguments import declared_arguments


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "number",
        metavar="N",
        help="the equation: 1 to 29, or a name such as cost (--continuous) or profit (--demand)",
    )
    parser.add_argument("formula", help="plain text or LaTeX, in quotes")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_model_flags(
        parser, without=["random", *declared_arguments(RandomDemand)]
    )  # `check` refuses it.


def run(arguments: Namespace) -> int:
    from powerinv_sym import check

    is_number = re.fullmatch(r"\s*[+-]?\d{1,9}\s*", arguments.number)
    equation = int(arguments.number) if is_number else arguments.number
    result = check(equation, arguments.formula, model_from_arguments(model_values(arguments)))
    if arguments.json:
        values = {
            name: getattr(result, name) for name in ("equation", "verdict", "read_as", "reason")
        }
        print(json.dumps(values | {"counterexample": result.counterexample}, default=str))
    else:
        print(result)
    return 0 if result else 1
