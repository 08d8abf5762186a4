"""Find the optimal policy for six parameters."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from powerinv_sym.cli.model_flags import add_model_flags, model_values
from powerinv_sym.errors import InputError
from powerinv_sym.models.catalogue import flag_of, model_from_arguments
from powerinv_sym.models.interface import NoBestCycle
from powerinv_sym.numeric.arguments import declared_arguments
from powerinv_sym.numeric.parameters import PARAMETERS, Parameters

if TYPE_CHECKING:
    from powerinv_sym.models.sensitivity import Sensitivity
    from powerinv_sym.numeric.certificate import Certificate
    from powerinv_sym.numeric.policy import Solution


def add_arguments(parser: ArgumentParser) -> None:
    for parameter in PARAMETERS.values():
        parser.add_argument(parameter.flag, required=True, metavar="X", help=parameter.description)
    flags = {
        "--steps": "also show each step of the paper's algorithm",
        "--certificate": "also show the comparisons that prove the policy optimal",
        "--allow-zero-stock": "admit m = 0, which the paper excludes",
        "--json": "print one JSON object",
    }
    for flag, meaning in flags.items():
        parser.add_argument(flag, action="store_true", help=meaning)
    parser.add_argument(
        "--sensitivity",
        nargs="?",
        const="text",
        choices=["text", "csv", "latex"],
        help="also show the optimum with each number 10%% and 20%% lower and higher; csv and latex "
        "print that table alone",
    )
    add_model_flags(parser)
    parser.epilog = "A number may be written 0.5, 1/2 or 5e-1."


def policy_json(policy: "Solution") -> dict[str, Any]:
    """Convert a policy to a dict for JSON, with each fraction as text such as "770/3"."""
    values = {field.name: getattr(policy, field.name) for field in fields(policy) if field.compare}
    if "policy" in values:
        values["policy"] = policy_json(values["policy"])
    return values | {name: str(v) for name, v in values.items() if isinstance(v, Fraction)}


def _certificate_json(certificate: "Certificate") -> dict[str, Any]:
    """Convert a certificate to a dict for JSON, with its costs as text."""

    def as_text(cost: Fraction) -> str:
        return str(cost if certificate.is_exact else float(cost))

    comparisons = [
        each._asdict() | {"cost": as_text(each.cost)} for each in certificate.comparisons
    ]
    return {
        "average": as_text(certificate.average),
        "comparisons": comparisons,
        "holds": certificate.holds,
    }


def run(arguments: Namespace) -> int:
    """Solve the model that the flags state, print the result, and return the exit status."""
    p = Parameters(**{name: getattr(arguments, name) for name in PARAMETERS})
    values = model_values(arguments)
    _require_compatible(arguments, values)
    from powerinv_sym.models.solving import checked_model, find_optimum

    model = checked_model(model_from_arguments(values))
    found = find_optimum(p, arguments.allow_zero_stock, model)
    if isinstance(found, NoBestCycle):
        if arguments.sensitivity in ("csv", "latex"):  # Or a sentence would end up in that file.
            raise InputError(f"there is no table to print. {found.reason[:-1]}")
        names = [*declared_arguments(model.decisions), "profit" if "demand" in values else "cost"]
        result: dict[str, Any] = dict.fromkeys(names) | asdict(found)
        print(json.dumps(result) if arguments.json else found.reason)
        return 0
    table = None
    if arguments.sensitivity:
        from powerinv_sym.models.sensitivity import DEFAULT_CHANGES, tabulate_sensitivity

        table = tabulate_sensitivity(p, model, DEFAULT_CHANGES, arguments.allow_zero_stock)
        if arguments.sensitivity != "text":
            print(table.to_csv() if arguments.sensitivity == "csv" else table.to_latex(), end="")
            return 0
    _print_policy(arguments, p, found, table)
    return 0


def _require_compatible(arguments: Namespace, values: dict[str, str]) -> None:
    """Refuse a combination of flags that cannot go together."""
    if arguments.steps and arguments.allow_zero_stock:
        raise InputError("--steps cannot go with --allow-zero-stock: the paper's steps need m >= 1")
    if arguments.steps and values:
        flag = flag_of(next(iter(values)))
        raise InputError(f"--steps cannot go with {flag}: they solve the paper's model")
    prints_more = arguments.json or arguments.steps or arguments.certificate
    if arguments.sensitivity in ("csv", "latex") and prints_more:
        raise InputError(
            f"--sensitivity {arguments.sensitivity} prints the table alone, so it cannot go with "
            "--json, --steps or --certificate"
        )


def _print_policy(
    arguments: Namespace, p: Parameters, policy: "Solution", table: "Sensitivity | None"
) -> None:
    """Print the policy as a table or as JSON, with any steps, certificate and sensitivity."""
    result = policy_json(policy)
    tables: list[object] = [policy]
    if arguments.steps:
        from powerinv_sym import paper_algorithm

        trace = paper_algorithm(p)
        result["steps"] = [asdict(step) for step in trace.steps]
        tables.insert(0, trace)
    if arguments.certificate and policy.certificate:
        result["certificate"] = _certificate_json(policy.certificate)
        tables.append(policy.certificate)
    if table is not None:
        result["sensitivity"] = [row._asdict() for row in table.rows]
        tables.append(table)
    print(json.dumps(result) if arguments.json else "\n\n".join(map(str, tables)))
