"""Benchmarks of `Pricing`: how many inner solves it needs, and its time in a new process."""

from typing import Any
from unittest.mock import patch

from benchmarks.cycle import Row, solve_command, times_relative_to_imports
from powerinv_sym import solve
from powerinv_sym.models.catalogue import model_from_arguments
from powerinv_sym.models.pricing.solver import PricingSolver
from powerinv_sym.paper.examples import EXAMPLES

_LINE, _CYCLE = {"demand": "100 - 2*p", "unit_cost": 10}, {"continuous": True}
# The changes to Example 1, and the model's arguments.
_MODELS: list[tuple[dict[str, Any], dict[str, Any]]] = [
    ({}, {}),
    ({"n": 3}, {}),
    ({"A": 300}, {}),
    ({}, {"demand": "40*(p/30)^(-2)"}),
    ({}, {"roi": True}),
    ({}, _CYCLE),
    ({"n": 3}, _CYCLE),
    ({"n": 1}, {"shortages": False}),
    ({}, _CYCLE | {"roi": True}),
    ({}, _CYCLE | {"decay": 0.1, "waste_cost": 2, "demand": "200*exp(-p/20)"}),
    ({}, _CYCLE | {"waiting_share": "1/(1 + v/2)", "lost_sale_cost": 3}),
    ({}, _CYCLE | {"unit_cost": 40}),
]


def measure() -> list[Row]:
    """Return a row for each benchmark: what was compared, the result, and the most allowed."""
    commands = [solve_command(changes | _LINE | arguments) for changes, arguments in _MODELS]
    return [
        ("inner solves, the most of 12 models", max(_count_solves(*each) for each in _MODELS), 60),
        ("the slowest / importing sympy and numpy", max(times_relative_to_imports(commands)), 20),
    ]


def _count_solves(changes: dict[str, Any], arguments: dict[str, Any]) -> int:
    model = model_from_arguments(_LINE | arguments)
    with patch.object(
        PricingSolver, "solve_at", autospec=True, side_effect=PricingSolver.solve_at
    ) as spy:
        solve(EXAMPLES[1].replace(**changes), model=model)
    return spy.call_count
