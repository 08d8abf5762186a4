"""Find the optimal policy for six parameters."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

from powerinv_sym.errors import InputError
from powerinv_sym.numeric import models
from powerinv_sym.numeric.parameters import MEANINGS, Parameters

if TYPE_CHECKING:
    from powerinv_sym import Policy


def _flag(name: str) -> str:
    return "--" + {"rate": "production-rate"}.get(name, name).replace("_", "-")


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
    group = parser.add_argument_group("beyond the paper")
    for name, meaning in models.MEANINGS.items():
        group.add_argument(_flag(name), dest=name, metavar="X", help=meaning)
    parser.epilog = "A number may be written 0.5, 1/2 or 5e-1."


def policy_json(policy: "Policy") -> dict[str, Any]:
    """A policy by its attribute names, with the exact cost as text such as "770/3"."""
    values = {field.name: getattr(policy, field.name) for field in fields(policy) if field.compare}
    return values | {"exact_cost": None if policy.exact_cost is None else str(policy.exact_cost)}


def _model(arguments: Namespace) -> Any:
    given = {name: v for name in models.MEANINGS if (v := getattr(arguments, name)) is not None}
    if given and arguments.steps:
        raise InputError(
            f"--steps cannot go with {_flag(next(iter(given)))}: they solve the paper's model"
        )
    return models.model_of(given)


def _no_best_cycle(p: Parameters, model: models.Losses, as_json: bool) -> str:
    from powerinv_sym.numeric.losses import closing_cost, why_none_is_best

    closing, reason = float(closing_cost(p, model)), why_none_is_best(p, model)
    result = {"k": None, "m": None, "cost": None, "closing_cost": closing, "reason": reason}
    return json.dumps(result) if as_json else reason


def run(arguments: Namespace) -> int:
    p = Parameters(**{name: getattr(arguments, name) for name in MEANINGS})
    if arguments.steps and arguments.allow_zero_stock:
        raise InputError("--steps cannot go with --allow-zero-stock: the paper's steps need m >= 1")
    model = _model(arguments)
    from powerinv_sym import solve

    policy = solve(p, arguments.allow_zero_stock, model=model)
    if policy is None:
        print(_no_best_cycle(p, model, arguments.json))
        return 0
    result = policy_json(policy)
    tables: list[object] = [policy]
    if arguments.steps:
        from powerinv_sym import paper_algorithm

        trace = paper_algorithm(p)
        result["steps"] = [asdict(step) for step in trace.steps]
        tables.insert(0, trace)
    if arguments.certificate and policy.certificate:
        text = str if not getattr(model, "decay", 0) else lambda cost: repr(float(cost))
        comparisons = [c._asdict() | {"cost": text(c.cost)} for c in policy.certificate.comparisons]
        result["certificate"] = {
            "average": text(policy.certificate.average),
            "comparisons": comparisons,
            "holds": policy.certificate.holds,
        }
        tables.append(policy.certificate)
    print(json.dumps(result) if arguments.json else "\n\n".join(map(str, tables)))
    return 0
