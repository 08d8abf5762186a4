"""A cycle of any length, and the hardest formulas. Each function's docstring gives its method."""

import sys
from functools import partial
from typing import Any

from benchmarks.timing import best_times, command_runner, processor_time
from powerinv_sym import ContinuousCycle, InputError, Parameters, solve

Row = tuple[str, float, float]
Values = dict[str, Any]

_IMPORTS = [sys.executable, "-c", "import sympy, numpy"]
_EXAMPLE_1: Values = {"D": 40, "tau": 1, "n": "1/2", "h": 4, "w": 2, "A": 600}
_TEXTBOOK: Values = {"D": 1300, "n": 1, "h": 0.225, "w": 5, "A": 8}
_AGEING: Values = {"length": 4, "decay": "t/10", "waste_cost": 20}
_FRESH_AT_FIRST: Values = {"decay": "0.3*max(t - 0.6, 0)", "waste_cost": 10}
# The changes to Example 1, and the model's arguments.
_MODELS: list[tuple[Values, Values]] = [
    ({}, {}),
    ({"n": 3}, {}),
    ({}, {"shortages": False}),
    (_TEXTBOOK, {"shortages": False}),
    (_TEXTBOOK, {}),
    ({"n": 1}, {"decay": 0.1, "waste_cost": 20, "shortages": False}),
    ({}, _AGEING),
    ({"n": 3}, _AGEING),
    ({"n": 3}, {"decay": "0.15*sqrt(t)", "waste_cost": 20}),
    ({"w": 20}, _FRESH_AT_FIRST),
    ({}, {"backlog_cost": "5 + w*v"}),
    ({}, {"waiting_share": "1/(1 + v/2)", "lost_sale_cost": 10}),
    ({}, {"waiting_share": "exp(-v/2)", "lost_sale_cost": 9}),
    ({}, {"waiting_share": "exp(-v/2)", "lost_sale_cost": 6}),
]


def measure() -> list[Row]:
    """Return a row for each benchmark: what was compared, the ratio, and the most allowed."""
    return [*cold_cycles(), *long_cycles(), *hard_formulas()]


def cold_cycles() -> list[Row]:
    """Time `powerinv solve --continuous` for 14 models, against importing sympy and numpy.

    Processor time of a new process each, best of 3.
    """
    commands = [
        solve_command(changes | arguments, "--continuous") for changes, arguments in _MODELS
    ]
    ratios = times_relative_to_imports(commands)
    return [
        ("cold solve, with no argument / importing sympy and numpy", ratios[0], 3),
        ("the slowest of 14 models / the same", max(ratios), 8),
    ]


def long_cycles() -> list[Row]:
    """Time each model with A a million times larger, against itself. The worst ratio counts.

    Processor time, best of 5, once the formulas are compiled. One model's best cycle is then too
    long to find, and the time is that of the refusal.
    """

    def ratio(changes: Values, arguments: Values) -> float:
        shop, model = Parameters(**_EXAMPLE_1 | changes), ContinuousCycle(**arguments)
        shops = (shop, shop.replace(A=shop.A * 10**6))
        calls = (partial(_answer_or_refuse, each, model) for each in shops)
        usual, large = best_times(*calls, clock=processor_time)
        return large / usual

    return [("A times 1e6 / itself, the worst model", max(ratio(*each) for each in _MODELS), 3)]


def hard_formulas() -> list[Row]:
    """Time `CustomModel` with a corner written with abs, and with a cycle of 61,346 periods.

    Processor time of a new process each, best of 3.
    """
    quarters = {"D": 100, "tau": 0.25, "n": 3, "h": 2, "w": 8, "A": 500}
    corner = quarters | _FRESH_AT_FIRST | {"decay": "0.15*(t - 0.6 + abs(t - 0.6))"}
    many = {"D": 0.004, "tau": 1e-4, "decay": "1/(1+t)", "holding_cost": "sqrt(t)"}
    with_abs, with_many = times_relative_to_imports([solve_command(corner), solve_command(many)])
    return [
        ("CustomModel with abs / importing sympy and numpy", with_abs, 10),
        ("CustomModel with 61,346 periods / the same", with_many, 10),
    ]


def solve_command(values: Values, *switches: str) -> list[str]:
    """Build the command that solves Example 1 with these values. True or False gives a switch."""
    flags = []
    for name, value in (_EXAMPLE_1 | values).items():
        if isinstance(value, bool):
            flags.append(f"--{name}" if value else f"--no-{name}")
        else:
            flags.append(f"--{name.replace('_', '-')}={value}")
    return [sys.executable, "-m", "powerinv_sym", "solve", *switches, *flags]


def times_relative_to_imports(commands: list[list[str]]) -> list[float]:
    calls = map(command_runner, [_IMPORTS, *commands])
    imports, *others = best_times(*calls, rounds=3, clock=processor_time)
    return [each / imports for each in others]


def _answer_or_refuse(shop: Parameters, model: ContinuousCycle) -> None:
    try:
        solve(shop, model=model)
    except InputError as error:
        if "too long to find" not in str(error):
            raise
