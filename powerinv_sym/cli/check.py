"""Compare a formula with the derived right side of an equation."""

import json
from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("number", type=int, metavar="N", help="the equation, 1 to 29")
    parser.add_argument("formula", help="plain text or LaTeX, in quotes")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    from powerinv_sym import check

    result = check(arguments.number, arguments.formula)
    if arguments.json:
        values = {
            name: getattr(result, name) for name in ("equation", "verdict", "read_as", "reason")
        }
        print(json.dumps(values | {"counterexample": result.counterexample}, default=str))
    else:
        print(result)
    return 0 if result else 1
