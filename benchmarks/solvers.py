"""Benchmarks of the solvers, and of `powerinv solve` and `powerinv audit` in a new process."""

import sys
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from benchmarks.timing import (
    MB,
    best_times,
    command_runner,
    peak_allocated_bytes,
    peak_resident_bytes,
    time_ratio,
)
from powerinv_sym import CustomModel, Losses, Parameters, Production, solve, solve_many

Row = tuple[str, float, float]

EXAMPLE_1 = Parameters(D=40, tau=1, n="1/2", h=4, w=2, A=600)
EXAMPLES = (EXAMPLE_1, EXAMPLE_1.replace(n=3), EXAMPLE_1.replace(D=8000))

_POWERINV = [sys.executable, "-m", "powerinv_sym"]
_SOLVE = [*_POWERINV, "solve", "--D=40", "--tau=1", "--n=1/2", "--h=4", "--w=2", "--A=600"]
_IMPORTS = [sys.executable, "-c", "import sympy, numpy"]
_SHOP: dict[str, Any] = {"D": 30, "tau": 2, "n": 2, "h": 0.5, "w": 3, "A": 900}
_FORMULAS: dict[str, Any] = {
    "holding_cost": "h*t + t^2/20",
    "decay": "t^2/2000",
    "waste_cost": 15,
    "backlog_cost": "1 + w*v",
    "waiting_share": "1/(1 + v/5)",
    "lost_sale_cost": 12,
}
_RANGES = {
    "D": (1, 1e4),
    "tau": (0.1, 10),
    "n": (0.05, 20),
    "h": (0.05, 20),
    "w": (0.05, 20),
    "A": (1, 1e4),
}


def measure() -> list[Row]:
    """Run each benchmark. A row has what was compared, the measured ratio, and its limit."""
    parts = (
        cold_solve,
        cold_audit,
        solve_against_scip,
        solve_long_cycle,
        losses_and_production,
        custom_model,
        solve_many_against_numpy,
        solve_many_scaling,
    )
    return [row for part in parts for row in part()]


def cold_solve() -> list[Row]:
    """Time `powerinv solve` on Example 1, against `python -c "import sympy, numpy"`.

    Wall time of a new process each, with bytecode cached, best of 7. Memory is the peak resident
    size of one more run.
    """
    ratio = time_ratio(command_runner(_SOLVE), command_runner(_IMPORTS), rounds=7)
    return [
        ("cold powerinv solve / importing sympy and numpy", ratio, 3),
        ("its peak memory / 200 MB", peak_resident_bytes(_SOLVE) / (200 * MB), 1),
    ]


def cold_audit() -> list[Row]:
    """Time `powerinv audit`, whole and for one equation, against importing sympy and numpy.

    New processes, best of 3. The whole audit uses two cores. The equations are those with the
    longest derivations, and the slowest counts.
    """
    audit = [*_POWERINV, "audit"]
    equations = [[*audit, f"--claim=eq-{number}"] for number in (21, 22, 25, 27)]
    commands = (_IMPORTS, audit, [*audit, "--second-opinion"], *equations)
    imports, plain, second, *singles = best_times(*map(command_runner, commands), rounds=3)
    return [
        ("powerinv audit / importing sympy and numpy", plain / imports, 12),
        ("with --second-opinion / without", second / plain, 3),
        ("with --claim, slowest equation / importing sympy and numpy", max(singles) / imports, 4),
    ]


def solve_against_scip() -> list[Row]:
    """Time `solve` against SCIP on problem (13), for the paper's three examples. The worst counts.

    SCIP has its default settings, and k <= 1000 to make its search finite. Both sides start from
    the parameters, so SCIP's time includes building its model. Best of 5, with `solve` timed in
    batches of 100. The two must give the same (k, m).
    """

    def ratio(p: Parameters) -> float:
        policy = solve(p)
        _require_same(_solve_with_scip(p), (policy.k, policy.m), f"SCIP and solve on {p!r}")
        batch, scip = best_times(
            lambda: [solve(p) for _ in range(100)], lambda: _solve_with_scip(p)
        )
        return batch / 100 / scip

    return [("solve / SCIP, worst of the three examples", max(map(ratio, EXAMPLES)), 0.01)]


def solve_long_cycle() -> list[Row]:
    """Time `solve` on Example 1 with A = 2.7e13, where k is 1,006,231, against Example 1 itself.

    Best of 15 batches of 200 calls.
    """
    large = EXAMPLE_1.replace(A=2.7e13)
    ratio = time_ratio(lambda: solve(large), lambda: solve(EXAMPLE_1), rounds=15, number=200)
    return [(f"solve at k = {solve(large).k:,} / Example 1", ratio, 2)]


def losses_and_production() -> list[Row]:
    """Time `Losses` and `Production` against the plain `solve`, and with A 1e6 times larger.

    Best of 15 batches of 20 calls.
    """
    models: dict[str, tuple[Any, int]] = {
        "decay": (Losses(decay=0.1, waste_cost=20), 20),
        "lost sales": (Losses(waiting_share=0.8, lost_sale_cost=10), 20),
        "both": (Losses(0.1, 20, 3, 0.8, 10), 20),
        "production": (Production(rate=100), 200),
    }
    rows: list[Row] = []
    for name, (model, most) in models.items():
        cases = ((EXAMPLE_1, None), (EXAMPLE_1, model), (EXAMPLE_1.replace(A=6e8), model))
        calls = (partial(solve, p, model=each) for p, each in cases)
        plain, usual, large = best_times(*calls, rounds=15, number=20)
        rows += [(f"{name} / plain solve", usual / plain, most)]
        rows += [(f"{name}, A times 1e6 / itself", large / usual, 3)]
    return rows


def custom_model() -> list[Row]:
    """Time a `CustomModel` in which all four functions are changed.

    From a new process, best of 5, against the imports. Then again with a new A each time, best of
    15 batches of 20, against the plain `solve`: the marginal costs that it has met are kept. Last,
    with a period 8 times shorter and so 8 times the k, each time with an n that is new.
    """
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in (_SHOP | _FORMULAS).items()]
    cold = time_ratio(command_runner([*_POWERINV, "solve", *flags]), command_runner(_IMPORTS))
    shop, model, numbers = Parameters(**_SHOP), CustomModel(**_FORMULAS), count(1)

    def with_another_a() -> None:
        solve(shop.replace(A=next(numbers) * 7), model=model)

    def with_period(tau: float) -> None:
        solve(shop.replace(tau=tau, D=15 * tau, n=2 + next(numbers) / 1000), model=model)

    again = time_ratio(with_another_a, lambda: solve(EXAMPLE_1), rounds=15, number=20)
    growth = time_ratio(partial(with_period, 1 / 800), partial(with_period, 1 / 100), rounds=3)
    return [
        ("cold solve of a custom model / importing sympy and numpy", cold, 8),
        ("again with another A / plain solve", again, 300),
        ("8 times the periods / itself, per period", growth / 8, 1.2),
    ]


def solve_many_against_numpy() -> list[Row]:
    """Time `solve_many` on 1e6 items, against one evaluation of (12) as printed, in plain numpy.

    The items are log-uniform: D and A in 1..1e4, tau in 0.1..10, and n, h and w in 0.05..20.
    The baseline is handed the optimal k and m as floats. Best of 15. The two costs must agree,
    and 1,000 of the policies must be those of `solve`.
    """
    items = _random_items(10**6)
    best = solve_many(**items)
    k, m = best.k.astype(float), best.m.astype(float)
    np.testing.assert_allclose(best.cost, _printed_cost(k, m, **items), rtol=1e-9)
    for index in range(0, k.size, 1000):
        policy = solve(Parameters(**{name: values[index] for name, values in items.items()}))
        _require_same((k[index], m[index]), (policy.k, policy.m), "solve_many and solve")
    ratio = time_ratio(lambda: solve_many(**items), lambda: _printed_cost(k, m, **items), rounds=15)
    return [("solve_many / one numpy evaluation of (12), 1e6 items", ratio, 4)]


def solve_many_scaling() -> list[Row]:
    """Time `solve_many` on 1e7 random items, against 1e6 of them.

    Best of 7. The time for 1e6 is the mean of ten calls in a row on the same items, so that both
    timings last as long and meet the same noise. Memory is the peak that `tracemalloc` sees
    during one more call, less the three outputs.
    """
    items, fewer = _random_items(10**7), _random_items(10**6)

    def ten_calls() -> None:
        for _ in range(10):
            solve_many(**fewer)

    ratio = 10 * time_ratio(lambda: solve_many(**items), ten_calls, rounds=7)
    outputs = sum(array.nbytes for array in vars(solve_many(**items)).values())
    extra = peak_allocated_bytes(lambda: solve_many(**items)) - outputs
    return [
        ("solve_many, 1e7 items / 1e6 items", ratio, 12),
        ("its memory beyond inputs and outputs / 100 MB", extra / (100 * MB), 1),
    ]


def _random_items(count: int) -> dict[str, Any]:
    """Draw the six parameters of `count` items, log-uniformly and with a fixed seed."""
    generator = np.random.default_rng(0)
    return {
        name: np.exp(generator.uniform(np.log(low), np.log(high), count))
        for name, (low, high) in _RANGES.items()
    }


def _printed_cost(k: Any, m: Any, *, D: Any, tau: Any, n: Any, h: Any, w: Any, A: Any) -> Any:
    """Evaluate the cost (12) as the paper prints it, on numpy arrays or SCIP's variables."""
    return (
        (h + w) * m * D / k * (m * (n + 1) + 1 - n) / (2 * (n + 1))
        + w * D * ((k - 2 * m) * (n + 1) + n - 1) / (2 * (n + 1))
        + A / (k * tau)
    )


def _solve_with_scip(p: Parameters) -> tuple[int, int]:
    """Solve problem (13) with SCIP. The cost is a constraint, as the objective must be linear."""
    from pyscipopt import Model

    model = Model()
    model.hideOutput()
    k, m = (model.addVar(name, vtype="I", lb=1, ub=1000) for name in "km")
    cost = model.addVar("cost")
    model.addCons(m <= k)
    model.addCons(
        _printed_cost(k, m, **{name: float(getattr(p, name)) for name in _RANGES}) <= cost
    )
    model.setObjective(cost)
    model.optimize()
    _require_same(model.getStatus(), "optimal", "SCIP's status and the one expected")
    return round(model.getVal(k)), round(model.getVal(m))


def _require_same(first: object, second: object, what: str) -> None:
    if first != second:
        raise AssertionError(f"{what} differ: {first} and {second}")
