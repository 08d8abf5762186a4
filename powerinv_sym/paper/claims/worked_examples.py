"""Section 5: every figure of the three examples, recomputed."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from powerinv_sym.algebra.proof import Step
from powerinv_sym.evidence.claims import Claim, Evidence, fact
from powerinv_sym.numeric.algorithm import follow_steps
from powerinv_sym.numeric.parameters import Parameters
from powerinv_sym.paper import examples


def _computed(p: Parameters) -> dict[str, float]:
    """Every number that a run of the algorithm meets, under the paper's name for it."""
    trace = follow_steps(p)
    best = trace.policy
    found: dict[str, float] = {"r": float(p.D / p.tau), "k*": best.k, "m*": best.m}
    found |= {"C*": best.cost, "T*": best.T, "Q*": best.Q}
    for step in trace.steps:
        values, m = step.values, step.values.get("m")
        if step.number in (1, 4, 8):
            found[f"k_{m}"] = values["k_m"]
        if step.number in (4, 8):
            found[f"C(k_{m}, {m})"] = values["relaxed_cost"]
        if step.number in (2, 10):
            for number, side in enumerate(("below", "above"), 1):
                found[f"k_{m}{number}"] = values[f"k_{side}"]
                found[f"C({values[f'k_{side}']}, {m})"] = values[f"cost_{side}"]
        if step.number == 3:
            found["first k*"] = values["best_k"]
        if step.number == 5:
            found["(22) holds"] = values["holds"]
        if step.number == 6:
            found |= values | {"gamma": (best.cost - values["C_0"]) / values["C_0"]}
    return found


def _like(value: float | None, printed: str, more_digits: int = 0) -> str:
    """`value` with as many decimals as `printed` has."""
    if value is None:
        return "not met by the steps"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    decimals = -int(Decimal(printed).as_tuple().exponent)
    return f"{value:.{decimals + more_digits}f}"


def recomputed(number: int) -> list[tuple[str, str, str, bool]]:
    """For each figure of an example: its name, as printed, as computed, and whether they agree."""
    found = _computed(examples.EXAMPLES[number])
    return [
        (
            name,
            printed,
            _like(value := found.get(name), printed, 2),
            _like(value, printed) == printed,
        )
        for name, printed in examples.FIGURES[number].items()
    ]


def _reproduced(name: str, printed: str, computed: str, agrees: bool) -> Evidence:
    step = Step(f"Computed: {computed}.")
    return fact(f"{name}: {printed}.", agrees, step, verdict="reproduced")


def example(number: int) -> Claim:
    """The verdict on one example."""
    rows = recomputed(number)
    statement = f"The {len(rows)} figures of Example {number} are right to their last digit."
    mended = [Evidence(f"{name}: {value}.", "reproduced") for name, _, value, ok in rows if not ok]
    fixed = partial(Claim, f"example-{number}-corrected", "The figures are as computed.", mended)
    return Claim(f"example-{number}", statement, [_reproduced(*row) for row in rows], "", fixed)


CLAIMS: dict[str, Callable[[], Claim]] = {
    f"example-{number}": partial(example, number) for number in examples.EXAMPLES
}
