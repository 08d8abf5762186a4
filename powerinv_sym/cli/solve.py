"""Find the optimal policy for six parameters."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

from powerinv_sym.errors import InputError
from powerinv_sym.numeric.parameters import MEANINGS, Parameters

if TYPE_CHECKING:
    from powerinv_sym import Policy


def add_arguments(parser: ArgumentParser) -> None:
    for name, meaning in MEANINGS.items():
        parser.add_argument(f"--{name}", required=True, metavar="X", help=meaning)
    flags = {
        "--steps": "also show each step of the paper's algorithm",
        "--certificate": "also show the comparisons that prove the policy optimal",
        "--allow-zero-stock": "admit m = 0, which the paper excludes",
        "--json": "print one JSON object",
    }
    for flag, meaning in flags.items():
        parser.add_argument(flag, action="store_true", help=meaning)
    parser.epilog = "A number may be written 0.5, 1/2 or 5e-1."


def policy_json(policy: "Policy") -> dict[str, Any]:
    """A policy by its attribute names, with the exact cost as text such as "770/3"."""
    values = {field.name: getattr(policy, field.name) for field in fields(policy) if field.compare}
    return values | {"exact_cost": str(policy.exact_cost)}


def run(arguments: Namespace) -> int:
    p = Parameters(**{name: getattr(arguments, name) for name in MEANINGS})
    if arguments.steps and arguments.allow_zero_stock:
        raise InputError("--steps cannot go with --allow-zero-stock: the paper's steps need m >= 1")
    from powerinv_sym import solve

    policy = solve(p, arguments.allow_zero_stock)
    result = policy_json(policy)
    tables: list[object] = [policy]
    if arguments.steps:
        from powerinv_sym import paper_algorithm

        trace = paper_algorithm(p)
        result["steps"] = [asdict(step) for step in trace.steps]
        tables.insert(0, trace)
    if arguments.certificate and policy.certificate:
        comparisons = [c._asdict() | {"cost": str(c.cost)} for c in policy.certificate.comparisons]
        result["certificate"] = {
            "average": str(policy.certificate.average),
            "comparisons": comparisons,
            "holds": policy.certificate.holds,
        }
        tables.append(policy.certificate)
    print(json.dumps(result) if arguments.json else "\n\n".join(map(str, tables)))
    return 0
